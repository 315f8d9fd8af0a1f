import { appendFile, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { ServerHostKeyAlgorithm } from 'ssh2';
import type { Platform } from '../../core/platform';
import { stageError } from '../transport';
import type { Hop } from './hops';
import { fingerprint, judgeKey, type KnownKey, keysForHost, keyTypeOf, knownHostName } from './known-hosts';
import { readSshFile } from './user-file';

const ALGORITHMS: ServerHostKeyAlgorithm[] = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-rsa',
];

const OWN_FILE_HEADER = "# Tablesmith known hosts, version 1, in OpenSSH's format\n";

export interface HostTrust {
  /** The types that we already hold a key of come first, so that a host with several is not taken for changed. */
  algorithms: ServerHostKeyAlgorithm[];
  /** Throws unless the key is known or the user accepts it. */
  verify(key: Buffer): Promise<void>;
  /** Records a newly accepted key, once the host has proved that it holds it. */
  remember(): Promise<void>;
}

export async function hostTrust(hop: Hop, platform: Platform): Promise<HostTrust> {
  const writeTo = hop.chosenKnownHosts ?? join(platform.dataDir, 'known_hosts');
  const files = [...new Set([...hop.knownHostsFiles, writeTo])];
  const texts = await Promise.all(files.map(readSshFile));
  const lookUp = async (host: string): Promise<KnownKey[]> =>
    (await Promise.all(files.map((file, index) => keysForHost(texts[index] ?? '', file, host)))).flat();
  const name = hop.hostKeyAlias ?? knownHostName(hop.host, hop.port);
  const known = await lookUp(name);
  const portless = name.startsWith('[') ? await lookUp(hop.host.toLowerCase()) : [];
  const heldTypes = (known.length > 0 ? known : portless)
    .filter(({ revoked }) => !revoked)
    .map(({ key }) => keyTypeOf(key));
  const isHeld = (algorithm: string): number => Number(heldTypes.includes(algorithm.replace(/^rsa-.*/, 'ssh-rsa')));
  let accepted: Buffer | undefined;

  return {
    algorithms: ALGORITHMS.toSorted((a, b) => isHeld(b) - isHeld(a)),
    async verify(key): Promise<void> {
      const verdict = judgeKey(key, known, portless);
      const offered = `${keyTypeOf(key)} ${fingerprint(key)}`;
      if (verdict.kind === 'revoked') {
        const message = `The host key of ${name} is revoked in ${verdict.entry.file}, line ${verdict.entry.line}.`;
        throw stageError('ssh', 'host-key-revoked', message, 'Ask the administrator of that host to replace its key.');
      }
      if (verdict.kind === 'changed') {
        const { file, line } = verdict.entry;
        const message = `The host key of ${name} has changed, so Tablesmith did not connect. It is now ${offered}, which is not the key in ${file}, line ${line}.`;
        const hint =
          'Someone may be intercepting the connection. If the administrator confirms the new fingerprint, delete that line and connect again.';
        throw stageError('ssh', 'host-key-changed', message, hint);
      }
      if (verdict.kind === 'trusted') return;
      const question = {
        kind: 'host-key',
        host: name,
        keyType: keyTypeOf(key),
        fingerprint: fingerprint(key),
      } as const;
      if (hop.strictHostKeys || !(await platform.ask(question))) {
        const hint = hop.strictHostKeys
          ? 'Your ssh config sets StrictHostKeyChecking yes. Add the key to your known_hosts file.'
          : "Check the fingerprint with the host's administrator, then accept it in the window or in a terminal, or add it to a known_hosts file.";
        throw stageError('ssh', 'host-key-unknown', `The host key of ${name} is not known: ${offered}.`, hint);
      }
      accepted = key;
      known.push({ key, revoked: false, file: writeTo, line: 0 });
    },
    async remember(): Promise<void> {
      if (!accepted) return;
      const entry = `${name} ${keyTypeOf(accepted)} ${accepted.toString('base64')}\n`;
      const existing = await readSshFile(writeTo);
      const header = existing === undefined && !hop.chosenKnownHosts ? OWN_FILE_HEADER : '';
      await mkdir(dirname(writeTo), { recursive: true, mode: 0o700 });
      await appendFile(writeTo, `${header}${existing && !existing.endsWith('\n') ? '\n' : ''}${entry}`, {
        mode: 0o600,
      });
    },
  };
}

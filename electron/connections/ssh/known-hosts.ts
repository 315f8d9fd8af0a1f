import { createHash, createHmac } from 'node:crypto';
import { matchesPatterns } from './patterns';

export interface KnownKey {
  key: Buffer;
  revoked: boolean;
  file: string;
  line: number;
}

export type Verdict = { kind: 'trusted' | 'unknown' } | { kind: 'changed' | 'revoked'; entry: KnownKey };

/** Far above a 16,384-bit RSA key with a long list of names. */
const LONGEST_LINE = 64 * 1024;

/** The name under which known_hosts lists a host. */
export function knownHostName(host: string, port: number): string {
  return port === 22 ? host.toLowerCase() : `[${host.toLowerCase()}]:${port}`;
}

/** The type that a public key names itself as, or empty. */
export function keyTypeOf(key: Buffer): string {
  const length = key.length >= 4 ? key.readUInt32BE(0) : Number.POSITIVE_INFINITY;
  return 4 + length < key.length ? key.toString('latin1', 4, 4 + length) : '';
}

export function fingerprint(key: Buffer): string {
  return `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
}

function listsHost(hosts: string, name: string): boolean {
  if (!hosts.startsWith('|1|')) return matchesPatterns(hosts.toLowerCase().split(','), name);
  const [, , salt = '', hash] = hosts.split('|');
  return createHmac('sha1', Buffer.from(salt, 'base64')).update(name).digest('base64') === hash;
}

/** The entry on one line if it is for `name`. As in OpenSSH, a line that cannot be read is passed over. */
function parseKnownHostsLine(text: string, name: string): Pick<KnownKey, 'key' | 'revoked'> | null {
  if (text.length > LONGEST_LINE) return null;
  const fields = text.trim().split(/[ \t]+/);
  const marker = fields[0]?.startsWith('@') ? fields.shift() : undefined;
  const [hosts, type, base64] = fields;
  // ssh2 cannot check host certificates, so @cert-authority lines vouch for nothing.
  if (!hosts || !base64 || hosts.startsWith('#') || (marker && marker !== '@revoked')) return null;
  if (!listsHost(hosts, name)) return null;
  const key = Buffer.from(base64, 'base64');
  return keyTypeOf(key) === type ? { key, revoked: marker !== undefined } : null;
}

const LINES_PER_TURN = 1000;

export async function keysForHost(text: string, file: string, name: string): Promise<KnownKey[]> {
  const found: KnownKey[] = [];
  for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
    const entry = parseKnownHostsLine(line, name);
    if (entry) found.push({ ...entry, file, line: index + 1 });
    if (index % LINES_PER_TURN === LINES_PER_TURN - 1) await new Promise(setImmediate);
  }
  return found;
}

/** `portless` are the keys listed for the bare host name, which OpenSSH also accepts on another port. */
export function judgeKey(key: Buffer, known: readonly KnownKey[], portless: readonly KnownKey[] = []): Verdict {
  const same = (entry: KnownKey): boolean => entry.key.equals(key);
  const revoked = [...known, ...portless].find((entry) => entry.revoked && same(entry));
  if (revoked) return { kind: 'revoked', entry: revoked };
  if (known.some(same)) return { kind: 'trusted' };
  const others = known.filter((entry) => !entry.revoked);
  const entry = others.find((other) => keyTypeOf(other.key) === keyTypeOf(key)) ?? others[0];
  if (entry) return { kind: 'changed', entry };
  return { kind: portless.some(same) ? 'trusted' : 'unknown' };
}

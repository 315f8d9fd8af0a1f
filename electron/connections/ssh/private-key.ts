import { Worker } from 'node:worker_threads';
import { type AppError, toErrorInfo } from '@shared/base/error';
import ssh2, { type ParsedKey } from 'ssh2';
import { workerPath } from '../../core/paths';
import type { Credentials } from '../credentials';
import { stageError } from '../transport';
import { isEncryptedKey, openSshHeader, unlockKey } from './key-formats';
import { keyTypeOf } from './known-hosts';
import { readSshFile } from './user-file';

const PASSPHRASE_TRIES = 3;
const FORMATS = 'Choose a private key in OpenSSH, PEM, PKCS#8 or PuTTY format.';

function unusable(path: string, reason: string, hint: string): AppError {
  return stageError('ssh', 'bad-ssh-key', `The key ${path} cannot be used: ${reason}.`, hint);
}

function assertSupported(text: string, path: string): void {
  const type = keyTypeOf(openSshHeader(text)?.publicKey ?? Buffer.of());
  if (type.startsWith('sk-')) {
    const hint = 'Tick "Use the system\'s ssh" on the SSH tab, or add --system-ssh.';
    throw unusable(path, 'it belongs to a FIDO security key', hint);
  }
  if (type === 'ssh-dss' || /BEGIN DSA|^PuTTY.*ssh-dss/.test(text)) {
    throw unusable(path, 'DSA keys are obsolete', 'Make a new key with "ssh-keygen -t ed25519".');
  }
  if (/^(?:ssh-|ecdsa-|sk-)|BEGIN (?:SSH2 |RSA )?PUBLIC KEY/.test(text)) {
    throw unusable(path, 'it is a public key', 'Choose the private key, usually the same name without .pub.');
  }
  if (text.includes('BEGIN SSH2 ENCRYPTED')) {
    throw unusable(path, 'it is in the ssh.com format', 'Convert it with "puttygen KEY -O private-openssh -o NEW".');
  }
  if (!/PRIVATE KEY-----|^PuTTY-User-Key-File/.test(text)) throw unusable(path, 'it holds no private key', FORMATS);
}

function unlockInWorker(text: string, passphrase: string): Promise<string | null> {
  return new Promise((resolve, reject) => {
    new Worker(workerPath('unlock-key'), { workerData: { text, passphrase } })
      .once('message', resolve)
      .once('error', reject);
  });
}

async function unlockWithPassphrase(
  text: string,
  path: string,
  credentials: Credentials,
  name: string,
): Promise<string> {
  const known = (await credentials.known(name)) ?? (await credentials.known('sshPassphrase'));
  const unlocked = known ? await unlockInWorker(text, known) : null;
  if (unlocked) return unlocked;
  let wrong = Boolean(known) && name === 'sshPassphrase';
  for (let tries = 0; tries < PASSPHRASE_TRIES && !(wrong && credentials.wasGiven(name)); tries++) {
    const message = wrong ? 'That passphrase is wrong. Try again.' : undefined;
    const typed = await credentials.ask(name, { title: 'Unlock SSH key', message, label: `Passphrase for ${path}` });
    if (!typed) break;
    const key = await unlockInWorker(text, typed.value);
    if (key) return typed.keep().then(() => key);
    wrong = true;
  }
  throw wrong
    ? stageError('ssh', 'wrong-passphrase', `The passphrase for ${path} is wrong.`, 'Check it and try again.')
    : stageError('ssh', 'passphrase-needed', `The key ${path} needs its passphrase.`, 'Type it, or use an agent.');
}

/** The file's text with plain line ends and none of the spaces that pasting adds, or undefined if it is not there. */
export async function readKeyText(path: string): Promise<string | undefined> {
  return (await readSshFile(path))
    ?.split(/\r\n|\r|\n/)
    .map((line) => (line.startsWith('Comment: ') ? line : line.trim()))
    .join('\n')
    .trim();
}

/** `secretName` is what a typed passphrase is kept under. */
export async function loadPrivateKey(
  text: string,
  path: string,
  credentials: Credentials,
  secretName: string,
): Promise<ParsedKey> {
  assertSupported(text, path);
  try {
    const plain = isEncryptedKey(text)
      ? await unlockWithPassphrase(text, path, credentials, secretName)
      : await unlockKey(text, '');
    const key = ssh2.utils.parseKey(plain ?? '');
    if (key instanceof Error) throw key;
    return key;
  } catch (error) {
    const { message, hint } = toErrorInfo(error);
    throw hint ? error : unusable(path, message, FORMATS);
  }
}

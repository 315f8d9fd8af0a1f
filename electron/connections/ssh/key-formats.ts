import { createPrivateKey } from 'node:crypto';
import ssh2 from 'ssh2';
import { readFields, toOpenSshKey } from './key-encoding';
import { convertPuttyKey } from './putty-key';

const OPENSSH_MAGIC = 'openssh-key-v1\0';

/** The cipher and the public key, which an OpenSSH private key holds in the clear. */
export function openSshHeader(text: string): { cipher: string; publicKey: Buffer } | null {
  const base64 = /-----BEGIN OPENSSH PRIVATE KEY-----([^-]*)/.exec(text)?.[1];
  if (base64 === undefined) return null;
  const body = Buffer.from(base64, 'base64').subarray(OPENSSH_MAGIC.length);
  const opening = readFields(body, 3);
  const afterCount = opening.reduce((length, part) => length + 4 + part.length, 4);
  return {
    cipher: String(opening[0] ?? 'none'),
    publicKey: readFields(body.subarray(afterCount), 1)[0] ?? Buffer.of(),
  };
}

export function isEncryptedKey(text: string): boolean {
  const header = openSshHeader(text);
  return header
    ? header.cipher !== 'none'
    : /BEGIN ENCRYPTED|^Proc-Type: 4,ENCRYPTED|^Encryption: (?!none)/m.test(text);
}

/**
 * Turns an OpenSSH, PEM, PKCS#8 or PPK key into one that ssh2 reads with no passphrase.
 * Returns null for a wrong passphrase. Deriving a key from a passphrase is slow by design.
 */
export async function unlockKey(text: string, passphrase: string): Promise<string | null> {
  if (text.startsWith('PuTTY-User-Key-File-')) return convertPuttyKey(text, passphrase);
  const encrypted = isEncryptedKey(text);
  if (openSshHeader(text)) {
    if (!encrypted) return text;
    const parsed = ssh2.utils.parseKey(text, passphrase);
    if (!(parsed instanceof Error)) return toOpenSshKey(createPrivateKey(parsed.getPrivatePEM()));
    if (/passphrase|authenticate data/i.test(parsed.message)) return null;
    throw parsed;
  }
  let key: ReturnType<typeof createPrivateKey>;
  try {
    key = createPrivateKey({ key: text, passphrase });
  } catch (error) {
    if (encrypted) return null;
    throw error;
  }
  return toOpenSshKey(key);
}

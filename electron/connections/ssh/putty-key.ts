import { createDecipheriv, createHash, createHmac } from 'node:crypto';
import { field, openSshKey, readFields, uint32 } from './key-encoding';

interface PuttyKeys {
  cipher: Buffer;
  iv: Buffer;
  mac: Buffer;
}

/** 128 times PuTTY's default. */
const MOST_ARGON_KIB = 1024 * 1024;

function parseHeaders(text: string): Map<string, string> {
  const lines = text.split('\n');
  const headers = new Map<string, string>();
  for (let at = 0; at < lines.length; at++) {
    const [, name = '', value = ''] = /^([\w-]+): ?(.*)$/.exec(lines[at] as string) ?? [];
    const count = name.endsWith('-Lines') ? Number.parseInt(value.replace(/\D/g, ''), 10) || 0 : 0;
    headers.set(name, count > 0 ? lines.slice(at + 1, at + 1 + count).join('') : value);
    at += count;
  }
  return headers;
}

function version2Keys(passphrase: string): PuttyKeys {
  const sha1 = (prefix: Buffer | string): Buffer => createHash('sha1').update(prefix).update(passphrase).digest();
  const cipher = Buffer.concat([sha1(uint32(0)), sha1(uint32(1))]).subarray(0, 32);
  return { cipher, iv: Buffer.alloc(16), mac: sha1('putty-private-key-file-mac-key') };
}

async function version3Keys(headers: Map<string, string>, passphrase: string): Promise<PuttyKeys> {
  const { argon2d, argon2i, argon2id } = await import('@noble/hashes/argon2.js');
  const derive = { Argon2d: argon2d, Argon2i: argon2i, Argon2id: argon2id }[headers.get('Key-Derivation') ?? ''];
  const [m = 0, t = 0, p = 0] = ['Memory', 'Passes', 'Parallelism'].map((name) =>
    Number(headers.get(`Argon2-${name}`)),
  );
  if (!derive || m > MOST_ARGON_KIB) throw new Error('its key derivation is not supported');
  const salt = Buffer.from(headers.get('Argon2-Salt') ?? '', 'hex');
  const keys = Buffer.from(derive(Buffer.from(passphrase), salt, { m, t, p, dkLen: 80 }));
  return { cipher: keys.subarray(0, 32), iv: keys.subarray(32, 48), mac: keys.subarray(48) };
}

function assemble(type: string, publicBlob: Buffer, privateBlob: Buffer): string {
  const shown = readFields(publicBlob, 3);
  const [first, ...more] = readFields(privateBlob, type === 'ssh-rsa' ? 4 : 1) as [Buffer, Buffer, Buffer, Buffer];
  const [, second, third] = shown as [Buffer, Buffer, Buffer];
  if (type === 'ssh-rsa') return openSshKey(shown, [type, third, second, first, more[2], more[0], more[1]]);
  if (type.startsWith('ecdsa-sha2-')) return openSshKey(shown, [...shown, first]);
  if (type !== 'ssh-ed25519') throw new Error(`${type} keys are not supported`);
  // Some versions of PuTTY drop the seed's trailing zero bytes.
  return openSshKey(shown, [...shown, Buffer.concat([Buffer.concat([first], 32), second])]);
}

/** Converts a PPK file of version 2 or 3. Returns null for a wrong passphrase. */
export async function convertPuttyKey(text: string, passphrase: string): Promise<string | null> {
  const headers = parseHeaders(text);
  const isVersion3 = headers.has('PuTTY-User-Key-File-3');
  const type = headers.get(`PuTTY-User-Key-File-${isVersion3 ? 3 : 2}`);
  if (!type) throw new Error('only PPK versions 2 and 3 are supported');
  const encryption = headers.get('Encryption') ?? 'none';
  const encrypted = encryption !== 'none';
  const keys = isVersion3
    ? encrypted && (await version3Keys(headers, passphrase))
    : version2Keys(encrypted ? passphrase : '');
  const publicBlob = Buffer.from(headers.get('Public-Lines') ?? '', 'base64');
  let privateBlob = Buffer.from(headers.get('Private-Lines') ?? '', 'base64');
  if (keys && encrypted) {
    privateBlob = createDecipheriv('aes-256-cbc', keys.cipher, keys.iv).setAutoPadding(false).update(privateBlob);
  }
  const macWith = (comment: string): string =>
    createHmac(isVersion3 ? 'sha256' : 'sha1', keys ? keys.mac : '')
      .update(Buffer.concat([type, encryption, comment, publicBlob, privateBlob].map(field)))
      .digest('hex');
  // Spaces after the comment may be its own, or may have come from pasting.
  const comment = headers.get('Comment') ?? '';
  if ([comment, comment.trimEnd()].map(macWith).includes(headers.get('Private-MAC') ?? '')) {
    return assemble(type, publicBlob, privateBlob);
  }
  if (encrypted) return null;
  throw new Error('it fails its own integrity check');
}

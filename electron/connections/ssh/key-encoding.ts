import type { KeyObject } from 'node:crypto';

/** SSH's length-prefixed string. */
export function field(content: Uint8Array | string): Buffer {
  const bytes = Buffer.from(content);
  return Buffer.concat([uint32(bytes.length), bytes]);
}

export function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** The strings at the start of `bytes`, up to `count`. */
export function readFields(bytes: Buffer, count: number): Buffer[] {
  const fields: Buffer[] = [];
  for (let at = 0; fields.length < count && at + 4 <= bytes.length; at += 4 + bytes.readUInt32BE(at)) {
    fields.push(bytes.subarray(at + 4, at + 4 + bytes.readUInt32BE(at)));
  }
  return fields;
}

/** An unencrypted OpenSSH private key, the one format that ssh2 reads for every key type. */
export function openSshKey(publicFields: (Buffer | string)[], privateFields: (Buffer | string)[]): string {
  const secret = Buffer.concat([Buffer.alloc(8), ...privateFields.map(field), field('')]);
  const padding = Buffer.from(Array.from({ length: -secret.length & 7 }, (_, index) => index + 1));
  const body = Buffer.concat([
    Buffer.from('openssh-key-v1\0'),
    ...['none', 'none', ''].map(field),
    uint32(1),
    field(Buffer.concat(publicFields.map(field))),
    field(Buffer.concat([secret, padding])),
  ]);
  return `-----BEGIN OPENSSH PRIVATE KEY-----\n${body.toString('base64')}\n-----END OPENSSH PRIVATE KEY-----\n`;
}

export function toOpenSshKey(key: KeyObject): string {
  const jwk = key.export({ format: 'jwk' });
  const bytes = (base64 = ''): Buffer => Buffer.from(base64, 'base64url');
  const integer = (base64 = ''): Buffer => {
    const digits = bytes(base64);
    return (digits[0] ?? 0) & 0x80 ? Buffer.concat([Buffer.of(0), digits]) : digits;
  };
  if (jwk.kty === 'RSA') {
    const numbers = [jwk.n, jwk.e, jwk.d, jwk.qi, jwk.p, jwk.q].map((number) => integer(number));
    return openSshKey(['ssh-rsa', integer(jwk.e), integer(jwk.n)], ['ssh-rsa', ...numbers]);
  }
  if (jwk.crv === 'Ed25519') {
    const shown = ['ssh-ed25519', bytes(jwk.x)];
    return openSshKey(shown, [...shown, Buffer.concat([bytes(jwk.d), bytes(jwk.x)])]);
  }
  if (!jwk.crv?.startsWith('P-')) throw new Error(`SSH does not use ${jwk.crv} keys`);
  const curve = `nistp${jwk.crv.slice(2)}`;
  const shown = [`ecdsa-sha2-${curve}`, curve, Buffer.concat([Buffer.of(4), bytes(jwk.x), bytes(jwk.y)])];
  return openSshKey(shown, [...shown, integer(jwk.d)]);
}

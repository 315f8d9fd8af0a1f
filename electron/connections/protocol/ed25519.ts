import { createHash } from 'node:crypto';

function sha512(...parts: Uint8Array[]): Buffer {
  return createHash('sha512').update(Buffer.concat(parts)).digest();
}

/** RFC 8032 signing, except that the secret is the password, of any length, so no library's `sign` will do. */
async function sign(password: string, message: Buffer): Promise<Buffer> {
  const [{ ed25519 }, { bytesToNumberLE, numberToBytesLE }] = await Promise.all([
    import('@noble/curves/ed25519.js'),
    import('@noble/curves/utils.js'),
  ]);
  const { BASE, Fn } = ed25519.Point;
  const toScalar = (bytes: Uint8Array): bigint => Fn.create(bytesToNumberLE(bytes));
  const expanded = sha512(Buffer.from(password));
  expanded.writeUInt8(expanded.readUInt8(0) & 248, 0);
  expanded.writeUInt8((expanded.readUInt8(31) & 63) | 64, 31);
  const secret = toScalar(expanded.subarray(0, 32));
  const nonce = toScalar(sha512(expanded.subarray(32), message));
  const commitment = BASE.multiply(nonce).toBytes();
  const challenge = toScalar(sha512(commitment, BASE.multiply(secret).toBytes(), message));
  return Buffer.concat([commitment, numberToBytesLE(Fn.create(nonce + challenge * secret), 32)]);
}

/** MariaDB's `ed25519` authentication, as a mysql2 plugin. */
export function ed25519Plugin(password: string): () => (scramble: Buffer) => Promise<Buffer> {
  return () => (scramble) => sign(password, scramble.subarray(0, 32));
}

import { createHash, generateKeyPairSync, privateDecrypt } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { TLSSocket } from 'node:tls';

const sha256 = (...parts: (Buffer | string)[]) =>
  createHash('sha256')
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest();
const xor = (bytes: Buffer, mask: Buffer) => Buffer.from(bytes.map((byte, index) => byte ^ mask[index % mask.length]!));
const OK = Buffer.of(0, 0, 0, 2, 0, 0, 0);
const EOF = Buffer.of(0xfe, 0, 0, 2, 0);
const TEXT_COLUMN = Buffer.from('\x03def\0\0\0\x01v\0\x0c\xff\0\x20\0\0\0\xfd\0\0\0\0\0', 'latin1');
const VERSION_RESULT = [Buffer.of(1), TEXT_COLUMN, EOF, Buffer.from('\x058.4.0'), EOF];
const IDLE_TOO_LONG = Buffer.from('\xff\xbf\x0f#HY000The client was disconnected because of inactivity.', 'latin1');
const SCRAMBLE = Buffer.from('abcdefghij0123456789');

function greeting(tls: boolean) {
  // Protocol 4.1, secure connection and pluggable authentication, with or without TLS; and, as MySQL 8
  // offers them, the end of EOF packets and query attributes, which would both change the packets that we read and send.
  const capabilities = Buffer.of(0x01, tls ? 0x8a : 0x82, 255, 2, 0, 0x08, 0x09, 21);
  const parts = [
    '\n8.4.0\0\x01\0\0\0',
    SCRAMBLE.subarray(0, 8),
    '\0',
    capabilities,
    Buffer.alloc(10),
    SCRAMBLE.subarray(8),
  ];
  return Buffer.concat([...parts, '\0caching_sha2_password\0'].map((part) => Buffer.from(part)));
}

/**
 * Plays the server's side of caching_sha2_password, which MariaDB 10 lacks, then says OK to nearly every command.
 * With `switchTo`, a plugin's name and its question, it asks for the password in the clear instead.
 */
export async function cachingSha2StandIn(password: string, tls?: { cert: string; key: string }, switchTo?: string) {
  const rsa = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const logins: string[] = [];
  const statements: string[] = [];

  async function serve(raw: Socket) {
    let socket = raw;
    let sequence = 0;
    const readBytes = async (count: number): Promise<Buffer> =>
      socket.read(count) ?? once(socket, 'readable').then(() => readBytes(count));
    const read = async () => {
      const header = await readBytes(4);
      sequence = header[3]! + 1;
      return readBytes(header.readUIntLE(0, 3));
    };
    const write = (payload: Buffer) =>
      socket.write(Buffer.concat([Buffer.of(payload.length & 255, payload.length >> 8, 0, sequence++), payload]));

    async function authenticate(response: Buffer) {
      if (switchTo) {
        write(Buffer.from(`\xfe${switchTo}`, 'latin1'));
        return String(await read()) === `${password}\0` && 'cleartext';
      }
      const at = response.indexOf(0, 32) + 2;
      const expected = xor(sha256(password), sha256(sha256(sha256(password)), SCRAMBLE));
      if (logins.length > 0 && expected.equals(response.subarray(at, at + 32)))
        return write(Buffer.of(1, 3)) && 'cached';
      write(Buffer.of(1, 4));
      const reply = await read();
      if (socket !== raw) return String(reply) === `${password}\0` && 'tls';
      write(Buffer.from(`\x01${rsa.publicKey.export({ type: 'spki', format: 'pem' })}`));
      return String(xor(privateDecrypt(rsa.privateKey, await read()), SCRAMBLE)) === `${password}\0` && 'rsa';
    }

    write(greeting(Boolean(tls)));
    let response = await read();
    if (tls && response.length === 32) {
      socket = new TLSSocket(raw, { isServer: true, cert: readFileSync(tls.cert), key: readFileSync(tls.key) });
      socket.on('error', () => undefined);
      response = await read();
    }
    if (response[3]! & 0x09) throw new Error('The client asked for a form of the protocol that it cannot read.');
    const how = await authenticate(response);
    if (!how) return write(Buffer.from('\xff\x15\x04#28000Access denied', 'latin1'));
    logins.push(how);
    write(OK);
    for (let command = await read(); command[0] !== 1; command = await read()) {
      const sql = command[0] === 3 ? String(command.subarray(1)) : '';
      if (sql) statements.push(sql);
      if (sql === 'DO too_late') write(IDLE_TOO_LONG);
      else for (const packet of sql.startsWith('SELECT VERSION()') ? VERSION_RESULT : [OK]) write(packet);
    }
  }

  const server = createServer(
    (socket) => void serve(socket.on('error', () => undefined)).catch(() => socket.destroy()),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    logins,
    statements,
    [Symbol.asyncDispose]: async () => void server.close(),
  };
}

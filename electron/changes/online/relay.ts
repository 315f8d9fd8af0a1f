import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toErrorInfo } from '@shared/base/error';
import { PacketReader, packetHeader } from '../../connections/protocol/packets';
import { STATUS } from '../../connections/protocol/replies';
import { COMMAND } from '../../connections/protocol/wire';
import type { Column, Outcome, Session, StreamHandlers } from '../../connections/session';

// A program that connects here talks to sessions that are logged in already. So it needs no password, and it gets
// whatever tunnel, TLS and login method the connection has. Only our own user can enter the socket's folder.

export interface RelayOptions {
  serverVersion: string;
  openSession(): Promise<Session>;
  /** Runs a statement of the program's, or something in its place. Undefined answers that it was done. */
  run(session: Session, sql: Buffer, handlers: StreamHandlers): Promise<Outcome | undefined>;
}

export interface Relay extends AsyncDisposable {
  socketPath: string;
}

/** LONG_PASSWORD, FOUND_ROWS, LONG_FLAG, CONNECT_WITH_DB, PROTOCOL_41, TRANSACTIONS, SECURE_CONNECTION, PLUGIN_AUTH. */
const CAPABILITIES = 0x0008_a20f;
const UTF8MB4 = 45;
const UNKNOWN_ERROR = 1105;

function integer(value: number, bytes: number): Buffer {
  const buffer = Buffer.alloc(bytes);
  buffer.writeUIntLE(value, 0, Math.min(bytes, 6));
  return buffer;
}

function counted(value: number): Buffer {
  return value < 251 ? integer(value, 1) : Buffer.concat([Buffer.of(0xfe), integer(value, 8)]);
}

function greeting(serverVersion: string): Buffer {
  return Buffer.concat([
    Buffer.from(`\n${serverVersion}\0`),
    integer(1, 4),
    Buffer.from(`${'-'.repeat(8)}\0`),
    ...[integer(CAPABILITIES & 0xffff, 2), Buffer.of(UTF8MB4), integer(STATUS.autocommit, 2)],
    ...[integer(CAPABILITIES >> 16, 2), Buffer.of(21), Buffer.alloc(10)],
    Buffer.from(`${'-'.repeat(12)}\0mysql_native_password\0`),
  ]);
}

function okPacket({ affectedRows = 0, warningCount = 0 }: Partial<Outcome> = {}): Buffer {
  const state = [integer(STATUS.autocommit, 2), integer(warningCount, 2)];
  return Buffer.concat([Buffer.of(0), counted(affectedRows), counted(0), ...state]);
}

const EOF_PACKET = Buffer.of(0xfe, 0, 0, STATUS.autocommit, 0);

function errorPacket(error: unknown): Buffer {
  const { errno = UNKNOWN_ERROR, sqlState = 'HY000', message } = toErrorInfo(error);
  return Buffer.concat([Buffer.of(0xff), integer(errno, 2), Buffer.from(`#${sqlState}${message}`)]);
}

function columnPacket(column: Column): Buffer {
  const names = ['def', column.database, column.table, column.orgTable, column.name, column.orgName];
  return Buffer.concat([
    ...names.flatMap((name) => [counted(Buffer.byteLength(name)), Buffer.from(name)]),
    ...[Buffer.of(12), integer(column.collationId, 2), integer(column.length, 4), Buffer.of(column.type)],
    ...[integer(column.flags, 2), Buffer.of(column.decimals, 0, 0)],
  ]);
}

async function answer(session: Session, request: Buffer, { run }: RelayOptions): Promise<Buffer[]> {
  if (request[0] !== COMMAND.query) return [okPacket()];
  const packets: Buffer[] = [];
  const outcome = await run(session, request.subarray(1), {
    onColumns: (columns) => void packets.push(counted(columns.length), ...columns.map(columnPacket), EOF_PACKET),
    onRow: (buffer, start, end) => void packets.push(buffer.subarray(start, end)),
  });
  return packets.length > 0 ? [...packets, EOF_PACKET] : [okPacket(outcome)];
}

/** Ends when the socket has closed, and the statement that was under way has been killed. */
async function serve(socket: Socket, options: RelayOptions): Promise<void> {
  const reader = new PacketReader();
  const closed = new Promise((resolve) => socket.on('error', () => undefined).once('close', resolve));
  const opening = options.openSession();
  let turn: Promise<unknown> = opening.catch(() => undefined);
  let loggedIn = false;

  function send(packets: Buffer[], sequence: number): void {
    socket.write(Buffer.concat(packets.flatMap((packet, at) => [packetHeader(packet.length, sequence + at), packet])));
  }
  function packet(buffer: Buffer, start: number, end: number): boolean {
    const request = loggedIn ? buffer.subarray(start, end) : Buffer.of(COMMAND.ping);
    const sequence = reader.sequence + 1;
    loggedIn = true;
    if (request[0] === COMMAND.quit) return false;
    turn = turn
      .then(async () => answer(await opening, request, options))
      .catch((error: unknown) => [errorPacket(error)])
      .then((packets) => send(packets, sequence));
    return true;
  }
  socket.on('data', (chunk: Buffer) => {
    reader.push(chunk);
    if (!reader.drain({ packet })) socket.end();
  });
  send([greeting(options.serverVersion)], 0);

  await closed;
  await opening.then((session) => session.close()).catch(() => undefined);
  await turn;
}

export async function openRelay(options: RelayOptions): Promise<Relay> {
  const folder = await mkdtemp(join(tmpdir(), 'tablesmith-'));
  const socketPath = join(folder, 'relay');
  const served = new Map<Socket, Promise<void>>();
  const server = createServer((socket) => served.set(socket, serve(socket, options)));
  async function close(): Promise<void> {
    server.close();
    for (const socket of served.keys()) socket.destroy();
    await Promise.all(served.values());
    await rm(folder, { recursive: true, force: true });
  }
  await once(server.listen(socketPath), 'listening').catch(async (error: unknown) => {
    await close();
    throw error;
  });
  return { socketPath, [Symbol.asyncDispose]: close };
}

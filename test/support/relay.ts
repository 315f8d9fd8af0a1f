import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { testServerUrl, urlParts } from './mariadb';

interface RelayOptions {
  /** The URL of the server for the nth connection. */
  route?: (count: number) => string;
  /** What becomes of a command that arrives before the last one has been answered. */
  pipelined?: 'drop' | 'hang-up';
  /** Commands for which this is true get no answer. */
  swallows?: (sql: string) => boolean;
  /** Greet with an id of the relay's own, as a proxy that reads the protocol does. */
  renumber?: boolean;
}

function onPackets(socket: Socket, handle: (packet: Buffer) => void) {
  let waiting = Buffer.alloc(0);
  socket.on('data', (chunk: Buffer) => {
    waiting = Buffer.concat([waiting, chunk]);
    while (waiting.length >= 4 && waiting.length >= 4 + waiting.readUIntLE(0, 3)) {
      const packet = waiting.subarray(0, 4 + waiting.readUIntLE(0, 3));
      waiting = waiting.subarray(packet.length);
      handle(packet);
    }
  });
}

/** A loopback proxy in front of a real server. It reads the packets, so `url` and `profile` turn TLS off. */
export async function startRelay({ route = testServerUrl, pipelined, swallows, renumber }: RelayOptions = {}) {
  const commands: { server: string; sql: string }[] = [];
  const capabilities: number[] = [];
  const sockets: Socket[] = [];
  const seen = { connections: 0, early: 0 };

  function serve(client: Socket) {
    const server = route(seen.connections++);
    const { host, port } = urlParts(server);
    const upstream = connect({ host, port, noDelay: true });
    let [greeted, introduced, unanswered] = [false, false, false];
    for (const socket of [client, upstream]) {
      sockets.push(socket);
      socket.on('error', () => undefined).on('close', () => [client.end(), upstream.end()]);
    }
    upstream.on('data', (chunk: Buffer) => {
      if (renumber && !greeted) chunk.writeUInt32LE(4_000_000_000 + seen.connections, chunk.indexOf(0, 5) + 1);
      [greeted, unanswered] = [true, false];
      client.write(chunk);
    });
    onPackets(client, (packet) => {
      if (!introduced) capabilities.push(packet.readUInt32LE(4));
      introduced = true;
      if (packet[3] === 0) {
        if (unanswered) seen.early++;
        if (unanswered && pipelined) return void (pipelined === 'hang-up' && client.destroy());
        const sql = packet.toString('utf8', 5);
        commands.push({ server, sql });
        if (swallows?.(sql)) return;
        unanswered = true;
      }
      upstream.write(packet);
    });
  }

  const listener = createServer({ noDelay: true }, serve);
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const { port } = listener.address() as AddressInfo;
  return {
    url: Object.assign(new URL(route(0)), { host: `127.0.0.1:${port}`, search: '?ssl-mode=off' }).href,
    profile: { ...urlParts(route(0)), host: '127.0.0.1', port, tls: { mode: 'off' as const } },
    commands,
    capabilities,
    seen,
    /** Without repeats: a result that begins after a cancellation is killed once more. */
    kills: () => [
      ...new Map(
        commands.filter(({ sql }) => sql.startsWith('KILL')).map((kill) => [kill.server + kill.sql, kill]),
      ).values(),
    ],
    async [Symbol.asyncDispose]() {
      listener.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

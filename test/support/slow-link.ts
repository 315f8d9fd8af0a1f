import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { urlParts } from './mariadb';

/** TCP's handshake takes one round trip, and the server's greeting comes after another. */
const TRIPS_TO_GREETING = 2;

/**
 * A loopback relay that makes the server of `url` seem far away. It passes bytes unread, so TLS works through it.
 * Round trips are counted as they are waited for: requests that travel at the same time, on one connection or
 * on several, are one. A test that only counts can do with a short `roundTripMs`.
 */
export async function startSlowLink(url: string, roundTripMs = 80) {
  const sockets = new Set<Socket>();
  /** The length of the longest chain of requests and answers that has reached the client. */
  let trips = 0;
  let inFlight = 0;
  let lastTraffic = 0;

  // Timers of one length fire in the order in which they were set.
  function travel(arrive: () => void) {
    inFlight++;
    setTimeout(() => {
      inFlight--;
      lastTraffic = performance.now();
      arrive();
    }, roundTripMs / 2);
  }

  function join(client: Socket, greetingTrip: number) {
    const { host, port } = urlParts(url);
    const server = connect({ host, port, noDelay: true });
    let answering = greetingTrip;
    sockets.add(server);
    server.on('error', () => undefined).on('close', () => travel(() => client.end()));
    client.on('close', () => travel(() => server.end()));
    client.on('data', (chunk) => {
      const trip = trips + 1;
      travel(() => {
        answering = trip;
        server.write(chunk);
      });
    });
    server.on('data', (chunk) => {
      const trip = answering;
      travel(() => {
        trips = Math.max(trips, trip);
        client.write(chunk);
      });
    });
  }

  const listener = createServer({ noDelay: true }, (client) => {
    const greetingTrip = trips + TRIPS_TO_GREETING;
    sockets.add(client.on('error', () => undefined));
    travel(() => travel(() => travel(() => client.destroyed || join(client, greetingTrip))));
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const { port } = listener.address() as AddressInfo;

  /** Waits until nothing has been under way for a whole round trip. */
  async function quiet() {
    do await new Promise((resolve) => setTimeout(resolve, roundTripMs));
    while (inFlight > 0 || performance.now() - lastTraffic < roundTripMs);
  }

  return {
    port,
    quiet,
    /** Any URL of that server, such as a scratch database's, by way of the relay. */
    through: (direct: string) => Object.assign(new URL(direct), { host: `127.0.0.1:${port}` }).href,
    /** The round trips that `work` waits for, once earlier traffic has ended. */
    async count(work: () => Promise<unknown>) {
      await quiet();
      const before = trips;
      await work();
      return trips - before;
    },
    async [Symbol.asyncDispose]() {
      listener.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

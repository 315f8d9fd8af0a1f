import { createHash } from 'node:crypto';
import { ask } from './protocol/exchange';
import type { Wire } from './protocol/wire';

/** Where a connection ended up. Behind a load balancer, two connections to one address may differ in it. */
export interface Whereabouts {
  /** The same for all connections to one server. Null if it would not say. */
  server: string | null;
  /** The connection's id on that server. A proxy greets with a number of its own. */
  serverThreadId: number;
}

/** MariaDB, which has no server_uuid, passes over a comment for MySQL 5.7. */
const WHEREABOUTS = 'SELECT CONNECTION_ID(), @@hostname, @@port, @@server_id, @@datadir /*!50700 , @@server_uuid */';

export async function readWhereabouts(wire: Wire): Promise<Whereabouts> {
  const [[id, ...marks] = []] = await ask(wire, WHEREABOUTS).catch((error: unknown) => {
    if (wire.closed) throw error;
    return [];
  });
  const server = id ? createHash('sha256').update(JSON.stringify(marks)).digest('hex').slice(0, 16) : null;
  return { server, serverThreadId: Number(id) };
}

import { toErrorInfo } from '@shared/base/error';
import type { Dialled } from './dialler';
import { ask } from './protocol/exchange';
import type { Wire } from './protocol/wire';

const NO_SUCH_THREAD = 1094;
const COMPARED_CHARACTERS = 200;

export function isBehindProxy({ server, threadId, serverThreadId }: Dialled): boolean {
  return server !== null && threadId !== serverThreadId;
}

/** A proxy may have moved the session to another of its connections, and given this one to someone else. */
async function assertRunning(wire: Wire, id: number, sql: string): Promise<void> {
  const [[running] = []] = await ask(
    wire,
    `SELECT LEFT(INFO, ${COMPARED_CHARACTERS}) FROM information_schema.PROCESSLIST WHERE ID = ${id}`,
  );
  if (!running || !sql.includes(running)) throw new Error('A proxy hides which connection of the server runs it.');
}

/** Stops `sql`, which `target` is running. `wire` must lead to the same server. */
export async function killQuery(wire: Wire, target: Dialled, sql: string | Uint8Array): Promise<void> {
  const id = target.serverThreadId;
  const proxied = isBehindProxy(target);
  if (proxied) await assertRunning(wire, id, typeof sql === 'string' ? sql : Buffer.from(sql).toString());
  // A proxy would take a bare number for one of its own.
  await ask(wire, `KILL QUERY ${proxied ? `(${id})` : id}`).catch((error: unknown) => {
    if (toErrorInfo(error).errno !== NO_SUCH_THREAD) throw error;
  });
}

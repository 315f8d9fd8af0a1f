import type { onlineRefusals } from '@shared/contract/online';
import type { Plan } from '@shared/schema/model';
import { narrowPlan, ResolvedPlan } from '@shared/schema/plan';
import type { z } from 'zod';
import type { App } from '../connections/app';
import { predictLocks } from './predict-locks';

/** What a run with pt-online-schema-change would stop at, as far as the schema and a scratch server can tell. */
export async function findOnlineRefusals(
  app: App,
  { target, statements, online, scratchConnectionId }: z.output<typeof onlineRefusals.input>,
  signal?: AbortSignal,
): Promise<string[]> {
  async function blocks(whole: Plan): Promise<boolean> {
    const plan = narrowPlan(ResolvedPlan.of(whole));
    const { locks } = await predictLocks(app, plan, plan.changes, {
      connectionId: scratchConnectionId,
      target,
      signal,
    });
    return locks.some(({ level }) => level === 'blocks-writes');
  }

  const { foreseeObstacles } = await import('./online/foresee');
  const link = await app.connections.link(target.connectionId);
  const foreseen = await link.withSession({ signal }, (session) =>
    foreseeObstacles(session, target.database, statements, online),
  );
  const refusals = new Set<string>();
  for (const { message, plan } of foreseen)
    if (!refusals.has(message) && (!plan || (await blocks(plan)))) refusals.add(message);
  return [...refusals];
}

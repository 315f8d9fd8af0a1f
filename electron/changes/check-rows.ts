import { toErrorInfo } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { ResolvedPlan } from '@shared/schema/plan';
import { type RowCheck, type RowFinding, rowChecksOf } from '@shared/schema/risk';
import type { App } from '../connections/app';
import { isRefusal } from '../connections/refusals';
import type { Session } from '../connections/session';

const EXAMPLES = 5;

async function answer(session: Session, { countSql, ...check }: RowCheck): Promise<RowFinding> {
  const finding: RowFinding = { ...check, count: 0, examples: { columns: [], rows: [] } };
  try {
    const count = Number((await session.rows(countSql))[0]?.[0]);
    if (count === 0) return finding;
    const { columns, rows } = await session.query(`${check.sql} LIMIT ${EXAMPLES}`);
    return { ...finding, count, examples: { columns: columns.map(({ name }) => name), rows } };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { ...finding, error: toErrorInfo(error).message };
  }
}

/** Asks the real rows what the plan would do to them. It only reads, and aborting `signal` kills the query. */
export async function checkPlanRows(
  app: App,
  plan: ResolvedPlan,
  { connectionId, database }: DatabaseRef,
  {
    signal,
    onProgress,
  }: { signal?: AbortSignal; onProgress?: (progress: { done: number; total: number }) => void } = {},
): Promise<RowFinding[]> {
  const checks = rowChecksOf(plan);
  return (await app.connections.link(connectionId)).withSession({ database, signal }, async (session) => {
    await session.run("SET sql_mode = ''");
    const findings: RowFinding[] = [];
    for (const check of checks) {
      onProgress?.({ done: findings.length, total: checks.length });
      findings.push(await answer(session, check));
    }
    return findings;
  });
}

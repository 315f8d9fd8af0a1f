import { AppError } from '@shared/base/error';
import { type Plan, withoutDatabase } from '@shared/schema/model';
import type { Session } from '../../connections/session';

/** A database of the session's server that one of these texts names. A scratch database is no shelter from that. */
export async function databaseReached(
  session: Session,
  plan: Plan,
  texts: readonly string[],
): Promise<string | undefined> {
  if (texts.length === 0) return undefined;
  const tables = new Set([...plan.before.tables, ...plan.after.tables].map(({ name }) => name.toLowerCase()));
  const sql = texts.join('\n;\n').toLowerCase();
  const databases = (await session.rows('SHOW DATABASES')).map(([name]) => name ?? '');
  return databases.find((database) => {
    const name = database.toLowerCase();
    return name !== 'information_schema' && withoutDatabase(sql, name, undefined, tables.has(name)) !== sql;
  });
}

export async function refuseReachingSteps(session: Session, plan: Plan): Promise<void> {
  const statements = (plan.steps ?? []).flatMap(({ up, down }) => [...up, ...down]);
  const reached = await databaseReached(session, plan, statements);
  if (reached === undefined) return;
  throw new AppError('reaching-step', `A data step names the real database ${reached}, and would run on it.`, {
    hint: "Leave the database's name out of the step, or choose the sandbox.",
  });
}

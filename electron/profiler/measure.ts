import { AppError, cancelledError, isCancelled, toErrorInfo } from '@shared/base/error';
import { COUNTER_NAMES, countsBetween, type Status, stagesOf } from '@shared/profiler/figures';
import type { Measurement } from '@shared/profiler/model';
import { parsePlan } from '@shared/sql/explain/parse-plan';
import { withTableNames } from '@shared/sql/explain/table-names';
import { isRefusal } from '../connections/refusals';
import type { Result, Session } from '../connections/session';
import { explainPrefix } from '../query/explain';
import { rollBack } from '../query/outcomes';

const STATUS = `SHOW SESSION STATUS WHERE Variable_name IN (${COUNTER_NAMES.map((name) => `'${name}'`).join(', ')})`;
const CHANGE_STAYS = 'It changed a table that has no transactions. That change could not be rolled back, and stays.';

export interface MeasureOptions {
  /** Otherwise the server refuses any write, such as one by a stored function. */
  mayWrite: boolean;
  /** Execute it a second time, for the plan's actual figures. */
  measurePlan?: boolean;
  limitMs?: number;
  signal: AbortSignal;
}

function rowsOf(reply: Result | AppError | undefined): (string | null)[][] {
  return !reply || reply instanceof AppError ? [] : reply.rows;
}

function statusOf(reply: Result | AppError | undefined): Status {
  if (reply instanceof AppError) throw reply;
  return new Map(rowsOf(reply).map(([name, value]) => [name ?? '', Number(value)]));
}

/** A statement that cannot be explained may still run, as one on a view whose tables the account cannot see. */
async function planOf(
  session: Session,
  sql: string,
  analyse: boolean,
): Promise<Pick<Measurement, 'plan' | 'planText' | 'notes'>> {
  try {
    const planText = (await session.rows(`${explainPrefix(session.flavor, analyse)} ${sql}`))[0]?.[0] ?? '';
    return { plan: withTableNames(parsePlan(planText), sql, session), planText, notes: [] };
  } catch (error) {
    const { code, message } = toErrorInfo(error);
    if (!isRefusal(error) && !code.endsWith('-plan')) throw error;
    return { planText: '', notes: [`There is no plan. ${message}`] };
  }
}

/** A stored program's statements are profiled in place of the one that called it, so the text must be ours. */
async function timesOf(
  session: Session,
  sql: string,
  profiles: Result['rows'],
): Promise<Pick<Measurement, 'ms' | 'stages'> | undefined> {
  const letters = (some: string): string => some.replace(/\W/g, '');
  const own = profiles.findLast(([, , text]) => text && letters(sql).startsWith(letters(text)));
  if (!own) return undefined;
  const ms = Number(own[1]) * 1000;
  const steps = await session.rows(`SHOW PROFILE FOR QUERY ${Number(own[0])}`);
  const listed = steps.map(([name, duration]) => ({ name: name ?? '', ms: Number(duration) * 1000 }));
  return { ms, stages: stagesOf(listed, ms) };
}

/** The rows are counted and let go. */
async function execute(
  session: Session,
  sql: string,
  { signal, limitMs }: MeasureOptions,
): Promise<Pick<Measurement, 'ms' | 'rows' | 'stopped'>> {
  const patience = limitMs === undefined ? signal : AbortSignal.any([signal, AbortSignal.timeout(limitMs)]);
  const started = performance.now();
  let rows = 0;
  try {
    const { affectedRows } = await session.stream(sql, { signal: patience, onRow: () => void rows++ });
    rows ||= affectedRows;
  } catch (error) {
    if (!patience.aborted || !(isCancelled(error) || isRefusal(error))) throw error;
  }
  // A killed SLEEP returns as if all were well.
  if (signal.aborted) throw cancelledError();
  return { ms: performance.now() - started, rows, stopped: patience.aborted || undefined };
}

/**
 * Executes a statement in a transaction that is rolled back. The session's own counters and SHOW PROFILE need no
 * privilege, and work with performance_schema off. After a failure the caller must roll back or close the session.
 */
export async function measure(session: Session, sql: string, options: MeasureOptions): Promise<Measurement> {
  // Only some servers have a query cache, which would answer without reading anything.
  await session.tryEach(['SET SESSION query_cache_type = OFF']);
  await session.run(options.mayWrite ? 'START TRANSACTION' : 'START TRANSACTION READ ONLY');
  // This also opens the tables, which on MySQL counts as reading rows of its dictionary.
  let plan = await planOf(session, sql, false);
  const [earlier, idle, before, profiling] = await session.tryEach([
    'SHOW PROFILES',
    STATUS,
    STATUS,
    'SET profiling = 1',
  ]);
  const executed = await execute(session, sql, options);
  const [, after, profiles] = await session.tryEach(['SET profiling = 0', STATUS, 'SHOW PROFILES']);
  if (options.measurePlan && !options.mayWrite) plan = await planOf(session, sql, true);
  const { changesStay } = await rollBack(session);
  const notes = [...plan.notes, ...(changesStay ? [CHANGE_STAYS] : [])];
  const times = await timesOf(
    session,
    sql,
    rowsOf(profiles).filter(([id]) => !rowsOf(earlier).some(([known]) => known === id)),
  );
  if (!times) {
    const cause =
      profiling instanceof AppError
        ? 'This server does not time stages'
        : 'The server gives no stages for a statement that runs a trigger or a stored function';
    notes.push(`${cause}, so the time includes the network.`);
  }
  const counts = countsBetween(statusOf(idle), statusOf(before), statusOf(after));
  return { ...executed, stages: [], ...times, counts, ...plan, notes };
}

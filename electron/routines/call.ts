import { cancelledError, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { schemaChanged } from '@shared/contract/app';
import type { CallOutcome, RoutineCall, RoutineResult } from '@shared/contract/routines';
import { withoutSecrets } from '@shared/sql/redact';
import type { App } from '../connections/app';
import { isRefusal } from '../connections/refusals';
import type { Outcome, Session } from '../connections/session';
import { RowReader, resultColumn } from '../query/row-reader';
import { callStatements } from './call-sql';
import { readRoutine } from './describe';

const MOST_ROWS = 1000;
const MOST_RESULTS = 50;
const MOST_BYTES = 64 * 1024 * 1024;

/** Rows beyond the limits are counted and let go, because stopping the statement would stop the routine half-way. */
export class Collector {
  readonly results: RoutineResult[] = [];
  dropped = 0;
  #bytes = 0;

  run(session: Session, sql: string, signal: AbortSignal): Promise<Outcome> {
    let reader: RowReader;
    let result: RoutineResult;
    return session.stream(sql, {
      signal,
      onColumns: (columns) => {
        reader = new RowReader(columns);
        result = { columns: columns.map(resultColumn), rows: [], total: 0 };
        if (this.results.length < MOST_RESULTS) this.results.push(result);
        else this.dropped++;
      },
      onRow: (buffer, offset) => {
        if (++result.total > MOST_ROWS || this.dropped > 0 || this.#bytes > MOST_BYTES) return;
        const before = reader.bytes;
        result.rows.push(reader.read(buffer, offset));
        this.#bytes += reader.bytes - before;
      },
    });
  }
}

export async function readOutputs(
  session: Session,
  sql: string,
  signal: AbortSignal,
): Promise<[CallOutcome['outputs'], Outcome]> {
  const collector = new Collector();
  const outcome = await collector.run(session, sql, signal);
  const { columns = [], rows = [] } = collector.results[0] ?? {};
  return [columns.map(({ name }, index) => ({ name, value: rows[0]?.[index] ?? null })), outcome];
}

export async function warningsOf(session: Session, { warningCount }: Outcome): Promise<string[]> {
  const rows = warningCount > 0 ? await session.rows('SHOW WARNINGS') : [];
  return rows.map(([level, , text]) => `${level}: ${text}`);
}

/** The session ends with the call, which would roll back in silence. */
async function settleTransaction({ platform }: App, session: Session, name: string): Promise<string> {
  const commit = await platform.ask({
    kind: 'confirm',
    title: `${name} left a transaction open`,
    message: 'Its changes are kept only if you commit them. Cancel rolls them back.',
    confirmLabel: 'Commit',
  });
  await session.run(commit ? 'COMMIT' : 'ROLLBACK');
  return `The transaction that it left open was ${commit ? 'committed' : 'rolled back'}.`;
}

export async function performCall(app: App, request: RoutineCall, signal: AbortSignal): Promise<CallOutcome> {
  const { connectionId, database, kind, name } = request;
  const link = await app.connections.link(connectionId);
  if (kind === 'procedure') link.assertWritable();
  await using session = await link.openSession({ database, startup: true });
  const { before, call, after } = callStatements(request, await readRoutine(session, request), session);
  // The server does not hold a function to its READS SQL DATA, so any routine may write.
  if (!link.profile.readOnly) {
    const sql = [...before, call].join(';\n');
    await link.confirmDestructive(name, withoutSecrets(sql, session.mode));
  }
  if (signal.aborted) throw cancelledError();

  const collector = new Collector();
  const outcome: CallOutcome = { results: collector.results, outputs: [], notes: [], ms: 0 };
  const started = performance.now();
  try {
    await session.batch(before);
    let last: Outcome;
    if (kind === 'function') [outcome.outputs, last] = await readOutputs(session, call, signal);
    else last = await collector.run(session, call, signal);
    // A killed SLEEP or GET_LOCK returns as if all were well.
    if (signal.aborted) throw cancelledError();
    outcome.notes.push(...(await warningsOf(session, last)));
    for (const sql of after) outcome.outputs.push(...(await readOutputs(session, sql, signal))[0]);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    outcome.error = toErrorInfo(error);
  } finally {
    if (kind === 'procedure') app.emit(schemaChanged, { connectionId, database });
  }
  outcome.ms = performance.now() - started;
  if (collector.dropped > 0) outcome.notes.push(`${countOf(collector.dropped, 'further result')} not shown.`);
  if (!session.inTransaction || link.profile.readOnly) return outcome;
  outcome.notes.push(
    outcome.error ? 'Its open transaction was rolled back.' : await settleTransaction(app, session, name),
  );
  return outcome;
}

import { AppError, cancelledError, toErrorInfo } from '@shared/base/error';
import type { RunRequest } from '@shared/contract/reports';
import { type Answer, type ReportRun, resolveParameters } from '@shared/reports/report';
import type { Rows } from '@shared/reports/view';
import type { Cell, ResultColumn } from '@shared/rows/cell';
import { tokenize } from '@shared/sql/lexer';
import { bindParameters, type Parameter } from '@shared/sql/parameters';
import { readOnlyRefusal } from '@shared/sql/read-only';
import { splitStatements } from '@shared/sql/splitter';
import type { App } from '../connections/app';
import type { Session } from '../connections/session';
import { RowReader, resultColumn } from '../query/row-reader';

const MOST_ROWS = 100_000;
const MOST_BYTES = 48 * 1024 * 1024;
/** Other statements that only read, such as COMMIT or SET, would change what the later queries see. */
const QUERY_STARTS = new Set(['SELECT', 'WITH', 'TABLE', 'VALUES', 'SHOW', '(']);

function boundQuery(session: Session, text: string, parameters: readonly Parameter[]): string {
  const statements = splitStatements(text, session.mode);
  const sql = bindParameters(statements[0]?.sql ?? '', parameters, session.mode);
  const start = tokenize(sql, session)[0]?.upper ?? '';
  const refusal =
    statements.length === 1
      ? (readOnlyRefusal(sql, session) ?? (QUERY_STARTS.has(start) ? null : start || 'This statement'))
      : 'Anything but one statement';
  if (!refusal) return sql;
  throw new AppError('not-a-query', `${refusal} is not allowed in a report, so it was not sent.`, {
    hint: 'Give each section one query that only reads.',
  });
}

/** Nobody sees a report's messages, and a warning can mean wrong figures. That of old syntax cannot. */
async function firstWarning(session: Session): Promise<string | undefined> {
  const warnings = await session.rows('SHOW WARNINGS');
  return warnings.find(([level, , text]) => level === 'Warning' && !/deprecated/.test(text ?? ''))?.[2] ?? undefined;
}

async function readQuery(session: Session, sql: string, signal: AbortSignal): Promise<Rows> {
  const enough = new AppError('enough-rows', 'No more rows are wanted.');
  const rows: Cell[][] = [];
  let columns: ResultColumn[] = [];
  let reader = new RowReader([]);
  let partial = false;
  const reading = session.stream(sql, {
    signal,
    onColumns(given) {
      columns = given.map(resultColumn);
      reader = new RowReader(given);
    },
    onRow(buffer, start) {
      // sql_select_limit ends most queries at the first row too many. The others are stopped at the second.
      if (partial) throw enough;
      partial = rows.length >= MOST_ROWS || reader.bytes > MOST_BYTES;
      if (!partial) rows.push(reader.read(buffer, start));
    },
  });
  const outcome = await reading.catch((error: unknown) => {
    if (toErrorInfo(error).code !== enough.code) throw error;
  });
  const warning = outcome?.warningCount ? await firstWarning(session) : undefined;
  if (columns.length > 0) return { columns, rows, partial, ...(warning && { warning }) };
  throw new AppError('not-a-query', 'The statement gives no rows.', { hint: 'Give a query without INTO.' });
}

function localTime(now: Date): string {
  const shifted = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const offset = /[-+]\d{4}/.exec(now.toTimeString())?.[0] ?? '';
  return `${shifted.toISOString().slice(0, 16).replace('T', ' ')} ${offset}`;
}

/** All queries read one snapshot, so that the sections agree. The server refuses a write by a stored function too. */
export async function runQueries({ connections }: App, request: RunRequest, signal: AbortSignal): Promise<ReportRun> {
  const now = new Date();
  const parameters = resolveParameters(request.parameters, now);
  const link = await connections.link(request.connectionId);
  await using session = await link.openSession({ database: request.database, startup: true });
  await session.batch([
    'COMMIT',
    `SET SESSION sql_select_limit = ${MOST_ROWS + 1}`,
    'SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY',
    'START TRANSACTION WITH CONSISTENT SNAPSHOT',
  ]);
  const answers: Answer[] = [];
  for (const sql of request.queries) {
    try {
      answers.push({ sql, ...(await readQuery(session, boundQuery(session, sql, parameters), signal)) });
    } catch (error) {
      if (session.lost && !signal.aborted) throw error;
      answers.push({ sql, error: toErrorInfo(error) });
    }
    // A killed SLEEP() or BENCHMARK() answers as if it had finished.
    if (signal.aborted) throw cancelledError();
  }
  return { database: session.database ?? undefined, at: localTime(now), parameters, answers };
}

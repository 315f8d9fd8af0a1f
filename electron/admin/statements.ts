import type { StatementCost, StatementCosts, StatementMeasure } from '@shared/contract/admin';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';

const MOST_LISTED = 200;
const PICOSECONDS_IN_MS = 1e9;
const DIGESTS = 'performance_schema.events_statements_summary_by_digest';

const ORDERS: Record<StatementMeasure, string> = {
  total: 'SUM_TIMER_WAIT',
  mean: 'AVG_TIMER_WAIT',
  runs: 'COUNT_STAR',
  examined: 'SUM_ROWS_EXAMINED',
};

const SWITCHED_OFF = {
  why: "performance_schema is off, so the server keeps no record. Put this in the server's option file, or in your host's parameter group, and restart it. It takes some memory.",
  how: '[mysqld]\nperformance_schema = ON',
};
const NOT_COLLECTING = {
  why: 'performance_schema is on, but is not collecting statements. This starts it, until the next restart.',
  how: `UPDATE performance_schema.setup_consumers SET ENABLED = 'YES'
WHERE NAME IN ('global_instrumentation', 'statements_digest');
UPDATE performance_schema.setup_instruments SET ENABLED = 'YES', TIMED = 'YES'
WHERE NAME LIKE 'statement/%';`,
};

function toCost(row: Record<string, string | null>, allTime: number): StatementCost {
  const count = (name: string): number => Number(row[name]);
  return {
    id: `${row.SCHEMA_NAME}/${row.DIGEST}`,
    database: row.SCHEMA_NAME ?? '',
    text: row.DIGEST_TEXT ?? '-- All others, since the table of digests became full',
    runs: count('COUNT_STAR'),
    totalMs: count('SUM_TIMER_WAIT') / PICOSECONDS_IN_MS,
    longestMs: count('MAX_TIMER_WAIT') / PICOSECONDS_IN_MS,
    share: allTime > 0 ? count('SUM_TIMER_WAIT') / allTime : 0,
    examined: count('SUM_ROWS_EXAMINED'),
    sent: count('SUM_ROWS_SENT'),
    withoutIndex: count('SUM_NO_INDEX_USED'),
    diskTables: count('SUM_CREATED_TMP_DISK_TABLES'),
    errors: count('SUM_ERRORS'),
    firstSeen: row.FIRST_SEEN?.slice(0, 19) ?? '',
    lastSeen: row.LAST_SEEN?.slice(0, 19) ?? '',
  };
}

/** A digest has `?` for each value. MySQL's sample of the statement is never read, since that may hold a password. */
export async function readStatementCosts(
  session: Session,
  by: StatementMeasure,
  database: string | undefined,
): Promise<StatementCosts> {
  const [[enabled] = []] = await session.rows('SELECT @@performance_schema');
  if (enabled !== '1') return { statements: [], off: SWITCHED_OFF, limits: [] };
  const where = database ? `WHERE SCHEMA_NAME = ${session.quote(database)}` : '';
  const rows = await unlessDenied(
    session.records(`SELECT SCHEMA_NAME, DIGEST, DIGEST_TEXT, COUNT_STAR, SUM_TIMER_WAIT, MAX_TIMER_WAIT,
        SUM_ROWS_EXAMINED, SUM_ROWS_SENT, SUM_NO_INDEX_USED, SUM_CREATED_TMP_DISK_TABLES, SUM_ERRORS, FIRST_SEEN, LAST_SEEN
      FROM ${DIGESTS} ${where} ORDER BY ${ORDERS[by]} DESC LIMIT ${MOST_LISTED}`),
  );
  if (!rows) {
    const limit = 'Without SELECT on performance_schema, this account sees no statements, not even its own.';
    return { statements: null, limits: [limit] };
  }
  const [[allTime, overflow] = []] = await session.rows(
    `SELECT SUM(SUM_TIMER_WAIT), MAX(DIGEST IS NULL) FROM ${DIGESTS}`,
  );
  const idle = await unlessDenied(
    session.rows(`SELECT NAME FROM performance_schema.setup_consumers
        WHERE NAME IN ('global_instrumentation', 'statements_digest') AND ENABLED = 'NO'
      UNION ALL SELECT NAME FROM performance_schema.setup_instruments
        WHERE NAME = 'statement/sql/select' AND 'NO' IN (ENABLED, TIMED)`),
  );
  const full = `The table of digests is full, so newer statements are counted together. TRUNCATE ${DIGESTS} starts afresh.`;
  return {
    statements: rows.map((row) => toCost(row, Number(allTime))),
    off: idle?.length ? NOT_COLLECTING : undefined,
    limits: overflow === '1' ? [full] : [],
  };
}

import { isRefusal } from '../connections/refusals';
import type { Session } from '../connections/session';

const WHO = 'SELECT DISTINCT p.ID, p.USER, p.HOST, p.TIME, LEFT(p.INFO, 80) FROM information_schema.PROCESSLIST AS p';

/** From the exact to the likely: each of the first two has to be turned on, and only MySQL does so by default. */
function blockerQueries(
  session: Session,
  database: string,
  tables: readonly string[],
): { sql: string; exact: boolean }[] {
  const schema = session.quote(database);
  const names = tables.map((name) => session.quote(name)).join();
  const others = 'p.ID <> CONNECTION_ID()';
  return [
    {
      sql: `${WHO} JOIN performance_schema.threads AS t ON t.PROCESSLIST_ID = p.ID
        JOIN performance_schema.metadata_locks AS l ON l.OWNER_THREAD_ID = t.THREAD_ID
        WHERE ${others} AND l.LOCK_STATUS = 'GRANTED' AND l.OBJECT_SCHEMA = ${schema} AND l.OBJECT_NAME IN (${names})`,
      exact: true,
    },
    {
      sql: `${WHO} JOIN information_schema.METADATA_LOCK_INFO AS l ON l.THREAD_ID = p.ID
        WHERE ${others} AND l.TABLE_SCHEMA = ${schema} AND l.TABLE_NAME IN (${names})`,
      exact: true,
    },
    ...[`p.DB = ${schema}`, 'TRUE'].map((where) => ({
      sql: `${WHO} JOIN information_schema.INNODB_TRX AS x ON x.trx_mysql_thread_id = p.ID
        WHERE ${others} AND ${where} AND x.trx_started < NOW() ORDER BY p.TIME DESC`,
      exact: false,
    })),
  ];
}

/** Says which connection kept a change from getting its metadata lock on one of `tables`. */
export async function describeBlockers(session: Session, database: string, tables: readonly string[]): Promise<string> {
  for (const { sql, exact } of blockerQueries(session, database, tables)) {
    const rows = await session.rows(`${sql} LIMIT 3`).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
      return [];
    });
    const blockers = rows.map(
      ([id, user, host, seconds, running]) =>
        `connection ${id} (${user}@${host}, ${running ? `running ${running}` : 'idle in a transaction'} for ${seconds} s)`,
    );
    if (blockers.length > 0)
      return `It is ${exact ? '' : 'probably '}held by ${blockers.join(exact ? ' and ' : ' or ')}.`;
  }
  return 'The server does not show this account who holds it.';
}

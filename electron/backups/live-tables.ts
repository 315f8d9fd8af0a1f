import type { Link } from '../connections/link';

export interface LiveTable {
  name: string;
  hasHistory: boolean;
  /** The server's estimate. */
  bytes: number;
}

/** What holds rows in a database. One that is missing has no tables, and an empty collation. */
export function readLiveTables(
  link: Link,
  database: string,
  signal: AbortSignal,
): Promise<{ collation: string; tables: LiveTable[] }> {
  return link.withSession({ signal, anyDatabase: true }, async (session) => {
    const name = session.quote(database);
    const [[collation] = []] = await session.rows(
      `SELECT DEFAULT_COLLATION_NAME FROM information_schema.SCHEMATA WHERE SCHEMA_NAME = ${name}`,
    );
    const rows = await session.rows(
      `SELECT TABLE_NAME, TABLE_TYPE, DATA_LENGTH FROM information_schema.TABLES
       WHERE TABLE_SCHEMA = ${name} AND TABLE_TYPE IN ('BASE TABLE', 'SYSTEM VERSIONED', 'SEQUENCE') ORDER BY 1`,
    );
    const tables = rows.map(([table, type, bytes]) => ({
      name: table ?? '',
      hasHistory: type === 'SYSTEM VERSIONED',
      bytes: Number(bytes),
    }));
    return { collation: collation ?? '', tables };
  });
}

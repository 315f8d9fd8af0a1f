import { type FoundObjects, type NamedObject, SYSTEM_DATABASES } from '@shared/contract/explorer';
import { quoteId } from '@shared/sql/quote';
import { SCRATCH_PREFIX } from '../changes/scratch';
import type { Session } from '../connections/session';

export async function readDatabases(session: Session): Promise<string[]> {
  const names = (await session.rows('SHOW DATABASES'))
    .map(([name]) => String(name))
    .filter((name) => !name.startsWith(SCRATCH_PREFIX));
  return names.sort((a, b) => Number(SYSTEM_DATABASES.includes(a)) - Number(SYSTEM_DATABASES.includes(b)));
}

export async function readObjects(session: Session, database: string): Promise<NamedObject[]> {
  const quoted = session.quote(database);
  const results = await session.batch([
    `SHOW FULL TABLES FROM ${quoteId(database)}`,
    `SELECT TRIGGER_NAME, 'trigger' FROM information_schema.TRIGGERS WHERE EVENT_OBJECT_SCHEMA = ${quoted} ORDER BY 1`,
    `SELECT ROUTINE_NAME, LOWER(ROUTINE_TYPE) FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = ${quoted} AND ROUTINE_TYPE IN ('PROCEDURE', 'FUNCTION') ORDER BY 1`,
    `SELECT EVENT_NAME, 'event' FROM information_schema.EVENTS WHERE EVENT_SCHEMA = ${quoted} ORDER BY 1`,
  ]);
  return results.flatMap(({ rows }, index) =>
    rows.map(([name, type]): NamedObject => {
      const kind = index > 0 ? (type as NamedObject['kind']) : type?.includes('VIEW') ? 'view' : 'table';
      return { kind, name: String(name) };
    }),
  );
}

const MOST_FOUND = 500;

/** Each of these in information_schema: its database, its name and its kind. */
const CATALOGUES = [
  ['TABLES', 'TABLE_SCHEMA', 'TABLE_NAME', "IF(TABLE_TYPE LIKE '%VIEW', 'view', 'table')"],
  ['ROUTINES', 'ROUTINE_SCHEMA', 'ROUTINE_NAME', 'LOWER(ROUTINE_TYPE)'],
  ['TRIGGERS', 'TRIGGER_SCHEMA', 'TRIGGER_NAME', "'trigger'"],
  ['EVENTS', 'EVENT_SCHEMA', 'EVENT_NAME', "'event'"],
] as const;

/** Objects whose name holds `text`, in all databases but the server's own and those in `except`. */
export async function searchObjects(session: Session, text: string, except: string[]): Promise<FoundObjects> {
  const skipped = [...SYSTEM_DATABASES, ...except].map((name) => session.quote(name)).join(', ');
  const exact = (column: string): string => `CONVERT(${column} USING utf8mb4) COLLATE utf8mb4_bin`;
  const results = await session.batch(
    CATALOGUES.map(
      ([table, database, name, kind]) => `SELECT ${database}, ${name}, ${kind} FROM information_schema.${table}
        WHERE ${exact(database)} NOT IN (${skipped}) AND LOCATE(${session.quote(text.toLowerCase())}, LOWER(${exact(name)})) > 0
        ORDER BY 1, 2 LIMIT ${MOST_FOUND + 1}`,
    ),
  );
  const objects = results
    .flatMap(({ rows }) => rows)
    .map(([database, name, kind]) => ({
      database: String(database),
      name: String(name),
      kind: kind as NamedObject['kind'],
    }));
  return { objects: objects.slice(0, MOST_FOUND), more: objects.length > MOST_FOUND };
}

import { type NamedObject, SYSTEM_DATABASES } from '@shared/contract/explorer';
import { quoteId } from '@shared/sql/quote';
import { SCRATCH_PREFIX } from '../changes/scratch-ledger';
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

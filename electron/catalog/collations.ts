import { has } from '@shared/sql/capabilities';
import type { Session } from '../connections/session';

export async function readCollations(session: Session): Promise<string[]> {
  const sql = has(session.flavor, 'sharedCollationNames')
    ? 'SELECT FULL_COLLATION_NAME FROM information_schema.COLLATION_CHARACTER_SET_APPLICABILITY'
    : 'SHOW COLLATION';
  return (await session.rows(sql)).map(([name]) => String(name)).sort();
}

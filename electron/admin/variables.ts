import type { Variable } from '@shared/contract/admin';
import { isMariaDb } from '@shared/sql/flavor';
import type { Session } from '../connections/session';

const DETAILS = `SELECT LOWER(VARIABLE_NAME), READ_ONLY, VARIABLE_COMMENT, IF(VARIABLE_TYPE IN ('ENUM', 'BOOLEAN'), ENUM_VALUE_LIST, NULL)
  FROM information_schema.SYSTEM_VARIABLES`;

export async function readVariables(session: Session, kind: 'variables' | 'status'): Promise<Variable[]> {
  const rows = await session.rows(`SHOW GLOBAL ${kind.toUpperCase()}`);
  const described = kind === 'variables' && isMariaDb(session.flavor, 10, 1) ? await session.rows(DETAILS) : [];
  const details = new Map(
    described.map(([name, readOnly, description, choices]) => [
      name,
      { readOnly: readOnly === 'YES', description: description ?? '', choices: choices?.split(',') },
    ]),
  );
  return rows.map(([name, value]) => ({ name: name ?? '', value: value ?? '', ...details.get(name) }));
}

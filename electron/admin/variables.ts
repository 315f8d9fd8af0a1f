import type { Variable } from '@shared/contract/admin';
import { has } from '@shared/sql/capabilities';
import { quoteId } from '@shared/sql/quote';
import type { Session } from '../connections/session';

const LONG_VALUE = 1000;

const SECRET = /^report_password$|_pwd$|^wsrep_sst_auth$/;

const DETAILS = `SELECT LOWER(VARIABLE_NAME), READ_ONLY, VARIABLE_COMMENT, IF(VARIABLE_TYPE IN ('ENUM', 'BOOLEAN'), ENUM_VALUE_LIST, NULL)
  FROM information_schema.SYSTEM_VARIABLES`;

export async function readVariables(session: Session, kind: 'variables' | 'status'): Promise<Variable[]> {
  const rows = await session.rows(`SHOW GLOBAL ${kind.toUpperCase()}`);
  // SHOW cuts long values short, and editing a cut one would lose its end.
  for (const row of kind === 'variables' ? rows : []) {
    if ((row[1]?.length ?? 0) >= LONG_VALUE)
      row[1] = (await session.rows(`SELECT @@global.${quoteId(String(row[0]))}`))[0]?.[0] ?? '';
  }
  const described =
    kind === 'variables' && has(session.flavor, 'describedVariables') ? await session.rows(DETAILS) : [];
  const details = new Map(
    described.map(([name, readOnly, description, choices]) => [
      name,
      { readOnly: readOnly === 'YES', description: description ?? '', choices: choices?.split(',') },
    ]),
  );
  return rows.map(([name, value]) => ({
    name: name ?? '',
    value: value && SECRET.test(name ?? '') ? '********' : (value ?? ''),
    ...details.get(name),
  }));
}

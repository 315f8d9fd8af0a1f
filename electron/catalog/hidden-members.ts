import type { Column } from '@shared/schema/model';
import { has } from '@shared/sql/capabilities';
import { qualifiedName, quoteId } from '@shared/sql/quote';
import type { Session } from '../connections/session';

function asHex(value: string): string {
  return `HEX(CONVERT(${value} USING utf8mb4))`;
}

async function throughVariables(session: Session, column: string, numbers: readonly bigint[]): Promise<string[]> {
  const variables = numbers.map((_, at) => `m${at}`);
  const [row = []] = await session.rows(`BEGIN NOT ATOMIC DECLARE ${variables.join()} TYPE OF ${column};
    SET ${variables.map((variable, at) => `${variable} = ${numbers[at]}`).join()};
    SELECT ${variables.map(asHex).join()}; END`);
  return row.map((hex) => hex ?? '');
}

async function throughCopy(
  session: Session,
  copy: string,
  select: string,
  numbers: readonly bigint[],
): Promise<string[]> {
  await session.run(`CREATE TEMPORARY TABLE ${copy} (place INT NOT NULL DEFAULT 0 PRIMARY KEY) ${select} LIMIT 0`);
  try {
    await session.run(
      `INSERT INTO ${copy} (place, value) VALUES ${numbers.map((number, at) => `(${at}, ${number})`).join()}`,
    );
    return (await session.rows(`SELECT ${asHex('value')} FROM ${copy} ORDER BY place`)).map(([hex]) => hex ?? '');
  } finally {
    if (!session.lost) await session.run(`DROP TEMPORARY TABLE ${copy}`);
  }
}

/**
 * The exact members of an ENUM or SET. Something of the column's own type is set to each member by its number: a
 * variable where the server can declare one, and otherwise a temporary table, which it may refuse.
 */
export async function readMembers(
  session: Session,
  database: string,
  table: string,
  { name, type }: Column,
): Promise<string[]> {
  const source = qualifiedName(database, table);
  const numbers = (type.values ?? []).map((_, at) => (type.name === 'set' ? 1n << BigInt(at) : BigInt(at + 1)));
  const members = has(session.flavor, 'anchoredTypes')
    ? await throughVariables(session, `${source}.${quoteId(name)}`, numbers)
    : await throughCopy(
        session,
        qualifiedName(database, 'tablesmith_members'),
        `SELECT ${quoteId(name)} AS value FROM ${source}`,
        numbers,
      );
  return members.map((hex) => Buffer.from(hex, 'hex').toString());
}

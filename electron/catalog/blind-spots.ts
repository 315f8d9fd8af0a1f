import { toErrorInfo } from '@shared/base/error';
import { encodingOf } from '@shared/schema/compare';
import {
  type Column,
  type ColumnDefault,
  familyOf,
  findNamed,
  isOfFamily,
  maxBytesPerCharacter,
  type Table,
} from '@shared/schema/model';
import { parseTable } from '@shared/schema/parse';
import { has } from '@shared/sql/capabilities';
import { qualifiedName, quoteId } from '@shared/sql/quote';
import { shortestFloat } from '@shared/transfer/numbers';
import { isRefusal } from '../connections/refusals';
import type { Session } from '../connections/session';
import { readMembers } from './hidden-members';

// SHOW CREATE TABLE is written in three-byte UTF-8: it prints "?" for a four-byte character in a default or an
// ENUM member, and a binary default as raw bytes. It also rounds a FLOAT default to six digits.

/** Whether a table's text has to be parsed to know that it hides nothing. */
export function mayHideSomething(text: string): boolean {
  return /[?\uFFFD]| float\b[^\n]* DEFAULT '?-?[\d.]*[1-9]/.test(text);
}

function holdsFourBytes(column: Column, table: Table): boolean {
  return maxBytesPerCharacter(encodingOf(column, table).charset) === 4;
}

function hasHiddenMembers(column: Column, table: Table): boolean {
  return !!column.type.values?.some((value) => value.includes('?')) && holdsFourBytes(column, table);
}

function hasHiddenDefault(column: Column, table: Table): boolean {
  if (column.default.kind !== 'literal') return false;
  const { value } = column.default;
  if (column.type.name === 'float') return column.type.scale === undefined && Number(value) !== 0;
  if (familyOf(column.type.name) === 'binary') return /[?\uFFFD]/.test(value);
  return isOfFamily(column.type.name, 'char', 'enum') && value.includes('?') && holdsFourBytes(column, table);
}

/** A server's refusal only means that the value stays hidden. */
async function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (isRefusal(error) || toErrorInfo(error).code === 'read-only') return undefined;
    throw error;
  }
}

function textOfHex(hex: string): string {
  return Buffer.from(hex, 'hex').toString();
}

function defaultQuery({ name, type }: Column): string {
  const value = `DEFAULT(t.${quoteId(name)})`;
  if (type.name === 'float') return `${value} + 0e0`;
  return `HEX(${familyOf(type.name) === 'binary' ? value : `CONVERT(${value} USING utf8mb4)`})`;
}

function recoveredDefault({ type, default: printed }: Column, answer: string): ColumnDefault {
  if (printed.kind !== 'literal') return printed;
  if (type.name === 'float') {
    return Math.fround(Number(printed.value)) === Number(answer)
      ? printed
      : { ...printed, value: shortestFloat(answer) };
  }
  const isText = familyOf(type.name) !== 'binary' || !textOfHex(answer).includes('\uFFFD');
  return isText ? { ...printed, value: textOfHex(answer) } : { kind: 'expression', sql: `x'${answer.toLowerCase()}'` };
}

/** MariaDB prints a binary default untouched, so reading its text a byte at a time gives the value. */
async function readRawDefault(session: Session, table: string, column: Column): Promise<string | undefined> {
  if (!has(session.flavor, 'rawBinaryDefaults')) return undefined;
  const text = (await session.batchBytes([`SHOW CREATE TABLE ${table}`]))[0]?.rows[0]?.[1]?.toString('latin1') ?? '';
  const value = findNamed(parseTable(text).columns, Buffer.from(column.name).toString('latin1'))?.default;
  return value?.kind === 'literal' ? Buffer.from(value.value, 'latin1').toString('hex') : undefined;
}

async function recoverColumn(
  session: Session,
  database: string,
  table: Table,
  column: Column,
  given?: string | null,
): Promise<Column> {
  let result = column;
  let printedDefault = column.default.kind === 'literal' ? column.default.value : '';
  if (hasHiddenMembers(column, table)) {
    const values = await unlessRefused(readMembers(session, database, table.name, column));
    if (!values) return { ...column, blindSpot: 'the server shows "?" for a member that may be an emoji or the like' };
    result = { ...result, type: { ...column.type, values } };
    const matching = values.filter((_, at) => column.type.values?.[at] === printedDefault);
    if (!given && matching.length === 1) return { ...result, default: { kind: 'literal', value: matching[0] ?? '' } };
  }
  if (!hasHiddenDefault(column, table)) return result;
  const answer =
    given ??
    (familyOf(column.type.name) === 'binary'
      ? await readRawDefault(session, qualifiedName(database, table.name), column)
      : undefined);
  if (answer !== undefined) return { ...result, default: recoveredDefault(column, answer) };
  if (column.type.name !== 'float')
    return { ...result, blindSpot: 'the server shows "?" in its default for what may be an emoji or the like' };
  printedDefault = printedDefault.replace(/e.*|\D/g, '').replace(/^0+/, '');
  return printedDefault.length < 6
    ? result
    : { ...result, blindSpot: 'the server shows its default rounded to six digits' };
}

function defaultsQuery(source: string, columns: readonly Column[]): string {
  // DEFAULT() needs a row. In an empty table the outer join supplies one, though for nullable columns only.
  return `SELECT ${columns.map(defaultQuery).join(', ')} FROM (SELECT 1) AS one LEFT JOIN ${source} AS t ON TRUE LIMIT 1`;
}

/** Asks the server for what its text hides, and marks the columns where it will not say. */
export async function recoverBlindSpots(
  session: Session,
  database: string,
  suspects: readonly Table[],
): Promise<Map<Table, Table>> {
  const asked = suspects
    .map((table) => ({
      table,
      source: qualifiedName(database, table.name),
      columns: table.columns.filter((column) => hasHiddenDefault(column, table)),
    }))
    .filter(
      ({ table, columns }) => columns.length > 0 || table.columns.some((column) => hasHiddenMembers(column, table)),
    );
  const queries = asked.map(({ source, columns }) =>
    columns.length > 0 ? defaultsQuery(source, columns) : 'SELECT 1',
  );
  const results = await unlessRefused(session.batch(queries));

  const recovered = new Map<Table, Table>();
  for (const [at, { table, columns: hidden }] of asked.entries()) {
    const answers = (results?.[at] ?? (await unlessRefused(session.query(queries[at] ?? ''))))?.rows[0] ?? [];
    const columns: Column[] = [];
    for (const column of table.columns)
      columns.push(await recoverColumn(session, database, table, column, answers[hidden.indexOf(column)]));
    recovered.set(table, { ...table, columns });
  }
  return recovered;
}

import { type Column, isOfFamily } from '../../schema/model';
import { quoteId, quoteString } from '../../sql/quote';

const INSERT_ROWS = 200;
const INSERT_CHARACTERS = 200_000;

/** What a table holds, as SQL. */
export interface TableContents {
  table: string;
  columns: string[];
  /** Each row as a tuple of literals. */
  tuples: string[];
  /** The next AUTO_INCREMENT value, where it does not follow from the rows. */
  counter?: string;
}

export interface Contents {
  tables: TableContents[];
  /** The sequences that have handed out values, each with its next one. */
  sequences: { name: string; next: string }[];
}

function isBytes({ type }: Column): boolean {
  return isOfFamily(type.name, 'binary', 'blob', 'spatial') || type.name === 'vector';
}

/** Reads a column so that its text loses nothing. */
export function exactValueSql(column: Column): string {
  const name = quoteId(column.name);
  if (isBytes(column)) return `HEX(${name})`;
  if (column.type.name === 'bit') return `CAST(${name} + 0 AS UNSIGNED)`;
  return column.type.name === 'float' ? `${name} + 0e0` : name;
}

/** For the mode that `rowStatements` sets. */
export function literalOf(column: Column, value: string | null): string {
  if (value === null) return 'NULL';
  if (isBytes(column)) return `X'${value}'`;
  return isOfFamily(column.type.name, 'integer', 'decimal', 'float', 'bit') ? value : quoteString(value);
}

function inChunks(tuples: string[]): string[][] {
  const chunks: string[][] = [];
  let length = 0;
  for (const tuple of tuples) {
    const last = chunks.at(-1);
    const fits = last && last.length < INSERT_ROWS && length + tuple.length <= INSERT_CHARACTERS;
    length = (fits ? length : 0) + tuple.length;
    if (fits) last.push(tuple);
    else chunks.push([tuple]);
  }
  return chunks;
}

/** `after` without the rows that are there already. */
export function addedContents(before: Contents, after: Contents): Contents {
  const tables = after.tables.map((table) => {
    const known = new Set(before.tables.find((each) => each.table === table.table)?.tuples);
    return { ...table, tuples: table.tuples.filter((tuple) => !known.has(tuple)) };
  });
  return { ...after, tables };
}

/** The tables and sequences whose contents are not the same. */
export function differingContents(expected: Contents, actual: Contents): string[] {
  const texts = ({ tables, sequences }: Contents): Map<string, string> =>
    new Map([
      ...tables.map(({ table, tuples, counter }) => [table, [counter, ...tuples.toSorted()].join('\n')] as const),
      ...sequences.map(({ name, next }) => [name, next] as const),
    ]);
  const [wanted, found] = [texts(expected), texts(actual)];
  return [...new Set([...wanted.keys(), ...found.keys()])].filter((name) => wanted.get(name) !== found.get(name));
}

/** Puts the contents in as they are: in any order, with an id of 0, and with the dates that a lax session took. */
export function rowStatements({ tables, sequences }: Contents, tableName: (name: string) => string): string[] {
  const quoted = (name: string): string => quoteId(tableName(name));
  const inserts = tables.flatMap(({ table, columns, tuples }) =>
    inChunks(tuples).map(
      (chunk) => `INSERT INTO ${quoted(table)} (${columns.map(quoteId).join(', ')}) VALUES\n  ${chunk.join(',\n  ')}`,
    ),
  );
  const wrapped = [
    'SET @squash_mode = @@sql_mode, @squash_keys = @@foreign_key_checks',
    "SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES', foreign_key_checks = 0",
    ...inserts,
    'SET sql_mode = @squash_mode, foreign_key_checks = @squash_keys',
  ];
  return [
    ...(inserts.length > 0 ? wrapped : []),
    ...tables.flatMap(({ table, counter }) =>
      counter ? `ALTER TABLE ${quoted(table)} AUTO_INCREMENT = ${counter}` : [],
    ),
    ...sequences.map(({ name, next }) => `DO SETVAL(${quoteId(name)}, ${next}, 0)`),
  ];
}

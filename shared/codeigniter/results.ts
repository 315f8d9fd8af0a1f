import type { Reply } from '../forge/connection';
import { beyond } from '../php/errors';
import { type Methods, nativeClass } from '../php/native';
import { type Arguments, PhpArray, type PhpClass, PhpObject, plainObject, toIndex, type Value } from '../php/values';

interface Cursor {
  reply: Reply;
  next: number;
}

function asArray({ reply }: Cursor, index: number): PhpArray | undefined {
  const row = reply.rows[index];
  return row && PhpArray.from(reply.columns.map((name, at) => [name, row[at] ?? null]));
}

function rowAs(cursor: Cursor, index: number, type: Value = 'object'): Value | undefined {
  if (type !== 'object' && type !== 'array') throw beyond('rows as objects of a class');
  const row = asArray(cursor, index);
  return row && type === 'object' ? plainObject(row.entries) : row;
}

function all(cursor: Cursor, type?: Value): Value {
  return PhpArray.list(cursor.reply.rows.map((_, index) => rowAs(cursor, index, type) ?? null));
}

/** The first argument is a row's number, or the name of a column of the first row. */
function one(cursor: Cursor, [which = 0n, type]: Arguments): Value | undefined {
  if (typeof which === 'string' && !/^\d+$/.test(which)) return asArray(cursor, 0)?.get(which);
  return rowAs(cursor, toIndex(which), type) ?? rowAs(cursor, 0, type);
}

/** By CodeIgniter 3's name and CodeIgniter 4's. */
const METHODS: [string, string, Methods<Cursor>[string]][] = [
  ['result', 'getResult', (cursor, [type]) => all(cursor, type)],
  ['result_object', 'getResultObject', (cursor) => all(cursor)],
  ['result_array', 'getResultArray', (cursor) => all(cursor, 'array')],
  ['row', 'getRow', one],
  ['row_object', 'getRowObject', one],
  ['row_array', 'getRowArray', (cursor, [which]) => one(cursor, [which, 'array'])],
  ['first_row', 'getFirstRow', (cursor, [type]) => rowAs(cursor, 0, type)],
  ['last_row', 'getLastRow', (cursor, [type]) => rowAs(cursor, cursor.reply.rows.length - 1, type)],
  ['unbuffered_row', 'getUnbufferedRow', (cursor, [type]) => rowAs(cursor, cursor.next++, type)],
  ['num_rows', 'getNumRows', ({ reply }) => BigInt(reply.rows.length)],
  ['num_fields', 'getFieldCount', ({ reply }) => BigInt(reply.columns.length)],
  ['list_fields', 'getFieldNames', ({ reply }) => PhpArray.list(reply.columns)],
  ['free_result', 'freeResult', () => null],
];

export const CI3_RESULT: PhpClass = nativeClass<Cursor>(
  'CI_DB_result',
  Object.fromEntries(METHODS.map(([name, , method]) => [name, method])),
  { num_rows: ({ reply }) => BigInt(reply.rows.length) },
);

export const CI4_RESULT: PhpClass = nativeClass<Cursor>(
  'CodeIgniter\\Database\\Result',
  Object.fromEntries(METHODS.map(([, name, method]) => [name, method])),
);

/** What `query()` returns: rows, true for a write, or false for a tolerated failure. */
export function resultOf(reply: Reply | undefined, type: PhpClass): Value {
  if (!reply || (reply.columns.length === 0 && !reply.isRead)) return reply !== undefined;
  return new PhpObject(type, { reply, next: 0 } satisfies Cursor);
}

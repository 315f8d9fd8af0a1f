import { AppError } from '@shared/base/error';
import { has } from '@shared/sql/capabilities';
import type { Flavor } from '@shared/sql/flavor';
import { explainServerRule } from '@shared/sql/server-rules';
import iconv from 'iconv-lite';
import mysql from 'mysql2';
import { errorNames } from './error-names.cjs';
import type { Column, ServerRefusal } from './replies';

const { Charsets, CharsetToEncoding } = mysql as unknown as {
  Charsets: Record<string, number>;
  CharsetToEncoding: string[];
};

/** From here on the vendors use the same numbers for different errors. */
const FIRST_MARIADB_ERROR = 4000;

function errorName(errno: number, vendor: Flavor['vendor']): string {
  if (has(vendor, 'ownErrorNumbers') && errno >= FIRST_MARIADB_ERROR) return `ER_${errno}`;
  return errorNames[errno] ?? `ER_${errno}`;
}

const PRIVILEGE_ERRORS = new Set([1044, 1095, 1142, 1143, 1227, 1370]);

export function serverError({ errno, sqlState, message }: ServerRefusal, vendor: Flavor['vendor']): AppError {
  const name = errorName(errno, vendor);
  const hint = PRIVILEGE_ERRORS.has(errno)
    ? 'This account lacks a privilege. Ask an administrator to grant it, or connect with another account.'
    : explainServerRule(name, message);
  return new AppError(name, message, { errno, sqlState, ...(hint && { hint }) });
}

/** The iconv name for a collation, or null where UTF-8 will do. */
function legacyEncoding(collationId: number | undefined): string | null {
  const encoding = CharsetToEncoding[collationId ?? -1];
  if (!encoding || /^(?:utf-?8|cesu8|binary)$/.test(encoding)) return null;
  // The server's latin1 is Windows-1252.
  return encoding === 'latin1' ? 'cp1252' : encoding;
}

/** The iconv name for one of the server's character sets, or null where UTF-8 will do. */
export function encodingOfCharset(charset: string): string | null {
  return charset.startsWith('utf8') ? null : legacyEncoding(Charsets[charset.toUpperCase()]);
}

export type CellDecoder<Cell> = (buffer: Buffer, start: number, end: number) => Cell;

const decodeUtf8: CellDecoder<string> = (buffer, start, end) => buffer.toString('utf8', start, end);

/** Results are UTF-8 unless the user has run SET NAMES. */
export function textDecoder(column: Column): CellDecoder<string> {
  const encoding = legacyEncoding(column.collationId);
  return encoding ? (buffer, start, end) => iconv.decode(buffer.subarray(start, end), encoding) : decodeUtf8;
}

/** Encodes a statement as the session's character set demands, and refuses to let a character become `?`. */
export function encodeStatement(sql: string, charset: string): string | Buffer {
  const encoding = encodingOfCharset(charset);
  if (!encoding) return sql;
  const bytes = iconv.encode(sql, encoding);
  if (iconv.decode(bytes, encoding) === sql) return bytes;
  throw new AppError('charset-mismatch', `The statement has characters that this session's ${charset} cannot hold.`, {
    hint: 'Run SET NAMES utf8mb4, then the statement.',
  });
}

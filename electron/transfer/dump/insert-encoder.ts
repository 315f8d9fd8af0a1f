import { isAscii } from 'node:buffer';
import { quoteId } from '@shared/sql/quote';
import { CellCursor } from '../../connections/protocol/cells';
import type { Column, Session } from '../../connections/session';
import { type ColumnFacts, exactValueSql } from '../column-facts';
import { formatColumn } from '../result-rows';
import type { DumpTable } from './dump-plan';

const NUMBER = 0;
const TEXT = 1;
const FLOAT = 2;
const BYTES = 3;

/** Well under the smallest default max_allowed_packet of a supported server. */
const STATEMENT_BYTES = 1000 * 1024;
/** Hex doubles a value, so one this large is escaped instead, lest it outgrow max_allowed_packet. */
const LARGEST_HEX = 1024 * 1024;
/** These convert to utf8mb4 and back without loss. Text in any other character set is read as its bytes. */
const LOSSLESS_CHARSETS = /^(?:utf8(?:mb[34])?|latin1|utf16(?:le)?|utf32|ucs2|binary)$/;
const HEX_DIGITS = Buffer.from('0123456789ABCDEF');
const QUOTE = 39;
const BACKSLASH = 92;

/** For each byte that needs a backslash, the byte that follows it. */
const ESCAPES = new Uint8Array(256);
for (const [from, to] of ["''", '\\\\', '\x000', '\nn', '\rr', '\x1aZ'])
  ESCAPES[from?.charCodeAt(0) ?? 0] = to?.charCodeAt(0) ?? 0;

function rawCharset({ charset }: ColumnFacts): string | undefined {
  return charset && !LOSSLESS_CHARSETS.test(charset) ? charset : undefined;
}

function encodingOf(column: Column): number {
  const { kind } = formatColumn(column);
  if (column.binary) return BYTES;
  return kind === 'float' ? FLOAT : kind === 'integer' || kind === 'decimal' ? NUMBER : TEXT;
}

function putQuoted(out: Buffer, position: number, from: Buffer, start: number, end: number): number {
  let at = position;
  out[at++] = QUOTE;
  for (let index = start; index < end; index++) {
    const byte = from[index] as number;
    const escaped = ESCAPES[byte] as number;
    if (escaped === 0) out[at++] = byte;
    else {
      out[at++] = BACKSLASH;
      out[at++] = escaped;
    }
  }
  out[at++] = QUOTE;
  return at;
}

function putBytes(
  out: Buffer,
  position: number,
  { buffer, start, end }: CellCursor,
  charset: string | undefined,
): number {
  let at = position;
  if (charset ? isAscii(buffer.subarray(start, end)) && charset !== 'swe7' : start === end)
    return putQuoted(out, at, buffer, start, end);
  if (end - start > LARGEST_HEX && !charset) return putQuoted(out, at + out.write('_binary ', at), buffer, start, end);
  if (charset) at += out.write(`_${charset} `, at);
  out[at++] = 48;
  out[at++] = 120;
  for (let index = start; index < end; index++) {
    const byte = buffer[index] as number;
    out[at++] = HEX_DIGITS[byte >> 4] as number;
    out[at++] = HEX_DIGITS[byte & 15] as number;
  }
  return at;
}

/** Turns the server's row packets into INSERT statements, byte to byte, with no string in between. */
class InsertEncoder {
  rows = 0;
  private readonly cursor = new CellCursor();
  private readonly opening: Buffer;
  private readonly charsets: (string | undefined)[];
  private encodings = new Uint8Array(0);
  private out: Buffer = Buffer.alloc(0);
  private length = 0;

  constructor(
    { columns }: DumpTable,
    into: string,
    private readonly emit: (statement: Buffer, rows: number) => unknown,
  ) {
    this.opening = Buffer.from(
      `INSERT INTO ${quoteId(into)} (${columns.map(({ name }) => quoteId(name)).join(', ')}) VALUES`,
    );
    this.charsets = columns.map(rawCharset);
  }

  onColumns(columns: Column[]): void {
    this.encodings = Uint8Array.from(columns, encodingOf);
  }

  onRow(buffer: Buffer, start: number, end: number): unknown {
    const { cursor, encodings } = this;
    const most = (end - start) * 2 + encodings.length * 16 + 4;
    let behind: unknown;
    if (this.length + most > this.out.length) {
      behind = this.flush();
      this.out = Buffer.allocUnsafe(this.opening.length + Math.max(STATEMENT_BYTES, most));
      this.length = this.opening.copy(this.out);
    } else this.out[this.length++] = 44;

    const { out } = this;
    let at = this.length;
    out[at++] = 10;
    cursor.reset(buffer, start);
    for (let column = 0; column < encodings.length; column++) {
      out[at++] = column === 0 ? 40 : 44;
      const encoding = encodings[column];
      if (!cursor.next()) at = out.writeUInt32BE(0x4e554c4c, at);
      else if (encoding === TEXT) at = putQuoted(out, at, buffer, cursor.start, cursor.end);
      else if (encoding === BYTES) at = putBytes(out, at, cursor, this.charsets[column]);
      else {
        const { start: first, end: last } = cursor;
        for (let index = first; index < last; index++) out[at++] = buffer[index] as number;
        // The literal -0 is an integer, which has no sign to keep.
        if (encoding === FLOAT && last - first === 2 && buffer[first] === 45 && buffer[first + 1] === 48)
          at += out.write('e0', at);
      }
    }
    out[at++] = 41;
    this.length = at;
    this.rows++;
    return behind;
  }

  flush(): unknown {
    return this.length > 0 ? this.emit(this.out.subarray(0, this.length), this.rows) : undefined;
  }
}

/**
 * Reads a table and gives its rows as INSERT statements for `into`, without semicolons, each with the count so far.
 * `emit` may return a promise to slow the reading. Resolves to the number of rows.
 */
export async function streamInserts(
  session: Session,
  table: DumpTable,
  into: string,
  emit: (statement: Buffer, rows: number) => unknown,
): Promise<number> {
  if (table.columns.length === 0) return 0;
  const list = table.columns.map((column) => {
    const type = table.byPosition.includes(column.name) ? 'UNSIGNED' : rawCharset(column) && 'BINARY';
    return type ? `CAST(${quoteId(column.name)} AS ${type})` : exactValueSql(column);
  });
  const encoder = new InsertEncoder(table, into, emit);
  await session.stream(`SELECT ${list.join(', ')} FROM ${quoteId(table.name)}`, encoder);
  await encoder.flush();
  return encoder.rows;
}

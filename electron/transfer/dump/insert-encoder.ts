import { isAscii } from 'node:buffer';
import { type ColumnFacts, exactValueSql } from '@shared/rows/table-facts';
import { quoteId } from '@shared/sql/quote';
import { CellCursor } from '../../connections/protocol/cells';
import type { Column, Session } from '../../connections/session';
import { formatColumn } from '../result-rows';
import type { DumpTable } from './dump-plan';
import { rowSource } from './row-filters';

/**
 * Takes a statement without its semicolon, and the number of rows so far. A promise slows the reading.
 * Calling `release` lets the statement's memory be used again, which spares the collector.
 */
type Emit = (statement: Buffer, rows: number, release: () => void) => unknown;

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
const NULL_WORD = Buffer.from('NULL').readUInt32BE();
const OVERRUN = 3;
const QUOTE = 39;
const BACKSLASH = 92;

/** For each byte that needs a backslash, the byte that follows it. */
const ESCAPES = new Uint8Array(256);
for (const [from, to] of ["''", '\\\\', '\x000', '\nn', '\rr', '\x1aZ'])
  ESCAPES[from?.charCodeAt(0) ?? 0] = to?.charCodeAt(0) ?? 0;

function rawCharset({ collation }: ColumnFacts): string | undefined {
  const charset = collation?.split('_')[0];
  return charset && !LOSSLESS_CHARSETS.test(charset) ? charset : undefined;
}

function encodingOf(column: Column): number {
  const { kind } = formatColumn(column);
  if (column.binary) return BYTES;
  return kind === 'float' ? FLOAT : kind === 'integer' || kind === 'decimal' ? NUMBER : TEXT;
}

/** The top bit of each of four bytes that may be a control character, a quote or a backslash. */
function escapeMarks(word: number): number {
  const quotes = word ^ 0x27272727;
  const backslashes = word ^ 0x5c5c5c5c;
  return (
    ((word - 0x20202020) | 0 | ((quotes - 0x01010101) | 0) | ((backslashes - 0x01010101) | 0)) & ~word & 0x80808080
  );
}

function viewOf(buffer: Buffer): DataView {
  return new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
}

/** Goes a word at a time, so it may read and write up to `OVERRUN` bytes too far. */
function putQuoted(out: DataView, position: number, from: DataView, start: number, end: number): number {
  let at = position;
  out.setUint8(at++, QUOTE);
  for (let index = start; index < end; index += 4) {
    const word = from.getInt32(index, true);
    const count = Math.min(end - index, 4);
    if (escapeMarks(word) << (32 - count * 8) === 0) {
      out.setInt32(at, word, true);
      at += count;
    } else at = putEscaped(out, at, word, count);
  }
  out.setUint8(at, QUOTE);
  return at + 1;
}

function putEscaped(out: DataView, position: number, word: number, count: number): number {
  let at = position;
  for (let shift = 0; shift < count * 8; shift += 8) {
    const byte = (word >> shift) & 255;
    const escaped = ESCAPES[byte] as number;
    if (escaped !== 0) out.setUint8(at++, BACKSLASH);
    out.setUint8(at++, escaped || byte);
  }
  return at;
}

function putBytes(
  out: Buffer,
  position: number,
  { buffer, start, end }: CellCursor,
  charset: string | undefined,
): number {
  let at = position;
  const plain = charset ? isAscii(buffer.subarray(start, end)) && charset !== 'swe7' : start === end;
  const large = end - start > LARGEST_HEX && !charset;
  if (plain || large)
    return putQuoted(viewOf(out), at + (large ? out.write('_binary ', at) : 0), viewOf(buffer), start, end);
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
  readonly #emit: Emit;
  rows = 0;
  readonly #cursor = new CellCursor();
  readonly #opening: Buffer;
  readonly #charsets: (string | undefined)[];
  readonly #spares: Buffer[] = [];
  #encodings = new Uint8Array(0);
  #out: Buffer = Buffer.alloc(0);
  #outView = viewOf(this.#out);
  #inView = this.#outView;
  #length = 0;

  constructor({ columns }: DumpTable, into: string, emit: Emit) {
    this.#emit = emit;
    this.#opening = Buffer.from(
      `INSERT INTO ${quoteId(into)} (${columns.map(({ name }) => quoteId(name)).join(', ')}) VALUES`,
    );
    this.#charsets = columns.map(rawCharset);
  }

  onColumns(columns: Column[]): void {
    this.#encodings = Uint8Array.from(columns, encodingOf);
  }

  onRow(buffer: Buffer, start: number, end: number): unknown {
    if (end + OVERRUN > buffer.length)
      return this.onRow(Buffer.concat([buffer.subarray(start, end)], end - start + OVERRUN), 0, end - start);
    const cursor = this.#cursor;
    const encodings = this.#encodings;
    const most = (end - start) * 2 + encodings.length * 16 + 4;
    let behind: unknown;
    if (this.#length + most > this.#out.length) {
      behind = this.flush();
      const spare = most <= STATEMENT_BYTES ? this.#spares.pop() : undefined;
      this.#out = spare ?? Buffer.allocUnsafe(this.#opening.length + Math.max(STATEMENT_BYTES, most));
      this.#outView = viewOf(this.#out);
      this.#length = this.#opening.copy(this.#out);
    } else this.#out[this.#length++] = 44;

    if (buffer !== cursor.buffer) this.#inView = viewOf(buffer);
    const out = this.#out;
    const outView = this.#outView;
    const inView = this.#inView;
    let at = this.#length;
    out[at++] = 10;
    cursor.reset(buffer, start);
    for (let column = 0; column < encodings.length; column++) {
      out[at++] = column === 0 ? 40 : 44;
      const encoding = encodings[column];
      if (!cursor.next()) {
        outView.setUint32(at, NULL_WORD);
        at += 4;
      } else if (encoding === TEXT) at = putQuoted(outView, at, inView, cursor.start, cursor.end);
      else if (encoding === BYTES) at = putBytes(out, at, cursor, this.#charsets[column]);
      else {
        const { start: first, end: last } = cursor;
        for (let index = first; index < last; index += 4)
          outView.setInt32(at + index - first, inView.getInt32(index, true), true);
        at += last - first;
        // The literal -0 is an integer, which has no sign to keep.
        if (encoding === FLOAT && last - first === 2 && buffer[first] === 45 && buffer[first + 1] === 48)
          at += out.write('e0', at);
      }
    }
    out[at++] = 41;
    this.#length = at;
    this.rows++;
    return behind;
  }

  flush(): unknown {
    const out = this.#out;
    const length = this.#length;
    const usual = out.length === this.#opening.length + STATEMENT_BYTES;
    return length > 0
      ? this.#emit(out.subarray(0, length), this.rows, () => usual && this.#spares.push(out))
      : undefined;
  }
}

/** Reads a table and gives its rows as INSERT statements for `into`. Resolves to the number of rows. */
export async function streamInserts(session: Session, table: DumpTable, into: string, emit: Emit): Promise<number> {
  if (table.columns.length === 0) return 0;
  const list = table.columns.map((column) => {
    const type = table.byPosition.includes(column.name) ? 'UNSIGNED' : rawCharset(column) && 'BINARY';
    return type ? `CAST(${quoteId(column.name)} AS ${type})` : exactValueSql(column);
  });
  const encoder = new InsertEncoder(table, into, emit);
  await session.stream(`SELECT ${list.join(', ')} ${rowSource(table)}`, encoder);
  await encoder.flush();
  return encoder.rows;
}

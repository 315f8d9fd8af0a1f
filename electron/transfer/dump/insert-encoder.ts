import { type ColumnFacts, exactValueSql } from '@shared/rows/table-facts';
import { quoteId } from '@shared/sql/quote';
import type { Column, Session } from '../../connections/session';
import { formatColumn } from '../result-rows';
import type { DumpTable } from './dump-plan';
import { BYTES, FLOAT, NUMBER, OVERRUN, putRow, TEXT } from './row-bytes';
import { rowSource } from './row-filters';

/**
 * Takes a statement without its semicolon, and the number of rows so far. A promise slows the reading.
 * Calling `release` lets the statement's memory be used again, which spares the collector.
 */
type Emit = (statement: Buffer, rows: number, release: () => void) => unknown;

/** Well under the smallest default max_allowed_packet of a supported server. */
const STATEMENT_BYTES = 1000 * 1024;
/** These convert to utf8mb4 and back without loss. Text in any other character set is read as its bytes. */
const LOSSLESS_CHARSETS = /^(?:utf8(?:mb[34])?|latin1|utf16(?:le)?|utf32|ucs2|binary)$/;

function rawCharset({ collation }: ColumnFacts): string | undefined {
  const charset = collation?.split('_')[0];
  return charset && !LOSSLESS_CHARSETS.test(charset) ? charset : undefined;
}

function encodingOf(column: Column): number {
  const { kind } = formatColumn(column);
  if (column.binary) return BYTES;
  return kind === 'float' ? FLOAT : kind === 'integer' || kind === 'decimal' ? NUMBER : TEXT;
}

function viewOf(buffer: Buffer): DataView {
  return new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
}

function padded(buffer: Buffer, start: number, end: number): Buffer {
  return Buffer.concat([buffer.subarray(start, end)], end - start + OVERRUN);
}

/** Turns the server's row packets into INSERT statements, byte to byte, with no string in between. */
class InsertEncoder {
  readonly #emit: Emit;
  rows = 0;
  readonly #opening: Buffer;
  readonly #charsets: (string | undefined)[];
  readonly #spares: Buffer[] = [];
  #encodings = new Uint8Array(0);
  #out: Buffer = Buffer.alloc(0);
  #outView = viewOf(this.#out);
  #length = 0;
  #room = 0;
  #in: Buffer | undefined;
  #inView = this.#outView;
  #lastSafeEnd = 0;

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
    if (buffer !== this.#in) this.#readFrom(buffer);
    if (end > this.#lastSafeEnd) return this.onRow(padded(buffer, start, end), 0, end - start);
    const most = (end - start) * 2 + this.#encodings.length * 16 + 4;
    let behind: unknown;
    if (this.#length + most > this.#room) behind = this.#nextStatement(most);
    else this.#outView.setUint8(this.#length++, 44);
    this.#length = putRow(this.#outView, this.#length, this.#inView, start, this.#encodings, this.#charsets);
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

  #readFrom(buffer: Buffer): void {
    this.#in = buffer;
    this.#inView = new DataView(buffer.buffer, buffer.byteOffset);
    this.#lastSafeEnd = this.#inView.byteLength - OVERRUN;
  }

  #nextStatement(rowBytes: number): unknown {
    const behind = this.flush();
    const spare = rowBytes <= STATEMENT_BYTES ? this.#spares.pop() : undefined;
    this.#out = spare ?? Buffer.allocUnsafe(this.#opening.length + Math.max(STATEMENT_BYTES, rowBytes));
    this.#outView = viewOf(this.#out);
    this.#room = this.#out.length;
    this.#length = this.#opening.copy(this.#out);
    return behind;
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

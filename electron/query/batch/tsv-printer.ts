import type { Writable } from 'node:stream';
import { CellCursor } from '../../connections/protocol/cells';
import type { Column } from '../../connections/session';
import { drained, type Printer } from './printer';

const BUFFER_BYTES = 256 * 1024;
const TAB = 9;
const LINE_FEED = 10;
const BACKSLASH = 92;
const NULL_WORD = 0x4e554c4c;

/** The letter that follows a backslash for each byte that needs one. */
const ESCAPES = new Uint8Array(256);
for (const [byte, letter] of Object.entries({ 0: '0', 9: 't', 10: 'n', 92: '\\' }))
  ESCAPES[Number(byte)] = letter.charCodeAt(0);

function wordsOf(buffer: Buffer): DataView {
  return new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
}

/** Copies four bytes at a time. False when the cell is shorter than that, or has a backslash or a byte below 11. */
function copyIfPlain(source: DataView, start: number, end: number, target: DataView, at: number): boolean {
  const last = end - 4;
  if (last < start) return false;
  const shift = at - start;
  let borrows = 0;
  for (let from = start; ; from += 4) {
    // The last word overlaps the one before it.
    if (from > last) from = last;
    const word = source.getInt32(from, true);
    target.setInt32(from + shift, word, true);
    // Subtracting from each byte sets its top bit only if it was smaller; XOR makes a backslash the smallest.
    borrows |= ((word - 0x0b0b0b0b) | ((word ^ 0x5c5c5c5c) - 0x01010101)) & ~word;
    if (from === last) return (borrows & 0x80808080) === 0;
  }
}

function copyEscaping(source: Buffer, start: number, end: number, target: Buffer, offset: number): number {
  let at = offset;
  for (let from = start; from < end; from++) {
    const byte = source[from] as number;
    const letter = ESCAPES[byte] as number;
    if (letter !== 0) target[at++] = BACKSLASH;
    target[at++] = letter || byte;
  }
  return at;
}

/** Prints what `mariadb --batch` prints. Bytes go from the socket's buffer to ours and never become strings. */
export class TsvPrinter implements Printer {
  readonly #out: Writable;
  readonly #cursor = new CellCursor();
  #buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  #words = wordsOf(this.#buffer);
  #row: Buffer = this.#buffer;
  #rowWords = this.#words;
  #used = 0;
  #width = 0;
  /** A result without rows prints nothing, so the names wait for the first row. */
  #heading: string | undefined;

  constructor(out: Writable) {
    this.#out = out;
  }

  onColumns(columns: Column[]): void {
    this.#width = columns.length;
    this.#heading = `${columns.map(({ name }) => name).join('\t')}\n`;
  }

  onRow(row: Buffer, start: number, end: number): void {
    if (this.#heading !== undefined) {
      this.#flush();
      this.#out.write(this.#heading);
      this.#heading = undefined;
    }
    // The worst case is a row of NULLs, where one byte becomes five.
    const most = (end - start) * 2 + this.#width * 3;
    if (this.#used + most > this.#buffer.length) {
      this.#flush();
      if (most > this.#buffer.length) this.#replaceBuffer(most);
    }
    if (row !== this.#row) {
      this.#row = row;
      this.#rowWords = wordsOf(row);
    }
    const buffer = this.#buffer;
    const words = this.#words;
    const rowWords = this.#rowWords;
    const cursor = this.#cursor.reset(row, start);
    let at = this.#used;
    for (let left = this.#width; left > 0; left--) {
      if (!cursor.next()) {
        words.setUint32(at, NULL_WORD);
        at += 4;
      } else if (copyIfPlain(rowWords, cursor.start, cursor.end, words, at)) at += cursor.end - cursor.start;
      else at = copyEscaping(row, cursor.start, cursor.end, buffer, at);
      buffer[at++] = TAB;
    }
    buffer[at - 1] = LINE_FEED;
    this.#used = at;
  }

  onPause(): Promise<unknown> | undefined {
    this.#flush();
    return drained(this.#out);
  }

  onResult(): void {
    this.#flush();
  }

  #flush(): void {
    if (this.#used === 0) return;
    this.#out.write(this.#buffer.subarray(0, this.#used));
    this.#used = 0;
    // The buffer can be used again only if the stream has finished with it.
    if (this.#out.writableLength > 0) this.#replaceBuffer(BUFFER_BYTES);
  }

  #replaceBuffer(size: number): void {
    this.#buffer = Buffer.allocUnsafe(size);
    this.#words = wordsOf(this.#buffer);
  }
}

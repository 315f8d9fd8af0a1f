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

/** Prints what `mariadb --batch` prints. Bytes go from the socket's buffer to ours and never become strings. */
export class TsvPrinter implements Printer {
  readonly #out: Writable;
  readonly #cursor = new CellCursor();
  #buffer = Buffer.allocUnsafe(BUFFER_BYTES);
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
      if (most > this.#buffer.length) this.#buffer = Buffer.allocUnsafe(most);
    }
    const buffer = this.#buffer;
    const cursor = this.#cursor.reset(row, start);
    let at = this.#used;
    for (let left = this.#width; left > 0; left--) {
      if (!cursor.next()) at = buffer.writeUInt32BE(NULL_WORD, at);
      for (let from = cursor.start, to = cursor.end; from < to; from++) {
        const byte = row[from] as number;
        const letter = ESCAPES[byte] as number;
        if (letter !== 0) buffer[at++] = BACKSLASH;
        buffer[at++] = letter || byte;
      }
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
    if (this.#out.writableLength > 0) this.#buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  }
}

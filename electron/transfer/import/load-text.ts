const TAB = 9;
const LF = 10;
const BACKSLASH = 92;
const QUOTE = 39;
const COMMA = 44;
const OPEN = 40;
const CLOSE = 41;
const NULL_WORD = 0x4e554c4c;
const UNESCAPED: Record<string, string> = { t: '\t', n: '\n', '\\': '\\' };
const FIRST_SIZE = 4 * 1024 * 1024;

/** The `(…),(…)` of an INSERT. */
export interface Tuples {
  rows: number;
  bytes: Buffer;
}

/** LOAD DATA's escapes mean the same in a string literal, so only quotation marks and NULLs need spelling anew. */
function tuplesOf(text: Buffer): Tuples {
  // At worst, a row of one empty cell grows from one byte to five.
  const sql = Buffer.allocUnsafe(text.length * 5 + 1);
  let rows = 0;
  let to = 0;
  sql[to++] = OPEN;
  for (let at = 0; at < text.length; at++) {
    let byte = text[at] as number;
    if (byte === BACKSLASH && text[at + 1] === 78) {
      to = sql.writeUInt32BE(NULL_WORD, to);
      at += 2;
      byte = text[at] as number;
    } else {
      sql[to++] = QUOTE;
      for (; byte !== TAB && byte !== LF; byte = text[++at] as number) {
        if (byte === QUOTE) sql[to++] = QUOTE;
        sql[to++] = byte;
      }
      sql[to++] = QUOTE;
    }
    if (byte === LF) sql[to++] = CLOSE;
    sql[to++] = COMMA;
    if (byte === LF) {
      sql[to++] = OPEN;
      rows++;
    }
  }
  return { rows, bytes: sql.subarray(0, to - 2) };
}

/** Rows in LOAD DATA's default format, written straight into bytes: strings built cell by cell cost far more. */
export class LoadText {
  /** Set it back to drop the start of a row. */
  length = 0;
  #buffer = Buffer.allocUnsafe(FIRST_SIZE);

  add(value: string | null): void {
    const count = value === null ? 1 : value.length;
    if (this.length + count * 3 + 1 > this.#buffer.length) this.#grow(count * 3 + 1);
    const buffer = this.#buffer;
    let at = this.length;
    if (value === null) at = buffer.writeUInt16BE(0x5c4e, at);
    else {
      for (let index = 0; index < count; index++) {
        const code = value.charCodeAt(index);
        if (code < 0x80) {
          if (code === BACKSLASH || code === TAB || code === LF) {
            buffer[at++] = BACKSLASH;
            buffer[at++] = code === TAB ? 116 : code === LF ? 110 : code;
          } else buffer[at++] = code;
        } else if (code < 0x800) {
          buffer[at++] = 0xc0 | (code >> 6);
          buffer[at++] = 0x80 | (code & 63);
        } else if (code < 0xd800 || code > 0xdfff) {
          buffer[at++] = 0xe0 | (code >> 12);
          buffer[at++] = 0x80 | ((code >> 6) & 63);
          buffer[at++] = 0x80 | (code & 63);
        } else {
          const character = String.fromCodePoint(value.codePointAt(index) as number);
          at += buffer.write(character, at);
          index += character.length - 1;
        }
      }
    }
    buffer[at] = TAB;
    this.length = at + 1;
  }

  endRow(): void {
    this.#buffer[this.length - 1] = LF;
  }

  bytes(): Buffer {
    return this.#buffer.subarray(0, this.length);
  }

  /** The rows in runs of at most `size` bytes of this text; a longer row goes alone. */
  *tuples(size: number): Generator<Tuples, undefined> {
    const text = this.bytes();
    for (let start = 0, end = 0; start < text.length; start = end) {
      end = text.lastIndexOf(LF, start + size) + 1;
      if (end <= start) end = text.indexOf(LF, start) + 1;
      yield tuplesOf(text.subarray(start, end));
    }
  }

  *rows(): Generator<(string | null)[], undefined> {
    const unescaped = (cell: string): string | null =>
      cell === '\\N' ? null : cell.replace(/\\(.)/g, (_, code: string) => UNESCAPED[code] as string);
    for (let start = 0, end = 0; start < this.length; start = end + 1) {
      end = this.#buffer.indexOf(LF, start);
      const cells = this.#buffer.toString('utf8', start, end).split('\t');
      yield cells.map((cell) => (cell.includes('\\') ? unescaped(cell) : cell));
    }
  }

  #grow(needed: number): void {
    this.#buffer = Buffer.concat([this.bytes()], Math.max(this.#buffer.length * 2, this.length + needed));
  }
}

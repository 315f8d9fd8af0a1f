export const TAB = 9;
export const LF = 10;
export const BACKSLASH = 92;
const UNESCAPED: Record<string, string> = { t: '\t', n: '\n', '\\': '\\' };
const FIRST_SIZE = 4 * 1024 * 1024;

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

/**
 * Walks the cells of one raw row without allocating. Call `reset`, then `next` once per column:
 * it returns false for NULL, and otherwise the cell's bytes are `buffer[start..end)`.
 */
export class CellCursor {
  buffer: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;

  reset(buffer: Buffer, offset: number): this {
    this.buffer = buffer;
    this.end = offset;
    return this;
  }

  next(): boolean {
    const { buffer, end: at } = this;
    const first = buffer[at] as number;
    if (first <= 0xfb) {
      this.start = at + 1;
      this.end = first === 0xfb ? at + 1 : at + 1 + first;
      return first !== 0xfb;
    }
    const width = first === 0xfc ? 2 : first === 0xfd ? 3 : 8;
    this.start = at + 1 + width;
    this.end = this.start + buffer.readUIntLE(at + 1, Math.min(width, 6));
    return true;
  }

  /** The next cell as UTF-8, with NULL as empty text. */
  nextText(): string {
    return this.next() ? this.buffer.toString('utf8', this.start, this.end) : '';
  }

  /** A length-encoded integer, as OK packets hold them. */
  nextInteger(): bigint {
    const { buffer, end: at } = this;
    const first = buffer[at] as number;
    const width = first < 0xfb ? 0 : first === 0xfc ? 2 : first === 0xfd ? 3 : 8;
    this.end = at + 1 + width;
    if (width === 8) return buffer.readBigUInt64LE(at + 1);
    return BigInt(width === 0 ? first : buffer.readUIntLE(at + 1, width));
  }
}

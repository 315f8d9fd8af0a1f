import { isAscii } from 'node:buffer';

/** How a column's cells are written. */
export const NUMBER = 0;
export const TEXT = 1;
export const FLOAT = 2;
export const BYTES = 3;

/** Hex doubles a value, so one this large is escaped instead, lest it outgrow max_allowed_packet. */
const LARGEST_HEX = 1024 * 1024;
const HEX_DIGITS = Buffer.from('0123456789ABCDEF');
const NULL_WORD = Buffer.from('NULL').readUInt32BE();
const NULL_CELL = 0xfb;
const MINUS_ZERO = Buffer.from('-0').readUInt16BE();
/** Bytes go a word at a time, so up to this many after a value are read and written too. */
export const OVERRUN = 3;
const QUOTE = 39;
const BACKSLASH = 92;

/** For each byte that needs a backslash, the byte that follows it. */
const ESCAPES = new Uint8Array(256);
for (const [from, to] of ["''", '\\\\', '\x000', '\nn', '\rr', '\x1aZ'])
  ESCAPES[from?.charCodeAt(0) ?? 0] = to?.charCodeAt(0) ?? 0;

/** The top bit of each of four bytes that may be a control character, a quote or a backslash. */
function escapeMarks(word: number): number {
  const quotes = word ^ 0x27272727;
  const backslashes = word ^ 0x5c5c5c5c;
  return (
    ((word - 0x20202020) | 0 | ((quotes - 0x01010101) | 0) | ((backslashes - 0x01010101) | 0)) & ~word & 0x80808080
  );
}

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
  out: DataView,
  position: number,
  from: DataView,
  start: number,
  end: number,
  charset: string | undefined,
): number {
  let at = position;
  const plain = charset
    ? isAscii(new Uint8Array(from.buffer, from.byteOffset + start, end - start)) && charset !== 'swe7'
    : start === end;
  const large = end - start > LARGEST_HEX && !charset;
  if (plain || large) return putQuoted(out, large ? putWord(out, at, '_binary ') : at, from, start, end);
  at = putWord(out, at, charset ? `_${charset} 0x` : '0x');
  for (let index = start; index < end; index++) {
    const byte = from.getUint8(index);
    out.setUint8(at++, HEX_DIGITS[byte >> 4] as number);
    out.setUint8(at++, HEX_DIGITS[byte & 15] as number);
  }
  return at;
}

function putWord(out: DataView, at: number, word: string): number {
  for (let index = 0; index < word.length; index++) out.setUint8(at + index, word.charCodeAt(index));
  return at + word.length;
}

/**
 * One row packet as `(1,'a')` on a line of its own. A dump spends most of its time here, so this takes views and
 * numbers alone, which the engine compiles once, and reads the cells' lengths by itself.
 */
export function putRow(
  out: DataView,
  position: number,
  from: DataView,
  rowStart: number,
  encodings: Uint8Array,
  charsets: readonly (string | undefined)[],
): number {
  let at = position;
  let end = rowStart;
  out.setUint8(at++, 10);
  for (let column = 0; column < encodings.length; column++) {
    out.setUint8(at++, column === 0 ? 40 : 44);
    let length = from.getUint8(end++);
    if (length === NULL_CELL) {
      out.setUint32(at, NULL_WORD);
      at += 4;
      continue;
    }
    if (length > NULL_CELL) {
      const width = length === 0xfc ? 2 : length === 0xfd ? 3 : 8;
      length = from.getInt32(end, true) & (width === 8 ? -1 : (1 << (width * 8)) - 1);
      end += width;
    }
    const start = end;
    const encoding = encodings[column];
    end += length;
    if (encoding === TEXT) at = putQuoted(out, at, from, start, end);
    else if (encoding === BYTES) at = putBytes(out, at, from, start, end, charsets[column]);
    else {
      for (let index = 0; index < length; index += 4)
        out.setInt32(at + index, from.getInt32(start + index, true), true);
      at += length;
      // The literal -0 is an integer, which has no sign to keep.
      if (encoding === FLOAT && length === 2 && from.getUint16(start) === MINUS_ZERO) at = putWord(out, at, 'e0');
    }
  }
  out.setUint8(at, 41);
  return at + 1;
}

import type { BoundValues } from '../../connections/protocol/prepared';
import { BACKSLASH, LF, TAB } from './load-text';

const QUOTE = 39;
const COMMA = 44;
const OPEN = 40;
const CLOSE = 41;
const NULL_WORD = 0x4e554c4c;
/** A length below this takes one byte. */
const LONG_LENGTH = 251;

function isNull(text: Buffer, at: number): boolean {
  return text[at] === BACKSLASH && text[at + 1] === 78;
}

/** Rows of LOAD DATA's text as the `(…),(…)` of an INSERT. Its escapes mean the same in a string literal. */
export function tuplesOf(text: Buffer): Buffer {
  // At worst, a row of one empty cell grows from one byte to five.
  const sql = Buffer.allocUnsafe(text.length * 5 + 1);
  let to = 0;
  sql[to++] = OPEN;
  for (let at = 0; at < text.length; at++) {
    if (isNull(text, at)) {
      to = sql.writeUInt32BE(NULL_WORD, to);
      at += 2;
    } else {
      sql[to++] = QUOTE;
      for (let byte = text[at] as number; byte !== TAB && byte !== LF; byte = text[++at] as number) {
        if (byte === QUOTE) sql[to++] = QUOTE;
        sql[to++] = byte;
      }
      sql[to++] = QUOTE;
    }
    if (text[at] === LF) sql[to++] = CLOSE;
    sql[to++] = COMMA;
    if (text[at] === LF) sql[to++] = OPEN;
  }
  return sql.subarray(0, to - 2);
}

/** The `count` cells of LOAD DATA's text as a prepared statement's parameters. No cell may reach 16 MiB. */
export function parametersOf(text: Buffer, count: number): BoundValues {
  const nulls = Buffer.alloc((count + 7) >> 3);
  const values = Buffer.allocUnsafe(text.length + count * 3);
  let to = 0;
  for (let at = 0, cell = 0; at < text.length; at++, cell++) {
    if (isNull(text, at)) {
      (nulls[cell >> 3] as number) |= 1 << (cell & 7);
      at += 2;
      continue;
    }
    const start = ++to;
    for (let byte = text[at] as number; byte !== TAB && byte !== LF; byte = text[++at] as number) {
      if (byte === BACKSLASH) {
        const escaped = text[++at];
        byte = escaped === 116 ? TAB : escaped === 110 ? LF : BACKSLASH;
      }
      values[to++] = byte;
    }
    const length = to - start;
    if (length < LONG_LENGTH) values[start - 1] = length;
    else {
      const lengthBytes = length > 0xffff ? 3 : 2;
      values.copyWithin(start + lengthBytes, start, to);
      values[start - 1] = 250 + lengthBytes;
      values.writeUIntLE(length, start, lengthBytes);
      to += lengthBytes;
    }
  }
  return { nulls, values: values.subarray(0, to) };
}

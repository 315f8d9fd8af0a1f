import type { SqlMode } from '../../sql/quote';

const NAME = '(?:`[^`]*`)+';
const TEXT = String.raw`'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'`;
const HEX = String.raw`0x[\dA-Fa-f]+`;
const VALUE = String.raw`(?:${TEXT}|${HEX}|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?|NULL|_[a-z\d]+ (?:${TEXT}|${HEX}))`;
const OPENING = new RegExp(
  String.raw`(?:INSERT(?: +IGNORE)?|REPLACE) INTO ${NAME} (?:\(${NAME}(?:, ?${NAME})*\) )?VALUES`,
  'y',
);
/** A few at a time, as the engine remembers every step that it might take back. */
const ROWS = new RegExp(String.raw`(?:,?[ \r\n]*\(${VALUE}(?:, ?${VALUE})*\)){1,32}`, 'y');

/**
 * The offset after the rows that hold nothing but literals, in an INSERT as dump programs write it; `start` for any
 * other statement. Such rows are nearly all of a dump, name nothing, and are read several times faster this way.
 */
export function literalRowsEnd(text: string, start: number, mode: SqlMode): number {
  OPENING.lastIndex = start;
  if (mode.noBackslashEscapes || !OPENING.test(text)) return start;
  let end = OPENING.lastIndex;
  ROWS.lastIndex = end;
  try {
    while (ROWS.test(text)) end = ROWS.lastIndex;
  } catch (error) {
    // A value with millions of escapes fills the engine's stack.
    if (!(error instanceof RangeError)) throw error;
  }
  return end;
}

import { isName, positionAt, tokenize, tokenValue } from './lexer';
import type { SqlMode } from './quote';

export interface Span {
  start: number;
  end: number;
}

const NEAR = /near '(.*)' at line (\d+)$/s;
const NAMED =
  /^(?:Unknown column|Unknown table|Unknown database|Table|Column|Key column) '([^']+)'|^(?:FUNCTION|PROCEDURE) (\S+)/;

function lineStart(sql: string, line: number): number {
  let offset = 0;
  for (let passed = 1; passed < line; passed++) offset = sql.indexOf('\n', offset) + 1 || offset;
  return offset;
}

/** Text pasted from a web page or a terminal brings characters that look like nothing and that the server trips on. */
export function invisibleCharacterHint(sql: string, mode: SqlMode): string | undefined {
  const invisible = /(?![ \t-\r])[\p{Z}\p{Cc}\p{Cf}]/u;
  if (!invisible.test(sql)) return undefined;
  const token = tokenize(sql, { mode }).find(
    ({ kind, text }) => (kind === 'word' || kind === 'symbol') && invisible.test(text),
  );
  const code = token && invisible.exec(token.text)?.[0].codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
  return (
    token &&
    `Line ${positionAt(sql, token.start).line} of the statement has the invisible character U+${code}. Remove it, or type a space instead.`
  );
}

/** The part of a statement that the server's message points at; all of it when the message does not say. */
export function errorSpan(sql: string, message: string, mode: SqlMode): Span {
  const whole = { start: 0, end: sql.length };
  const tokens = tokenize(sql, { mode });
  const [, near, line] = NEAR.exec(message) ?? [];
  if (near === '') return tokens.at(-1) ?? whole;
  if (near !== undefined) {
    // The server quotes the rest of the statement, cut short and with `?` for what it cannot print.
    const rest = near.replace(/\.\.\.$/, '');
    const from = lineStart(sql, Number(line));
    let at = sql.endsWith(rest) ? sql.length - rest.length : sql.indexOf(rest, from);
    if (at < 0) at = Math.max(from, sql.indexOf(rest.split(/[\s?]/)[0] ?? '', from));
    return tokens.find((token) => token.end > at) ?? whole;
  }
  const named = NAMED.exec(message);
  const path = (named?.[1] ?? named?.[2] ?? '').toLowerCase().split('.');
  const nameAt = (index: number): string | undefined => {
    const token = tokens[index];
    return isName(token) ? tokenValue(token).toLowerCase() : undefined;
  };
  const matches = tokens.filter((_, index) => nameAt(index) === path.at(-1));
  return (
    tokens.find((_, index) => nameAt(index) === path.at(-1) && nameAt(index - 2) === path.at(-2)) ?? matches[0] ?? whole
  );
}

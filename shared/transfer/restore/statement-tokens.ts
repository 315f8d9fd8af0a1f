import { commentEnd, Lexer, type LexOptions, quotedEnd, type Token, tokenize, versionOpenerAt } from '../../sql/lexer';
import { DEFAULT_SQL_MODE, type SqlMode } from '../../sql/quote';

export const ROW_STATEMENT = /^(?:INSERT|REPLACE)\b/i;
/** Enough for the table's name, and for the tables and aliases that follow a qualified column. */
const TOKENS_OF_CONTEXT = 200;
const HEAD_TOKENS = 8;

const [DOT, SLASH] = [46, 47];
const NOTABLE = new Uint8Array(256);
for (const character of '\'"`.#-/') NOTABLE[character.charCodeAt(0)] = 1;
const BEFORE_NUMBER = '(,=+- \t\r\n';

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isDecimalPoint(sql: string, at: number): boolean {
  let before = at - 1;
  while (isDigit(sql.charCodeAt(before))) before--;
  return BEFORE_NUMBER.includes(sql.charAt(before)) && (before < at - 1 || isDigit(sql.charCodeAt(at + 1)));
}

/** The offset of the last dot that is in no string, comment or number; -1 without one. */
function lastQualifierAt(sql: string, mode: SqlMode): number {
  let last = -1;
  for (let at = 0; at < sql.length; at++) {
    const code = sql.charCodeAt(at);
    if (!NOTABLE[code]) continue;
    if (code === DOT) {
      if (!isDecimalPoint(sql, at)) last = at;
      continue;
    }
    // Whether its quotes count depends on the server's version, which the lexer knows.
    if (code === SLASH && versionOpenerAt(sql, at)) return sql.length;
    const end = code === 39 || code === 34 || code === 96 ? quotedEnd(sql, at, mode) : commentEnd(sql, at);
    if (end < 0) break;
    if (end > at) at = end - 1;
  }
  return last;
}

/** The tokens of a statement, without the rows of an INSERT that name nothing. They are nearly all of a dump. */
export function tellingTokens(sql: string, options: LexOptions, isLiteralRows = false): Token[] {
  if (!ROW_STATEMENT.test(sql)) return tokenize(sql, options);
  const last = isLiteralRows ? -1 : lastQualifierAt(sql, options.mode ?? DEFAULT_SQL_MODE);
  const lexer = new Lexer(sql, options);
  const tokens: Token[] = [];
  let spare = last < 0 ? HEAD_TOKENS : TOKENS_OF_CONTEXT;
  for (let token = lexer.next(); token && spare > 0; token = lexer.next()) {
    tokens.push(token);
    if (token.start > last) spare--;
  }
  return tokens;
}

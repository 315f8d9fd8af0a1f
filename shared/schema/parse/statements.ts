import type { Flavor } from '../../sql/flavor';
import { Lexer, type Token, tokenize, versionOpenerAt } from '../../sql/lexer';
import { programBodyEnd } from '../../sql/program-body';
import { DEFAULT_SQL_MODE, type SqlMode } from '../../sql/quote';
import { splitStatements } from '../../sql/splitter';
import { failAt, type Origin } from './cursor';

// Where one statement ends and the next begins. A definition that hides inside another statement would seem dropped.

const ANSI_QUOTED_NAME = /^[^'(`]{0,200}\b(?:TABLE|VIEW|TRIGGER|PROCEDURE|FUNCTION|EVENT|SEQUENCE|EXISTS)\s+"/i;
const OPENS_A_DEFINITION =
  /\b(CREATE|ALTER|DROP|RENAME)(\s+(TABLES?|VIEW|TRIGGER|PROCEDURE|FUNCTION|EVENT|SEQUENCE|INDEX|UNIQUE|FULLTEXT|SPATIAL|DATABASE|SCHEMA|OR|DEFINER|ALGORITHM|SQL|AGGREGATE)\b|\s*(\*\/|\/\*))/iy;
const MAY_HOLD_A_DEFINITION = new RegExp(OPENS_A_DEFINITION.source, 'i');
/** After these, CREATE is a privilege or a name, or belongs to SHOW. */
const BEFORE_A_MENTION = /^(SHOW|GRANT|REVOKE|,|\.)$/;

/** The mode to read a definition in: an ANSI_QUOTES server's text shows it only by its quotes. */
export function modeFor(sql: string, mode: SqlMode = DEFAULT_SQL_MODE): SqlMode {
  return ANSI_QUOTED_NAME.test(sql) ? { ...mode, ansiQuotes: true } : mode;
}

/** Under another DELIMITER the client sends several statements as one, and the server runs them all. */
export function partsOf(sql: string, mode: SqlMode): { sql: string; line: number }[] {
  if (!sql.includes(';')) return [{ sql, line: 1 }];
  const parts = splitStatements(sql, mode);
  // A stray END shows a block of a kind that the splitter cannot follow, such as a package.
  const lastEnd = parts.findLastIndex((part) => /^END\b/i.test(part.sql));
  if (lastEnd < 0) return parts;
  const opening = parts.findIndex((part) => !/^(DROP|SET|USE)\b/i.test(part.sql));
  const [first, last] = [parts[opening], parts[lastEnd]];
  if (!first || !last) return parts;
  return parts.toSpliced(opening, lastEnd - opening + 1, { ...first, sql: sql.slice(first.start, last.end) });
}

function blanked(sql: string, tokens: readonly Token[]): string {
  let [result, copied] = ['', 0];
  for (const { text, start, end } of tokens) {
    result += sql.slice(copied, start) + text.replace(/[^\n]/g, ' ');
    copied = end;
  }
  return result + sql.slice(copied);
}

/** The statement with space in place of the version comments that this server would skip. */
export function withoutSkippedComments(sql: string, mode: SqlMode, flavor: Flavor | undefined): string {
  if (!flavor || !/\/\*M?!\d|\/\*M!/.test(sql)) return sql;
  const tokens = tokenize(sql, { mode, flavor, comments: true });
  return blanked(
    sql,
    tokens.filter(({ kind, text }) => kind === 'comment' && versionOpenerAt(text, 0)),
  );
}

/** The statement with the insides of its version comments as plain code, so that any server reads it as we do. */
export function withoutVersionMarks(sql: string, mode: SqlMode): string {
  if (!/\/\*M?!/.test(sql)) return sql;
  const isMark = ({ kind, text }: Token): boolean =>
    kind.startsWith('version-') || (kind === 'comment' && /^\/\*M?!/.test(text));
  return blanked(sql, tokenize(sql, { mode, comments: true }).filter(isMark));
}

/** Refuses a statement that runs on into a definition, for want of a semicolon or of a closing quote. */
export function refuseRunOn(sql: string, mode: SqlMode, origin: Origin, mayFollow = BEFORE_A_MENTION): void {
  if (!MAY_HOLD_A_DEFINITION.test(sql.slice(1))) return;
  const lexer = new Lexer(sql, { mode, comments: true });
  let previous: Token | undefined;
  for (let token = lexer.next(); token; token = lexer.next()) {
    if (token.unterminated)
      failAt(sql, origin, token.start, `This ${token.kind === 'comment' ? 'comment' : 'quote'} is never closed`);
    if (token.kind === 'comment' || token.kind.startsWith('version-')) continue;
    OPENS_A_DEFINITION.lastIndex = token.start;
    if (previous && !mayFollow.test(previous.upper) && OPENS_A_DEFINITION.test(sql))
      failAt(sql, origin, token.start, `Expected ";", but found ${token.text}`);
    previous = token;
  }
}

/** A program's body may hold definitions of its own, but they begin statements, and its blocks close. */
export function hidesDefinitions(body: string, mode: SqlMode): boolean {
  if (!/\b(CREATE|ALTER)\s/i.test(body)) return false;
  const program = `CREATE PROCEDURE p() ${body}\n;`;
  if (programBodyEnd(program, 0, mode) === program.length) return true;
  const tokens = tokenize(body, { mode });
  const isSimple = !tokens.some(({ text }) => text === ';');
  return tokens.some(({ upper }, at) => {
    const [before = '', previous = ''] = [tokens[at - 2]?.upper, tokens[at - 1]?.upper];
    const followsAnEnd = previous === 'END' || (before === 'END' && previous !== ';');
    const defines = upper === 'CREATE' || (upper === 'ALTER' && tokens[at + 1]?.upper === 'TABLE');
    return defines && at > 0 && !BEFORE_A_MENTION.test(previous) && (isSimple || followsAnEnd);
  });
}

/** Whether the text stops inside a quote, a comment or parentheses. */
export function breaksOff(sql: string, mode: SqlMode): boolean {
  const lexer = new Lexer(sql, { mode, comments: true });
  let depth = 0;
  for (let token = lexer.next(); token; token = lexer.next()) {
    if (token.unterminated) return true;
    depth += Number(token.text === '(') - Number(token.text === ')');
  }
  return depth > 0;
}

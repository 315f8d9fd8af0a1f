import { isName, type Token, tokenize, tokenValue } from '../sql/lexer';
import { DEFAULT_SQL_MODE, quoteId, type SqlMode } from '../sql/quote';
import { type NameRule, sameTableName } from '../sql/table-names';

const OBJECT_KEYWORDS = new Set(['VIEW', 'TRIGGER', 'PROCEDURE', 'FUNCTION', 'EVENT', 'PACKAGE', 'TABLE']);
const HEADER_TOKENS = 40;

function without(sql: string, ranges: readonly (readonly [start: number, end: number])[]): string {
  return ranges.reduceRight((text, [start, end]) => text.slice(0, start) + text.slice(end), sql);
}

/** Removes `DEFINER = user@host`, so that the account which runs the statement owns the object. */
export function withoutDefiner(sql: string, mode: SqlMode = DEFAULT_SQL_MODE): string {
  const tokens = tokenize(sql, { mode }, HEADER_TOKENS);
  const at = tokens.findIndex(({ upper }) => upper === 'DEFINER' || OBJECT_KEYWORDS.has(upper));
  if (!/^(?:CREATE|ALTER)$/.test(tokens[0]?.upper ?? '') || tokens[at + 1]?.text !== '=') return sql;
  const endsAccount = ({ upper }: Token): boolean =>
    OBJECT_KEYWORDS.has(upper) || upper === 'SQL' || upper === 'AGGREGATE';
  const last = tokens[tokens.findIndex((token, index) => index > at + 2 && endsAccount(token)) - 1];
  const first = tokens[at];
  return first && last ? without(sql, [[first.start, last.end + (sql[last.end] === ' ' ? 1 : 0)]]) : sql;
}

function qualifiers(tokens: readonly Token[], database: string, mode: SqlMode, rule: NameRule): number[] {
  return tokens.flatMap((token, at) => {
    const named = isName(token) && sameTableName(rule, tokenValue(token, mode), database);
    return named && tokens[at + 1]?.text === '.' && tokens[at - 1]?.text !== '.' ? [at] : [];
  });
}

/** The server keeps a trigger as it was typed, with the database's name and an order that a dump gives by position. */
export function portableTrigger(sql: string, database: string, mode: SqlMode, rule: NameRule = {}): string {
  const tokens = tokenize(sql, { mode }, HEADER_TOKENS);
  const row = tokens.findIndex(({ upper }, at) => upper === 'ROW' && tokens[at - 1]?.upper === 'EACH');
  const [order, other] = tokens.slice(row + 1);
  const ordered = order && other && /^(?:FOLLOWS|PRECEDES)$/.test(order.upper);
  const unordered = ordered ? without(sql, [[order.start, other.end]]) : sql;
  const names = qualifiers(tokens.slice(0, row), database, mode, rule);
  return without(
    unordered,
    names.map((at) => [tokens[at]?.start ?? 0, tokens[at + 1]?.end ?? 0]),
  );
}

export function namesDatabase(sql: string, database: string, mode: SqlMode, rule: NameRule = {}): boolean {
  return qualifiers(tokenize(sql, { mode }), database, mode, rule).length > 0;
}

/**
 * A CREATE TABLE under another name, and apart from it the constraints whose names must be unique in a database:
 * foreign keys, and with `checks` (MySQL) the checks too.
 */
export function stagedDefinition(
  sql: string,
  name: string,
  checks: boolean,
): { create: string; constraints: string[] } {
  const tokens = tokenize(sql, { comments: true });
  const open = tokens.findIndex(({ text }) => text === '(');
  const kept: string[] = [];
  const constraints: string[] = [];
  let depth = 0;
  let first = open + 1;
  let at = first;
  for (; depth >= 0 && at < tokens.length; at++) {
    const text = tokens[at]?.text;
    depth += text === '(' ? 1 : text === ')' ? -1 : 0;
    if (depth > 0 || (depth === 0 && text !== ',')) continue;
    const shared = tokens[first]?.upper === 'CONSTRAINT' && (checks || tokens[first + 2]?.upper === 'FOREIGN');
    (shared ? constraints : kept).push(sql.slice(tokens[first]?.start, tokens[at - 1]?.end));
    first = at + 1;
  }
  return {
    create: `CREATE TABLE ${quoteId(name)} (\n  ${kept.join(',\n  ')}\n${sql.slice(tokens[at - 1]?.start)}`,
    constraints,
  };
}

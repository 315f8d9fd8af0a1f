import { RESERVED_WORDS } from '../sql/vocabulary';
import type { Span, SqlText } from './sql-text';

/** Reserved by one server only, so that the other takes them as names. */
const HALF_RESERVED = new Set(
  `CUBE CUME_DIST CURRENT_ROLE DATABASE DENSE_RANK EMPTY FIRST_VALUE FUNCTION GENERATED GET GROUPING GROUPS LAG
  LAST_VALUE LATERAL LEAD MANUAL NTILE OF OFFSET OPTION PARALLEL PERCENT_RANK QUALIFY RANK RETURNING ROW SCHEMA STORED
  SYSTEM TABLESAMPLE VIRTUAL WINDOW`.split(/\s+/),
);
const VALUE =
  /^(NULL|TRUE|FALSE|DEFAULT|CURRENT_(DATE|TIME|TIMESTAMP|USER)|LOCALTIME(STAMP)?|UTC_(DATE|TIME|TIMESTAMP))$/;
const INFIX = /^(AND|OR|XOR|LIKE|IN|BETWEEN|DIV|MOD|REGEXP|RLIKE|WHEN|THEN|ELSE|ESCAPE|FROM|FOR|BY|AGAINST)$/;
const INTRODUCER = /^(DATE|TIME|TIMESTAMP|N|_\w+)$/;
const TAKES_A_UNIT = /^(EXTRACT|TIMESTAMPDIFF|TIMESTAMPADD|GET_FORMAT)$/;
const UNIT = /^(MICROSECOND|SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|QUARTER|YEAR)$/;
const PHRASE = /^(UNBOUNDED (PRECEDING|FOLLOWING)|CURRENT ROW|BOOLEAN MODE|NATURAL LANGUAGE)$/;
const AGGREGATE = /^(AVG|BIT_(AND|OR|XOR)|COUNT|GROUP_CONCAT|JSON_\w+AGG|MAX|MIN|STD\w*|SUM|VAR\w+)$/;

export function isKeyword(word: string): boolean {
  return RESERVED_WORDS.has(word) && !HALF_RESERVED.has(word);
}

export function endsOperand(sql: SqlText, at: number): boolean {
  const word = sql.word(at);
  if (sql.tokens[at]?.kind === 'symbol') return word === ')';
  return (
    VALUE.test(word) || /^[A-Z]+_(MONTH|HOUR|MINUTE|\w*SECOND)$/.test(word) || !(isKeyword(word) || word === 'ESCAPE')
  );
}

/** The first of these words that belongs to no CASE expression. */
export function findOutsideCase(sql: SqlText, span: Span, words: RegExp): number {
  let depth = 0;
  return sql.find(span, (at) => {
    const word = sql.word(at);
    // Where an operand is due, `end` and `do` are names.
    if (/^(END|DO)$/.test(word) && !endsOperand(sql, at - 1)) return false;
    if (depth === 0 && words.test(word)) return true;
    depth += Number(word === 'CASE') - Number(word === 'END');
    return false;
  });
}

/** An item of a select list, as its expression and the name that it is given. */
export function withoutAlias(sql: SqlText, item: Span): { expression: Span; alias?: string } {
  const last = item.to - 1;
  const alias = sql.name(last) ?? sql.string(last);
  const plain = { expression: item };
  if (alias === undefined || last === item.from) return plain;
  const [word, previous] = [sql.word(last), sql.word(last - 1)];
  if (previous === 'AS') return { expression: { from: item.from, to: last - 1 }, alias };
  const holds = (keyword: RegExp): boolean => sql.find({ from: item.from, to: last }, keyword) < last;
  const continues =
    isKeyword(word) ||
    !endsOperand(sql, last - 1) ||
    (word === 'END' && holds(/^CASE$/)) ||
    (UNIT.test(word) && holds(/^INTERVAL$/) && (!UNIT.test(previous) || sql.word(last - 2) === 'INTERVAL')) ||
    (sql.string(last) !== undefined && (sql.string(last - 1) !== undefined || INTRODUCER.test(previous)));
  return continues ? plain : { expression: { from: item.from, to: last }, alias };
}

export interface ExpressionVisitor {
  /** `within` tells the argument of an aggregate, or of the VALUES() of an INSERT. */
  name(path: Span, within?: 'aggregate' | 'values'): void;
  query(span: Span): void;
}

function scanParentheses(
  sql: SqlText,
  open: number,
  visitor: ExpressionVisitor,
  within?: 'aggregate' | 'values',
): void {
  const inside = sql.inside(open);
  const callee = sql.word(open - 1);
  if (sql.isQuery(inside.from)) visitor.query(inside);
  else if (/^(NEXTVAL|LASTVAL|SETVAL)$/.test(callee)) return;
  else if (callee === 'CONVERT') scanExpression(sql, { ...inside, to: sql.find(inside, /^,$/) }, visitor, within);
  else {
    const own = AGGREGATE.test(callee) ? 'aggregate' : /^VALUES?$/.test(callee) ? 'values' : within;
    // A window opens with its keywords or with the name of another, and these functions with a unit.
    const skips = callee === 'OVER' || callee === 'AS' || TAKES_A_UNIT.test(callee);
    scanExpression(sql, inside, visitor, own, !skips);
  }
}

/**
 * Finds the names and subqueries of an expression, or of a list of them. A word is a name only where an operand is
 * due, which is what tells a column called `day` or `date` from the unit and the type.
 */
export function scanExpression(
  sql: SqlText,
  span: Span,
  visitor: ExpressionVisitor,
  within?: 'aggregate' | 'values',
  startsWithOperand = true,
): void {
  let isDue = startsWithOperand;
  for (let at = span.from; at < span.to; at = sql.after(at)) {
    const word = sql.word(at);
    const next = at + 1 < span.to ? sql.word(at + 1) : '';
    if (word === '(') {
      scanParentheses(sql, at, visitor, within);
      isDue = false;
    } else if (sql.name(at) === undefined) isDue = sql.tokens[at]?.kind === 'symbol';
    else if (!isDue) isDue = INFIX.test(word);
    else if (/^(NEXT|PREVIOUS) VALUE$/.test(`${word} ${next}`)) {
      at = sql.path(at + 3).to - 1;
      isDue = false;
    } else if (VALUE.test(word) || PHRASE.test(`${word} ${next}`)) isDue = false;
    else if (!isKeyword(word)) {
      const path = sql.path(at);
      const isLiteral = INTRODUCER.test(word) && /^(string|hex|bits)$/.test(sql.tokens[at + 1]?.kind ?? '');
      if (sql.word(path.to) !== '(' && !isLiteral) visitor.name(path, within);
      at = path.to - 1;
      isDue = false;
    }
  }
}

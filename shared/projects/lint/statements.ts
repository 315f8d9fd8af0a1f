import { isName, type Token, tokenize, tokenValue } from '../../sql/lexer';
import { verbOf } from '../statement-facts';

const BEFORE_TARGET = /^(INSERT|REPLACE|CREATE|OR|TABLE|IF|NOT|EXISTS|IGNORE|INTO|\w+_PRIORITY)$/;

export interface Assignment {
  /** In lower case, as are the names that its value reads. */
  column: string;
  reads: Set<string>;
  /** The column holds no NULL afterwards, as far as the text tells. */
  fillsNulls: boolean;
  /** Where it gives one text: that text, and the texts that no row holds afterwards. */
  moves?: { to: string; from: string[] };
}

export interface Update {
  /** The names before SET, in lower case. */
  tables: Set<string>;
  assignments: Assignment[];
  everyRow: boolean;
}

function lowerNames(tokens: readonly Token[]): Set<string> {
  return new Set(tokens.filter(isName).map((token) => tokenValue(token).toLowerCase()));
}

/** Splits at each word or symbol that matches outside parentheses. Each later part begins with that token. */
function splitAt(tokens: readonly Token[], pattern: RegExp): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (depth === 0 && pattern.test(token.upper)) parts.push([]);
    parts.at(-1)?.push(token);
  }
  return parts;
}

function findsNullsOf(column: string, where: readonly Token[]): boolean {
  return splitAt(where, /^OR$/).some((condition) => {
    const words = condition.filter(({ text }) => !/^[();]$/.test(text));
    const isNullTest = words.at(-2)?.upper === 'IS' && words.at(-1)?.upper === 'NULL';
    const name = words.at(-3);
    return (
      isNullTest &&
      isName(name) &&
      tokenValue(name).toLowerCase() === column &&
      !words.some(({ upper }) => /^(AND|&&|NOT)$/.test(upper))
    );
  });
}

/** The texts of a condition that is only `column = 'a'` or `column IN ('a', 'b')`. */
function textsFound(column: string, where: readonly Token[] = []): string[] {
  const [, name, operator, ...rest] = where.filter(({ text }) => !/^[(),;]$/.test(text));
  const isPlain = /^(=|IN)$/.test(operator?.upper ?? '') && rest.every(({ kind }) => kind === 'string');
  return isPlain && isName(name) && tokenValue(name).toLowerCase() === column
    ? rest.map((token) => tokenValue(token))
    : [];
}

export function readUpdate(sql: string): Update | undefined {
  if (verbOf(sql) !== 'UPDATE') return undefined;
  const [head = [], set = [], ...rest] = splitAt(tokenize(sql), /^(SET|WHERE|ORDER|LIMIT)$/);
  const clause = (word: string): Token[] | undefined => rest.find(([first]) => first?.upper === word);
  const isPartial = clause('LIMIT') !== undefined || head.some(({ upper }) => upper === 'JOIN');
  const where = clause('WHERE');
  const assignments = splitAt(set, /^,$/).flatMap((tokens): Assignment[] => {
    const equals = tokens.findIndex(({ text }) => text === '=');
    const [name, value] = [tokens[equals - 1], tokens.slice(equals + 1)];
    if (!isName(name)) return [];
    const column = tokenValue(name).toLowerCase();
    const reads = lowerNames(value);
    const keepsNulls =
      value[0]?.upper === 'NULL' ||
      (reads.has(column) && !['coalesce', 'ifnull', 'is'].some((word) => reads.has(word)));
    const fillsNulls = !isPartial && !keepsNulls && (!where || findsNullsOf(column, where));
    const [text, ...more] = value;
    const isText = text?.kind === 'string' && more.length === 0;
    const moves = isText ? { to: tokenValue(text), from: isPartial ? [] : textsFound(column, where) } : undefined;
    return [{ column, reads, fillsNulls, moves }];
  });
  return { tables: lowerNames(head), assignments, everyRow: !where && !isPartial };
}

export interface Copy {
  into: string;
  /** The names in its query, in lower case, with `*` for every column. */
  reads: Set<string>;
  everyRow: boolean;
}

/** Reads a statement that fills a table from a SELECT. */
export function readCopy(sql: string): Copy | undefined {
  if (!/\bSELECT\b/i.test(sql)) return undefined;
  const tokens = tokenize(sql);
  if (!/^(INSERT|REPLACE|CREATE (OR REPLACE )?TABLE)\b/.test(headOf(tokens))) return undefined;
  const at = tokens.findIndex(({ upper }) => upper === 'SELECT');
  const into = tokens.find(({ upper }) => !BEFORE_TARGET.test(upper));
  if (at < 0 || !isName(into)) return undefined;
  const query = tokens.slice(at);
  const reads = lowerNames(query);
  if (query.some(({ text }, index) => text === '*' && /^(SELECT|[.,])$/.test(query[index - 1]?.upper ?? '')))
    reads.add('*');
  return { into: tokenValue(into), reads, everyRow: !query.some(({ upper }) => /^(WHERE|LIMIT|GROUP)$/.test(upper)) };
}

/** The table of a REPLACE. */
export function replacedTable(sql: string): string | undefined {
  if (verbOf(sql) !== 'REPLACE') return undefined;
  const [first, dot, second] = tokenize(sql, {}, 6).filter(({ upper }) => !BEFORE_TARGET.test(upper));
  const name = dot?.text === '.' ? second : first;
  return isName(name) ? tokenValue(name) : undefined;
}

function headOf(tokens: readonly Token[]): string {
  return tokens
    .slice(0, 6)
    .map(({ upper }) => upper)
    .join(' ');
}

export interface Alteration {
  table: string;
  /** The statement with an ALGORITHM or LOCK clause added. */
  withClause(clause: string): string;
  /** It has an ALGORITHM of its own, or may move every row under the name of INSTANT, as MariaDB lets it. */
  mayCopy: boolean;
  asksForLock: boolean;
  /** ALTER IGNORE, which deletes the rows that a new unique key does not allow. */
  ignores: boolean;
}

/** Reads an ALTER TABLE or a CREATE INDEX. */
export function readAlteration(sql: string): Alteration | undefined {
  const head = headOf(tokenize(sql, {}, 6));
  const isAlter = /^ALTER (ONLINE )?(IGNORE )?TABLE\b/.test(head);
  if (!isAlter && !/^CREATE (OR REPLACE )?(UNIQUE |FULLTEXT |SPATIAL )?INDEX\b/.test(head)) return undefined;
  const tokens = tokenize(sql);
  let at = tokens.findIndex(({ upper }) => upper === (isAlter ? 'TABLE' : 'ON')) + 1;
  if (tokens[at]?.upper === 'IF') at += 2;
  if (tokens[at + 1]?.text === '.') at += 2;
  const name = tokens[at];
  if (!isName(name)) return undefined;
  const words = tokens
    .slice(at + 1)
    .map(({ kind, upper }) => (kind === 'word' ? upper : ''))
    .filter(Boolean)
    .join(' ');
  const end = tokens.findLast(({ text }) => text !== ';')?.end;
  return {
    table: tokenValue(name),
    withClause: (clause) =>
      isAlter ? `${sql.slice(0, name.end)} ${clause}, ${sql.slice(name.end)}` : `${sql.slice(0, end)} ${clause}`,
    mayCopy: /\b(ALGORITHM|ENGINE|PARTITION|PARTITIONING)\b/.test(words),
    asksForLock: /\bLOCK (SHARED|EXCLUSIVE)\b|\bPARTITION BY\b|\bREMOVE PARTITIONING\b/.test(words),
    ignores: /^ALTER (ONLINE )?IGNORE\b/.test(head),
  };
}

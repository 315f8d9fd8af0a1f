import { isName, type LexOptions, type Token, tokenize, tokenValue } from './lexer';
import { parseSqlMode, quoteId, type SqlMode } from './quote';
import { leadingWord, mainClause, topLevel } from './statement-facts';
import { readTables } from './table-references';
import { FUNCTIONS, RESERVED_WORDS } from './vocabulary';

export interface CalledName {
  database?: string;
  name: string;
}

/** What a statement calls that may be a stored function. */
export function calledNames(sql: string, options: LexOptions): CalledName[] {
  const tokens = tokenize(sql, options);
  return tokens.flatMap((token, index) => {
    if (!isName(token) || tokens[index + 1]?.text !== '(') return [];
    const owner = tokens[index - 1]?.text === '.' ? tokens[index - 2] : undefined;
    const builtIn = !owner && (RESERVED_WORDS.has(token.upper) || FUNCTIONS.has(token.upper));
    return builtIn ? [] : [{ database: owner && tokenValue(owner), name: tokenValue(token) }];
  });
}

/** The database that a USE statement selects. */
export function usedDatabase(sql: string, options: LexOptions): string | undefined {
  const [verb, name] = tokenize(sql, options, 2);
  return verb?.upper === 'USE' && name ? tokenValue(name) : undefined;
}

/** How quotes will most likely be read after this statement. A variable is taken to hold the mode of the `start`. */
export function modeAfter(sql: string, mode: SqlMode, start: SqlMode): SqlMode {
  if (leadingWord(sql, { mode }) !== 'SET') return mode;
  const tokens = tokenize(sql, { mode });
  const at = tokens.findLastIndex(
    (token, index) =>
      /^(?:@@(?:session\.|local\.)?)?sql_mode$/i.test(token.text) &&
      /^:?=$/.test(tokens[index + 1]?.text ?? '') &&
      !/^(?:GLOBAL|PERSIST)/.test(tokens[index - 1]?.upper ?? ''),
  );
  const value = tokens[at + 2];
  if (at < 0 || !value || tokens[1]?.upper === 'STATEMENT') return mode;
  if (value.kind === 'variable' || value.upper === 'DEFAULT') return start;
  const named = parseSqlMode(
    tokens
      .slice(at + 2)
      .map((token) => tokenValue(token).toUpperCase())
      .join(','),
  );
  if (!value.upper.startsWith('CONCAT')) return value.upper === 'REPLACE' ? start : named;
  return {
    ansiQuotes: mode.ansiQuotes || named.ansiQuotes,
    noBackslashEscapes: mode.noBackslashEscapes || named.noBackslashEscapes,
  };
}

/** How to learn the number of rows that a statement touches: it lists them, or they are those of a query. */
export type RowSource = { listed: number } | { query: string; limit?: number; wholeTable?: boolean };

const MODIFIERS = new Set(['LOW_PRIORITY', 'QUICK', 'IGNORE']);

/** A statement's text, cut at the keywords outside its parentheses. */
class Clauses {
  readonly tokens: readonly Token[];
  readonly #sql: string;
  readonly #outer: Token[];

  constructor(sql: string, tokens: readonly Token[]) {
    this.#sql = sql;
    this.tokens = tokens;
    this.#outer = topLevel(tokens).filter((token, index, all) => all[index - 1]?.text !== '.' || token.kind !== 'word');
  }

  find(...words: string[]): Token | undefined {
    return this.#outer.find(({ upper }) => words.includes(upper));
  }

  after(token: Token | undefined): Token | undefined {
    return token && this.tokens[this.tokens.indexOf(token) + 1];
  }

  /** From one token up to the first of `ends` that follows it. */
  text(from: Token | undefined, ...ends: string[]): string {
    if (!from) return '';
    const end = this.#outer.find(({ upper, start }) => start > from.start && ends.includes(upper));
    const last = end ? this.tokens[this.tokens.indexOf(end) - 1] : this.tokens.at(-1);
    return this.#sql.slice(from.start, last?.end);
  }
}

function matchedRows(clauses: Clauses, prefix: string): RowSource {
  const [verb, ...rest] = clauses.tokens;
  const tablesAt =
    verb?.upper === 'UPDATE'
      ? rest.find(({ upper }) => !MODIFIERS.has(upper))
      : clauses.after(joiningUsing(clauses) ?? clauses.find('FROM'));
  const ends = ['ORDER', 'LIMIT', 'RETURNING'];
  const tables = clauses.text(tablesAt, 'SET', 'WHERE', ...ends);
  const limit = Number(clauses.after(clauses.find('LIMIT'))?.text);
  return {
    query: `${prefix}SELECT 1 FROM ${tables} ${clauses.text(clauses.find('WHERE'), ...ends)}`.trim(),
    limit: Number.isNaN(limit) ? undefined : limit,
  };
}

/** The USING of `DELETE FROM a USING a JOIN b`, as opposed to a join's. */
function joiningUsing(clauses: Clauses): Token | undefined {
  const first = clauses.find('USING', 'JOIN');
  return first?.upper === 'USING' ? first : undefined;
}

function insertedRows(clauses: Clauses): RowSource | undefined {
  const source = clauses.find('VALUES', 'VALUE', 'SET', 'WITH', 'SELECT');
  if (!source) return undefined;
  if (source.upper === 'SET') return { listed: 1 };
  const text = clauses.text(source, 'DUPLICATE', 'RETURNING');
  if (!source.upper.startsWith('VALUE')) return { query: text.replace(/\s+ON$/i, '') };
  const commas = topLevel(clauses.tokens).filter(
    ({ text: symbol, start }) => symbol === ',' && start > source.start && start < source.start + text.length,
  );
  return { listed: commas.length + 1 };
}

/** Nothing where the answer would depend on the session's variables, or the statement is not about rows. */
export function rowSource(sql: string, options: LexOptions): RowSource | undefined {
  const all = tokenize(sql, options);
  const clauses = new Clauses(sql, mainClause(all));
  const source = sourceOf(clauses, all[0]?.upper === 'WITH' ? sql.slice(all[0].start, clauses.tokens[0]?.start) : '');
  const usesSession = (query: string): boolean =>
    tokenize(query, options).some(({ text, upper }) => text.startsWith('@') || upper === 'LAST_INSERT_ID');
  return source && 'query' in source && usesSession(source.query) ? undefined : source;
}

function sourceOf(clauses: Clauses, prefix: string): RowSource | undefined {
  const verb = clauses.tokens[0]?.upper ?? '';
  if (verb === 'UPDATE' || verb === 'DELETE') return matchedRows(clauses, prefix);
  if (verb === 'INSERT' || verb === 'REPLACE') return insertedRows(clauses);
  const [first] = readTables(clauses.tokens).references;
  const onOneTable = verb !== 'DROP' || !clauses.find(',');
  if (!['ALTER', 'DROP', 'RENAME', 'TRUNCATE'].includes(verb) || !first?.table || !onOneTable) return undefined;
  const name = [first.database, first.table].flatMap((part) => (part ? [quoteId(part)] : []));
  return { query: `SELECT 1 FROM ${name.join('.')}`, wholeTable: true };
}

/** The table of an UPDATE whose WHERE names no column, such as `WHERE 1 = 1`. */
export function tableUpdatedWholesale(sql: string, options: LexOptions): string | undefined {
  if (['INSERT', 'REPLACE'].includes(leadingWord(sql, options))) return undefined;
  const clauses = new Clauses(sql, mainClause(tokenize(sql, options)));
  if (clauses.tokens[0]?.upper !== 'UPDATE') return undefined;
  const condition = tokenize(clauses.text(clauses.find('WHERE'), 'ORDER', 'LIMIT'), options);
  const namesColumn = condition.some((token) => isName(token) && !RESERVED_WORDS.has(token.upper));
  return namesColumn ? undefined : readTables(clauses.tokens).references[0]?.table;
}

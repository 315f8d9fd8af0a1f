import { isName, type Token, tokenValue } from './lexer';
import { RESERVED_WORDS } from './vocabulary';

export interface TableReference {
  readonly database?: string;
  /** Absent for a subquery. */
  readonly table?: string;
  /** What the statement calls it: its alias, else its name. */
  readonly alias: string;
  /** The columns of a subquery or a common table expression, as far as its text names them. */
  readonly columns?: readonly string[];
  readonly start: number;
  /** The offsets between which the name can be used. */
  readonly scope: { readonly start: number; end: number };
}

interface Level {
  scope: { start: number; end: number };
  /** Inside a list of tables, where a comma introduces another. */
  inTables: boolean;
  /** FROM in `EXTRACT(DAY FROM x)` names no table. */
  isQuery: boolean;
  /** These parentheses hold a subquery that stands as a table. */
  derived: boolean;
  openedAt: number;
}

const QUERY_WORDS = new Set(['SELECT', 'DELETE', 'UPDATE', 'SHOW']);
const ENDS_TABLES = new Set('WHERE GROUP ORDER HAVING LIMIT SET SELECT VALUES VALUE WINDOW RETURNING INTO'.split(' '));
const SET_OPERATORS = new Set(['UNION', 'INTERSECT', 'EXCEPT']);
const MODIFIERS = new Set(['LOW_PRIORITY', 'IGNORE', 'LATERAL', 'IF', 'NOT', 'EXISTS']);
const MAX_LIST_TOKENS = 2000;

function isFreeName(token: Token | undefined): token is Token & { kind: 'word' | 'identifier' } {
  return isName(token) && !RESERVED_WORDS.has(token.upper);
}

/** Whether a table's name is expected after the token at `index`, leaving commas aside. */
function introducesTable(tokens: readonly Token[], index: number, level: Level): boolean {
  const previous = tokens[index - 1]?.upper ?? '';
  switch (tokens[index]?.upper) {
    case 'FROM':
      return level.isQuery;
    case 'JOIN':
      return previous !== 'FOR';
    case 'STRAIGHT_JOIN':
      return level.inTables;
    case 'UPDATE':
      return !['KEY', 'FOR', 'ON', 'BEFORE', 'AFTER'].includes(previous);
    case 'INTO':
      return !level.isQuery;
    case 'TABLE':
    case 'REFERENCES':
      return true;
    case 'DESCRIBE':
    case 'DESC':
    case 'TRUNCATE':
      return index === 0;
    default:
      return false;
  }
}

/** The names in the select list that opens at or after `from`. */
function selectedNames(tokens: readonly Token[], from: number): string[] {
  const names: string[] = [];
  let depth = 0;
  for (let index = from; index < Math.min(tokens.length, from + MAX_LIST_TOKENS); index++) {
    const upper = tokens[index]?.upper ?? '';
    const before = tokens[index - 1];
    if (depth === 0 && [',', 'FROM', ')', 'UNION'].includes(upper)) {
      if (isFreeName(before)) names.push(tokenValue(before));
      if (upper !== ',') break;
    }
    if (upper === '(') depth++;
    if (upper === ')') depth--;
  }
  return names;
}

interface StatementTables {
  readonly references: TableReference[];
  /** The indexes of tokens where a table's name belongs; the number of tokens when one should follow them. */
  readonly slots: ReadonlySet<number>;
}

/** Finds the tables that a statement names. It tolerates half-typed text. */
export function readTables(tokens: readonly Token[]): StatementTables {
  const references: TableReference[] = [];
  const slots = new Set<number>();
  const commonTables = new Map<string, string[]>();
  const endless = Number.POSITIVE_INFINITY;
  let level: Level = {
    scope: { start: 0, end: endless },
    inTables: false,
    isQuery: false,
    derived: false,
    openedAt: 0,
  };
  const outer: Level[] = [];
  let expected = false;

  const aliasAt = (index: number): string | undefined => {
    const token = tokens[tokens[index]?.upper === 'AS' ? index + 1 : index];
    return isFreeName(token) && token.upper !== 'VALUE' ? tokenValue(token) : undefined;
  };

  for (const [index, token] of tokens.entries()) {
    const { upper, start } = token;
    const previous = tokens[index - 1];
    // In `SELECT o. FROM`, half typed, the word after the dot is still a keyword.
    if (previous?.upper === '.' && previous.end === start && isName(token)) continue;
    const wasExpected: boolean = expected;
    if (wasExpected) slots.add(index);
    expected = wasExpected && MODIFIERS.has(upper);

    if (upper === '(') {
      const derived: boolean = wasExpected && ['SELECT', 'WITH', 'VALUES'].includes(tokens[index + 1]?.upper ?? '');
      const name = tokens[index - 2];
      if (previous?.upper === 'AS' && isFreeName(name)) {
        commonTables.set(tokenValue(name).toLowerCase(), selectedNames(tokens, index + 1));
      }
      outer.push(level);
      expected = wasExpected && !derived;
      const scope = expected ? level.scope : { start, end: endless };
      level = { scope, inTables: expected, isQuery: false, derived, openedAt: index };
    } else if (upper === ')') {
      const closed = level;
      level = outer.pop() ?? level;
      if (closed.scope !== level.scope) closed.scope.end = start;
      if (closed.derived) {
        const columns = selectedNames(tokens, closed.openedAt + 1);
        references.push({ alias: aliasAt(index + 1) ?? '', columns, start, scope: level.scope });
      }
    } else if (SET_OPERATORS.has(upper) || upper === ';') {
      level.scope.end = start;
      level.scope = { start, end: endless };
      level.inTables = false;
      if (upper === ';') level.isQuery = false;
    } else if (wasExpected && isFreeName(token)) {
      const second = tokens[index + 1]?.upper === '.' ? tokens[index + 2] : undefined;
      const database = isName(second) ? tokenValue(token) : undefined;
      const table = tokenValue(isName(second) ? second : token);
      const alias = aliasAt(index + (database ? 3 : 1)) ?? table;
      const columns = database ? undefined : commonTables.get(table.toLowerCase());
      references.push({ database, table: columns ? undefined : table, alias, columns, start, scope: level.scope });
    } else if (introducesTable(tokens, index, level) || (upper === ',' && level.inTables)) {
      expected = true;
      level.inTables = upper !== 'TABLE' && upper !== 'REFERENCES';
    } else if (ENDS_TABLES.has(upper) || upper === 'UPDATE') level.inTables = false;
    if (QUERY_WORDS.has(upper) && expected === (upper === 'UPDATE')) level.isQuery = true;
  }
  if (expected) slots.add(tokens.length);
  return { references, slots };
}

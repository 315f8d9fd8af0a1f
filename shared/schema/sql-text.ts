import { isName, type Token, tokenize, tokenValue } from '../sql/lexer';
import { parseSqlMode, quoteId } from '../sql/quote';

/** The text with each token for which `replace` gives something swapped for it. */
function rewriteTokens(
  sql: string,
  sqlMode: string | undefined,
  replace: (token: Token, index: number, tokens: readonly Token[]) => string | undefined,
): string {
  const tokens = tokenize(sql, { mode: parseSqlMode(sqlMode ?? '') });
  let result = '';
  let copied = 0;
  for (const [index, token] of tokens.entries()) {
    const replacement = replace(token, index, tokens);
    if (replacement === undefined) continue;
    result += sql.slice(copied, token.start) + replacement;
    copied = token.end;
  }
  return result + sql.slice(copied);
}

function isFunctionCall(tokens: readonly Token[], index: number): boolean {
  return tokens[index]?.kind === 'word' && tokens[index + 1]?.text === '(';
}

/** Every name and keyword in a piece of SQL, in lower case. */
export function namesIn(sql: string): Set<string> {
  return new Set(
    tokenize(sql)
      .filter(isName)
      .map((token) => tokenValue(token).toLowerCase()),
  );
}

/** Rewrites the columns of an expression. `replacement` gets a name in lower case and gives SQL. */
export function mapColumnNames(expression: string, replacement: (name: string) => string | undefined): string {
  return rewriteTokens(expression, undefined, (token, index, tokens) =>
    isName(token) && !isFunctionCall(tokens, index) ? replacement(tokenValue(token).toLowerCase()) : undefined,
  );
}

const BEFORE_TABLE = new Set(['FROM', 'JOIN', 'STRAIGHT_JOIN', 'INTO', 'UPDATE', 'TABLE', 'TRUNCATE', 'INSERT']);
const WITHIN_TABLE_LIST = new Set(['IGNORE', 'LOW_PRIORITY', 'IF', 'NOT', 'EXISTS']);
const AFTER_TABLE_LIST = new Set(
  'SELECT WHERE SET VALUES VALUE GROUP ORDER HAVING LIMIT UNION USING WINDOW FOR ;'.split(' '),
);
const FUNCTIONS_WITH_FROM = new Set(['EXTRACT', 'TRIM', 'SUBSTRING', 'SUBSTR']);

/** Rewrites the names that stand where only a table can: in a list of tables, or before a dot. */
export function mapTableNames(
  body: string,
  sqlMode: string | undefined,
  rename: (name: string) => string | undefined,
): string {
  const levels = [{ inList: false, inFunction: false }];
  let expectsTable = false;
  return rewriteTokens(body, sqlMode, (token, index, tokens) => {
    const level = levels.at(-1) ?? { inList: false, inFunction: false };
    const previous = tokens[index - 1]?.upper ?? '';
    if (expectsTable && WITHIN_TABLE_LIST.has(token.upper)) return undefined;
    const isTable = expectsTable;
    expectsTable = false;
    if (token.text === '(') {
      levels.push({ inList: isTable, inFunction: FUNCTIONS_WITH_FROM.has(previous) });
      expectsTable = isTable;
    } else if (token.text === ')') levels.pop();
    else if (token.text === ',') expectsTable = level.inList;
    else if (AFTER_TABLE_LIST.has(token.upper)) level.inList = false;
    else if (BEFORE_TABLE.has(token.upper) && !level.inFunction) {
      const intoVariables = token.upper === 'INTO' && !/^(INSERT|REPLACE|IGNORE)$/.test(previous);
      level.inList = !intoVariables && previous !== 'KEY' && previous !== 'FOR';
      expectsTable = level.inList;
    } else if (isName(token) && previous !== '.') {
      const name = tokenValue(token);
      const isQualifier = tokens[index + 1]?.text === '.';
      if (isTable === isQualifier) return undefined;
      const renamed = rename(name);
      return renamed === undefined ? undefined : quoteId(renamed);
    }
    return undefined;
  });
}

/** Drops `database.` before names, so that a definition works in a database of any name. */
export function withoutDatabase(sql: string, database: string, sqlMode: string | undefined, isTable: boolean): string {
  if (!sql.includes(database.split('`')[0] ?? '')) return sql;
  let dot = -1;
  return rewriteTokens(sql, sqlMode, (token, index, tokens) => {
    if (index === dot) return '';
    const previous = tokens[index - 1]?.upper ?? '';
    if (!isName(token) || tokenValue(token) !== database || tokens[index + 1]?.text !== '.' || previous === '.') {
      return undefined;
    }
    // Where a table has the database's name, `blog.title` may be a column of that table.
    const certain = tokens[index + 3]?.text === '.' || tokens[index + 3]?.text === '(' || BEFORE_TABLE.has(previous);
    if (isTable && !certain) return undefined;
    dot = index + 1;
    return '';
  });
}

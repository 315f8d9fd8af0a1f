import { isName, type Token, tokenize, tokenValue } from '../../sql/lexer';
import { parseSqlMode, quoteId } from '../../sql/quote';
import { type NameRule, sameTableName, tableNameKey } from '../../sql/table-names';
import { RESERVED_WORDS } from '../../sql/vocabulary';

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

/** What follows these is a type, a character set, a collation or an escape. */
const BEFORE_KEYWORD = /^(AS|USING|COLLATE|CHARSET|SET|IS)$/;
const TAKES_A_UNIT = /^(EXTRACT|TIMESTAMPDIFF|TIMESTAMPADD|GET_FORMAT)$/;
const VALUE_WORDS = /^(NULL|TRUE|FALSE|CURRENT_\w+|LOCALTIME\w*|UTC_\w+)$/;

function endsAnOperand(token: Token | undefined): boolean {
  if (token?.kind === 'word')
    return VALUE_WORDS.test(token.upper) || !(RESERVED_WORDS.has(token.upper) || token.upper === 'ESCAPE');
  return token !== undefined && (token.kind !== 'symbol' || token.text === ')');
}

/** A bare word may be a keyword, a function, or a unit as in `INTERVAL 1 day`. */
function isColumn(tokens: readonly Token[], index: number): boolean {
  const [previous, token, next] = [tokens[index - 1], tokens[index], tokens[index + 1]];
  if (token?.kind !== 'word') return token?.kind === 'identifier';
  if (RESERVED_WORDS.has(token.upper) || next?.text === '(' || next?.kind === 'string') return false;
  if (endsAnOperand(previous) || BEFORE_KEYWORD.test(previous?.upper ?? '')) return false;
  return !(previous?.text === '(' && TAKES_A_UNIT.test(tokens[index - 2]?.upper ?? ''));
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
    isColumn(tokens, index) ? replacement(tokenValue(token).toLowerCase()) : undefined,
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
      return renamed === undefined || token.kind === 'word' ? renamed : quoteId(renamed);
    }
    return undefined;
  });
}

/** Drops `database.` before names, so that a definition works in a database of any name. */
export function withoutDatabase(
  sql: string,
  database: string,
  sqlMode: string | undefined,
  isTable: boolean,
  rule: NameRule = {},
): string {
  if (!tableNameKey(rule, sql).includes(tableNameKey(rule, database.split('`')[0] ?? ''))) return sql;
  let dot = -1;
  return rewriteTokens(sql, sqlMode, (token, index, tokens) => {
    if (index === dot) return '';
    const previous = tokens[index - 1]?.upper ?? '';
    if (
      !isName(token) ||
      !sameTableName(rule, tokenValue(token), database) ||
      tokens[index + 1]?.text !== '.' ||
      previous === '.'
    ) {
      return undefined;
    }
    // Where a table has the database's name, `blog.title` may be a column of that table.
    const certain = tokens[index + 3]?.text === '.' || tokens[index + 3]?.text === '(' || BEFORE_TABLE.has(previous);
    if (isTable && !certain) return undefined;
    dot = index + 1;
    return '';
  });
}

import { AppError } from '../base/error';
import { commaSeparated } from './comma-separated';
import { type LexOptions, type Token, tokenize, tokenValue } from './lexer';

/** Session variables that change how data is read or shown, and nothing else. */
const HARMLESS_VARIABLES = new Set(
  `AUTOCOMMIT BIG_TABLES CHARACTER_SET_RESULTS COLLATION_CONNECTION CTE_MAX_RECURSION_DEPTH DIV_PRECISION_INCREMENT
  EXPLAIN_FORMAT FOREIGN_KEY_CHECKS GROUP_CONCAT_MAX_LEN INFORMATION_SCHEMA_STATS_EXPIRY INNODB_LOCK_WAIT_TIMEOUT
  JOIN_BUFFER_SIZE LC_MESSAGES LC_TIME_NAMES LOCK_WAIT_TIMEOUT MAX_ERROR_COUNT MAX_EXECUTION_TIME MAX_JOIN_SIZE
  MAX_RECURSIVE_ITERATIONS MAX_SORT_LENGTH MAX_STATEMENT_TIME NET_READ_TIMEOUT NET_WRITE_TIMEOUT OPTIMIZER_SWITCH
  OPTIMIZER_TRACE PROFILING QUERY_CACHE_TYPE SORT_BUFFER_SIZE SQL_BIG_SELECTS SQL_MODE SQL_NOTES SQL_QUOTE_SHOW_CREATE
  SQL_SAFE_UPDATES SQL_SELECT_LIMIT TIME_ZONE TMP_TABLE_SIZE TRANSACTION_ISOLATION TX_ISOLATION UNIQUE_CHECKS
  SHOW_GIPK_IN_CREATE_TABLE_AND_INFORMATION_SCHEMA WAIT_TIMEOUT`.split(/\s+/),
);

/** In other character sets a quote or a backslash can be half of a character, and we would misread the text. */
const PLAIN_CHARSETS = /^(?:utf8(?:mb[34])?|latin1|ascii|binary)$/i;

const QUERIES = new Set(['SELECT', 'WITH', 'TABLE', 'VALUES', '(']);
const ALWAYS = new Set(['SHOW', 'USE', 'HELP', 'CHECKSUM', 'COMMIT', 'ROLLBACK', 'SAVEPOINT', 'RELEASE', 'UNLOCK']);
const WRITING_WORDS = new Set(['UPDATE', 'DELETE', 'INSERT', 'REPLACE']);
const SEQUENCE_WRITERS = new Set(['NEXTVAL', 'SETVAL']);

function words(tokens: readonly Token[]): string {
  return tokens.map(({ kind, upper }) => (kind === 'word' || kind === 'symbol' ? upper : '?')).join(' ');
}

function queryRefusal(tokens: readonly Token[]): string | null {
  for (const [index, { kind, upper }] of tokens.entries()) {
    if (kind !== 'word' || tokens[index - 1]?.text === '.') continue;
    const [previous, next] = [tokens[index - 1]?.upper, tokens[index + 1]?.upper];
    if (upper === 'INTO' && (next === 'OUTFILE' || next === 'DUMPFILE')) return `INTO ${next}`;
    // INSERT() and REPLACE() are string functions.
    const isFunction = next === '(' && (upper === 'INSERT' || upper === 'REPLACE');
    if (WRITING_WORDS.has(upper) && !isFunction) return previous === 'FOR' ? `FOR ${upper}` : upper;
    if ((SEQUENCE_WRITERS.has(upper) && next === '(') || (previous === 'NEXT' && upper === 'VALUE')) {
      return 'Advancing a sequence';
    }
  }
  return null;
}

function assignmentRefusal(tokens: readonly Token[]): string | null {
  const [target, value] = /^(?:SESSION|LOCAL)$/.test(tokens[0]?.upper ?? '') ? tokens.slice(1, 3) : tokens;
  if (!target) return 'This SET';
  if (target.upper === 'NAMES') return value && PLAIN_CHARSETS.test(tokenValue(value)) ? null : 'This character set';
  if (/^@(?!@)/.test(target.text)) return null;
  const name = tokenValue(target)
    .toUpperCase()
    .replace(/^@@(?:SESSION\.|LOCAL\.)?/, '');
  return HARMLESS_VARIABLES.has(name) ? null : `SET ${name}`;
}

function assignmentsRefusal(tokens: readonly Token[]): string | null {
  return commaSeparated(tokens).map(assignmentRefusal).find(Boolean) ?? queryRefusal(tokens);
}

function setRefusal(rest: readonly Token[]): string | null {
  const opening = words(rest.slice(0, 12));
  if (/^(?:SESSION )?TRANSACTION /.test(opening)) return opening.includes('WRITE') ? 'READ WRITE' : null;
  if (rest[0]?.upper !== 'STATEMENT') return assignmentsRefusal(rest);
  const end = rest.findIndex(({ upper }) => upper === 'FOR');
  const inner = rest.slice(end + 1);
  if (end < 0 || inner[0]?.upper === 'SET') return 'SET STATEMENT';
  return assignmentsRefusal(rest.slice(1, end)) ?? statementRefusal(inner);
}

function statementRefusal(tokens: readonly Token[]): string | null {
  const [first, ...rest] = tokens;
  if (!first || ALWAYS.has(first.upper)) return null;
  if (QUERIES.has(first.upper) || first.upper === 'DO') return queryRefusal(tokens);
  switch (first.upper) {
    case 'SET':
      return setRefusal(rest);
    case 'EXPLAIN':
    case 'DESCRIBE':
    case 'DESC':
      // EXPLAIN ANALYZE runs its statement.
      return rest.some(({ upper }) => upper === 'ANALYZE') ? queryRefusal(rest) : null;
    case 'ANALYZE':
      // MariaDB's ANALYZE runs its statement too, and ANALYZE TABLE stores statistics.
      return /^(?:FORMAT = \S+ )?(?:SELECT|WITH|\()/.test(words(rest.slice(0, 4))) ? queryRefusal(rest) : 'ANALYZE';
    case 'BEGIN':
      return /^(?:WORK)?$/.test(words(rest)) ? null : 'A compound statement';
    case 'START':
      if (rest[0]?.upper !== 'TRANSACTION') return 'START';
      return rest.some(({ upper }) => upper === 'WRITE') ? 'READ WRITE' : null;
    case 'LOCK':
      // MySQL's backup lock stops every other connection's schema changes.
      if (rest[0]?.upper === 'INSTANCE') return 'LOCK INSTANCE';
      return rest.some(({ upper }) => upper === 'WRITE') ? 'A write lock' : null;
    default:
      return first.kind === 'word' ? first.upper : 'This statement';
  }
}

function refusal(sql: string, options: LexOptions): string | null {
  const tokens = tokenize(sql, options);
  while (tokens.at(-1)?.text === ';') tokens.pop();
  return statementRefusal(tokens) ?? (tokens.some(({ text }) => text === ';') ? 'A second statement' : null);
}

/**
 * What keeps a statement off the read-only allow-list, or null if it is on it. A read-only session alone would not do:
 * on MariaDB `SET STATEMENT tx_read_only=0 FOR INSERT` writes, and so does a procedure that clears the flag.
 */
export function readOnlyRefusal(sql: string, options: LexOptions = {}): string | null {
  // The text must be harmless whether or not the server runs its version comments.
  const asServer = options.flavor && sql.includes('/*') ? refusal(sql, options) : null;
  return asServer ?? refusal(sql, { mode: options.mode });
}

export const READ_ONLY_HINT = 'To make changes, connect with read-only mode turned off.';

export function assertReadOnly(sql: string, options: LexOptions = {}): void {
  const refused = readOnlyRefusal(sql, options);
  if (!refused) return;
  throw new AppError('read-only', `${refused} is not allowed on a read-only connection, so it was not sent.`, {
    hint: READ_ONLY_HINT,
  });
}

import { tokenize } from './lexer';
import type { SqlMode } from './quote';

/** Tested on the raw text, so that a secret inside a prepared statement's string or a comment is caught too. */
const SECRET_HINT =
  /identified|(?:password|passwd|pwd|secret|token|api_?key)(?:_hash)?\b|authentication_string|(?:en|de)(?:crypt|code)\s*\(|\bconnection\s*=?\s*['"]|:\/\/[^\s/]*@/i;
const MASK = "'***'";

export function mayHoldSecret(sql: string): boolean {
  return SECRET_HINT.test(sql);
}

/** The statement without its comments and with every value masked. Account names stay. */
export function maskValues(sql: string, mode: SqlMode): string {
  const tokens = tokenize(sql, { mode, comments: true });
  const identifies = tokens.some((token) => token.upper === 'IDENTIFIED');
  let text = '';
  let copied = 0;
  for (const [index, token] of tokens.entries()) {
    const { kind } = token;
    const previous = tokens[index - 1];
    const isAccount = kind === 'string' && (tokens[index + 1]?.text.startsWith('@') || previous?.text === '@');
    // People forget the quotes, and the failed statement is recorded too.
    const isBarePassword = identifies && previous?.upper === 'BY';
    if (isBarePassword && kind !== 'string') return `${text}${sql.slice(copied, token.start)}${MASK}`;
    const isValue = kind === 'string' || kind === 'hex' || (kind === 'number' && previous?.upper !== 'LIMIT');
    if (kind !== 'comment' && (!isValue || isAccount)) continue;
    text += sql.slice(copied, token.start) + (kind === 'comment' ? '' : MASK);
    copied = token.end;
  }
  return text + sql.slice(copied);
}

/** The statement as it may be shown or kept: masked only if it may hold a secret. */
export function withoutSecrets(sql: string, mode: SqlMode): string {
  return mayHoldSecret(sql) ? maskValues(sql, mode) : sql;
}

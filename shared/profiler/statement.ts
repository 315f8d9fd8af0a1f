import { AppError } from '../base/error';
import { type LexOptions, tokenize } from '../sql/lexer';
import { splitStatements } from '../sql/splitter';
import { FUNCTIONS } from '../sql/vocabulary';

/** None of these can commit, so a rollback takes back what they wrote. */
const VERBS = new Set(['SELECT', 'WITH', 'TABLE', '(', 'INSERT', 'REPLACE', 'UPDATE', 'DELETE']);

/** The one statement of `text`, without its delimiter. Throws unless it can be executed and taken back. */
export function soleStatement(text: string, options: LexOptions): string {
  const [statement, second] = splitStatements(text, options.mode);
  const tokens = tokenize(statement?.sql ?? '', options);
  if (!statement || second || tokens.some(({ upper }) => upper === ';'))
    throw new AppError('no-statement', 'A profile is of one statement.', { hint: 'Select just one.' });
  if (!VERBS.has(tokens[0]?.upper ?? '')) {
    throw new AppError('not-profilable', 'Only a SELECT, INSERT, REPLACE, UPDATE or DELETE can be profiled.', {
      hint: 'Other statements may commit, and could not be rolled back. Of a procedure, profile the statements inside.',
    });
  }
  if (tokens.some(({ upper }, at) => upper === 'INTO' && /^(OUT|DUMP)FILE$/.test(tokens[at + 1]?.upper ?? '')))
    throw new AppError('not-profilable', 'This statement would leave a file on the server.', {
      hint: 'Remove its INTO.',
    });
  return statement.sql;
}

/** Makes performance_schema's summary of a statement runnable: each value that it left out becomes a parameter. */
export function statementFromDigest(digest: string): string {
  const tokens = tokenize(digest);
  let count = 0;
  let sql = '';
  for (let at = 0; at < tokens.length; at++) {
    const [previous, token] = [tokens[at - 1], tokens[at]];
    if (!token) break;
    const isList = previous?.text === '(' && digest.startsWith('...', token.start);
    if (isList) at += 2;
    // `COUNT (` is not the function that `COUNT(` is.
    const isCall = token.text === '(' && FUNCTIONS.has(previous?.upper ?? '');
    const isTight = isCall || /^[.,)]$/.test(token.text) || /^[.(]$/.test(previous?.text ?? '');
    if (previous && !isTight && previous.end < token.start) sql += ' ';
    sql += isList || token.text === '?' ? `:value${++count}` : token.text;
  }
  return sql;
}

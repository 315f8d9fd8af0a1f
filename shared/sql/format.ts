import { formatDialect, mariadb } from 'sql-formatter';
import { isName, tokenize } from './lexer';
import type { SqlMode } from './quote';
import { splitStatements } from './splitter';
import { FUNCTIONS } from './vocabulary';

/** The formatter's parser needs seconds beyond this. */
const MAX_STATEMENT_LENGTH = 50_000;

/** All that the server reads: the tokens, and the places where a space between two would matter. */
function meaningOf(sql: string, mode: SqlMode): string {
  const tokens = tokenize(sql, { mode, comments: true });
  const parts = tokens.map((token, index) => {
    const next = tokens[index + 1];
    const sensitive =
      token.text === '@' || next?.text.startsWith('@')
        ? !isName(token) && token.kind !== 'symbol'
        : FUNCTIONS.has(token.upper) && next?.text === '(';
    const text = token.kind === 'comment' ? token.text.replace(/\s+/g, '') : token.text;
    return sensitive && token.upper !== 'IF' && next?.start === token.end ? `${text}\x01` : text;
  });
  return parts.join('\0');
}

function formatStatement(sql: string, mode: SqlMode): string | undefined {
  if (sql.length > MAX_STATEMENT_LENGTH) return undefined;
  try {
    // Case is left alone: a table's name may look like a keyword, and its case counts.
    const formatted = formatDialect(sql, { dialect: mariadb, paramTypes: { named: [':'] } });
    return meaningOf(formatted, mode) === meaningOf(sql, mode) ? formatted : undefined;
  } catch {
    return undefined;
  }
}

/** Changes white space only. A statement that cannot be laid out with its meaning intact is left as it is. */
export function formatScript(script: string, mode: SqlMode): { text: string; skipped: number } {
  let text = '';
  let copied = 0;
  let skipped = 0;
  for (const { sql, start, end } of splitStatements(script, mode)) {
    const formatted = formatStatement(sql, mode);
    if (formatted === undefined) skipped++;
    text += script.slice(copied, start).replace(/^;[ \t]*$/, ';\n\n') + (formatted ?? sql);
    copied = end;
  }
  return { text: text + script.slice(copied), skipped };
}

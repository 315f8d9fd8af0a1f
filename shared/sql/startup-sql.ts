import { tokenize } from './lexer';
import { readOnlyRefusal } from './read-only';
import { splitStatements } from './splitter';
import { isPlainRead } from './statement-facts';

const BEYOND_SESSION = /^(?:@@)?(?:GLOBAL|PERSIST|PERSIST_ONLY)(?:\.|$)/i;
const NOT_SETTINGS = new Set(['PASSWORD', 'DEFAULT', 'STATEMENT', 'RESOURCE']);

function staysInSession(sql: string): boolean {
  const tokens = tokenize(sql);
  const [first = '', second = ''] = tokens.map(({ upper }) => upper);
  if (first === 'SET') {
    const targets = tokens.filter((_, index) => index === 1 || tokens[index - 1]?.text === ',');
    return (
      !targets.some(({ text }) => BEYOND_SESSION.test(text) || /^password$/i.test(text)) && !NOT_SETTINGS.has(second)
    );
  }
  return first === 'USE' || (first === 'CREATE' && second === 'TEMPORARY') || isPlainRead(sql, {});
}

/** Why this cannot be a connection's start-up SQL. It runs unasked at every reconnect, so it may change only the session. */
export function startupProblem(script: string, readOnly: boolean): string | undefined {
  for (const { sql, line } of splitStatements(script)) {
    if (!staysInSession(sql)) {
      return `Line ${line} of the start-up SQL would change more than the session. Use SET, USE, SELECT or CREATE TEMPORARY TABLE.`;
    }
    const refused = readOnly && readOnlyRefusal(sql);
    if (refused) return `Line ${line} of the start-up SQL: ${refused} is not allowed on a read-only connection.`;
  }
  return undefined;
}

import { parseSqlMode, type SqlMode } from '../../sql/quote';
import type { DumpStatement } from './dump-statement';

/**
 * Whether a statement can share a request with its neighbours. Only the server knows where a `last` one ends, or how
 * it will read quotes afterwards. One that goes `alone` may give any number of results.
 */
export type Travel = 'together' | 'last' | 'alone';

const ONE_RESULT = /^(?:SET|CREATE|ALTER|DROP|RENAME|TRUNCATE|USE|LOCK|UNLOCK|START|COMMIT|DO|GRANT|REVOKE)$/;
const WRITES = /^(?:INSERT|REPLACE|UPDATE|DELETE)$/;
const PROGRAM = /^(?:trigger|procedure|function|event)$/;
const LOOKS_BACK = /^(?:ROW_COUNT|FOUND_ROWS|DIAGNOSTICS|WARNINGS|@@(?:session\.)?(?:warning|error)_count)$/i;

function mayChangeReading(statement: DumpStatement, mode: SqlMode): boolean {
  const { tokens } = statement;
  return tokens.some((token, at) => {
    if (!/sql_mode/i.test(token.text) || !/^:?=$/.test(tokens[at + 1]?.text ?? '') || /^@\w/.test(token.text))
      return false;
    const [value, next] = tokens.slice(at + 2);
    if (value?.kind !== 'string' || (next && next.text !== ',')) return true;
    const text = statement.nameOf(value);
    // ORACLE and other combinations turn ANSI_QUOTES on.
    const isPlain = !/ANSI|ORACLE|DB2|MAXDB|MSSQL|POSTGRESQL/i.test(text) && !mode.ansiQuotes;
    return !isPlain || parseSqlMode(text).noBackslashEscapes !== mode.noBackslashEscapes;
  });
}

export function travelOf(statement: DumpStatement, mode: SqlMode): Travel {
  const { verb, topic, tokens } = statement;
  if (!ONE_RESULT.test(verb) && !WRITES.test(verb)) return 'alone';
  if (PROGRAM.test(topic) && verb !== 'DROP') return 'last';
  if (tokens.some(({ text }) => text === ';')) return 'alone';
  if (verb !== 'SET') return 'together';
  if (tokens[1]?.upper === 'STATEMENT') return 'alone';
  return mayChangeReading(statement, mode) ? 'last' : 'together';
}

/** It asks what the statement before it did, so nothing of ours may come between them. */
export function looksBack({ topic, tokens }: DumpStatement): boolean {
  return !PROGRAM.test(topic) && tokens.some(({ text }) => LOOKS_BACK.test(text));
}

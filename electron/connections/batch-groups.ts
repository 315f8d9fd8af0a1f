import type { Statement } from './protocol/wire';

/** Well under the smallest max_allowed_packet in common use, even at three bytes a character. */
const GROUP_LENGTH = 256 * 1024;

/**
 * Statements that give exactly one result and leave alone the way that the next is read.
 * SET can change the character set, and CALL gives any number of results.
 */
const JOINABLE = /^\s*(?:select|show|insert|replace|update|delete|create|alter|drop|rename|truncate|use|do)\b/i;

/** The server reads each statement in the mode that the one before it has left. We would not. */
const SETS_MODE = /^\s*set\s+(?:@\w+ = @@sql_mode, )?sql_mode = (?!.*(?:names|char|;))/is;
/** MySQL would store what separates it from the next statement as part of its body. */
const STORES_PROGRAM = /^\s*(?:create|alter)\s+(?!table\b).*?\b(?:trigger|procedure|function|event)\b/is;

function isJoinable(statement: Statement, acrossModes: boolean): statement is string {
  if (typeof statement !== 'string' || statement.trimEnd().endsWith(';') || STORES_PROGRAM.test(statement))
    return false;
  return JOINABLE.test(statement) || (acrossModes && SETS_MODE.test(statement));
}

/** Divides statements, in order, into the runs that can share one request. `acrossModes` is for text that we need not read. */
export function groupForBatch(statements: readonly Statement[], acrossModes = false): Statement[][] {
  const groups: Statement[][] = [];
  let room = 0;
  for (const statement of statements) {
    const joinable = isJoinable(statement, acrossModes);
    if (joinable && statement.length < room) groups.at(-1)?.push(statement);
    else {
      groups.push([statement]);
      room = joinable ? GROUP_LENGTH : 0;
    }
    room -= statement.length;
  }
  return groups;
}

/** Whether text that is not ours can share a request and still be read as it would be alone: as one statement. */
export function isSurelySingle(sql: string): boolean {
  return sql.length < GROUP_LENGTH && JOINABLE.test(sql) && !STORES_PROGRAM.test(sql) && !/;\s*\S/.test(sql);
}

export function joinStatements(statements: readonly Statement[]): Statement {
  return statements.every((sql) => typeof sql === 'string')
    ? statements.join('\n;')
    : Buffer.concat(statements.flatMap((sql) => [Buffer.from('\n;'), Buffer.from(sql)]).slice(1));
}

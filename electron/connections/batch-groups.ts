/** Well under the smallest max_allowed_packet in common use, even at three bytes a character. */
const GROUP_LENGTH = 256 * 1024;

/**
 * Statements that give exactly one result and leave alone the way that the next is read.
 * SET can change the character set, and CALL gives any number of results.
 */
const JOINABLE = /^\s*(?:select|show|insert|replace|update|delete|create|alter|drop|rename|truncate|use|do)\b/i;

function isJoinable(statement: string | Uint8Array): statement is string {
  return typeof statement === 'string' && JOINABLE.test(statement) && !statement.trimEnd().endsWith(';');
}

/** Divides statements, in order, into the runs that can share one request. */
export function groupForBatch(statements: readonly (string | Uint8Array)[]): (string | Uint8Array)[][] {
  const groups: (string | Uint8Array)[][] = [];
  let room = 0;
  for (const statement of statements) {
    const joinable = isJoinable(statement);
    if (joinable && statement.length < room) groups.at(-1)?.push(statement);
    else {
      groups.push([statement]);
      room = joinable ? GROUP_LENGTH : 0;
    }
    room -= statement.length;
  }
  return groups;
}

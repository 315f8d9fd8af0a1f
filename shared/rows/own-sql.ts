import type { Token } from '../sql/lexer';

/** Whether the user's own SQL could end the brackets, or the statement, that it is put in. */
export function leavesItsBrackets(tokens: readonly Token[]): boolean {
  let depth = 0;
  const escapes = tokens.some(({ text, unterminated }) => {
    if (text === '(') depth++;
    if (text === ')') depth--;
    return depth < 0 || text === ';' || unterminated;
  });
  return escapes || depth !== 0;
}

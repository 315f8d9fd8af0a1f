import type { Token } from './lexer';

/** The runs of tokens between the commas that stand outside parentheses. */
export function commaSeparated(tokens: readonly Token[]): Token[][] {
  const runs: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (token.text === ',' && depth <= 0) runs.push([]);
    else runs.at(-1)?.push(token);
  }
  return runs;
}

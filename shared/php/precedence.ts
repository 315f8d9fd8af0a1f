import type { Node } from './ast';

// php-parser groups operators as PHP 7 did, and misplaces casts and `and` after `?:`. So each run of operators
// with no brackets in it is laid out flat again, and regrouped by PHP 8's table.

/** Loosest first. Prefix operators go by their kind of node. */
const LEVELS = [
  'or',
  'xor',
  'and',
  'print',
  'assign',
  'retif',
  '??',
  '||',
  '&&',
  '|',
  '^',
  '&',
  '== != <> === !== <=>',
  '< <= > >=',
  '.',
  '<< >>',
  '+ -',
  '* / %',
  '!',
  'instanceof',
  'unary cast silent',
  '**',
];
const LEVEL = new Map(LEVELS.flatMap((names, level) => names.split(' ').map((name) => [name, level])));
const RIGHT_TO_LEFT = ['**', '??'];

/** The fields that hold an operator's operands. */
const OPERANDS: Record<string, { before?: string; after: string }> = {
  bin: { before: 'left', after: 'right' },
  retif: { before: 'test', after: 'falseExpr' },
  unary: { after: 'what' },
  cast: { after: 'expr' },
  silent: { after: 'expr' },
  assign: { after: 'right' },
  print: { after: 'expression' },
};

type Loose = { kind: string; type?: string; parenthesizedExpression?: boolean; regrouped?: boolean } & Record<
  string,
  unknown
>;
type Token = { node: Loose; before?: string; after?: string };

function nameOf({ kind, type = '' }: Loose): string {
  return kind === 'bin' || type === '!' ? type.toLowerCase() : kind;
}

function flatten(node: Loose, tokens: Token[]): void {
  const operands = node.parenthesizedExpression ? undefined : OPERANDS[node.kind];
  if (operands?.before) flatten(node[operands.before] as Loose, tokens);
  tokens.push({ node, ...operands });
  if (operands) flatten(node[operands.after] as Loose, tokens);
}

/** Rewrites, in place, the expression that `root` is the top of. */
export function regroup(root: Node): void {
  const top = root as unknown as Loose;
  if (top.regrouped || !OPERANDS[top.kind]) return;
  const tokens: Token[] = [];
  flatten({ ...top, parenthesizedExpression: false }, tokens);
  let at = 0;

  function complete({ node, after = '' }: Token, fields: object): Loose {
    const name = nameOf(node);
    const operand = read((LEVEL.get(name) ?? 0) + (RIGHT_TO_LEFT.includes(name) ? 0 : 1));
    return { ...node, ...fields, [after]: operand, regrouped: true };
  }

  function read(loosest: number): Loose {
    const first = tokens[at++] as Token;
    let left = first.after ? complete(first, {}) : first.node;
    for (let next = tokens[at]; next && (LEVEL.get(nameOf(next.node)) ?? 0) >= loosest; next = tokens[at]) {
      at++;
      left = complete(next, { [next.before ?? '']: left });
    }
    return left;
  }

  const rebuilt = read(0);
  for (const key of Object.keys(top)) delete top[key];
  Object.assign(top, rebuilt);
}

import { type Column, familyOf, findNamed, type Table } from '@shared/schema/model';
import { isName, type Token, tokenize, tokenValue } from '@shared/sql/lexer';

/** A condition of the form `column = expression`, whose column the server can work out. */
export interface Equation {
  readonly column: Column;
  readonly expression: string;
}

const SOLVABLE = ['integer', 'decimal', 'char', 'temporal'];

/** The tokens outside any parentheses, but for those that enclose the whole. */
function outermost(tokens: readonly Token[]): { whole: readonly Token[]; outer: Token[] } {
  let depth = 0;
  const outer = tokens.filter(({ text }) => {
    depth += Number(text === '(') - Number(text === ')');
    return depth === 0 && text !== ')';
  });
  return outer.length === 0 && tokens.length > 2 ? outermost(tokens.slice(1, -1)) : { whole: tokens, outer };
}

export function equationOf(table: Table, sql: string): Equation | undefined {
  const { whole, outer } = outermost(tokenize(sql));
  const [sign, ...others] = outer.filter(({ upper }) => ['=', 'AND', 'OR', 'XOR', 'CASE'].includes(upper));
  if (sign?.text !== '=' || others.length > 0) return undefined;
  const [left, right] = [whole.slice(0, whole.indexOf(sign)), whole.slice(whole.indexOf(sign) + 1)];
  const [[name], rest] = left.length === 1 && isName(left[0]) ? [left, right] : [right.length === 1 ? right : [], left];
  const column = isName(name) ? findNamed(table.columns, tokenValue(name)) : undefined;
  if (!column || !SOLVABLE.includes(familyOf(column.type.name))) return undefined;
  return { column, expression: sql.slice(rest[0]?.start, rest.at(-1)?.end) };
}

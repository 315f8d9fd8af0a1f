import { tokenValue } from '../sql/lexer';
import { SQL_NUMBER } from '../sql/parameters';
import { quoteString, type SqlMode } from '../sql/quote';
import { allOf, type Condition, type Group, OPERATORS, type Operand, type Query, type Test } from './model';
import { has, insideOf, LOOSER_THAN_VALUE, listOf, type Pieces, says, splitAt } from './pieces';

/** A longer list of values or rows is easier to edit as text than as fields. */
export const LONGEST_LIST = 50;

export interface Reader {
  mode: SqlMode;
  /** The pieces as they were written. Fails when there are none. */
  text(pieces: Pieces): string;
  /** A SELECT in parentheses, if the builder can show it. */
  subquery(pieces: Pieces): Query | undefined;
}

export function isSelect(pieces: Pieces): boolean {
  return has(pieces, ['SELECT', 'TABLE']) || (pieces[0]?.upper === 'VALUES' && pieces[1]?.upper === 'ROW');
}

export function readOperand(reader: Reader, pieces: Pieces): Operand {
  const text = reader.text(pieces);
  const [first] = pieces;
  if (first?.kind === 'string' && pieces.length === 1) {
    const value = tokenValue(first, reader.mode);
    // Monaco and a one-line field would change a line end, so such a value stays as SQL.
    if (!/[\r\n]/.test(value) && (!text.includes('\\') || quoteString(value, reader.mode) === text))
      return { kind: 'text', text: value };
  }
  if (SQL_NUMBER.test(text)) return { kind: 'number', text };
  const query = reader.subquery(pieces);
  return query ? { kind: 'query', query } : { kind: 'sql', text };
}

function isValue(pieces: Pieces): boolean {
  return pieces.length > 0 && !has(pieces, [...LOOSER_THAN_VALUE, 'ESCAPE']);
}

function readTest(reader: Reader, pieces: Pieces): Test | undefined {
  const at = pieces.findIndex(({ upper }) => upper === 'EXISTS' || LOOSER_THAN_VALUE.includes(upper));
  const operator = pieces[at]?.upper === '!=' ? '<>' : OPERATORS.find((phrase) => says(pieces, at, phrase));
  if (!operator || operator.endsWith('EXISTS') !== (at === 0)) return undefined;
  const rest = pieces.slice(at + operator.split(' ').length);
  const left = at === 0 ? '' : reader.text(pieces.slice(0, at));
  const test = (right: Operand[]): Test => ({ kind: 'test', left, operator, right });
  const values = (parts: Pieces[]): Test | undefined =>
    parts.length <= LONGEST_LIST && parts.every(isValue)
      ? test(parts.map((part) => readOperand(reader, part)))
      : undefined;

  if (operator.endsWith('NULL')) return rest.length === 0 ? test([]) : undefined;
  if (operator.endsWith('BETWEEN')) {
    const ends = splitAt(rest, ({ upper }) => upper === 'AND');
    return ends.length === 2 ? values(ends) : undefined;
  }
  if (!/(IN|EXISTS)$/.test(operator)) return values([rest]);
  const query = reader.subquery(rest);
  if (query) return test([{ kind: 'query', query }]);
  const inside = insideOf(rest);
  if (!inside || at === 0 || isSelect(inside) || insideOf(inside) || has(inside, ['UNION'])) return undefined;
  return values(listOf(inside));
}

function splitAtAnd(pieces: Pieces): Pieces[] {
  let betweens = 0;
  return splitAt(pieces, ({ upper }) => {
    if (upper === 'BETWEEN') betweens++;
    if (upper !== 'AND' || betweens === 0) return upper === 'AND' || upper === '&&';
    betweens--;
    return false;
  });
}

function readCondition(reader: Reader, pieces: Pieces): Condition {
  const asText: Condition = { kind: 'sql', text: reader.text(pieces) };
  if (has(pieces, ['XOR', '||', ':='])) return asText;
  const alternatives = splitAt(pieces, ({ upper }) => upper === 'OR');
  const parts = alternatives.length > 1 ? alternatives : splitAtAnd(pieces);
  if (parts.length > 1) {
    const items = parts.map((part) => readCondition(reader, part));
    return { ...allOf(...items), joiner: alternatives.length > 1 ? 'OR' : 'AND' };
  }
  const negated = pieces[0]?.upper === 'NOT';
  const inside = insideOf(pieces.slice(negated ? 1 : 0));
  if (!inside || isSelect(inside) || has(inside, [',', 'UNION'])) return readTest(reader, pieces) ?? asText;
  const condition = readCondition(reader, inside);
  if (!negated) return condition;
  return { ...(condition.kind === 'group' && !condition.negated ? condition : allOf(condition)), negated };
}

export function readConditions(reader: Reader, pieces: Pieces | undefined): Group {
  if (!pieces) return allOf();
  const condition = readCondition(reader, pieces);
  return condition.kind === 'group' ? condition : allOf(condition);
}

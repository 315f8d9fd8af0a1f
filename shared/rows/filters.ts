import { z } from 'zod';
import { AppError } from '../base/error';
import { tokenize } from '../sql/lexer';
import { escapeLike, quoteId, quoteString } from '../sql/quote';
import { comparableLiteral, type Dialect } from './cell';
import { columnNamed, type TableFacts } from './table-facts';

export const OPERATORS = [
  '=',
  '≠',
  '<',
  '≤',
  '>',
  '≥',
  'contains',
  'starts with',
  'ends with',
  'is one of',
  'is NULL',
  'is not NULL',
] as const;

export const Filter = z.strictObject({ column: z.string(), operator: z.enum(OPERATORS), value: z.string() });
export type Filter = z.infer<typeof Filter>;

/** Which rows of a table: all the filters, and a condition in the user's own SQL. */
export const RowChoice = z.strictObject({ filters: z.array(Filter).max(100), where: z.string() });
export type RowChoice = z.infer<typeof RowChoice>;

export function takesValue(operator: Filter['operator']): boolean {
  return operator !== 'is NULL' && operator !== 'is not NULL';
}

function filterSql({ column: name, operator, value }: Filter, facts: TableFacts, dialect: Dialect): string {
  const column = columnNamed(facts, name);
  // MySQL would take the value for a JSON string, which no object or array equals.
  const id = column.kind === 'json' ? `CAST(${quoteId(column.name)} AS CHAR)` : quoteId(column.name);
  const literal = (text: string): string => comparableLiteral(column, text, dialect);
  const like = (before: string, after: string): string =>
    `${id} LIKE ${quoteString(before + escapeLike(value) + after, dialect.mode)} ESCAPE '!'`;
  switch (operator) {
    case 'is NULL':
      // `IS NULL` also matches the zero date in a NOT NULL column.
      return `${id} <=> NULL`;
    case 'is not NULL':
      return `${id} IS NOT NULL`;
    case 'contains':
      return like('%', '%');
    case 'starts with':
      return like('', '%');
    case 'ends with':
      return like('%', '');
    case 'is one of':
      return `${id} IN (${value
        .split(',')
        .map((item) => literal(item.trim()))
        .join(', ')})`;
    case '≠':
      return `NOT (${id} <=> ${literal(value)})`;
    default:
      return `${id} ${operator.replace('≤', '<=').replace('≥', '>=')} ${literal(value)}`;
  }
}

/** Rows that a UNION smuggled in would be edited as if they were the table's, so the text must stay in its brackets. */
function ownCondition(where: string, dialect: Dialect): string[] {
  const tokens = tokenize(where, dialect);
  const body = tokens.slice(tokens[0]?.upper === 'WHERE' ? 1 : 0, tokens.at(-1)?.text === ';' ? -1 : undefined);
  const [first, last] = [body[0], body.at(-1)];
  if (!first || !last) return [];
  let depth = 0;
  const escapes = body.some(({ text, unterminated }) => {
    if (text === '(') depth++;
    if (text === ')') depth--;
    return depth < 0 || text === ';' || unterminated;
  });
  if (!escapes && depth === 0) return [`(${where.slice(first.start, last.end)})`];
  throw new AppError('bad-condition', 'The condition has an unmatched bracket or quote, or a semicolon.', {
    hint: "Write what would follow WHERE, such as status = 'open' AND id > 10.",
  });
}

export function conditionsOf({ filters, where }: RowChoice, facts: TableFacts, dialect: Dialect): string[] {
  return [...filters.map((filter) => filterSql(filter, facts, dialect)), ...ownCondition(where, dialect)];
}

export function whereClause(conditions: readonly string[]): string {
  return conditions.length > 0 ? `\nWHERE ${conditions.join('\n  AND ')}` : '';
}

import { z } from 'zod';
import { AppError } from '../base/error';
import { tokenize } from '../sql/lexer';
import { escapeLike, quoteId, quoteString } from '../sql/quote';
import { binaryReadings, paddedLength, readBinary } from './binary-forms';
import { columnLabels, comparableLiteral, type Dialect } from './cell';
import { leavesItsBrackets } from './own-sql';
import type { Sheet } from './sheet';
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

/** The filter that keeps the rows with this cell's value, if it has one. */
export function filterForCell(sheet: Sheet, row: number, index: number): Filter | undefined {
  const [column = '', look = {}, cell] = [
    columnLabels(sheet.columns)[index],
    sheet.columns[index],
    sheet.value(row, index),
  ];
  if (cell === null) return { column, operator: 'is NULL', value: '' };
  if (typeof cell !== 'string') return undefined;
  // A binary value is given as it is shown, unless that would be read as other bytes.
  const shown = readBinary(look, cell);
  const meansTheCell = shown !== undefined && binaryReadings(shown, sheet.columns[index]?.paddedTo).includes(cell);
  return { column, operator: '=', value: meansTheCell ? shown : cell };
}

function filterSql({ column: name, operator, value }: Filter, facts: TableFacts, dialect: Dialect): string {
  const column = columnNamed(facts, name);
  // MySQL would take the value for a JSON string, which no object or array equals.
  const id = column.kind === 'json' ? `CAST(${quoteId(column.name)} AS CHAR)` : quoteId(column.name);
  const literals = (text: string): string[] =>
    (column.kind === 'binary' ? binaryReadings(text, paddedLength(column.type)) : [text]).map((reading) =>
      comparableLiteral(column, reading, dialect),
    );
  const like = (before: string, after: string): string => {
    const test = (subject: string, text: string): string =>
      `${subject} LIKE ${quoteString(before + escapeLike(text) + after, dialect.mode)} ESCAPE '!'`;
    const asText = test(paddedLength(column.type) ? `TRIM(TRAILING X'00' FROM ${id})` : id, value);
    if (!column.type.endsWith('binary(16)') || !/^[\da-f-]+$/i.test(value)) return asText;
    // A part of a UUID, stored in either order.
    const swapped = `CONCAT(SUBSTR(${id}, 5, 4), SUBSTR(${id}, 3, 2), LEFT(${id}, 2), SUBSTR(${id}, 9))`;
    const digits = value.replaceAll('-', '').toUpperCase();
    const isSwapped = `HEX(${id}) REGEXP '^1(1[D-F]|2[0-3])'`;
    return `(${asText} OR ${test(`HEX(IF(${isSwapped}, ${swapped}, ${id}))`, digits)})`;
  };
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
        .flatMap((item) => literals(item.trim()))
        .join(', ')})`;
    case '≠':
      return literals(value)
        .map((literal) => `NOT (${id} <=> ${literal})`)
        .join(' AND ');
    default: {
      const [first, ...others] = literals(value);
      if (operator === '=' && others.length > 0) return `${id} IN (${[first, ...others].join(', ')})`;
      return `${id} ${operator.replace('≤', '<=').replace('≥', '>=')} ${first}`;
    }
  }
}

/** Rows that a UNION smuggled in would be edited as if they were the table's, so the text must stay in its brackets. */
function ownCondition(where: string, dialect: Dialect): string[] {
  const tokens = tokenize(where, dialect);
  const body = tokens.slice(tokens[0]?.upper === 'WHERE' ? 1 : 0, tokens.at(-1)?.text === ';' ? -1 : undefined);
  const [first, last] = [body[0], body.at(-1)];
  if (!first || !last) return [];
  if (!leavesItsBrackets(body)) return [`(${where.slice(first.start, last.end)})`];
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

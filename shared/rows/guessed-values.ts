import { assertValue } from './cell';
import type { TableEdits } from './edits';
import { type ColumnFacts, columnNamed, type TableFacts } from './table-facts';

/** A year of four digits, before a separator or at the start of a date that has none. */
const FULL_YEAR = /^(?:\d{4}\D|(?:\d{8}|\d{14})(?!\d))/;

/** What to enter instead of a text that the server would read as another value, without a warning even in strict mode. */
export function guessedValueProblem({ type, choices }: ColumnFacts, typed: string): string | undefined {
  const text = typed.trim();
  // A number would pick members by their places.
  if (choices && /^\+?\d+$/.test(text) && !choices.values.includes(text)) return 'a member by its name';
  // MariaDB's YEAR(2) shows two digits.
  if (/^year\b(?!\(2\))/.test(type))
    return /^(?:0|0000|[1-9]\d{3})$/.test(text) ? undefined : 'a year of four digits, such as 1999';
  if (/^(?:date|timestamp)/.test(type) && !FULL_YEAR.test(text))
    return 'a date that starts with a year of four digits, such as 1999-12-31';
  // 1030 would be ten and a half minutes.
  if (/^time\b/.test(type) && /^-?\d{1,5}(?:\.\d*)?$/.test(text) && Number(text) !== 0)
    return 'a time with colons, such as 10:30:00';
  return undefined;
}

export function assertNothingGuessed({ updates, inserts }: TableEdits, facts: TableFacts): void {
  for (const { column, value } of [...updates, ...inserts].flatMap(({ values }) => values)) {
    const target = columnNamed(facts, column);
    if (typeof value === 'string') assertValue(target, value, guessedValueProblem(target, value));
  }
}

import { binaryReadings, readBinary } from './binary-forms';
import { assertValue, type Cell, columnLabels, isNumeric, type ResultColumn } from './cell';
import { compareDecimals, parseDecimal } from './decimals';
import type { Filter } from './filters';
import type { Sort } from './paging';

/** An order and filters for rows that are already in the window. Columns go by their `columnLabels`. */
export interface Arrangement {
  sort: Sort[];
  filters: Filter[];
  /** Text that any cell of a row may contain. */
  search: string;
}

export const AS_RECEIVED: Arrangement = { sort: [], filters: [], search: '' };

type Order = (a: string, b: string) => number;

const TIME = /^(-?)(\d+):(\d\d):([\d.]+)$/;
const collator = new Intl.Collator('en', { sensitivity: 'accent' });
const byCode: Order = (a, b) => (a < b ? -1 : Number(a > b));

/** Doubles decide, unless they cannot tell the two apart. */
function byNumber(a: string, b: string): number {
  const rough = Number(a) - Number(b);
  if (rough || a === b) return rough || 0;
  const [first, second] = [parseDecimal(a), parseDecimal(b)];
  return first && second ? compareDecimals(first, second) : byCode(a, b);
}

/** A TIME may be negative or have three digits of hours. */
function secondsOf(text: string): number {
  const [found, sign, hours, minutes, seconds] = TIME.exec(text) ?? [];
  return found ? (sign ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) : Number.NaN;
}

/** A date alone means its midnight, as it does to the server. */
const inFull = (moment: string): string => moment + '0000-00-00 00:00:00.000000'.slice(moment.length);

function byTime(a: string, b: string): number {
  const difference = a[4] === '-' ? Number.NaN : secondsOf(a) - secondsOf(b);
  return Number.isNaN(difference) ? byCode(inFull(a), inFull(b)) : difference;
}

function orderFor({ kind }: ResultColumn): Order {
  if (isNumeric(kind)) return byNumber;
  if (kind === 'temporal') return byTime;
  if (kind === 'bits') return (a, b) => Number(BigInt(`0b${a}`) - BigInt(`0b${b}`));
  return kind === 'text' || kind === 'json' ? collator.compare : (a, b) => byCode(a.toUpperCase(), b.toUpperCase());
}

function shownText(column: ResultColumn, cell: Cell | undefined): string | undefined {
  return typeof cell === 'string' ? (readBinary(column, cell) ?? cell).toLowerCase() : undefined;
}

function testFor(column: ResultColumn, { operator, value }: Filter): (cell: Cell) => boolean {
  const part = value.toLowerCase();
  if (operator === 'is NULL') return (cell) => cell === null;
  if (operator === 'is not NULL') return (cell) => cell !== null;
  if (operator === 'contains') return (cell) => shownText(column, cell)?.includes(part) ?? false;
  if (operator === 'starts with') return (cell) => shownText(column, cell)?.startsWith(part) ?? false;
  if (operator === 'ends with') return (cell) => shownText(column, cell)?.endsWith(part) ?? false;

  const order = orderFor(column);
  const items = operator === 'is one of' ? value.split(',').map((item) => item.trim()) : [value];
  const wanted = column.kind === 'binary' ? items.flatMap((item) => binaryReadings(item, column.paddedTo)) : items;
  for (const item of wanted) assertValue(column, item);
  const equals = (cell: Cell): boolean => typeof cell === 'string' && wanted.some((item) => order(cell, item) === 0);
  if (operator === '≠') return (cell) => !equals(cell);
  if (operator === '=' || operator === 'is one of') return equals;
  const signs = { '<': [-1], '≤': [-1, 0], '>': [1], '≥': [0, 1] }[operator];
  return (cell) => typeof cell === 'string' && signs.includes(Math.sign(order(cell, wanted[0] ?? '')));
}

export function isFiltered({ filters, search }: Arrangement): boolean {
  return filters.length > 0 || search !== '';
}

/** Gives `rows` itself when there is nothing to do. Throws for a filter whose value does not fit its column. */
export function arrangeRows(
  columns: readonly ResultColumn[],
  rows: readonly Cell[][],
  arrangement: Arrangement,
): readonly Cell[][] {
  const { sort, filters } = arrangement;
  if (sort.length === 0 && !isFiltered(arrangement)) return rows;
  const labels = columnLabels(columns);
  const located = <Term extends { column: string }>(terms: Term[]): { term: Term; at: number; of: ResultColumn }[] =>
    terms.flatMap((term) => {
      const at = labels.indexOf(term.column);
      return columns[at] ? [{ term, at, of: columns[at] }] : [];
    });
  const tests = located(filters).map(({ term, at, of }) => ({ at, passes: testFor(of, term) }));
  const terms = located(sort).map(({ term, at, of }) => ({ at, order: orderFor(of), sign: term.descending ? -1 : 1 }));
  const search = arrangement.search.toLowerCase();
  const kept = rows.filter(
    (row) =>
      tests.every(({ at, passes }) => passes(row[at] ?? null)) &&
      (!search || columns.some((column, at) => shownText(column, row[at])?.includes(search))),
  );
  // NULL is the least value, and one that was too large to fetch the greatest.
  const rank = (cell: Cell | undefined): number => (typeof cell === 'string' ? 1 : cell ? 2 : 0);
  return kept.sort((first, second) => {
    for (const { at, order, sign } of terms) {
      const [a, b] = [first[at], second[at]];
      const difference = typeof a === 'string' && typeof b === 'string' ? order(a, b) : rank(a) - rank(b);
      if (difference !== 0) return difference * sign;
    }
    return 0;
  });
}

import { z } from 'zod';
import { quoteId } from '../sql/quote';
import { comparableLiteral, type Dialect } from './cell';
import { type ColumnFacts, columnNamed, exactValueSql, type TableFacts } from './table-facts';

export const Sort = z.strictObject({ column: z.string(), descending: z.boolean() });
export type Sort = z.infer<typeof Sort>;

/** The order after a click on a heading: ascending, descending, then not by it. `adding` keeps the other columns. */
export function sortedBy(sort: readonly Sort[], column: string, adding: boolean): Sort[] {
  const own = sort.find((term) => term.column === column);
  const next = own?.descending ? [] : [{ column, descending: own !== undefined }];
  if (!adding) return next;
  return own ? sort.flatMap((term) => (term === own ? next : [term])) : [...sort, ...next];
}

/** A place between two pages: the sort values of the row at the edge, or a count of rows where there is no key. */
const Cursor = z.union([z.array(z.string().nullable()), z.number().int().nonnegative()]);
export type Cursor = z.infer<typeof Cursor>;

/** Without a cursor, forwards is the first page and backwards the last. */
export const PageRequest = z.strictObject({ backwards: z.boolean(), cursor: Cursor.optional() });
export type PageRequest = z.infer<typeof PageRequest>;

export const FIRST_PAGE: PageRequest = { backwards: false };

interface OrderTerm {
  column: ColumnFacts;
  descending: boolean;
}

/** The server sorts long values by their first kilobyte but compares them whole, and orders JSON in its own way. */
function sortsAsItCompares({ type }: ColumnFacts): boolean {
  const length = /^var(?:char|binary)\((\d+)\)/.exec(type)?.[1];
  return length ? Number(length) <= 255 : !/^(?:[a-z]*(?:text|blob)|json|geom|point|line|poly|multi|vector)/.test(type);
}

/** Where clocks go back, two moments have the same text, so that text cannot mark a place between rows. */
function isAmbiguous({ type }: ColumnFacts, timeZone: string): boolean {
  return type.startsWith('timestamp') && !/^(?:UTC|[+-]\d+:\d+)$/.test(timeZone);
}

/** The chosen order, then the key to break ties. `byKey` says that a page can start from its neighbour's edge. */
export function orderOf(
  facts: TableFacts,
  sort: readonly Sort[],
  timeZone = 'UTC',
): { terms: OrderTerm[]; byKey: boolean } {
  const chosen = sort.map(({ column, descending }) => ({ column: columnNamed(facts, column), descending }));
  const key = (facts.keys[0] ?? []).map((name) => columnNamed(facts, name));
  const tieBreakers = key
    .filter((column) => !chosen.some((term) => term.column === column))
    .map((column) => ({ column, descending: sort.at(-1)?.descending ?? false }));
  const byKey = key.length > 0 && chosen.every(({ column }) => key.includes(column) || sortsAsItCompares(column));
  const terms = [...chosen, ...tieBreakers];
  return { terms, byKey: byKey && !terms.some(({ column }) => isAmbiguous(column, timeZone)) };
}

export function orderClause(terms: readonly OrderTerm[], table: string): string {
  // Qualified, so that a name means the column and not the expression selected under that name.
  const parts = terms.map(
    ({ column, descending }) => `${quoteId(table)}.${quoteId(column.name)}${descending ? ' DESC' : ''}`,
  );
  return parts.length > 0 ? `\nORDER BY ${parts.join(', ')}` : '';
}

/** ENUM and SET sort by their members' positions, so that number is what a cursor holds. */
export function cursorValueSql(column: ColumnFacts): string {
  return column.choices ? `CAST(${quoteId(column.name)} AS UNSIGNED)` : exactValueSql(column);
}

/** The rows that come after `cursor` in this order, where NULL is the least value. */
export function afterCursorSql(
  terms: readonly OrderTerm[],
  cursor: readonly (string | null)[],
  dialect: Dialect,
): string {
  const equal: string[] = [];
  const alternatives: string[] = [];
  for (const [index, { column, descending }] of terms.entries()) {
    const id = quoteId(column.name);
    const value = cursor[index] ?? null;
    if (value === null) {
      if (!descending) alternatives.push([...equal, `${id} IS NOT NULL`].join(' AND '));
      equal.push(`${id} IS NULL`);
      continue;
    }
    const literal = comparableLiteral(column.choices ? { ...column, kind: 'integer' } : column, value, dialect);
    const beyond = `${id} ${descending ? '<' : '>'} ${literal}`;
    alternatives.push(
      [...equal, descending && column.nullable ? `(${beyond} OR ${id} IS NULL)` : beyond].join(' AND '),
    );
    equal.push(`${id} = ${literal}`);
  }
  return `(${alternatives.join(' OR ')})`;
}

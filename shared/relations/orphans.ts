import { quoteId } from '../sql/quote';

/** `child` and `parent` are quoted already. */
export interface Reference {
  readonly child: string;
  readonly columns: readonly string[];
  readonly parent: string;
  readonly parentColumns: readonly string[];
}

/** A query for each value of the reference that no parent has: first its number of rows, then its parts. */
export function orphansSql({ child, columns, parent, parentColumns }: Reference): string {
  const own = columns.map((name) => `c.${quoteId(name)}`);
  const matches = own.map((column, at) => `p.${quoteId(parentColumns[at] ?? '')} = ${column}`);
  return `SELECT COUNT(*), ${own.join(', ')} FROM ${child} AS c
    WHERE ${own.map((column) => `${column} IS NOT NULL`).join(' AND ')}
      AND NOT EXISTS (SELECT 1 FROM ${parent} AS p WHERE ${matches.join(' AND ')})
    GROUP BY ${own.join(', ')}`;
}

type Rows = readonly (readonly (string | null)[])[];

/** Given that query's rows before and after a change, a value that the change left without a parent. */
export function newOrphan(before: Rows, after: Rows): string | undefined {
  const known = new Map(before.map(([count, ...parts]) => [JSON.stringify(parts), Number(count)]));
  const found = after.find(([count, ...parts]) => Number(count) > (known.get(JSON.stringify(parts)) ?? 0));
  return found?.slice(1).join(', ');
}

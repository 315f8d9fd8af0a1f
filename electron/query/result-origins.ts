import type { ResultColumn } from '@shared/rows/cell';
import { sourceTables } from '@shared/sql/statement-facts';
import { sameTableName } from '@shared/sql/table-names';
import type { Column, Session } from '../connections/session';
import { resultColumn } from './row-reader';

/**
 * A result's columns, and any reason in the statement's shape why it cannot be edited. For a view or a subquery the
 * server may name the alias or a table behind it as a column's origin, so origins are taken from the statement.
 */
export function describeResult(
  received: readonly Column[],
  sql: string,
  session: Session,
): { columns: ResultColumn[]; refusal?: string; tables?: string[] } {
  const found = sourceTables(sql, session);
  if ('refusal' in found) return { columns: received.map(resultColumn), refusal: found.refusal };
  const same = (a: string, b: string): boolean => sameTableName(session.flavor, a, b);
  const columns = received.map((sent): ResultColumn => {
    const { origin, ...column } = resultColumn(sent);
    const [source, twin] = found.sources.filter(({ alias }) => same(alias, sent.table));
    if (!origin || !source?.table || twin) return column;
    const { alias, table } = source;
    const database = source.database ?? session.database ?? '';
    if (same(origin.table, table) && same(origin.database, database))
      return { ...column, origin: { ...origin, alias } };
    // Behind a view, the column's own name may be another than the view gives it.
    const isViewsName = same(origin.table, alias) || origin.column === column.name;
    return isViewsName ? { ...column, origin: { database, table, column: origin.column, alias } } : column;
  });
  return { columns, tables: found.sources.map(({ alias }) => alias) };
}

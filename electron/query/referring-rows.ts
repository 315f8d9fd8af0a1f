import type { ReferringRows } from '@shared/contract/query';
import { conditionsOf, type Filter, whereClause } from '@shared/rows/filters';
import { qualifiedName } from '@shared/sql/quote';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';
import { readLinksTo, readTableFacts } from './table-facts';

/** A count stops here, so that a popular row answers as quickly as any. */
const MOST_COUNTED = 1000;

/** For each foreign key that points at the table, the rows that point at the one with these values. */
export async function findReferringRows(
  session: Session,
  database: string,
  table: string,
  row: readonly { column: string; value: string | null }[],
): Promise<ReferringRows[]> {
  const found: ReferringRows[] = [];
  for (const { from, to } of await readLinksTo(session, database, table)) {
    const values = to.columns.map((name) => row.find(({ column }) => column.toLowerCase() === name.toLowerCase()));
    const missing = to.columns.filter((_, index) => !values[index]);
    if (missing.length > 0) found.push({ from, problem: `Select ${missing.join(', ')} too.` });
    else if (values.some((given) => given?.value === null)) found.push({ from, count: 0 });
    else {
      const filters = from.columns.map(
        (column, at): Filter => ({ column, operator: '=', value: values[at]?.value ?? '' }),
      );
      const count = await unlessDenied(countUpToLimit(session, from, filters));
      if (typeof count !== 'number') found.push({ from, problem: 'This account may not read it.' });
      else found.push({ from, filters, count: Math.min(count, MOST_COUNTED), more: count > MOST_COUNTED });
    }
  }
  return found;
}

async function countUpToLimit(session: Session, from: ReferringRows['from'], filters: Filter[]): Promise<number> {
  const facts = await readTableFacts(session, from.database, from.table);
  const where = whereClause(conditionsOf({ filters, where: '' }, facts, session));
  const some = `SELECT 1 FROM ${qualifiedName(from.database, from.table)}${where} LIMIT ${MOST_COUNTED + 1}`;
  return Number((await session.rows(`SELECT COUNT(*) FROM (${some}) AS referring`))[0]?.[0]);
}

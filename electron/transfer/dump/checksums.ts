import type { TableChecksum } from '@shared/transfer/results';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import { isLong, rowHashSql, sumOfHashesSql } from '../compare/compared-table';
import { type DumpSelection, type DumpTable, withDumpPlan } from './dump-plan';
import { rowSource } from './row-filters';

/** Of the rows and columns that a dump of the table holds. Nothing for a table whose rows it leaves out. */
export async function checksumOf(session: Session, database: string, table: DumpTable): Promise<TableChecksum[]> {
  if (table.columns.length === 0) return [];
  const sum = sumOfHashesSql(rowHashSql(table.columns, table.columns.map(isLong)));
  const [[rows, total] = []] = await session.rows(`SELECT COUNT(*), ${sum} ${rowSource(table)}`);
  return [{ database, table: table.name, rows: Number(rows), sum: total ?? '0' }];
}

/** From one snapshot, to hold against the checksums of a dump or of another database. */
export function checksumDatabase(
  link: Link,
  { database, tables }: Pick<DumpSelection, 'database' | 'tables'>,
  signal: AbortSignal,
): Promise<TableChecksum[]> {
  const selection = { database, tables, contents: 'data', keepDefiners: false } as const;
  return withDumpPlan(link, selection, signal, async (session, plan, finished) => {
    const checksums: TableChecksum[] = [];
    for (const table of plan.tables) {
      checksums.push(...(await checksumOf(session, database, table)));
      await finished(table.name);
    }
    return checksums;
  });
}

import { z } from 'zod';
import { countOf, formatBytes } from '../base/format';
import type { TableChecksum } from '../transfer/results';

/** What is written beside a backup once it is whole. A file without it is not ours, and is never removed. */
export const BackupLabel = z.object({
  /** Whose it is: a job's, the command's for one server, or the safety net's. */
  series: z.string(),
  connectionId: z.string(),
  database: z.string(),
  collation: z.string().regex(/^\w*$/),
  madeAt: z.number(),
  bytes: z.number(),
  rows: z.number(),
  tables: z.array(z.string()),
  /** Absent where it was not asked for. False until it has passed. */
  verified: z.boolean().optional(),
  /** For a safety copy: what it was made before. */
  before: z.enum(['apply', 'migrate', 'restore', 'drop', 'truncate']).optional(),
});
export type BackupLabel = z.infer<typeof BackupLabel>;

export interface Backup extends BackupLabel {
  path: string;
}

export function describeContents({ tables, rows, bytes }: BackupLabel): string {
  return `${countOf(tables.length, 'table')}, ${countOf(rows, 'row')}, ${formatBytes(bytes)}`;
}

/**
 * Which of the `older` backups, newest first, may go now that there is a new one. The new one is kept whatever the
 * clock says, and one that failed its verification does not count among those kept.
 */
export function surplusOf(older: readonly Backup[], keep: number): Backup[] {
  let kept = 1;
  return older.filter(({ verified }) => {
    if (kept >= keep) return true;
    if (verified !== false) kept++;
    return false;
  });
}

/** As sentences. */
export function checksumDifferences(dumped: readonly TableChecksum[], restored: readonly TableChecksum[]): string[] {
  const found = new Map(restored.map((each) => [each.table, each]));
  return dumped.flatMap(({ table, rows, sum }) => {
    // The scratch server may store names in lower case.
    const other = found.get(table) ?? found.get(table.toLowerCase());
    if (!other) return `${table} is missing.`;
    if (other.rows !== rows) return `${table} has ${countOf(other.rows, 'row')} instead of ${rows}.`;
    return other.sum === sum ? [] : `${table} has other values.`;
  });
}

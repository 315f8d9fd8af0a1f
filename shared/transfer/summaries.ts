import type { CompareResult, CopyResult, ImportResult } from '../contract/transfer';
import { counted, grouped } from './source-row';

export function importSummary({ imported, updated, skipped, rejected }: ImportResult, table: string): string {
  return [
    `Imported ${counted(imported, 'row')} into ${table}${updated > 0 ? `, changing ${counted(updated, 'existing row')}` : ''}.`,
    skipped > 0 ? ` Skipped ${counted(skipped, 'duplicate')}.` : '',
    rejected > 0 ? ` Rejected ${counted(rejected, 'row')}.` : '',
  ].join('');
}

/** "3 tables with 120 rows, and 2 other objects". */
export function contentsSummary({ tables, rows, objects }: CopyResult): string {
  return `${counted(tables, 'table')} with ${counted(rows, 'row')}${objects > 0 ? `, and ${counted(objects, 'other object')}` : ''}`;
}

export function differenceCount({ counts }: CompareResult): number {
  return counts.insert + counts.update + counts.delete;
}

export function compareSummary(result: CompareResult): string {
  const { counts, same } = result;
  if (differenceCount(result) === 0) return `The tables hold the same ${counted(same, 'row')}.`;
  return `${counted(counts.insert, 'row')} to insert, ${grouped(counts.update)} to update and ${grouped(counts.delete)} to delete; ${grouped(same)} the same.`;
}

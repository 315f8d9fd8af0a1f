import { countOf, formatCount } from '../base/format';
import type { CompareResult, CopyResult, ImportResult } from './results';

export function importSummary({ imported, updated, skipped, rejected }: ImportResult, table: string): string {
  return [
    `Imported ${countOf(imported, 'row')} into ${table}${updated > 0 ? `, changing ${countOf(updated, 'existing row')}` : ''}.`,
    skipped > 0 ? ` Skipped ${countOf(skipped, 'duplicate')}.` : '',
    rejected > 0 ? ` Rejected ${countOf(rejected, 'row')}.` : '',
  ].join('');
}

/** "3 tables with 120 rows, and 2 other objects". */
export function contentsSummary({ tables, rows, objects, databases, accounts }: CopyResult): string {
  const more = [objects > 0 && countOf(objects, 'other object'), accounts && countOf(accounts, 'account')].filter(
    Boolean,
  );
  const main = `${countOf(tables, 'table')} with ${countOf(rows, 'row')}${databases ? ` in ${countOf(databases, 'database')}` : ''}`;
  return more.length > 0 ? `${main}, and ${more.join(' and ')}` : main;
}

type Counted = Pick<CompareResult, 'counts'>;

export function differenceCount({ counts }: Counted): number {
  return counts.insert + counts.update + counts.delete;
}

export function totalCounts(parts: readonly Counted[]): Counted['counts'] {
  const total = (action: keyof Counted['counts']): number => parts.reduce((sum, { counts }) => sum + counts[action], 0);
  return { insert: total('insert'), update: total('update'), delete: total('delete') };
}

export function pendingSummary({ counts }: Counted): string {
  return `${countOf(counts.insert, 'row')} to insert, ${formatCount(counts.update)} to update and ${formatCount(counts.delete)} to delete`;
}

export function compareSummary(result: Pick<CompareResult, 'counts' | 'same'>): string {
  if (differenceCount(result) === 0) return `The tables hold the same ${countOf(result.same, 'row')}.`;
  return `${pendingSummary(result)}; ${formatCount(result.same)} the same.`;
}

export function appliedSummary({ counts }: Counted): string {
  return `Inserted ${countOf(counts.insert, 'row')}, updated ${formatCount(counts.update)} and deleted ${formatCount(counts.delete)}.`;
}

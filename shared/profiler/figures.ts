import { groupBy } from '../base/group-by';
import type { Counts, Stage } from './model';

/** Values of SHOW STATUS by name. */
export type Status = ReadonlyMap<string, number>;

const SCANNED = ['Handler_read_rnd_next'];
const LOOKED_UP = ['Handler_read_key', 'Handler_read_rnd'];
const ALONG_INDEX = ['Handler_read_first', 'Handler_read_last', 'Handler_read_next', 'Handler_read_prev'];

const COUNTERS: Record<keyof Counts, string[]> = {
  read: [...SCANNED, ...LOOKED_UP, ...ALONG_INDEX],
  scanned: SCANNED,
  lookedUp: LOOKED_UP,
  alongIndex: ALONG_INDEX,
  temporaryTables: ['Created_tmp_tables'],
  diskTables: ['Created_tmp_disk_tables'],
  sorts: ['Sort_scan', 'Sort_range'],
  sortedRows: ['Sort_rows'],
  mergePasses: ['Sort_merge_passes'],
  joinsWithoutIndex: ['Select_full_join', 'Select_range_check'],
};

export const COUNTER_NAMES = [...new Set(Object.values(COUNTERS).flat())];

/** Reading the status can itself move the counters. `idle` was read just before `before`, and shows by how much. */
export function countsBetween(idle: Status, before: Status, after: Status): Counts {
  const moved = (name: string): number =>
    Math.max(0, (after.get(name) ?? 0) - 2 * (before.get(name) ?? 0) + (idle.get(name) ?? 0));
  return Object.fromEntries(
    Object.entries(COUNTERS).map(([count, names]) => [count, names.reduce((sum, name) => sum + moved(name), 0)]),
  ) as Counts;
}

/** Each stage once, the longest first. The server keeps only the last hundred changes of stage. */
export function stagesOf(steps: readonly Stage[], totalMs: number): Stage[] {
  const sum = (some: readonly Stage[]): number => some.reduce((total, { ms }) => total + ms, 0);
  const tidy = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1).trimEnd();
  const stages = [...groupBy(steps, ({ name }) => tidy(name))].map(([name, same]) => ({ name, ms: sum(same) }));
  const missing = totalMs - sum(stages);
  if (missing > totalMs / 10) stages.push({ name: 'Not itemised by the server', ms: missing });
  return stages.sort((a, b) => b.ms - a.ms);
}

/** `12 times fewer`, `30% more`. Empty where they are equal. */
export function describeChange(before: number, after: number, [less, more] = ['fewer', 'more']): string {
  if (before === after) return '';
  const word = after < before ? less : more;
  const [low, high] = [Math.min(before, after), Math.max(before, after)];
  if (low === 0) return word;
  const ratio = high / low;
  if (ratio >= 2) return `${ratio.toLocaleString('en', { maximumFractionDigits: ratio < 10 ? 1 : 0 })} times ${word}`;
  const percent = Math.round(((high - low) / before) * 100);
  return percent === 0 ? '' : `${percent}% ${word}`;
}

import { formatCount, formatDuration } from '@shared/base/format';
import type { Measurement, ProfileRun } from '@shared/profiler/model';

export function formatMs(ms: number): string {
  return ms < 1 ? `${ms.toFixed(2)} ms` : formatDuration(ms);
}

export function rowsRead({ counts, stopped }: Measurement): string {
  return `${stopped ? 'at least ' : ''}${formatCount(counts.read)}`;
}

export function labelOf({ name, sql }: ProfileRun): string {
  return name ?? sql.slice(0, 200).replace(/\s+/g, ' ');
}

/** The time of day for today's runs, and the date for older ones. */
export function timeOf({ at }: ProfileRun): string {
  const date = new Date(at);
  return date.toDateString() === new Date().toDateString()
    ? date.toLocaleTimeString(undefined, { hourCycle: 'h23' })
    : date.toLocaleDateString();
}

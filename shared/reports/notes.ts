import { countOf, formatCount } from '../base/format';
import type { Tally } from './tally';
import type { Rows } from './view';

// What a figure leaves out. These sentences go wherever the figure goes.

export function resultNotes({ partial, rows, warning }: Rows): string[] {
  return [
    ...(partial
      ? [`Partial result: this covers only ${countOf(rows.length, 'fetched row')}, and there are more.`]
      : []),
    ...(warning ? [`The server warned: ${warning}`] : []),
  ];
}

export function skippedNote(totals: readonly Tally[]): string[] {
  const skipped = totals.reduce((sum, tally) => sum + tally.skipped, 0);
  return skipped > 0
    ? [`Left out: ${countOf(skipped, 'value that is not a number', 'values that are not numbers')}.`]
    : [];
}

export function cutNote(which: 'first' | 'largest', most: number, count: number, things: string): string[] {
  return count > most ? [`Only the ${which} ${formatCount(most)} of ${formatCount(count)} ${things} are shown.`] : [];
}

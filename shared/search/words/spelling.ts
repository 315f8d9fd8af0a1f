import type { EntryTable } from '../engine/entry-table';
import { valuesOf } from '../schema';
import { fold } from '../text';

const MOST_CORRECTED = 5;
/** Without an index, the words to choose from are those of the first rows. */
const SAMPLED_ROWS = 5000;

export interface Correction {
  typed: string;
  meant: string;
}

/** Insertions, deletions, changes and swaps of neighbours. Anything above `limit` is given as `limit + 1`. */
function editDistance(a: string, b: string, limit: number): number {
  let before: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let i = 1; i <= a.length; i++) {
    const line = [i];
    for (let j = 1; j <= b.length; j++) {
      const changed = (above[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? (before[j - 2] as number) + 1 : changed;
      line.push(Math.min(changed, swapped, (above[j] as number) + 1, (line[j - 1] as number) + 1));
    }
    if (Math.min(...line) > limit) return limit + 1;
    [before, above] = [above, line];
  }
  return above[b.length] as number;
}

/** The source's words that fit a pattern, and how often each occurs. */
function wordsLike(table: EntryTable, slots: number[], pattern: RegExp): Map<string, number> {
  const found = new Map<string, number>();
  const add = (word: string, count: number): unknown => found.set(word, (found.get(word) ?? 0) + count);
  for (const slot of slots) {
    const index = table.index(slot);
    if (index) {
      for (const match of index.vocabulary.matchAll(pattern))
        add(match[0], index.postingsAt(match.index).postings.length);
      continue;
    }
    for (const entry of table.entries.slice(0, SAMPLED_ROWS))
      for (const [word] of fold(valuesOf(entry[slot]).join(' ')).matchAll(pattern)) add(word, 1);
  }
  return found;
}

/** For words that no row has, the closest that some row has: the commonest, where several are as close. */
export function correctSpelling(table: EntryTable, slots: number[], unknown: string[]): Correction[] {
  const misspelt = unknown.filter((word) => /^\p{L}{3,40}$/u.test(word)).slice(0, MOST_CORRECTED);
  return misspelt.flatMap((typed) => {
    // Elasticsearch's AUTO fuzziness.
    const limit = typed.length > 5 ? 2 : 1;
    // One of the first two letters is taken to be right, which rules out most words unread.
    const [first, second] = typed;
    const start = `(?=\\p{L}?[${first}${second}])`;
    const sized = `\\p{L}{${typed.length - limit},${typed.length + limit}}`;
    const pattern = new RegExp(`${start}(?<![\\p{L}\\p{M}\\p{N}_])${sized}(?![\\p{L}\\p{M}\\p{N}_])`, 'gu');
    const [closest] = [...wordsLike(table, slots, pattern)]
      .map(([meant, count]) => ({ meant, count, distance: editDistance(typed, meant, limit) }))
      .filter(({ distance }) => distance > 0 && distance <= limit)
      .sort((a, b) => a.distance - b.distance || b.count - a.count || (a.meant < b.meant ? -1 : 1));
    return closest ? [{ typed, meant: closest.meant }] : [];
  });
}

import type { Needle } from '../plan/predicate';
import { type Entry, valuesOf } from '../schema';
import { codePointsBetween, fold, occurrences } from '../text';

export const MAX_GAP = 998;

/** One value of a field, as it is compared, and where each needle starts in it. */
export interface Scanned {
  slot: number;
  /** Its place in the slot's list. */
  item: number;
  text: string;
  starts: number[][];
}

export interface Gap {
  terms: [string, string];
  gap: number;
}

export function scanField(entry: Entry, slots: number[], needles: Needle[]): Scanned[] {
  const scanned: Scanned[] = [];
  for (const slot of slots) {
    valuesOf(entry[slot]).forEach((value, item) => {
      if (!value) return;
      const text = needles[0]?.folded ? fold(value) : value;
      scanned.push({ slot, item, text, starts: needles.map((needle) => occurrences(text, needle.text, needle.whole)) });
    });
  }
  return scanned;
}

/** The shortest stretch, of at least one character, from the end of a first term to the start of a second. */
function shortestStretch(text: string, firsts: number[], length: number, seconds: number[]): number {
  let shortest = Number.POSITIVE_INFINITY;
  let next = 0;
  for (const first of firsts) {
    const end = first + length;
    while ((seconds[next] ?? Number.POSITIVE_INFINITY) <= end) next++;
    const start = seconds[next];
    if (start === undefined) break;
    // A code point takes at most two units, so a longer stretch cannot win or qualify.
    if (start - end <= 2 * Math.min(shortest, MAX_GAP))
      shortest = Math.min(shortest, codePointsBetween(text, end, start));
  }
  return shortest;
}

/** For each pair of terms, their smallest qualifying gap within any one value of the field. */
export function smallestGaps(values: Scanned[], needles: Needle[]): Gap[] {
  const gaps: Gap[] = [];
  needles.forEach((a, first) => {
    for (let second = first + 1; second < needles.length; second++) {
      const b = needles[second] as Needle;
      let gap = Number.POSITIVE_INFINITY;
      for (const { text, starts } of values) {
        const ofA = starts[first] ?? [];
        const ofB = starts[second] ?? [];
        gap = Math.min(
          gap,
          shortestStretch(text, ofA, a.text.length, ofB),
          shortestStretch(text, ofB, b.text.length, ofA),
        );
      }
      if (gap <= MAX_GAP) gaps.push({ terms: [a.text, b.text], gap });
    }
  });
  return gaps;
}

export function closenessOf(gaps: Gap[]): number {
  return gaps.reduce((sum, { gap }) => sum + 1 / (gap * gap), 0);
}

import type { EntryTable } from '../engine/entry-table';
import type { WordIndex } from '../engine/word-index';
import { type Entry, valuesOf } from '../schema';
import { codePointsBetween, fold, hasSurrogates } from '../text';
import { WholeList } from './whole-list';
import type { WordQuery } from './word-query';

/** The most characters between two words that count as a phrase: room for “ of ” or “ the ”. */
const PHRASE_GAP = 5;
/** The most between two that count as near: a window of about eight words. */
const NEAR_GAP = 36;
/** An occurrence is one number, its posting times this plus its length, so that lists of them merge cheaply. */
const LENGTHS = 256;

/** How often something occurs in each row that has it. The rows ascend. */
export interface Counts {
  rows: Uint32Array;
  counts: Uint32Array;
  /** How many rows have it, where `rows` holds only some of them. */
  rowsInAll?: number;
}

export function addWeighted({ rows, counts }: Counts, weight: number, into: Float64Array): void {
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as number;
    into[row] = (into[row] as number) + weight * (counts[at] as number);
  }
}

class CountList {
  readonly #rows = new WholeList();
  readonly #counts = new WholeList();
  #last = -1;
  /** Of the last row, which is listed once the next one comes. */
  #count = 0;
  #ascending = true;

  add(row: number, count = 1): void {
    if (row !== this.#last) {
      this.#listLast();
      if (row < this.#last) this.#ascending = false;
      this.#last = row;
    }
    this.#count += count;
  }

  finish(): Counts {
    this.#listLast();
    const [rows, counts] = [this.#rows.items, this.#counts.items];
    if (this.#ascending) return { rows, counts };
    const sorted = new CountList();
    for (const at of [...rows.keys()].sort((a, b) => (rows[a] as number) - (rows[b] as number)))
      sorted.add(rows[at] as number, counts[at]);
    return sorted.finish();
  }

  #listLast(): void {
    if (this.#count === 0) return;
    this.#rows.push(this.#last);
    this.#counts.push(this.#count);
    this.#count = 0;
  }
}

function merge(left: Float64Array, right: Float64Array): Float64Array {
  const merged = new Float64Array(left.length + right.length);
  let [a, b, at] = [0, 0, 0];
  while (a < left.length && b < right.length)
    merged[at++] = (left[a] as number) < (right[b] as number) ? (left[a++] as number) : (right[b++] as number);
  merged.set(a < left.length ? left.subarray(a) : right.subarray(b), at);
  return merged;
}

/** Moves a word's postings to the part of it that is a term. Rows where no posting can say the place go in `unsure`. */
function occurrencesOf(
  postings: Uint32Array,
  offset: number,
  length: number,
  bits: number,
  unsure: Set<number>,
): Float64Array {
  const further = 2 ** bits - 1;
  const found = new Float64Array(postings.length);
  for (let at = 0; at < postings.length; at++) {
    const posting = postings[at] as number;
    const room = further - (posting & further);
    if (offset >= room) unsure.add(posting >>> bits);
    found[at] = (posting + Math.min(offset, room)) * LENGTHS + length;
  }
  return found;
}

/** Counts a query's terms, and its pairs of terms, in one field. Text and the index give the same counts. */
export class FieldTally {
  readonly #words: CountList[];
  /** For each pair: in the query's order and side by side. */
  readonly #phrases: CountList[];
  /** For each pair: close together, in either order. */
  readonly #near: CountList[];
  readonly #query: WordQuery;
  readonly #pairsOf: number[][];
  /** Where each term last ended. The places run on from text to text, so that nothing need be reset. */
  readonly #ends: Float64Array;
  #origin = 0;

  constructor(query: WordQuery) {
    const { terms, pairs } = query;
    this.#query = query;
    this.#words = terms.map(() => new CountList());
    this.#phrases = pairs.map(() => new CountList());
    this.#near = pairs.map(() => new CountList());
    this.#pairsOf = terms.map((_, term) =>
      pairs.flatMap(({ first, second }, at) => (first === term || second === term ? at : [])),
    );
    this.#ends = new Float64Array(terms.length).fill(Number.NEGATIVE_INFINITY);
  }

  counts(kind: 'word' | 'phrase' | 'near', at: number): Counts {
    return ({ word: this.#words, phrase: this.#phrases, near: this.#near }[kind][at] as CountList).finish();
  }

  addText(row: number, value: string, withWords = true): void {
    const text = fold(value);
    const astral = this.#near.length > 0 && hasSurrogates(text);
    const ends = this.#ends;
    let place = this.#origin;
    let counted = 0;
    const placeOf = (at: number): number => {
      place += astral ? codePointsBetween(text, counted, at) : at - counted;
      counted = at;
      return place;
    };
    this.#query.scan(text, (term, start, end) => {
      if (withWords) this.#words[term]?.add(row);
      const from = placeOf(start);
      for (const pair of this.#pairsOf[term] ?? []) {
        const { first, second } = this.#query.pairs[pair] as WordQuery['pairs'][number];
        const otherEnd = ends[first === term ? second : first] as number;
        if (otherEnd > (ends[term] as number)) this.#addGap(pair, row, from - otherEnd, second === term);
      }
      ends[term] = placeOf(end);
    });
    this.#origin = place + NEAR_GAP + 1;
  }

  addEntry(row: number, entry: Entry, slots: number[], withWords = true): void {
    for (const slot of slots) for (const value of valuesOf(entry[slot])) if (value) this.addText(row, value, withWords);
  }

  addTable(table: EntryTable, slots: number[]): void {
    for (const slot of slots) {
      const index = table.index(slot);
      const read = index ? this.#addIndex(index) : table.entries.keys();
      for (const row of read) this.addEntry(row, table.entries[row] as Entry, [slot], !index);
    }
  }

  #addGap(pair: number, row: number, gap: number, inOrder: boolean): void {
    if (gap <= NEAR_GAP) this.#near[pair]?.add(row);
    if (gap <= PHRASE_GAP && inOrder) this.#phrases[pair]?.add(row);
  }

  /** Gives the rows whose pairs must be counted from their text. */
  #addIndex(index: WordIndex): Iterable<number> {
    const { terms, pairs } = this.#query;
    const { vocabulary, positionBits } = index;
    const unsure = new Set<number>();
    const forms = terms.map((): Float64Array[] => []);
    this.#query.scan(vocabulary, (term, start, end) => {
      const { postings, offset } = index.postingsAt(start);
      forms[term]?.push(
        occurrencesOf(postings, offset, codePointsBetween(vocabulary, start, end), positionBits, unsure),
      );
    });
    const occurrences = forms.map((lists) =>
      lists.length > 0 ? lists.sort((a, b) => a.length - b.length).reduce(merge) : new Float64Array(),
    );
    occurrences.forEach((found, term) => void countRows(found, positionBits, this.#words[term] as CountList));
    for (const [pair, { first, second }] of pairs.entries()) {
      const firsts = occurrences[first] as Float64Array;
      this.#addPair(pair, firsts, occurrences[second] as Float64Array, positionBits, unsure);
    }
    return pairs.length > 0 ? unsure : [];
  }

  #addPair(pair: number, firsts: Float64Array, seconds: Float64Array, bits: number, unsure: Set<number>): void {
    // Merging the lists meets every two neighbours, of which one is a first and the other a second.
    for (let a = 0, b = 0; a < firsts.length && b < seconds.length; ) {
      const inOrder = (firsts[a] as number) < (seconds[b] as number);
      const later = (inOrder ? seconds[b] : firsts[a]) as number;
      const earlier = (inOrder ? firsts[a++] : seconds[b++]) as number;
      if (later - earlier > (NEAR_GAP + LENGTHS) * LENGTHS) continue;
      if (
        inOrder
          ? a < firsts.length && (firsts[a] as number) < later
          : b < seconds.length && (seconds[b] as number) < later
      )
        continue;
      const [from, to] = [Math.floor(earlier / LENGTHS), Math.floor(later / LENGTHS)];
      const row = from >>> bits;
      if (row === to >>> bits && !unsure.has(row)) this.#addGap(pair, row, to - from - (earlier % LENGTHS), inOrder);
    }
  }
}

function countRows(occurrences: Float64Array, bits: number, list: CountList): void {
  for (let at = 0; at < occurrences.length; at++) list.add(((occurrences[at] as number) / LENGTHS) >>> bits);
}

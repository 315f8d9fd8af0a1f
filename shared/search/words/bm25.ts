// BM25F as in Robertson, Zaragoza and Taylor, “Simple BM25 extension to multiple weighted fields” (2004). A field's
// weight multiplies its counts and its length before they level off, so a word in two fields is not paid for twice.
import type { Tuning } from '../plan/relevance';
import { scratch } from './scratch';
import { addWeighted, type Counts } from './tally';
import type { TermCounts, WordMatrix } from './word-matrix';

/** Words, phrases and near words weigh 0.85, 0.1 and 0.05 in Metzler and Croft's sequential dependence model. */
export const PAIR_SHARES = { phrase: 0.1 / 0.85, near: 0.05 / 0.85 };

const lendDampers = scratch();
const lendCounts = scratch();

function addLengths(lengths: Uint32Array, factor: number, into: Float64Array): void {
  for (let row = 0; row < lengths.length; row++) into[row] = (into[row] as number) + factor * (lengths[row] as number);
}

/** Clears each count that it pays for, so that a row is paid once and the next term starts from nothing. */
function addPoints(
  { rows }: Counts,
  most: number,
  counts: Float64Array,
  dampers: Float64Array,
  sums: Float64Array,
): void {
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as number;
    const count = counts[row] as number;
    if (count === 0) continue;
    sums[row] = (sums[row] as number) + (most * count) / (count + (dampers[row] as number));
    counts[row] = 0;
  }
}

/** A term earns `most(term)` × count ÷ (count + damper), where count and length are weighted sums over the fields. */
export class Bm25 {
  readonly #words: WordMatrix;
  readonly #weights: number[];
  readonly #nearness: number;
  readonly k1: number;
  readonly b: number;
  readonly averageLength: number;
  /** The weight of an average character. It scales k1, so that only the weights' proportions matter. */
  readonly averageWeight: number;

  constructor(words: WordMatrix, { fields, numbers }: Tuning) {
    this.#words = words;
    this.#weights = fields.map(({ weight }) => weight);
    this.#nearness = numbers.bm25_nearness ?? 0;
    this.k1 = numbers.bm25_k1 ?? 0;
    this.b = numbers.bm25_b ?? 0;
    const weighted = this.#weigh(words.fields.map(({ characters }) => characters));
    this.averageLength = weighted / words.total || 1;
    this.averageWeight = weighted / words.fields.reduce((sum, { characters }) => sum + characters, 0) || 1;
  }

  /** Lucene's inverse document frequency, which is never negative. */
  rarity({ rowsWith }: TermCounts): number {
    return Math.log(1 + (this.#words.total - rowsWith + 0.5) / (rowsWith + 0.5));
  }

  share({ kind }: TermCounts): number {
    return kind === 'word' ? 1 : PAIR_SHARES[kind] * this.#nearness;
  }

  most(term: TermCounts): number {
    return term.repeats * this.share(term) * this.rarity(term) * (this.k1 + 1);
  }

  length(row: number): number {
    return this.#weigh(this.#words.fields.map(({ lengths }) => lengths[row] ?? 0));
  }

  damper(length: number): number {
    return this.k1 * this.averageWeight * (1 - this.b + (this.b * length) / this.averageLength);
  }

  addScores(sums: Float64Array): void {
    const { fields, terms } = this.#words;
    const dampers = lendDampers(sums.length, this.damper(0));
    const perCharacter = (this.k1 * this.averageWeight * this.b) / this.averageLength;
    for (const [at, { lengths }] of fields.entries())
      addLengths(lengths, perCharacter * (this.#weights[at] ?? 0), dampers);
    const counts = lendCounts(sums.length);
    for (const term of terms) {
      for (const [at, found] of term.fields.entries()) addWeighted(found, this.#weights[at] ?? 0, counts);
      for (const found of term.fields) addPoints(found, this.most(term), counts, dampers, sums);
    }
  }

  #weigh(perField: number[]): number {
    return perField.reduce((sum, value, at) => sum + value * (this.#weights[at] ?? 0), 0);
  }
}

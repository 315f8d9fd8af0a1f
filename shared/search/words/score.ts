import type { Evidence } from '../engine/breakdown';
import type { Segment } from '../engine/excerpt';
import type { Tuning } from '../plan/relevance';
import { roundScore } from '../values';
import { Bm25 } from './bm25';
import { scratch } from './scratch';
import { addWeighted, type Counts } from './tally';
import type { TermCounts, WordMatrix } from './word-matrix';

/** What one term earns in one field: weight × count × each × rarity × repeats × share. */
export interface TermLine extends Pick<TermCounts, 'kind' | 'text' | 'repeats' | 'rowsWith'> {
  count: number;
  /** Under BM25, (k1 + 1) ÷ (the weighted count in all fields + the damper). Under FULLTEXT, 1. */
  each: number;
  rarity: number;
  /** 1 for a word; for a pair, what the nearness setting gives it. */
  share: number;
  points: number;
}

export interface TermField {
  name: string;
  weight: number;
  points: number;
  length: number;
  lines: TermLine[];
  /** The server's MATCH, where it ranked. It does not say what each word earned, so there are no lines. */
  relevance?: number;
  words: { term: string; count: number }[];
  excerpt: Segment[];
}

/** The score is the sum of the fields' points. */
export interface TermBreakdown {
  ranker: Tuning['ranker'];
  /** The rows that rarity is measured against. */
  total: number;
  fields: TermField[];
  /** Under BM25: k1 × averageWeight × (1 − b + b × length ÷ averageLength). */
  damping?: Record<'k1' | 'b' | 'averageWeight' | 'length' | 'averageLength' | 'damper', number>;
  score: number;
}

const lendSums = scratch();

function rowsHaving({ rows, rowsInAll }: Counts): number {
  return rowsInAll ?? rows.length;
}

/** The square of InnoDB's inverse document frequency. Each index has its own. */
function innodbRarity(counts: Counts, total: number): number {
  const rows = rowsHaving(counts);
  return Math.log10(rows === total ? 1.0001 : total / rows) ** 2;
}

function addRelevance(relevance: Float64Array, weight: number, sums: Float64Array): void {
  for (let row = 0; row < sums.length; row++) sums[row] = (sums[row] as number) + weight * (relevance[row] as number);
}

function addFulltextScores({ fields, terms, total }: WordMatrix, tuning: Tuning, sums: Float64Array): void {
  for (const [at, { relevance }] of fields.entries()) {
    const weight = tuning.fields[at]?.weight ?? 0;
    if (relevance) addRelevance(relevance, weight, sums);
    for (const counts of terms.map((term) => term.fields[at] as Counts))
      addWeighted(counts, weight * innodbRarity(counts, total), sums);
  }
}

/** As `roundScore`. Math.round branches on every fraction, which costs more here than the scoring. */
function roundedAt(sums: Float64Array, rows: Uint32Array): Float64Array {
  const scores = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++)
    scores[at] = Math.floor((sums[rows[at] as number] as number) * 1e6 + 0.5) / 1e6;
  return scores;
}

/** The score of each of `rows`, out of `rowCount`. */
export function scoreWords(words: WordMatrix, rows: Uint32Array, rowCount: number, tuning: Tuning): Float64Array {
  const sums = lendSums(rowCount);
  if (tuning.ranker === 'bm25') new Bm25(words, tuning).addScores(sums);
  else addFulltextScores(words, tuning, sums);
  return roundedAt(sums, rows);
}

function countIn({ rows, counts }: Counts, row: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rows[middle] as number) < row) low = middle + 1;
    else high = middle;
  }
  return rows[low] === row ? (counts[low] as number) : 0;
}

function dampingOf(bm25: Bm25, row: number): NonNullable<TermBreakdown['damping']> {
  const { k1, b, averageWeight, averageLength } = bm25;
  const length = bm25.length(row);
  return { k1, b, averageWeight, length, averageLength, damper: bm25.damper(length) };
}

/** What `scoreWords` adds up for one row, field by field and term by term. */
export function explainWords(words: WordMatrix, row: number, evidence: Evidence, tuning: Tuning): TermBreakdown {
  const { total } = words;
  const bm25 = tuning.ranker === 'bm25' ? new Bm25(words, tuning) : undefined;
  const damping = bm25 && dampingOf(bm25, row);
  const weights = tuning.fields.map(({ weight }) => weight);
  const lines = weights.map((): TermLine[] => []);
  for (const term of words.terms) {
    const { kind, text, repeats } = term;
    const counts = term.fields.map((found) => countIn(found, row));
    const weighted = counts.reduce((sum, count, at) => sum + count * (weights[at] ?? 0), 0);
    const each = damping ? (weighted > 0 ? (damping.k1 + 1) / (weighted + damping.damper) : 0) : 1;
    const share = bm25?.share(term) ?? 1;
    counts.forEach((count, at) => {
      if (count === 0 || share === 0) return;
      const found = term.fields[at] as Counts;
      const [rarity, rowsWith] = bm25
        ? [bm25.rarity(term), term.rowsWith]
        : [innodbRarity(found, total), rowsHaving(found)];
      const points = (weights[at] ?? 0) * count * each * rarity * repeats * share;
      lines[at]?.push({ kind, text, repeats, rowsWith, count, each, rarity, share, points });
    });
  }
  const fields = tuning.fields.map(({ name, weight }, at): TermField => {
    const own = lines[at] ?? [];
    const relevance = words.fields[at]?.relevance?.[row];
    const points = own.reduce((sum, line) => sum + line.points, weight * (relevance ?? 0));
    const { terms = [], excerpt = [] } = evidence.fields[at] ?? {};
    const length = words.fields[at]?.lengths[row] ?? 0;
    return { name, weight, points, length, lines: own, relevance, words: terms, excerpt };
  });
  const score = roundScore(fields.reduce((sum, { points }) => sum + points, 0));
  return { ranker: tuning.ranker, total, fields, damping, score };
}

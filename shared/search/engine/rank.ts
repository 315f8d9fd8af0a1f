import type { Tuning } from '../plan/relevance';
import { roundScore } from '../values';
import { scoreWords } from '../words/score';
import type { Matrix } from './matrix';

/** Every row's score, which under Super Search is base × proximity × multiplier. */
export function scoreRows({ ids, rows, counts, closeness, values, words }: Matrix, tuning: Tuning): Float64Array {
  if (words) return scoreWords(words, rows, ids.length, tuning);
  const scores = new Float64Array(rows.length);
  for (const [field, column] of counts.entries()) {
    const weight = tuning.fields[field]?.weight ?? 0;
    for (let row = 0; row < scores.length; row++)
      scores[row] = (scores[row] as number) + (column[row] as number) * weight;
  }
  const strength = tuning.proximity ?? 0;
  const factors = tuning.multipliers.map(({ weight }) => weight);
  for (let row = 0; row < scores.length; row++) {
    let multiplier = 0;
    let used = false;
    for (let field = 0; field < values.length; field++) {
      const value = (values[field] as Float64Array)[row] as number;
      if (Number.isNaN(value)) continue;
      multiplier += value * (factors[field] as number);
      used = true;
    }
    const proximity = closeness ? 1 + strength * (closeness[row] as number) : 1;
    scores[row] = roundScore((scores[row] as number) * proximity * (used ? multiplier : 1));
  }
  return scores;
}

/** The first `count` rows by score. The earlier row wins a tie. */
export function best(scores: Float64Array, count: number): number[] {
  const byScore = (a: number, b: number): number => (scores[b] as number) - (scores[a] as number) || a - b;
  let kept: number[] = [];
  let floor = Number.NaN;
  for (let row = 0; row < scores.length && count > 0; row++) {
    if ((scores[row] as number) <= floor) continue;
    // Sorting only when twice enough rows have gathered keeps the pass linear.
    if (kept.push(row) < count * 2) continue;
    kept = kept.sort(byScore).slice(0, count);
    floor = scores[kept.at(-1) ?? 0] as number;
  }
  return kept.sort(byScore).slice(0, count);
}

/** The place of one row, from 1. */
export function rankOf(scores: Float64Array, row: number): number {
  const score = scores[row] as number;
  return scores.reduce((rank, other, at) => (other > score || (other === score && at < row) ? rank + 1 : rank), 1);
}

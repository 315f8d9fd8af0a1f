import { isScored, type Plan } from '../plan/plan';
import { explainWords, type TermBreakdown } from '../words/score';
import { type Breakdown, breakDown, type Evidence, type Summary } from './breakdown';
import { idAt, type Matrix } from './matrix';
import { best, scoreRows } from './rank';

export interface ResultRow extends Summary {
  /** From 1. */
  rank: number;
  score?: number;
  breakdown?: Breakdown;
  /** In place of `breakdown`, under BM25 and FULLTEXT. */
  termBreakdown?: TermBreakdown;
  /** Its place under the pinned weights: null when that is too far down to say. */
  baselineRank?: number | null;
}

/** A row of the page, by its place in the matrix. */
export interface Ranked {
  row: number;
  score: number;
}

/** How many of the rows the limit and offset let through. */
export function pageSizeOf({ rows }: Matrix, { limit, offset }: Plan): number {
  return Math.max(0, Math.min(limit, rows.length - offset));
}

/** The first `shown` rows of the page. */
export function rankPage(matrix: Matrix, plan: Plan, shown: number): Ranked[] {
  const count = Math.min(pageSizeOf(matrix, plan), shown);
  if (count === 0) return [];
  const scores = scoreRows(matrix, plan.tuning);
  return best(scores, plan.offset + count)
    .slice(plan.offset)
    .map((row) => ({ row, score: scores[row] as number }));
}

/** A row without evidence has been deleted since it was counted, and is left out. */
export function resultRows(
  matrix: Matrix,
  plan: Plan,
  page: Ranked[],
  evidence: ReadonlyMap<string, Evidence>,
  baselineRanks?: ReadonlyMap<string, number>,
): ResultRow[] {
  return page.flatMap(({ row, score }, at): ResultRow[] => {
    const found = evidence.get(idAt(matrix, row));
    if (!found) return [];
    const sums = matrix.words
      ? { termBreakdown: explainWords(matrix.words, matrix.rows[row] as number, found, plan.tuning) }
      : { breakdown: breakDown(found, plan.tuning) };
    return [
      {
        ...found.summary,
        rank: plan.offset + at + 1,
        ...(isScored(plan) && { score, ...sums }),
        baselineRank: baselineRanks && (baselineRanks.get(found.summary.id) ?? null),
      },
    ];
  });
}

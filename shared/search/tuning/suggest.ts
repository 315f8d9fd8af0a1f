import { gather, idAt, type Matrix } from '../engine/matrix';
import { best, scoreRows } from '../engine/rank';
import type { Tuning } from '../plan/relevance';
import { DEPTH, mean, measure } from './measures';

export const MIN_QUERIES = 3;
const MAX_FOLDS = 5;
const MAX_ROUNDS = 4;
const WEIGHT_STEPS = [0, 0.2, 0.5, 1, 2, 3, 5, 8, 13, 20];
const PROXIMITY_STEPS = [0, 0.5, 1.3, 2, 3, 5];
const FACTOR_SCALES = [0.1, 0.3, 3, 10];
/** A change must earn this much nDCG, so that weights do not wander after noise. */
const MIN_GAIN = 0.002;

export interface RatedQuery {
  matrix: Matrix;
  ratings: Map<string, number>;
}

interface Gain {
  before: number;
  after: number;
}

export interface Suggestion {
  /** Fitted to all the queries. */
  tuning: Tuning;
  /** Mean nDCG@10 on those same queries, which flatters it. */
  fitted: Gain;
  /** Mean nDCG@10 with each query judged by weights fitted without it. */
  heldOut: Gain;
  queries: number;
  folds: number;
}

/** Rows with the same numbers score alike under any weights, so only the first ten of them can reach the top ten. */
function contenders(matrix: Matrix): Matrix {
  const { rows, counts, closeness, values } = matrix;
  const columns = [...counts, ...values, ...(closeness ? [closeness] : [])];
  const seen = new Map<string, number>();
  const kept = rows
    .map((_, row) => row)
    .filter((row) => {
      const key = columns.map((column) => column[row]).join();
      const times = (seen.get(key) ?? 0) + 1;
      seen.set(key, times);
      return times <= DEPTH;
    });
  return {
    ids: matrix.ids,
    rows: gather(rows, kept, new Uint32Array(kept.length)),
    counts: counts.map((column) => gather(column, kept, new Uint32Array(kept.length))),
    closeness: closeness && gather(closeness, kept, new Float64Array(kept.length)),
    values: values.map((column) => gather(column, kept, new Float64Array(kept.length))),
  };
}

/** Every tuning that differs in one number, the smallest changes first so that they win ties. */
function neighbours(tuning: Tuning): Tuning[] {
  const { fields, multipliers, proximity } = tuning;
  const moves: { size: number; tuning: Tuning }[] = [];
  const move = (from: number, to: number, change: Partial<Tuning>): void => {
    // Zero comes last: it leaves the rows that match only there in no order at all.
    const size = to === 0 ? 1 : Math.abs(to - from) / (Math.abs(to) + Math.abs(from) + 1);
    moves.push({ size, tuning: { ...tuning, ...change } });
  };
  for (const [at, field] of fields.entries()) {
    for (const weight of WEIGHT_STEPS) move(field.weight, weight, { fields: fields.with(at, { ...field, weight }) });
  }
  if (proximity !== null) for (const step of PROXIMITY_STEPS) move(proximity, step, { proximity: step });
  for (const [at, field] of multipliers.entries()) {
    for (const scale of FACTOR_SCALES) {
      const weight = Number((field.weight * scale).toPrecision(2));
      move(1, scale, { multipliers: multipliers.with(at, { ...field, weight }) });
    }
  }
  return moves.sort((a, b) => a.size - b.size).map((found) => found.tuning);
}

/** Steepest ascent on mean nDCG@10, with cross-validation. It yields often, so that it can be cancelled. */
export function* suggestWeights(start: Tuning, rated: RatedQuery[]): Generator<void, Suggestion> {
  const queries: RatedQuery[] = [];
  for (const { matrix, ratings } of rated) {
    queries.push({ matrix: contenders(matrix), ratings });
    yield;
  }
  const tried = new Map<string, number[]>();
  const judge = (tuning: Tuning): number[] => {
    const key = JSON.stringify(tuning);
    const scores =
      tried.get(key) ??
      queries.map(({ matrix, ratings }) => {
        const top = best(scoreRows(matrix, tuning), DEPTH).map((row) => ratings.get(idAt(matrix, row)) ?? 0);
        return measure(top, [...ratings.values()])?.ndcg ?? 0;
      });
    tried.set(key, scores);
    return scores;
  };

  function* climb(isTraining: (query: number) => boolean): Generator<void, Tuning> {
    const quality = (tuning: Tuning): number => mean(judge(tuning).filter((_, query) => isTraining(query)));
    let current = start;
    for (let step = 0; step < MAX_ROUNDS * (start.fields.length + start.multipliers.length + 1); step++) {
      let leader = current;
      for (const candidate of neighbours(current)) {
        if (quality(candidate) > quality(leader) + MIN_GAIN) leader = candidate;
        yield;
      }
      if (leader === current) break;
      current = leader;
    }
    return current;
  }

  const folds = Math.min(MAX_FOLDS, queries.length);
  const unseen: number[] = [];
  for (let fold = 0; fold < folds; fold++) {
    const fitted = yield* climb((query) => query % folds !== fold);
    unseen.push(...judge(fitted).filter((_, query) => query % folds === fold));
  }
  const tuning = yield* climb(() => true);
  const before = mean(judge(start));
  return {
    tuning,
    fitted: { before, after: mean(judge(tuning)) },
    heldOut: { before, after: mean(unseen) },
    queries: queries.length,
    folds,
  };
}

import { isCancelled, toErrorInfo } from '../../base/error';
import { gather, idAt, type Matrix } from '../engine/matrix';
import { best, scoreRows } from '../engine/rank';
import { planSearch } from '../plan/plan';
import { dialsOf, RANKERS } from '../plan/rankers';
import { DEFAULT_PROXIMITY, formatTuning, type Tuning } from '../plan/relevance';
import type { SearchSchema } from '../schema';
import { paramValue, withParam, withTuning } from '../syntax/edit';
import { RANKER_NAMES } from '../syntax/keys';
import type { Search } from '../syntax/query-text';
import { wordMatrixSize } from '../words/word-matrix';
import { climb, type Knob, MIN_GAIN, qualityOn, remembering, type Training } from './climb';
import { DEPTH, mean, measure } from './measures';
import type { RatedQuery } from './ratings';
import { underRanker } from './settings';

export const MIN_QUERIES = 3;
const MAX_FOLDS = 5;
/** Fitting numbers holds every query's counts at once. */
const MAX_HELD_ROWS = 5_000_000;

type Params = Search['params'];

/** What Suggest needs of a source. */
export interface Trial {
  schema: SearchSchema;
  queries: RatedQuery[];
  /** Undefined where the query is refused under these settings. */
  count(search: Search): Promise<Matrix | undefined>;
  /** Called often, so that the work can be cancelled. */
  pause(): Promise<void>;
}

interface Gain {
  before: number;
  after: number;
}

interface Proposal {
  /** Every setting, fitted to all the queries. */
  params: Params;
  tuning: Tuning;
  /** Mean nDCG@10 on those same queries, which flatters it. */
  fitted: Gain;
  /** Mean nDCG@10 with each query judged by settings fitted without it. */
  heldOut: Gain;
}

/** The best proposal of all. Its held-out gain includes the choice of the ranker. */
export interface Suggestion extends Proposal {
  /** The best that each ranker can do, the current one first. */
  rankers: Proposal[];
  notes: string[];
  queries: number;
  folds: number;
}

/** Settings, and each query's nDCG@10 under them. */
interface Fit {
  params: Params;
  scores: number[];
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

function withValue(params: Params, key: string, value: string): Params {
  return withParam({ query: '', params }, key, value).params;
}

function withNumbers(params: Params, tuning: Tuning): Params {
  return withTuning({ query: '', params }, formatTuning(tuning)).params;
}

function dialKnobs(start: Tuning): Knob<Tuning>[] {
  return dialsOf(start).map((_, at) => (tuning) => {
    const dial = dialsOf(tuning)[at];
    if (!dial) return [];
    // Zero comes last: it leaves the rows that match only there in no order at all.
    const size = (to: number): number =>
      to === 0 ? 1 : Math.abs(to - dial.value) / (Math.abs(to) + Math.abs(dial.value) + 1);
    return dial.steps.toSorted((a, b) => size(a) - size(b)).map(dial.at);
  });
}

class Fitter {
  readonly #trial: Trial;
  readonly notes = new Set<string>();

  constructor(trial: Trial) {
    this.#trial = trial;
  }

  tuningOf(params: Params): Tuning {
    return planSearch(this.#trial.schema, { query: '', params }).tuning;
  }

  readonly scoresUnder = remembering(async (params: Params) => {
    const tuning = this.tuningOf(params);
    const scores: number[] = [];
    for (const rated of this.#trial.queries)
      scores.push(await this.#ndcg(rated, await this.#trial.count({ query: rated.query, params }), tuning));
    return scores;
  });

  /** One fit for each training set: first the switches, which need new counts, and then the numbers. */
  async fit(start: Params, trainings: Training[]): Promise<Fit[]> {
    const switched: Params[] = [];
    for (const training of trainings)
      switched.push(await climb(start, this.#switchKnobs(start), this.scoresUnder, training));
    const fits: Fit[] = [];
    for (const [first, params] of switched.entries()) {
      if (fits[first]) continue;
      const tuning = this.tuningOf(params);
      const judge = await this.#numberJudge(params);
      for (const [at, training] of trainings.entries()) {
        if (JSON.stringify(switched[at]) !== JSON.stringify(params)) continue;
        const turned = judge ? await climb(tuning, dialKnobs(tuning), judge, training) : tuning;
        fits[at] = {
          params: turned === tuning ? params : withNumbers(params, turned),
          scores: await (judge ? judge(turned) : this.scoresUnder(params)),
        };
      }
    }
    return fits;
  }

  #switchKnobs(start: Params): Knob<Params>[] {
    const { ranker } = this.tuningOf(start);
    // `where` overrides both of Super Search's own switches.
    const overridden = ranker === 'super' && paramValue({ query: '', params: start }, 'where') !== undefined;
    const switches = overridden ? [{ key: 'where', values: ['all', 'any'] }] : RANKERS[ranker].switches;
    const knobs = switches.map(
      ({ key, values }): Knob<Params> =>
        (params) =>
          values.map((value, at) => withValue(params, key, at === 0 && !overridden ? '' : value)),
    );
    const flip =
      (change: (tuning: Tuning) => Partial<Tuning>): Knob<Params> =>
      (params) => {
        const tuning = this.tuningOf(params);
        return [withNumbers(params, { ...tuning, ...change(tuning) })];
      };
    if (ranker !== 'super') return knobs;
    return [
      ...knobs,
      flip(({ insideWords }) => ({ insideWords: !insideWords })),
      flip(({ proximity }) => ({ proximity: proximity === null ? DEFAULT_PROXIMITY : null })),
    ];
  }

  async #numberJudge(params: Params): Promise<((tuning: Tuning) => Promise<number[]>) | undefined> {
    const { queries } = this.#trial;
    const { ranker } = this.tuningOf(params);
    const matrices: (Matrix | undefined)[] = [];
    let held = 0;
    for (const { query } of queries) {
      const whole = await this.#trial.count({ query, params });
      const matrix = whole && ranker === 'super' ? contenders(whole) : whole;
      matrices.push(matrix);
      held += Math.max(matrix?.rows.length ?? 0, matrix?.words ? wordMatrixSize(matrix.words) : 0);
      await this.#trial.pause();
      if (held <= MAX_HELD_ROWS) continue;
      this.notes.add(`${RANKERS[ranker].label} matches too many rows for its weights to be fitted, so they were kept.`);
      return undefined;
    }
    return remembering(async (tuning: Tuning) => {
      const scores: number[] = [];
      for (const [at, rated] of queries.entries()) scores.push(await this.#ndcg(rated, matrices[at], tuning));
      return scores;
    });
  }

  async #ndcg({ ratings }: RatedQuery, matrix: Matrix | undefined, tuning: Tuning): Promise<number> {
    await this.#trial.pause();
    if (!matrix) return 0;
    const known = new Map(ratings);
    const top = best(scoreRows(matrix, tuning), DEPTH).map((row) => known.get(idAt(matrix, row)) ?? 0);
    return measure(top, [...known.values()])?.ndcg ?? 0;
  }
}

/** Looks for the ranker, switches and numbers with the best mean nDCG@10, and cross-validates the search. */
export async function suggestSettings(trial: Trial, start: Params): Promise<Suggestion> {
  const fitter = new Fitter(trial);
  const queries = trial.queries.length;
  const folds = Math.min(MAX_FOLDS, queries);
  // The last leaves no query out.
  const trainings = Array.from(
    { length: folds + 1 },
    (_, fold): Training =>
      (query) =>
        query % folds !== fold,
  );
  const before = mean(await fitter.scoresUnder(start));
  const current = fitter.tuningOf(start).ranker;

  const fitsByRanker: Fit[][] = [];
  for (const ranker of new Set([current, ...RANKER_NAMES])) {
    try {
      fitsByRanker.push(await fitter.fit(underRanker(trial.schema, start, ranker), trainings));
    } catch (error) {
      await trial.pause();
      if (ranker === current || isCancelled(error)) throw error;
      fitter.notes.add(`${RANKERS[ranker].label} could not be tried. ${toErrorInfo(error).message}`);
    }
  }
  const leaders = trainings.map((training, fold) =>
    fitsByRanker
      .flatMap((fits) => fits[fold] ?? [])
      .reduce((leader, fit) =>
        qualityOn(fit.scores, training) > qualityOn(leader.scores, training) + MIN_GAIN ? fit : leader,
      ),
  );
  const propose = (fits: Fit[]): Proposal => {
    const { params, scores } = fits[folds] as Fit;
    const unseen = scores.map((_, query) => fits[query % folds]?.scores[query] ?? 0);
    return {
      params,
      tuning: fitter.tuningOf(params),
      fitted: { before, after: mean(scores) },
      heldOut: { before, after: mean(unseen) },
    };
  };
  return { ...propose(leaders), rankers: fitsByRanker.map(propose), notes: [...fitter.notes], queries, folds };
}

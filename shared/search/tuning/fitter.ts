import { gather, idAt, type Matrix } from '../engine/matrix';
import { best, scoreRows } from '../engine/rank';
import { planSearch } from '../plan/plan';
import { dialsOf, RANKERS } from '../plan/rankers';
import { DEFAULT_PROXIMITY, formatTuning, type Tuning } from '../plan/relevance';
import type { SearchSchema } from '../schema';
import { paramValue, queryValue, withParam, withTuning } from '../syntax/edit';
import type { Search } from '../syntax/query-text';
import { splitWords } from '../syntax/terms';
import { wordMatrixSize } from '../words/word-matrix';
import { climb, type Knob, remembering, type Training } from './climb';
import { DEPTH, measure } from './measures';
import type { RatedQuery } from './ratings';

export const MAX_FOLDS = 5;
/** Fitting numbers holds every query's counts at once. */
const MAX_HELD_ROWS = 5_000_000;

/** Each switch needs every query counted again, and its effect is plain in this many. */
const SAMPLE_SIZE = 60;
/** Proximity measures every pair of keywords, which takes minutes on sentences. */
const MAX_PAIRS = 3000;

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

/** Settings, and each query's nDCG@10 under them. */
export interface Fit {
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

/** With many queries the measure changes smoothly, so that it is enough to try the next step on each side. */
function dialKnobs(start: Tuning, stepwise: boolean): Knob<Tuning>[] {
  return dialsOf(start).map((_, at) => (tuning) => {
    const dial = dialsOf(tuning)[at];
    if (!dial) return [];
    const { value, steps } = dial;
    const next = [steps.findLast((to) => to < value), steps.find((to) => to > value)];
    // Zero comes last: it leaves the rows that match only there in no order at all.
    const size = (to: number): number => (to === 0 ? 1 : Math.abs(to - value) / (Math.abs(to) + Math.abs(value) + 1));
    return steps
      .filter((to) => !stepwise || next.includes(to))
      .sort((a, b) => size(a) - size(b))
      .map(dial.at);
  });
}

/** Fits one ranker's switches and numbers to rated queries. */
export class Fitter {
  readonly #trial: Trial;
  readonly notes = new Set<string>();

  constructor(trial: Trial) {
    this.#trial = trial;
  }

  tuningOf(params: Params): Tuning {
    return planSearch(this.#trial.schema, { query: '', params }).tuning;
  }

  async scoresUnder(params: Params, queries = this.#trial.queries): Promise<number[]> {
    const tuning = this.tuningOf(params);
    const scores: number[] = [];
    for (const rated of queries)
      scores.push(await this.#ndcg(rated, await this.#trial.count({ query: rated.query, params }), tuning));
    return scores;
  }

  /**
   * One fit for each training set: first the switches, which need new counts, and then the numbers. `onTry` hears
   * of each setting that is measured, with the share of the climbs that are over.
   */
  async fit(start: Params, trainings: Training[], onTry: (share: number) => void): Promise<Fit[]> {
    const { queries } = this.#trial;
    // In runs, since every fifth query would all be of one fold.
    const stride = Math.ceil(queries.length / SAMPLE_SIZE);
    const places = [...queries.keys()].filter((query) => Math.floor(query / MAX_FOLDS) % stride === 0);
    const sample = queries.filter((_, query) => places.includes(query));
    const switches = this.#switchKnobs(start, sample);
    const switched: Params[] = [];
    const fits: Fit[] = [];
    const report = (): void => onTry((switched.length + fits.filter(Boolean).length) / (2 * trainings.length));
    const judgeSample = remembering((params: Params) => {
      report();
      return this.scoresUnder(params, sample);
    });
    for (const training of trainings)
      switched.push(await climb(start, switches, judgeSample, (at) => training(places[at] as number)));
    for (const [first, params] of switched.entries()) {
      if (fits[first]) continue;
      const tuning = this.tuningOf(params);
      const judge = await this.#numberJudge(params, report);
      for (const [at, training] of trainings.entries()) {
        if (JSON.stringify(switched[at]) !== JSON.stringify(params)) continue;
        const turned = judge ? await climb(tuning, dialKnobs(tuning, stride > 1), judge, training) : tuning;
        fits[at] = {
          params: turned === tuning ? params : withNumbers(params, turned),
          scores: await (judge ? judge(turned) : this.scoresUnder(params)),
        };
      }
    }
    return fits;
  }

  #switchKnobs(start: Params, sample: RatedQuery[]): Knob<Params>[] {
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
    knobs.push(flip(({ insideWords }) => ({ insideWords: !insideWords })));
    const lengths = sample.map(({ query }) => splitWords(queryValue(query, 'keywords') ?? '').length);
    if (lengths.reduce((pairs, words) => pairs + (words * (words - 1)) / 2, 0) <= MAX_PAIRS)
      return [...knobs, flip(({ proximity }) => ({ proximity: proximity === null ? DEFAULT_PROXIMITY : null }))];
    if (this.tuningOf(start).proximity === null)
      this.notes.add('The queries are long, so Super Search was not tried with proximity.');
    return knobs;
  }

  async #numberJudge(params: Params, report: () => void): Promise<((tuning: Tuning) => Promise<number[]>) | undefined> {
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
      report();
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

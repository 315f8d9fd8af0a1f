import { AppError } from '@shared/base/error';
import type { Evaluation, MissedRow, Params, Ranking } from '@shared/contract/search';
import { idAt, type Matrix } from '@shared/search/engine/matrix';
import { best, rankOf, scoreRows } from '@shared/search/engine/rank';
import { Recent } from '@shared/search/engine/recent';
import { type Plan, planSearch } from '@shared/search/plan/plan';
import { ID_SLOT, scalar, TITLE_SLOT } from '@shared/search/schema';
import { queryValue } from '@shared/search/syntax/edit';
import type { Search } from '@shared/search/syntax/query-text';
import { DEPTH, measure, overall } from '@shared/search/tuning/measures';
import type { RatedQuery } from '@shared/search/tuning/ratings';
import { MIN_QUERIES, type Suggestion, type SuggestProgress, suggestSettings } from '@shared/search/tuning/suggest';
import { pacer } from '../../core/pacer';
import type { Backend } from './backend';
import { CountCache } from './counts';

const TITLE_LENGTH = 220;
const IDS_PER_READ = 1000;
/** No evidence is kept with these counts, so many more of them fit. */
const LEAST_WEIGHT = 200;
const KEPT_SETTINGS = 8;

export interface EvaluationRequest {
  queries: RatedQuery[];
  now?: number;
  weightings: Params[];
  detail: 'ids' | 'titles' | 'missed';
}

interface Top {
  ids: string[];
  total: number;
  refusal?: string;
}

type Outcome = { plan: Plan; matrix: Matrix } | { refusal: string };

/** Measures a source's rankings against ratings, and looks for better settings. */
export class Judging {
  readonly #backend: Backend;
  readonly #cache: CountCache;
  /** Each query's top ten under recent settings, so that a new rating ranks nothing again. */
  readonly #tops = new Recent<Map<string, Top>>(KEPT_SETTINGS);

  constructor(backend: Backend) {
    this.#backend = backend;
    this.#cache = new CountCache(backend, LEAST_WEIGHT);
  }

  async evaluate(
    { queries, weightings, detail, ...given }: EvaluationRequest,
    signal: AbortSignal,
  ): Promise<Evaluation> {
    const now = given.now ?? this.#backend.now ?? Math.floor(Date.now() / 1000);
    const pause = pacer(signal);
    const judged: Evaluation['queries'] = [];
    for (const { query, ratings } of queries) {
      const known = new Map(ratings);
      const rankings: Ranking[] = [];
      for (const params of weightings) {
        await pause();
        const { ids, ...top } = await this.#top({ query, params }, now, signal);
        const lost = ratings.filter(([id, rating]) => rating > 0 && !ids.includes(id));
        rankings.push({
          ...top,
          measures: measure(
            ids.map((id) => known.get(id) ?? 0),
            [...known.values()],
          ),
          top: ids.map((id) => ({ id, title: '' })),
          missed: detail === 'missed' ? await this.#places(lost, { query, params }, now, signal) : undefined,
        });
      }
      judged.push({ query, rankings });
    }
    if (detail !== 'ids')
      await this.#addTitles(
        judged.flatMap(({ rankings }) => rankings),
        signal,
      );
    return {
      queries: judged,
      overall: weightings.map((_, side) => overall(judged.map(({ rankings }) => rankings[side]?.measures ?? null))),
    };
  }

  suggest(
    { queries: all, now, params }: { queries: RatedQuery[]; now: number; params: Params },
    signal: AbortSignal,
    onProgress: (progress: SuggestProgress) => void,
  ): Promise<Suggestion> {
    const queries = all.filter(
      ({ query, ratings }) => queryValue(query, 'keywords') && ratings.some(([, rating]) => rating > 0),
    );
    if (queries.length < MIN_QUERIES) {
      throw new AppError(
        'too-few-ratings',
        `Suggesting settings takes ${MIN_QUERIES} rated queries, and there ${queries.length === 1 ? 'is 1' : `are ${queries.length}`}.`,
        { hint: 'A query counts when it has keywords and a result rated above 0.' },
      );
    }
    const count = async (search: Search): Promise<Matrix | undefined> => {
      const outcome = await this.#count(search, now, signal);
      return 'matrix' in outcome ? outcome.matrix : undefined;
    };
    return suggestSettings({ schema: this.#backend.schema, queries, count, pause: pacer(signal) }, params, onProgress);
  }

  /** An id that the source lacks has none. */
  async titles(ids: string[], signal: AbortSignal): Promise<Map<string, string>> {
    const wanted = [...new Set(ids)];
    const titles = new Map<string, string>();
    for (let at = 0; at < wanted.length; at += IDS_PER_READ) {
      for (const entry of await this.#backend.entries(wanted.slice(at, at + IDS_PER_READ), signal))
        titles.set(scalar(entry, ID_SLOT) ?? '', (scalar(entry, TITLE_SLOT) ?? '').slice(0, TITLE_LENGTH));
    }
    return titles;
  }

  /** A query that is refused finds nothing, and the others still run. */
  async #count(search: Search, now: number, signal: AbortSignal): Promise<Outcome> {
    try {
      const plan = planSearch(this.#backend.schema, search);
      return { plan, matrix: (await this.#cache.counts(plan, now, signal)).counts.matrix };
    } catch (error) {
      if (error instanceof AppError && error.code === 'query-too-long') return { refusal: error.message };
      throw error;
    }
  }

  async #top(search: Search, now: number, signal: AbortSignal): Promise<Top> {
    const tops = this.#tops.obtain(JSON.stringify([this.#backend.version, now, search.params]), () => new Map());
    const known = tops.get(search.query);
    if (known) return known;
    const outcome = await this.#count(search, now, signal);
    const top: Top = { ids: [], total: 0 };
    if ('refusal' in outcome) top.refusal = outcome.refusal;
    else {
      const { matrix, plan } = outcome;
      top.ids = best(scoreRows(matrix, plan.tuning), DEPTH).map((row) => idAt(matrix, row));
      top.total = matrix.rows.length;
    }
    tops.set(search.query, top);
    return top;
  }

  /** The best rated first, and among equals the nearest miss. */
  async #places(lost: RatedQuery['ratings'], search: Search, now: number, signal: AbortSignal): Promise<MissedRow[]> {
    const rows = new Map(lost.map(([id, rating]): [string, MissedRow] => [id, { id, rating }]));
    const outcome = rows.size > 0 && (await this.#count(search, now, signal));
    if (outcome && 'matrix' in outcome) {
      const scores = scoreRows(outcome.matrix, outcome.plan.tuning);
      for (let row = 0; row < scores.length; row++) {
        const missed = rows.get(idAt(outcome.matrix, row));
        if (missed) missed.rank = rankOf(scores, row);
      }
    }
    const place = ({ rank = Number.MAX_SAFE_INTEGER }: MissedRow): number => rank;
    return [...rows.values()].sort((a, b) => b.rating - a.rating || place(a) - place(b));
  }

  async #addTitles(rankings: Ranking[], signal: AbortSignal): Promise<void> {
    const rows = rankings.flatMap(({ top, missed = [] }) => [...top, ...missed]);
    const titles = await this.titles(
      rows.map(({ id }) => id),
      signal,
    );
    for (const row of rows) row.title = titles.get(row.id) ?? row.title;
  }
}

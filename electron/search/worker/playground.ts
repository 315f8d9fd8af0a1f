import type { Evaluation, Params, ResultPage, RowVerdicts, SnapshotStatus, SourceInfo } from '@shared/contract/search';
import { gatherEvidence } from '@shared/search/engine/breakdown';
import { idAt, type Matrix } from '@shared/search/engine/matrix';
import { best, rankOf, scoreRows } from '@shared/search/engine/rank';
import { Recent } from '@shared/search/engine/recent';
import { pageSizeOf, rankPage, resultRows } from '@shared/search/engine/result-rows';
import { contenders, type Shortlist } from '@shared/search/engine/shortlist';
import { judge } from '@shared/search/engine/verdicts';
import { type Exports, exportAll } from '@shared/search/export/exports';
import { isScored, matrixKey, type Plan, planSearch } from '@shared/search/plan/plan';
import { type Predicate, some } from '@shared/search/plan/predicate';
import { containsTest, equalsTest } from '@shared/search/plan/role-filters';
import { ID_SLOT, type SearchSchema, scalar, TITLE_SLOT } from '@shared/search/schema';
import { withQueryValue, withTuning } from '@shared/search/syntax/edit';
import type { Search } from '@shared/search/syntax/query-text';
import { withSettings } from '@shared/search/tuning/settings';
import type { Suggestion, SuggestProgress } from '@shared/search/tuning/suggest';
import { type RowField, wholeRow } from '@shared/search/tuning/whole-row';
import { WordQuery } from '@shared/search/words/word-query';
import { type Backend, inSlices } from './backend';
import { CountCache } from './counts';
import { type EvaluationRequest, Judging } from './judging';

/** How far down the pinned ranking a row is followed. */
const PINNED_DEPTH = 1000;
const KEPT_BASELINES = 8;
/** With more matches, a baseline that needs counts of its own would take too much memory. */
const MOST_COUNTED_TWICE = 500_000;
const MAX_EXPLAINED = 5;

interface Run {
  search: Search;
  now?: number;
  baseline?: Params;
  against?: Params;
  shown?: number;
}

/** What the window and the command line can ask of one source. Each method takes one input and a signal. */
export class Playground {
  readonly #backend: Backend;
  readonly #cache: CountCache;
  readonly #judging: Judging;
  readonly #pinned = new Recent<Map<string, number>>(KEPT_BASELINES);

  constructor(backend: Backend) {
    this.#backend = backend;
    this.#cache = new CountCache(backend);
    this.#judging = new Judging(backend);
  }

  open(): SourceInfo {
    this.#backend.prepare();
    return { schema: this.#backend.schema, notes: this.#backend.notes };
  }

  schema(): SearchSchema {
    return this.#backend.schema;
  }

  notes(): string[] {
    return this.#backend.notes;
  }

  status(): SnapshotStatus {
    this.#backend.prepare();
    return this.#backend.status();
  }

  async refresh(_: undefined, signal: AbortSignal): Promise<{ rowsRead: number }> {
    return { rowsRead: await this.#backend.refresh(signal) };
  }

  choices(slot: number, signal: AbortSignal): Promise<string[]> {
    return this.#backend.choices(slot, signal);
  }

  export(search: Search): Exports {
    const { source, assumed } = this.#backend.tables;
    return exportAll(source, search, assumed);
  }

  async run(
    { search, now: given, baseline, against, shown = Number.POSITIVE_INFINITY }: Run,
    signal: AbortSignal,
  ): Promise<ResultPage> {
    const started = performance.now();
    const now = given ?? this.#backend.now ?? Math.floor(Date.now() / 1000);
    const plan = this.#plan(search);
    const { counts, fresh } = await this.#cache.counts(plan, now, signal);
    const { matrix } = counts;
    const page = rankPage(matrix, plan, shown);
    const ids = page.map(({ row }) => idAt(matrix, row));
    const evidence = await this.#cache.evidence(counts, plan, ids, signal);
    const compared = against ? withSettings(search, against) : baseline && withTuning(search, baseline);
    const pinned = compared && (await this.#baselineRanks(compared, plan, matrix, now, signal));
    return {
      total: matrix.rows.length,
      pageSize: pageSizeOf(matrix, plan),
      scored: isScored(plan),
      rows: resultRows(matrix, plan, page, evidence, pinned),
      warnings: plan.warnings,
      words: plan.wording && {
        ignored: WordQuery.of(plan.wording).ignored,
        corrections: counts.corrections ?? [],
        predicted: plan.wording.ranker === 'fulltext' && counts.method !== 'fulltext',
      },
      method: fresh ? counts.method : 'reranked',
      milliseconds: performance.now() - started,
    };
  }

  async shortlist(
    {
      search,
      now,
      against,
      shown,
      dial,
    }: { search: Search; now: number; against?: Params; shown: number; dial: number },
    signal: AbortSignal,
  ): Promise<Shortlist | null> {
    const plan = this.#plan(search);
    const { counts } = await this.#cache.counts(plan, now, signal);
    const matrix = await inSlices(contenders(counts.matrix, plan, dial, shown), signal);
    if (!matrix) return null;
    const evidence = await this.#cache.evidence(counts, plan, matrix.ids, signal);
    const pinned =
      against && (await this.#baselineRanks(withSettings(search, against), plan, counts.matrix, now, signal));
    return {
      matrix,
      evidence: matrix.ids.flatMap((id) => evidence.get(id) ?? []),
      baselineRanks: pinned && [...pinned].filter(([id]) => matrix.ids.includes(id)),
    };
  }

  async whyNot(
    { search, now, row }: { search: Search; now: number; row: string },
    signal: AbortSignal,
  ): Promise<RowVerdicts[]> {
    const { schema } = this.#backend;
    const plan = this.#plan(search);
    const ids = await this.#find(row, signal);
    const entries = await this.#backend.entries(ids, signal);
    const { matrix } = (await this.#cache.counts(plan, now, signal)).counts;
    const scores = scoreRows(matrix, plan.tuning);
    const judged = entries.map((entry): RowVerdicts => {
      const id = scalar(entry, ID_SLOT);
      const place = matrix.rows.findIndex((at) => matrix.ids[at] === id);
      const rank = place < 0 ? undefined : rankOf(scores, place);
      const onPage = rank !== undefined && rank > plan.offset && rank <= plan.offset + plan.limit;
      return {
        ...gatherEvidence(schema, entry, plan).summary,
        verdicts: judge(schema, entry, plan, now),
        rank,
        onPage,
      };
    });
    for (const found of judged) {
      if (found.rank === undefined) continue;
      const query = withQueryValue(search.query, 'offset', String(found.rank - 1));
      found.result = (await this.run({ search: { ...search, query }, now, shown: 1 }, signal)).rows[0];
    }
    return judged;
  }

  async row({ search, id }: { search: Search; id: string }, signal: AbortSignal): Promise<RowField[] | null> {
    const [entry] = await this.#backend.entries([id], signal);
    return entry ? wholeRow(this.#backend.schema, entry, this.#planUnlessRefused(search)) : null;
  }

  async titles(ids: string[], signal: AbortSignal): Promise<[string, string][]> {
    return [...(await this.#judging.titles(ids, signal))];
  }

  evaluate(request: EvaluationRequest, signal: AbortSignal): Promise<Evaluation> {
    return this.#judging.evaluate(request, signal);
  }

  suggest(
    request: Parameters<Judging['suggest']>[0],
    signal: AbortSignal,
    onProgress: (progress: SuggestProgress) => void,
  ): Promise<Suggestion> {
    return this.#judging.suggest(request, signal, onProgress);
  }

  #plan(search: Search): Plan {
    return planSearch(this.#backend.schema, search);
  }

  #planUnlessRefused(search: Search): Plan | undefined {
    try {
      return this.#plan(search);
    } catch {
      return undefined;
    }
  }

  /** Nothing where the pinned ranker refuses a query that the current one takes, or would need too much memory. */
  async #baselineRanks(
    baseline: Search,
    current: Plan,
    { rows }: Matrix,
    now: number,
    signal: AbortSignal,
  ): Promise<Map<string, number> | undefined> {
    const plan = this.#planUnlessRefused(baseline);
    const affordable = plan && (rows.length <= MOST_COUNTED_TWICE || matrixKey(plan) === matrixKey(current));
    return affordable ? this.#pinnedRanks(plan, now, signal) : undefined;
  }

  /** Kept apart from the counts, since those of two rankers may not fit in the cache together. */
  async #pinnedRanks(plan: Plan, now: number, signal: AbortSignal): Promise<Map<string, number>> {
    const depth = plan.offset + Math.max(plan.limit, PINNED_DEPTH);
    const key = JSON.stringify([this.#backend.version, now, matrixKey(plan), plan.tuning, depth]);
    const known = this.#pinned.get(key);
    if (known) return known;
    const { matrix } = (await this.#cache.counts(plan, now, signal)).counts;
    const top = best(scoreRows(matrix, plan.tuning), depth);
    return this.#pinned.set(key, new Map(top.map((row, at) => [idAt(matrix, row), at + 1])));
  }

  /** The row with this id, else those with this title, else those whose title contains it. */
  async #find(text: string, signal: AbortSignal): Promise<string[]> {
    const term = { text, negated: false };
    const everything = this.#plan({ query: '', params: {} });
    const attempts: Predicate[] = [
      some([ID_SLOT], equalsTest(term)),
      some([TITLE_SLOT], equalsTest(term)),
      some([TITLE_SLOT], containsTest(term)),
    ];
    for (const predicate of attempts) {
      const plan = { ...everything, filters: [{ label: '', predicate, terms: [], slots: [] }] };
      const { matrix } = await this.#backend.count(plan, 0, signal);
      if (matrix.rows.length > 0) return [...matrix.rows.subarray(0, MAX_EXPLAINED)].map((_, row) => idAt(matrix, row));
    }
    return [];
  }
}

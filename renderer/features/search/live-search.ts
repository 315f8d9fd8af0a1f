import { readTabState, writeTabState } from '@renderer/workspace/tabs';
import { Params, SearchInput, type SearchSource } from '@shared/contract/search';
import { Recent } from '@shared/search/engine/recent';
import { matrixKey, type Plan, planSearch } from '@shared/search/plan/plan';
import { formatTuning, type Tuning } from '@shared/search/plan/relevance';
import type { SearchSchema } from '@shared/search/schema';
import { withParam, withTuning, withTypedTuning } from '@shared/search/syntax/edit';
import type { Search } from '@shared/search/syntax/query-text';
import { settingsOf, withSettings } from '@shared/search/tuning/settings';
import { replaceEqualDeep } from '@tanstack/react-query';
import { createStore, type StoreApi } from 'zustand';
import { ResultFeed, type Results } from './result-feed';

const PAGE = 20;

export interface LiveState extends Results {
  /** As the user left it. */
  search: Search;
  /** As it is run: relevance typed into the query has taken the place of the sliders' params. */
  effective: Search;
  plan: Plan;
  /** Why the search cannot be run. `plan` is then that of an empty one. */
  refusal?: unknown;
  /** All that is being tuned: the ranker, its numbers and switches, and the fixed settings. */
  settings: Params;
  /** The settings that places are compared with. */
  baseline: Params;
  pinned: Tuning;
  /** The baseline is not the current settings. */
  moved: boolean;
  /** Goes up when everything is to be asked again. */
  round: number;
}

function tryPlan(schema: SearchSchema, search: Search): { plan: Plan; refusal: unknown } {
  try {
    return { plan: planSearch(schema, search), refusal: undefined };
  } catch (refusal) {
    return { plan: tryPlan(schema, { query: '', params: search.query === '' ? {} : search.params }).plan, refusal };
  }
}

/**
 * One tab's search and its results. They live outside React, so that a slider and its rows are drawn together,
 * and only what shows a changed value is drawn again.
 */
export class LiveSearch {
  readonly #tabId: string;
  readonly #source: SearchSource;
  readonly #schema: SearchSchema;
  readonly store: StoreApi<LiveState>;
  readonly #feed: ResultFeed;
  readonly #scope: string;
  readonly #readings = new Recent<{ tuning: Tuning; spelt: string }>(4);
  #paging = { shape: '', shown: PAGE };

  constructor(tabId: string, source: SearchSource, schema: SearchSchema, first: Search) {
    this.#tabId = tabId;
    this.#source = source;
    this.#schema = schema;
    // A tab's mapping can be changed to another table, whose search is another one.
    this.#scope = source.kind === 'table' ? source.mapping.table : source.kind;
    const search = readTabState(tabId, `search:${this.#scope}`, SearchInput) ?? first;
    // Older tabs pinned only the weights, and took the rest from the search.
    const weights = readTabState(tabId, `baseline:${this.#scope}`, Params);
    const baseline =
      readTabState(tabId, `pinned:${this.#scope}`, Params) ?? (weights && settingsOf(withTuning(search, weights)));
    this.store = createStore<LiveState>(() => ({ ...this.#derive(search, baseline), running: true, round: 0 }));
    this.#feed = new ResultFeed(tabId, (changes) => this.#receive(changes));
  }

  get state(): LiveState {
    return this.store.getState();
  }

  /** Runs the search until the returned function is called. */
  start(): () => void {
    this.#change(this.state.search, this.state.baseline);
    return () => this.#feed.stop();
  }

  readonly setSearch = (search: Search): void => this.#change(search, this.state.baseline);

  readonly setQuery = (query: string): void => this.setSearch({ ...this.state.search, query });

  readonly setBaseline = (baseline: Params): void => this.#change(this.state.search, baseline);

  readonly pin = (): void => this.setBaseline(this.state.settings);

  readonly revert = (): void => this.setSearch(withSettings(this.state.search, this.state.baseline));

  readonly tune = (changes: Partial<Tuning>): void => {
    const { effective, plan } = this.state;
    this.setSearch(withTuning(effective, formatTuning({ ...plan.tuning, ...changes })));
  };

  readonly showMore = (): void => {
    this.#paging.shown += PAGE;
    this.#ask();
  };

  readonly runAgain = (): void => {
    this.#update({ round: this.state.round + 1 });
    this.#ask();
  };

  #derive(search: Search, given: Params | undefined): Omit<LiveState, keyof Results | 'round'> {
    const effective = withTypedTuning(search);
    const planned = tryPlan(this.#schema, effective);
    const settings = settingsOf(effective);
    const baseline = given ?? settings;
    return {
      search,
      effective,
      ...planned,
      settings,
      baseline,
      // The sliders on show are the current ranker's, whichever is pinned.
      pinned: this.#read(withParam({ query: '', params: baseline }, 'ranker', planned.plan.tuning.ranker).params)
        .tuning,
      moved: this.#read(baseline).spelt !== this.#read(settings).spelt,
    };
  }

  /** Settings as a tuning, and in one spelling. They are kept, since the baseline comes again with every slider move. */
  #read(params: Params): { tuning: Tuning; spelt: string } {
    return this.#readings.obtain(JSON.stringify(params), () => {
      const search = { query: '', params };
      const { tuning } = tryPlan(this.#schema, search).plan;
      return { tuning, spelt: JSON.stringify(Object.entries(withTuning(search, formatTuning(tuning)).params).sort()) };
    });
  }

  /** What is equal to what was there keeps its identity, and so is not drawn again. */
  #update(changes: Partial<LiveState>): void {
    this.store.setState((state) => replaceEqualDeep(state, { ...state, ...changes }), true);
  }

  /** Rows are matched with the earlier ones by id, since they change places. */
  #receive(changes: Partial<Results>): void {
    const { page } = changes;
    const earlier = new Map(this.state.page?.rows.map((row) => [row.id, row]));
    const rows = page?.rows.map((row) => replaceEqualDeep(earlier.get(row.id), row));
    this.store.setState(page && rows ? { ...changes, page: { ...page, rows } } : changes);
  }

  #change(search: Search, baseline: Params): void {
    this.#update(this.#derive(search, baseline));
    this.#ask();
    writeTabState(this.#tabId, `search:${this.#scope}`, search);
    writeTabState(this.#tabId, `pinned:${this.#scope}`, baseline);
  }

  #ask(): void {
    const { effective, plan, refusal, baseline, moved, round } = this.state;
    const shape = `${round} ${matrixKey(plan)}`;
    if (shape !== this.#paging.shape) this.#paging = { shape, shown: PAGE };
    if (refusal) this.#feed.stop();
    else
      this.#feed.ask(
        { source: this.#source, search: effective, against: moved ? baseline : undefined, shown: this.#paging.shown },
        plan,
        shape,
      );
  }
}

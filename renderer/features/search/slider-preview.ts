import { call } from '@renderer/host';
import { type Params, type ResultRow, readShortlist, type SearchSource } from '@shared/contract/search';
import type { Evidence } from '@shared/search/engine/breakdown';
import type { Matrix } from '@shared/search/engine/matrix';
import { matrixOf } from '@shared/search/engine/plain-matrix';
import { rankPage, resultRows } from '@shared/search/engine/result-rows';
import type { Plan } from '@shared/search/plan/plan';
import { dialsOf, trackRange } from '@shared/search/plan/rankers';
import type { Search } from '@shared/search/syntax/query-text';

export interface SearchRequest {
  source: SearchSource;
  search: Search;
  against?: Params;
  shown: number;
}

/** All that decides a page, but for one dial. */
function restOf({ shown }: SearchRequest, { tuning, offset, limit }: Plan, dial: number): string {
  return JSON.stringify([shown, offset, limit, dialsOf(tuning).map(({ value }, at) => at === dial || value)]);
}

/** Ranks in the window while one slider moves, since a round trip to the worker takes most of a frame. */
export class SliderPreview {
  readonly #dial: number;
  readonly #rest: string;
  readonly #against: string | undefined;
  readonly #range: [least: number, most: number];
  readonly #loading = new AbortController();
  #held: { matrix: Matrix; evidence: Map<string, Evidence>; baselineRanks?: Map<string, number> } | undefined;

  /** Starts to fetch the shortlist for a slider that has just been moved. */
  constructor(request: SearchRequest, plan: Plan, dial: number, now: number) {
    const turned = dialsOf(plan.tuning)[dial];
    this.#dial = dial;
    this.#rest = restOf(request, plan, dial);
    this.#against = JSON.stringify(request.against);
    this.#range = turned ? trackRange(turned.track, turned.value) : [0, 0];
    // Without a shortlist each move is asked for, and any fault is reported then.
    this.#load(request, now).catch(() => undefined);
  }

  covers(request: SearchRequest, plan: Plan): boolean {
    const value = dialsOf(plan.tuning)[this.#dial]?.value ?? Number.NaN;
    const [least, most] = this.#range;
    const sameBaseline = !request.against || JSON.stringify(request.against) === this.#against;
    return value >= least && value <= most && sameBaseline && restOf(request, plan, this.#dial) === this.#rest;
  }

  /** Nothing until the shortlist has come. */
  rows(request: SearchRequest, plan: Plan): ResultRow[] | undefined {
    if (!this.#held || !this.covers(request, plan)) return undefined;
    const { matrix, evidence, baselineRanks } = this.#held;
    return resultRows(matrix, plan, rankPage(matrix, plan, request.shown), evidence, request.against && baselineRanks);
  }

  lacksAny(rows: ResultRow[]): boolean {
    return rows.some(({ id }) => this.#held?.evidence.has(id) === false);
  }

  stop(): void {
    this.#loading.abort();
  }

  async #load(request: SearchRequest, now: number): Promise<void> {
    const shortlist = await call(
      readShortlist,
      { ...request, now, dial: this.#dial },
      { signal: this.#loading.signal },
    );
    if (!shortlist) return;
    this.#held = {
      matrix: matrixOf(shortlist.matrix),
      evidence: new Map(shortlist.evidence.map((found) => [found.summary.id, found])),
      baselineRanks: shortlist.baselineRanks && new Map(shortlist.baselineRanks),
    };
  }
}

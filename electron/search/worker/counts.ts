import { type Evidence, gatherEvidence } from '@shared/search/engine/breakdown';
import { Recent } from '@shared/search/engine/recent';
import { matrixKey, type Plan } from '@shared/search/plan/plan';
import { ID_SLOT, scalar } from '@shared/search/schema';
import { wordMatrixSize } from '@shared/search/words/word-matrix';
import type { Backend, Counted } from './backend';

const KEPT_ROWS = 1_200_000;
/** What a small matrix is charged, for the evidence that comes to be kept with it. */
const LEAST_WEIGHT = 20_000;
/** So many of BM25's counts take the memory of one row. */
const COUNTS_PER_ROW = 4;
const KEPT_EVIDENCE = 1000;

/** One query's counts, and what has been read of its rows so far. */
export interface Counts extends Counted {
  evidence: Map<string, Evidence>;
}

/** Keeps recent count matrices, so that a change of weights asks nothing of the source. */
export class CountCache {
  readonly #backend: Backend;
  readonly #leastWeight: number;
  #kept: Recent<Counts>;
  #version = 0;

  constructor(backend: Backend, leastWeight = LEAST_WEIGHT) {
    this.#backend = backend;
    this.#leastWeight = leastWeight;
    this.#kept = this.#empty();
  }

  async counts(plan: Plan, now: number, signal: AbortSignal): Promise<{ counts: Counts; fresh: boolean }> {
    if (this.#version !== this.#backend.version) this.#kept = this.#empty();
    this.#version = this.#backend.version;
    const kept = this.#kept;
    const key = `${now} ${matrixKey(plan)}`;
    const known = kept.get(key);
    if (known) return { counts: known, fresh: false };
    return {
      counts: kept.set(key, { ...(await this.#backend.count(plan, now, signal)), evidence: new Map() }),
      fresh: true,
    };
  }

  /** A row that has been deleted since it was counted has none. */
  async evidence(counts: Counts, plan: Plan, ids: string[], signal: AbortSignal): Promise<Map<string, Evidence>> {
    if (counts.evidence.size > KEPT_EVIDENCE) counts.evidence = new Map();
    const { evidence } = counts;
    const unread = ids.filter((id) => !evidence.has(id));
    for (const entry of unread.length > 0 ? await this.#backend.entries(unread, signal) : []) {
      evidence.set(scalar(entry, ID_SLOT) ?? '', gatherEvidence(this.#backend.schema, entry, plan));
    }
    return evidence;
  }

  #empty(): Recent<Counts> {
    return new Recent(KEPT_ROWS, ({ matrix }) =>
      Math.max(this.#leastWeight, matrix.rows.length, matrix.words ? wordMatrixSize(matrix.words) / COUNTS_PER_ROW : 0),
    );
  }
}

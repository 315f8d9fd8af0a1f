import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ResultPage, SnapshotStatus } from '@shared/contract/search';
import type { Matrix } from '@shared/search/engine/matrix';
import type { Plan } from '@shared/search/plan/plan';
import type { Entry, SearchSchema } from '@shared/search/schema';
import type { SqlSource } from '@shared/search/sql/source';
import type { Correction } from '@shared/search/words/spelling';

export interface Counted {
  matrix: Matrix;
  method: ResultPage['method'];
  corrections?: Correction[];
}

/** Where a source's rows are: in a file, or in a database. */
export interface Backend {
  readonly schema: SearchSchema;
  readonly notes: string[];
  /** The source's own clock, if it has one. */
  readonly now?: number;
  /** Changes whenever counts made earlier may no longer hold. */
  readonly version: number;
  /** The tables that exports are written for, and whether they are made up. */
  readonly tables: { source: SqlSource; assumed: boolean };
  /** Starts on the snapshot and its index, unless that has been done. */
  prepare(): void;
  status(): SnapshotStatus;
  /** Gives the number of rows that were read again. */
  refresh(signal: AbortSignal): Promise<number>;
  count(plan: Plan, now: number, signal: AbortSignal): Promise<Counted>;
  /** In any order, and without rows that have gone. */
  entries(ids: string[], signal: AbortSignal): Promise<Entry[]>;
  choices(slot: number, signal: AbortSignal): Promise<string[]>;
}

const SLICE_MS = 4;

/** Runs long work in slices, between which messages are answered. */
export async function inSlices<T>(work: Generator<void, T>, signal: AbortSignal): Promise<T> {
  for (;;) {
    const until = performance.now() + SLICE_MS;
    do {
      const step = work.next();
      if (step.done) return step.value;
    } while (performance.now() < until);
    await nextTurn();
    signal.throwIfAborted();
  }
}

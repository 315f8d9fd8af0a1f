import { overLimit } from './errors';
import { PhpArray, type Value } from './values';

export interface Limits {
  steps: number;
  callDepth: number;
  /** Everything allocated counts, as nothing is known to be freed. */
  memoryMb: number;
}

const DEFAULT_LIMITS: Limits = { steps: 2_000_000, callDepth: 200, memoryMb: 256 };
const STEPS_PER_ROW = 500;
const BYTES_PER_ROW = 4096;
const STEPS_BETWEEN_PAUSES = 5000;
export const ENTRY_BYTES = 48;

/** What one file may spend. */
export class Budget {
  readonly #limits: Limits;
  #steps = 0;
  #sincePause = 0;
  #bytes = 0;
  #depth = 0;
  #rows = 0;

  constructor(limits: Limits = DEFAULT_LIMITS) {
    this.#limits = limits;
  }

  spend(steps: number): void {
    this.#steps += steps;
    this.#sincePause += steps;
    if (this.#steps > this.#limits.steps + this.#rows * STEPS_PER_ROW) {
      throw overLimit(`${this.#limits.steps.toLocaleString('en')} steps`);
    }
  }

  /** A loop over a table's rows must not run dry half way, so each row read brings an allowance, up to a ceiling. */
  allowForRows(count: number): void {
    this.#rows = Math.min(this.#rows + count, 250_000);
  }

  /** True now and then, when other work should be let in. */
  needsPause(): boolean {
    if (this.#sincePause < STEPS_BETWEEN_PAUSES) return false;
    this.#sincePause = 0;
    return true;
  }

  /** Refuses a size before it is built. */
  expect(bytes: number): void {
    const limit = this.#limits.memoryMb * 1024 * 1024;
    if (bytes > limit / 4 || this.#bytes + bytes > limit + this.#rows * BYTES_PER_ROW) {
      throw overLimit(`${this.#limits.memoryMb} MB of memory, or a quarter of that in one value`);
    }
  }

  allocate(bytes: number): void {
    this.expect(bytes);
    this.#bytes += bytes;
  }

  charge<T extends Value>(value: T): T {
    if (typeof value === 'string') this.allocate(value.length);
    else if (value instanceof PhpArray && value.holders === 0) this.allocate(value.size * ENTRY_BYTES);
    return value;
  }

  async nested<T>(work: () => Promise<T>): Promise<T> {
    if (this.#depth >= this.#limits.callDepth) throw overLimit(`${this.#limits.callDepth} nested calls`);
    this.#depth++;
    try {
      return await work();
    } finally {
      this.#depth--;
    }
  }
}

import { addDecimals, averageOf, compareDecimals, type Decimal, formatDecimal, parseDecimal } from '../rows/decimals';
import type { View } from './view';

export function readsNumbers(aggregate: View['aggregate']): boolean {
  return aggregate !== 'count' && aggregate !== 'distinct';
}

/** One aggregate of exact values. Like SQL's, it passes over NULL. */
export class Tally {
  /** Values that had to be numbers and were not. */
  skipped = 0;
  readonly #aggregate: View['aggregate'];
  #count = 0;
  #number: Decimal | undefined;
  #seen: Set<string> | undefined;

  constructor(aggregate: View['aggregate']) {
    this.#aggregate = aggregate;
  }

  add(text: string | null): void {
    if (text === null) return;
    if (this.#aggregate === 'count') this.#count++;
    else if (this.#aggregate === 'distinct') this.#see(text);
    else {
      const number = parseDecimal(text);
      if (number) this.#take(number, 1);
      else this.skipped++;
    }
  }

  /** A total is made from its parts' values, so an average is never an average of averages. */
  merge(other: Tally): void {
    this.skipped += other.skipped;
    if (other.#number) this.#take(other.#number, other.#count);
    else this.#count += other.#count;
    for (const text of other.#seen ?? []) this.#see(text);
  }

  get value(): Decimal | undefined {
    if (!readsNumbers(this.#aggregate)) return { units: BigInt(this.#seen?.size ?? this.#count), scale: 0 };
    return this.#number && this.#aggregate === 'average' ? averageOf(this.#number, BigInt(this.#count)) : this.#number;
  }

  get text(): string | null {
    const { value } = this;
    return value ? formatDecimal(value) : null;
  }

  #see(text: string): void {
    this.#seen ??= new Set();
    this.#seen.add(text);
  }

  #take(number: Decimal, count: number): void {
    const held = this.#number;
    this.#count += count;
    if (!held) this.#number = number;
    else if (this.#aggregate === 'sum' || this.#aggregate === 'average') this.#number = addDecimals(held, number);
    else if (compareDecimals(number, held) === (this.#aggregate === 'min' ? -1 : 1)) this.#number = number;
  }
}

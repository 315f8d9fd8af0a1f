/** A cache that forgets what was used longest ago. */
export class Recent<T> {
  readonly #capacity: number;
  readonly #weigh: (item: T) => number;
  readonly #items = new Map<string, T>();

  constructor(capacity: number, weigh: (item: T) => number = () => 1) {
    this.#capacity = capacity;
    this.#weigh = weigh;
  }

  get(key: string): T | undefined {
    const item = this.#items.get(key);
    if (item !== undefined) {
      this.#items.delete(key);
      this.#items.set(key, item);
    }
    return item;
  }

  /** The newest item is always kept, however heavy. */
  set(key: string, item: T): T {
    this.#items.delete(key);
    let weight = this.#weigh(item);
    for (const kept of this.#items.values()) weight += this.#weigh(kept);
    for (const [oldKey, old] of this.#items) {
      if (weight <= this.#capacity) break;
      this.#items.delete(oldKey);
      weight -= this.#weigh(old);
    }
    this.#items.set(key, item);
    return item;
  }

  obtain(key: string, make: () => T): T {
    return this.get(key) ?? this.set(key, make());
  }
}

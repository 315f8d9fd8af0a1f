/** Keeps an element for each wanted index, and hands those of the indexes that left to those that came. */
export class Recycler<Item extends { element: HTMLElement }> {
  readonly #parent: HTMLElement;
  readonly #make: () => Item;
  readonly #items = new Map<number, Item>();

  constructor(parent: HTMLElement, make: () => Item) {
    this.#parent = parent;
    this.#make = make;
  }

  get(index: number): Item | undefined {
    return this.#items.get(index);
  }

  /** `isNew` says that the item last showed another index, or none. */
  show(indexes: ReadonlySet<number>, draw: (item: Item, index: number, isNew: boolean) => void): void {
    const free: Item[] = [];
    for (const [index, item] of this.#items) {
      if (indexes.has(index)) continue;
      this.#items.delete(index);
      free.push(item);
    }
    for (const index of indexes) {
      const kept = this.#items.get(index);
      const item = kept ?? free.shift() ?? this.#make();
      if (!item.element.parentNode) this.#parent.append(item.element);
      this.#items.set(index, item);
      draw(item, index, !kept);
    }
    for (const { element } of free) element.remove();
  }
}

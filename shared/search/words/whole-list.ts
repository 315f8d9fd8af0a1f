/** Whole numbers, added one by one. A plain array takes twice the room, and leaves more behind as it grows. */
export class WholeList {
  length = 0;
  #items = new Uint32Array(8);

  push(value: number): void {
    if (this.length === this.#items.length) {
      const larger = new Uint32Array(this.length * 2);
      larger.set(this.#items);
      this.#items = larger;
    }
    this.#items[this.length++] = value;
  }

  get items(): Uint32Array {
    return this.#items.subarray(0, this.length);
  }
}

/** After this long, a letter that continues no label starts another. */
const PAUSE_MS = 1000;

/**
 * Finds the label that is being typed. The browser's own search starts after the chosen one and forgets at each
 * pause, so `PG` could give `PG-13` or `G`.
 */
export class TypeAhead {
  readonly #labels: string[];
  #typed = '';
  #at = 0;

  constructor(labels: readonly string[]) {
    this.#labels = labels.map((label) => label.toLowerCase());
  }

  /** The label's index, or -1. */
  add(letter: string, at: number): number {
    const startsAgain = at - this.#at > PAUSE_MS && this.#find(this.#typed + letter) < 0;
    this.#typed = startsAgain ? letter : this.#typed + letter;
    this.#at = at;
    return this.#find(this.#typed);
  }

  forget(): void {
    this.#typed = '';
  }

  #find(typed: string): number {
    const text = typed.toLowerCase();
    const exact = this.#labels.indexOf(text);
    return exact >= 0 ? exact : this.#labels.findIndex((label) => label.startsWith(text));
  }
}

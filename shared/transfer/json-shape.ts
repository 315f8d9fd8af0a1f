import type { SourceCell } from './source-row';

const MOST_KEYS = 200;
const VALUE = String.raw`(?:"([^"\\\n]*)"|(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?)|(true|false|null))`;
const GAP = '[ \\t\\r\\n]*';

/** Reads, in one step, an object that has these keys in this order and plain values, as most rows of most files do. */
export class JsonShape {
  readonly keyCount: number;
  /** Where the last object that was read ends. */
  end = 0;
  readonly #pattern: RegExp | undefined;

  constructor(keys: readonly string[]) {
    this.keyCount = keys.length;
    const member = (key: string): string =>
      `${GAP}${JSON.stringify(key).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}${GAP}:${GAP}${VALUE}${GAP}`;
    const fits = keys.length > 0 && keys.length <= MOST_KEYS && keys.every(({ length }) => length <= 100);
    this.#pattern = fits ? new RegExp(`\\{${keys.map(member).join(',')}\\}`, 'y') : undefined;
  }

  /** None for anything else, which the general reader then takes. */
  read(text: string, at: number): SourceCell[] | undefined {
    const pattern = this.#pattern;
    if (!pattern) return undefined;
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (!match) return undefined;
    this.end = pattern.lastIndex;
    const cells: SourceCell[] = [];
    for (let group = 1; group < match.length; group += 3) {
      const number = match[group + 1];
      const word = match[group + 2];
      cells.push(
        number === undefined ? (match[group] ?? (word === 'null' ? null : word)) : { type: 'number', text: number },
      );
    }
    return cells;
  }
}

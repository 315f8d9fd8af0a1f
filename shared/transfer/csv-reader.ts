import { AppError } from '../base/error';

export interface CsvRecord {
  /** The one-based line on which the record starts. */
  line: number;
  cells: string[];
  /** The positions of the cells that were in quotes, when any was. It tells `""` from nothing. */
  quoted: number[] | undefined;
}

export const MAX_RECORD_CHARACTERS = 64 * 1024 * 1024;
export const MAX_FIELDS = 16_384;

const QUOTE = 34;
const SPACE = 32;
const LF = 10;
const CR = 13;
const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE_CHARACTERS = 64 * 1024;

function countLineEnds(text: string): number {
  return text.includes('\n') || text.includes('\r') ? text.split(/\r\n|\r|\n/).length - 1 : 0;
}

/** Reads separated values piece by piece, with any line end. Blank lines come out as one empty cell. */
export class CsvReader {
  #held = '';
  /** An unfinished record is tried again only once it has doubled, which keeps a huge cell linear. */
  #retryAt = 0;
  #line = 1;
  readonly #separator: number;
  readonly #quote: number;

  /** `quotes: false` reads quotation marks as ordinary text. */
  constructor(separator: string, quotes = true) {
    this.#separator = separator.charCodeAt(0);
    this.#quote = quotes ? QUOTE : -1;
  }

  push(text: string): CsvRecord[] {
    const enough = this.#held.length + text.length >= this.#retryAt;
    // `join` gives a flat string, whose characters are quicker to reach than those of a sum.
    this.#held = enough ? [this.#held, text].join('') : this.#held + text;
    return enough ? this.#drain(false) : [];
  }

  end(): CsvRecord[] {
    return this.#drain(true);
  }

  #drain(last: boolean): CsvRecord[] {
    const text = this.#held;
    const records: CsvRecord[] = [];
    let at = 0;
    while (at < text.length) {
      const next = this.#readRecord(text, at, last, records);
      if (next < 0) break;
      at = next;
    }
    this.#held = text.slice(at);
    this.#retryAt = Math.min(this.#held.length * 2, MAX_RECORD_CHARACTERS + 1);
    if (this.#held.length > MAX_RECORD_CHARACTERS) throw this.#malformed('starts a row longer than 64 MiB');
    return records;
  }

  /** Returns where the next record starts, or -1 when this one is not all here yet. */
  #readRecord(text: string, start: number, last: boolean, records: CsvRecord[]): number {
    const separator = this.#separator;
    const { length } = text;
    const cells: string[] = [];
    let quoted: number[] | undefined;
    let innerLines = 0;
    let at = start;
    for (;;) {
      let end = at;
      while (end < length && text.charCodeAt(end) === SPACE && separator !== SPACE) end++;
      let cell: string | undefined;
      if (end < length && text.charCodeAt(end) === this.#quote) {
        const open = end;
        let close = text.indexOf('"', open + 1);
        let doubled = false;
        for (; close >= 0 && text.charCodeAt(close + 1) === QUOTE; close = text.indexOf('"', close + 2)) doubled = true;
        if (close < 0 && !last) return -1;
        if (close < 0) throw this.#malformed('opens a quotation mark that is never closed', innerLines);
        const inner = text.slice(open + 1, close);
        const lines = countLineEnds(inner);
        end = close + 1;
        while (end < length && text.charCodeAt(end) === SPACE && separator !== SPACE) end++;
        const after = end < length ? text.charCodeAt(end) : LF;
        if (after === separator || after === LF || after === CR) {
          cell = doubled ? inner.replaceAll('""', '"') : inner;
          innerLines += lines;
          quoted ??= [];
          quoted.push(cells.length);
        } else if (lines > 0 || inner.includes(String.fromCharCode(separator))) {
          throw this.#malformed('has a quotation mark out of place', innerLines);
        }
      }
      if (cell === undefined) {
        for (; end < length; end++) {
          const code = text.charCodeAt(end);
          if (code === separator || code === LF || code === CR) break;
        }
        cell = text.slice(at, end);
      }
      if (cells.push(cell) > MAX_FIELDS) throw this.#malformed(`has more than ${MAX_FIELDS} fields`);
      const ender = end < length ? text.charCodeAt(end) : -1;
      at = end + 1;
      if (ender === separator) continue;
      if (!last && at >= length && ender !== LF) return -1;
      records.push({ line: this.#line, cells, quoted });
      this.#line += innerLines + 1;
      return ender === CR && text.charCodeAt(at) === LF ? at + 1 : at;
    }
  }

  #malformed(problem: string, linesIn = 0): AppError {
    const line = this.#line + linesIn;
    return new AppError('bad-csv', `Line ${line} ${problem}.`, {
      line,
      hint: 'Check the separator, and that each quoted cell is closed and doubles the quotation marks inside it.',
    });
  }
}

/** Excel's `sep=;` first line. */
export function declaredSeparator(text: string): string | undefined {
  return /^"?sep=(.)"?(?:\1*)(?:\r|\n)/i.exec(text)?.[1];
}

/** How well a separator explains the sample: the share of rows with the usual width, then that width. */
function separatorScore(sample: string, separator: string): number {
  let records: CsvRecord[];
  try {
    records = new CsvReader(separator).push(`${sample}\n`);
  } catch {
    return 0;
  }
  const rows = records.filter(({ cells }) => cells.length > 1 || cells[0]?.trim()).slice(0, 200);
  const counts = new Map<number, number>();
  for (const { cells } of rows) if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  if (count * 4 < rows.length) return 0;
  // Decimal commas and commas in prose split rows evenly too, but leave the header whole.
  const first = rows.find(({ cells }) => cells.length === width);
  const named = first?.cells.every((cell) => !/^\s|^\d+(?:[;\t|]|$)/.test(cell)) ? 1 : 0;
  return first === rows[0] || named ? count + named / 2 + Math.min(width, 400) / 1000 : 0;
}

/** The separator that the start of a file uses, or `undefined` when it has a single column. */
export function detectSeparator(text: string): string | undefined {
  const sample = text.slice(0, SAMPLE_CHARACTERS);
  const [best] = SEPARATORS.map((separator) => ({ separator, score: separatorScore(sample, separator) })).sort(
    (a, b) => b.score - a.score,
  );
  return declaredSeparator(sample) ?? (best?.score ? best.separator : undefined);
}

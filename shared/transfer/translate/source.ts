import type { Flavor } from '../../sql/flavor';
import { type Token, tokenize, tokenValue } from '../../sql/lexer';
import type { SqlMode } from '../../sql/quote';

export interface Span {
  start: number;
  end: number;
}

/** One token, a run in parentheses (whose `word` is `(`), or a version comment (whose `word` is its words). */
export interface Item extends Span {
  word: string;
  kind: Token['kind'];
  /** A name or a string, without its quotes. */
  value: string;
  inner: Item[];
}

/** Where a translation says what it did. `place` is a table, a column or another object. */
export interface Report {
  readonly target: Flavor;
  mapped(change: string, place: string): void;
  refused(problem: string): void;
}

function itemsOf(sql: string, mode: SqlMode): Item[] {
  const all: Item[] = [];
  const open: Item[] = [];
  for (const token of tokenize(sql, { mode, comments: true })) {
    const { kind, upper, start, end } = token;
    const around = open.at(-1);
    if (kind === 'comment') continue;
    if (around && (around.kind === 'version-open' ? kind === 'version-close' : upper === ')')) {
      around.end = end;
      if (kind === 'version-close') around.word = around.inner.map(({ word }) => word).join(' ');
      open.pop();
      continue;
    }
    const item = { word: upper, kind, value: tokenValue(token, mode), start, end, inner: [] };
    (around?.inner ?? all).push(item);
    if (upper === '(' || kind === 'version-open') open.push(item);
  }
  return all;
}

export function commaSeparated(items: readonly Item[]): Item[][] {
  const parts: Item[][] = [[]];
  for (const item of items) {
    if (item.word === ',') parts.push([]);
    else parts.at(-1)?.push(item);
  }
  return parts;
}

/** The first place where these words follow each other. */
export function findWords(items: readonly Item[], ...words: string[]): Span | undefined {
  const at = items.findIndex((_, first) => words.every((word, more) => items[first + more]?.word === word));
  return at < 0 ? undefined : spanOf(items.slice(at, at + words.length));
}

export function spanOf(items: readonly Span[]): Span {
  return { start: items[0]?.start ?? 0, end: items.at(-1)?.end ?? 0 };
}

/** A statement and the changes to it. Whatever no change touches stays as it was written. */
export class Source {
  readonly items: Item[];
  readonly #sql: string;
  readonly #edits: (Span & { text: string })[] = [];

  constructor(sql: string, mode: SqlMode) {
    this.#sql = sql;
    this.items = itemsOf(sql, mode);
  }

  textOf({ start, end }: Span): string {
    return this.#sql.slice(start, end);
  }

  replace({ start, end }: Span, text: string): void {
    this.#edits.push({ start, end, text });
  }

  insert(at: number, text: string): void {
    this.replace({ start: at, end: at }, text);
  }

  /** With the space before it. */
  remove({ start, end }: Span): void {
    this.replace({ start: this.#sql[start - 1] === ' ' ? start - 1 : start, end }, '');
  }

  /** A change within a larger one is lost in it. */
  edited(): string {
    let [result, copied] = ['', 0];
    for (const { start, end, text } of this.#edits.toSorted((a, b) => a.start - b.start)) {
      if (start < copied) continue;
      result += this.#sql.slice(copied, start) + text;
      copied = end;
    }
    return result + this.#sql.slice(copied);
  }
}

import type { EntryTable } from '../engine/entry-table';
import type { Wording } from '../plan/wording';
import { type Counts, FieldTally } from './tally';
import { WordQuery } from './word-query';

/** One word, or one pair of words. */
export interface TermCounts {
  kind: 'word' | 'phrase' | 'near';
  text: string;
  /** How often the query has it. */
  repeats: number;
  /** The rows that have it in any field, whatever the filters. */
  rowsWith: number;
  fields: Counts[];
}

export interface WordField {
  /** Each row's, in characters. */
  lengths: Uint32Array;
  /** Their sum over the whole source. */
  characters: number;
  /** Each row's MATCH, where the server ranked. There are then no terms and no lengths. */
  relevance?: Float64Array;
}

/** What BM25 and FULLTEXT know of the rows, which are numbered as in the matrix's `ids`. */
export interface WordMatrix {
  /** The number of rows in the whole source. */
  total: number;
  fields: WordField[];
  terms: TermCounts[];
}

/** Adds one to `held` for each row that has no `mark` yet, and gives their number. */
function markRows({ rows }: Counts, mark: number, marks: Uint32Array, held?: Uint16Array): number {
  let fresh = 0;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as number;
    if (marks[row] === mark) continue;
    marks[row] = mark;
    if (held) held[row] = (held[row] as number) + 1;
    fresh++;
  }
  return fresh;
}

/** `matches` tells whether a row holds enough of the words. */
export function wordMatrix(
  wording: Wording,
  tallied: (WordField & { tally: FieldTally })[],
  total: number,
): { words: WordMatrix; matches(row: number): boolean } {
  const query = WordQuery.of(wording);
  const held = new Uint16Array(tallied[0]?.lengths.length ?? 0);
  const marks = new Uint32Array(held.length);
  const terms: TermCounts[] = [];
  const add = (kind: TermCounts['kind'], at: number, text: string, repeats: number): void => {
    const fields = tallied.map(({ tally }) => tally.counts(kind, at));
    const marked = fields.map((counts) =>
      markRows(counts, terms.length + 1, marks, kind === 'word' ? held : undefined),
    );
    terms.push({ kind, text, repeats, fields, rowsWith: marked.reduce((sum, rows) => sum + rows, 0) });
  };
  for (const [at, { text, repeats }] of query.terms.entries()) add('word', at, text, repeats);
  for (const kind of ['phrase', 'near'] as const) {
    for (const [at, { first, second, repeats }] of query.pairs.entries())
      add(kind, at, `${query.terms[first]?.text} ${query.terms[second]?.text}`, repeats);
  }
  return {
    words: {
      // A server's sizes are kept between searches, so rows may have been added since.
      total: Math.max(total, held.length),
      fields: tallied.map(({ lengths, characters }) => ({ lengths, characters })),
      terms: terms.filter(({ kind, rowsWith }) => kind === 'word' || rowsWith > 0),
    },
    matches: (row) => (held[row] as number) >= query.required,
  };
}

export function countWords(table: EntryTable, wording: Wording): ReturnType<typeof wordMatrix> {
  const tallied = wording.fields.map((slots) => {
    const tally = new FieldTally(WordQuery.of(wording));
    tally.addTable(table, slots);
    return { tally, ...table.lengths(slots) };
  });
  return wordMatrix(wording, tallied, table.entries.length);
}

/** The words of the query that no row has. */
export function unknownWords({ terms }: WordMatrix): string[] {
  return terms.filter(({ rowsWith }) => rowsWith === 0).map(({ text }) => text);
}

/** How many counts it holds. */
export function wordMatrixSize({ terms }: WordMatrix): number {
  return terms.flatMap(({ fields }) => fields).reduce((sum, { rows }) => sum + rows.length, 0);
}

import type { Counts } from '../words/tally';
import type { WordMatrix } from '../words/word-matrix';
import type { Matrix } from './matrix';

/** As it survives JSON, with null for NaN. */
type Plain<T> = T extends Uint32Array
  ? number[]
  : T extends Float64Array
    ? (number | null)[]
    : T extends object
      ? { [Key in keyof T]: Plain<T[Key]> }
      : T;

export type PlainMatrix = Plain<Matrix>;

const pick = (column: ArrayLike<number>, places: number[]): number[] => places.map((at) => column[at] ?? 0);
const whole = (column: number[]): Uint32Array => new Uint32Array(column);
const real = (column: (number | null)[]): Float64Array => Float64Array.from(column, (value) => value ?? Number.NaN);

/** `numbers` gives each kept row its new number plus one. */
function someCounts({ rows, counts, rowsInAll = rows.length }: Counts, numbers: Uint32Array): Plain<Counts> {
  const kept: Plain<Counts> = { rows: [], counts: [], rowsInAll };
  for (let at = 0; at < rows.length; at++) {
    const number = numbers[rows[at] as number] as number;
    if (number === 0) continue;
    kept.rows.push(number - 1);
    kept.counts.push(counts[at] as number);
  }
  return kept;
}

function someWords({ total, fields, terms }: WordMatrix, kept: number[], numbers: Uint32Array): Plain<WordMatrix> {
  return {
    total,
    fields: fields.map(({ lengths, characters, relevance }) => ({
      lengths: pick(lengths, kept),
      characters,
      relevance: relevance && pick(relevance, kept),
    })),
    terms: terms.map((term) => ({ ...term, fields: term.fields.map((counts) => someCounts(counts, numbers)) })),
  };
}

/** The rows at these places alone. They score as they did, and break ties in the same order. */
export function someRows(matrix: Matrix, wanted: Iterable<number>): PlainMatrix {
  const ascending = (a: number, b: number): number => a - b;
  const places = [...wanted].sort(ascending);
  const rows = pick(matrix.rows, places);
  const kept = rows.toSorted(ascending);
  const numbers = new Uint32Array(matrix.ids.length);
  for (const [at, row] of kept.entries()) numbers[row] = at + 1;
  const reals = (column: Float64Array): (number | null)[] =>
    pick(column, places).map((value) => (Number.isNaN(value) ? null : value));
  return {
    ids: kept.map((row) => matrix.ids[row] ?? ''),
    rows: rows.map((row) => (numbers[row] as number) - 1),
    counts: matrix.counts.map((column) => pick(column, places)),
    closeness: matrix.closeness && reals(matrix.closeness),
    values: matrix.values.map(reals),
    words: matrix.words && someWords(matrix.words, kept, numbers),
  };
}

export function matrixOf({ ids, rows, counts, closeness, values, words }: PlainMatrix): Matrix {
  return {
    ids,
    rows: whole(rows),
    counts: counts.map(whole),
    closeness: closeness && real(closeness),
    values: values.map(real),
    words: words && {
      total: words.total,
      fields: words.fields.map(({ lengths, characters, relevance }) => ({
        lengths: whole(lengths),
        characters,
        relevance: relevance && real(relevance),
      })),
      terms: words.terms.map((term) => ({
        ...term,
        fields: term.fields.map((found) => ({ ...found, rows: whole(found.rows), counts: whole(found.counts) })),
      })),
    },
  };
}

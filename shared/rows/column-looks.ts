import { type BinaryForm, guessBinaryForm, paddedLength } from './binary-forms';
import { type Cell, columnLabels, type ResultColumn } from './cell';
import type { ColumnFacts } from './table-facts';

const SAMPLE_ROWS = 200;

/** The same columns, each binary one with its form: the one `chosen` for its label, or else what its values suggest. */
export function withBinaryLooks(
  columns: readonly ResultColumn[],
  rows: readonly Cell[][],
  known: readonly (ColumnFacts | undefined)[] = [],
  chosen: ReadonlyMap<string, BinaryForm | undefined> = new Map(),
): ResultColumn[] {
  const labels = columnLabels(columns);
  return columns.map((column, place) => {
    if (column.kind !== 'binary') return column;
    const type = known[place]?.type;
    const sample = rows
      .slice(0, SAMPLE_ROWS)
      .map((row) => row[place])
      .filter((cell) => typeof cell === 'string');
    const form = chosen.get(labels[place] ?? '') ?? guessBinaryForm(column.name, type, sample);
    return { ...column, form, paddedTo: paddedLength(type) };
  });
}

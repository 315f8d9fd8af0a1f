import { quoteId } from '@shared/sql/quote';
import type { RowDifference } from '@shared/transfer/results';
import { sqlLiteral } from '@shared/transfer/row-formats';
import type { TablePair } from './pair-tables';
import type { RowChange } from './table-comparison';

const SHOWN_CHARACTERS = 200;

interface Cell {
  column: string;
  from: string | null | undefined;
  to: string | null | undefined;
  literal: string;
  selfUpdating: boolean;
}

function cellsOf({ from }: TablePair, { columns, oldRow, wantedRow }: RowChange): Cell[] {
  return from.columns.map(({ name, selfUpdating }, index) => ({
    column: name,
    from: oldRow?.[index],
    to: wantedRow?.[index],
    literal: sqlLiteral((wantedRow ?? oldRow)?.[index] ?? null, columns[index]?.kind ?? 'text'),
    selfUpdating,
  }));
}

function equations(cells: readonly Cell[], separator: string): string {
  return cells.map(({ column, literal }) => `${quoteId(column)} = ${literal}`).join(separator);
}

function whereKey(pair: TablePair, change: RowChange): string {
  return equations(
    cellsOf(pair, change).filter(({ column }) => pair.key.includes(column)),
    ' AND ',
  );
}

export function deleteSql(pair: TablePair, change: RowChange): string {
  const where = pair.key.length > 0 ? whereKey(pair, change) : `${pair.from.shortHash} = '${change.old}' LIMIT 1`;
  return `DELETE FROM ${quoteId(pair.from.name)} WHERE ${where}`;
}

export function insertSql(pair: TablePair, change: RowChange): string {
  const cells = cellsOf(pair, change);
  const [names, values] = [cells.map(({ column }) => quoteId(column)), cells.map(({ literal }) => literal)];
  return `INSERT INTO ${quoteId(pair.from.name)} (${names.join(', ')}) VALUES (${values.join(', ')})`;
}

export function assignSql(pair: TablePair, change: RowChange, assignments: string): string {
  return `UPDATE ${quoteId(pair.from.name)} SET ${assignments} WHERE ${whereKey(pair, change)}`;
}

/** Sets the columns that differ, and those named in `also`. */
export function updateSql(pair: TablePair, change: RowChange, also: readonly string[] = []): string {
  const cells = cellsOf(pair, change);
  const changed = cells.filter((cell) => cell.from !== cell.to);
  // A column with ON UPDATE would move to the present unless it is set too.
  const assigned = cells.filter((cell) => cell.selfUpdating || changed.includes(cell) || also.includes(cell.column));
  return assignSql(pair, change, equations(changed.length > 0 ? assigned : cells, ', '));
}

/** Sets the row again, only if a trigger has left it other than it was written. */
export function restateSql(pair: TablePair, change: RowChange): string {
  return `${assignSql(pair, change, equations(cellsOf(pair, change), ', '))} AND ${pair.from.shortHash} <> '${change.wanted}'`;
}

function shown(value: string | null | undefined): string | null | undefined {
  return value && value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}…` : value;
}

export function describeChange(pair: TablePair, change: RowChange): RowDifference {
  const cells = cellsOf(pair, change);
  const keyCells = cells.filter(({ column }) => pair.key.includes(column));
  return {
    action: change.action,
    key: keyCells.map((cell) => shown(cell.to ?? cell.from)).join(', '),
    cells: cells
      .filter((cell) => cell.from !== cell.to && !keyCells.includes(cell))
      .map((cell) => ({ column: cell.column, from: shown(cell.from), to: shown(cell.to) })),
  };
}

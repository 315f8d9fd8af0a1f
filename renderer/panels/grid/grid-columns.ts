import { isNumeric } from '@shared/rows/cell';
import { isExpression } from '@shared/rows/edits';
import type { Sheet } from '@shared/rows/sheet';
import type { ColDef } from 'ag-grid-community';
import { cellText, fitsOnALine, isEditedInPlace, isPlaceholder, stagedProblem } from './cell-look';
import type { ColumnNote, ColumnNotes } from './column-notes';
import classes from './grid.module.css';
import type { GridSelection } from './grid-selection';

export const ROW_NUMBERS = 'row';

/** Read on each draw, so that the definitions need not change with the data. */
export interface GridSource {
  readonly sheet: Sheet;
  readonly notes: ColumnNotes;
  readonly selection: GridSelection;
}

type AtRow = { node: { rowIndex: number | null } | null };

const rowOf = ({ node }: AtRow): number => node?.rowIndex ?? 0;

function rules(tests: [name: string | undefined, test: (row: number) => boolean][]): ColDef['cellClassRules'] {
  return Object.fromEntries(tests.map(([name, test]) => [name, (params: AtRow) => test(rowOf(params))]));
}

function rowNumbers(source: GridSource): ColDef {
  return {
    colId: ROW_NUMBERS,
    headerName: '#',
    headerClass: classes.right,
    pinned: 'left',
    resizable: false,
    cellClass: classes.rowNumber,
    valueGetter: (params) => (rowOf(params) < source.sheet.newRows ? '+' : rowOf(params) - source.sheet.newRows + 1),
  };
}

function dataColumn(source: GridSource, column: number, { label, tooltip, marks, frozen }: ColumnNote): ColDef {
  const look = source.sheet.columns[column] ?? { name: '', kind: 'text' };
  const { sort } = source.notes;
  const value = (row: number): ReturnType<Sheet['value']> => source.sheet.value(row, column);
  const sortIndex = sort.findIndex((term) => term.column === label);
  const given = (names: (string | false | undefined)[]): string[] => names.filter((name) => typeof name === 'string');
  return {
    colId: String(column),
    headerName: look.name || ' ',
    headerTooltip: tooltip,
    headerClass: given([isNumeric(look.kind) && classes.right, ...marks.map((mark) => classes[mark])]),
    pinned: frozen ? 'left' : null,
    sortable: true,
    sort: sortIndex < 0 ? null : sort[sortIndex]?.descending ? 'desc' : 'asc',
    sortIndex: sortIndex < 0 ? null : sortIndex,
    // This is the text that the cell's editor starts with, which a long value never gets.
    valueGetter: (params) => {
      const shown = value(rowOf(params));
      if (typeof shown !== 'string') return null;
      return look.form && fitsOnALine(look, shown) ? source.sheet.text(rowOf(params), column) : shown;
    },
    valueFormatter: (params) => {
      const shown = value(rowOf(params));
      // The list of an ENUM's members is formatted here too.
      const isListed = look.kind === 'text' && (typeof params.value === 'string' || typeof shown === 'string');
      return cellText(look, isListed ? (params.value ?? null) : shown);
    },
    editable: (params) => isEditedInPlace(source.sheet, rowOf(params), column),
    cellEditorSelector: (params) => {
      const choices = source.sheet.factsOf(column)?.choices;
      if (!choices || choices.multiple) return { component: 'agTextCellEditor' };
      // The list opens on its first entry when it lacks the cell's value, and Enter would then change the cell.
      const values = choices.values.includes(params.value) ? choices.values : [params.value, ...choices.values];
      return { component: 'agSelectCellEditor', params: { values } };
    },
    cellClass: given([isNumeric(look.kind) && classes.number, marks.includes('foreign') && classes.link]),
    cellClassRules: rules([
      [classes.placeholder, (row) => isPlaceholder(look, value(row))],
      [classes.expression, (row) => isExpression(value(row))],
      [classes.added, (row) => row < source.sheet.newRows],
      [classes.deleted, (row) => source.sheet.rowState(row) === 'deleted'],
      [classes.changed, (row) => row >= source.sheet.newRows && source.sheet.staged(row, column) !== undefined],
      [classes.invalid, (row) => stagedProblem(source.sheet, row, column) !== undefined],
      [classes.selected, (row) => source.selection.has({ row, column })],
    ]),
  };
}

export function gridColumns(source: GridSource, widths: readonly number[]): ColDef[] {
  const columns = [rowNumbers(source), ...source.notes.columns.map((note, column) => dataColumn(source, column, note))];
  return columns.map((column, index) => ({ ...column, width: widths[index] }));
}

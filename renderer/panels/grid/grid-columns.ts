import { isNumeric } from '@shared/rows/cell';
import type { Sort } from '@shared/rows/paging';
import type { CellRange, Sheet } from '@shared/rows/sheet';
import type { ColDef } from 'ag-grid-community';
import { cellText, columnWidth, isEditedInPlace, isPlaceholder, stagedProblem, textWidth } from './cell-look';
import classes from './grid.module.css';

export const ROW_NUMBERS = 'row';

/** Read on each draw, so that the definitions need not change with the data. */
export interface GridSource {
  readonly sheet: Sheet;
  readonly range: CellRange | undefined;
}

export interface ColumnNotes {
  /** For each column, its tooltip. */
  titles: readonly string[];
  /** The columns that belong to a foreign key. */
  links: ReadonlySet<number>;
  /** Present when a click on a heading sorts. */
  sort?: readonly Sort[];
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
    width: textWidth(source.sheet.rowCount < 200 ? 3 : 6),
    cellClass: classes.rowNumber,
    valueGetter: (params) => (rowOf(params) < source.sheet.newRows ? '+' : rowOf(params) - source.sheet.newRows + 1),
  };
}

function dataColumn(source: GridSource, column: number, { titles, links, sort }: ColumnNotes): ColDef {
  const { name = '', kind = 'text' } = source.sheet.columns[column] ?? {};
  const value = (row: number): ReturnType<Sheet['value']> => source.sheet.value(row, column);
  const sortIndex = sort?.findIndex((term) => term.column === name) ?? -1;
  return {
    colId: String(column),
    headerName: name || ' ',
    headerTooltip: titles[column],
    headerClass: isNumeric(kind) ? classes.right : undefined,
    initialWidth: columnWidth(source.sheet, column),
    sortable: sort !== undefined,
    sort: sortIndex < 0 ? null : sort?.[sortIndex]?.descending ? 'desc' : 'asc',
    sortIndex: sortIndex < 0 ? null : sortIndex,
    valueGetter: (params) => {
      const shown = value(rowOf(params));
      return typeof shown === 'string' ? shown : null;
    },
    // The list of an ENUM's members is formatted here too.
    valueFormatter: (params) =>
      cellText(kind, params.value ?? (typeof value(rowOf(params)) === 'string' ? null : value(rowOf(params)))),
    editable: (params) => isEditedInPlace(source.sheet, rowOf(params), column),
    cellEditorSelector: (params) => {
      const choices = source.sheet.target?.columns[column]?.choices;
      if (!choices || choices.multiple) return { component: 'agTextCellEditor' };
      // The list opens on its first entry when it lacks the cell's value, and Enter would then change the cell.
      const values = choices.values.includes(params.value) ? choices.values : [params.value, ...choices.values];
      return { component: 'agSelectCellEditor', params: { values } };
    },
    cellClass: [isNumeric(kind) && classes.number, links.has(column) && classes.link].filter(
      (item) => typeof item === 'string',
    ),
    cellClassRules: rules([
      [classes.placeholder, (row) => isPlaceholder(value(row))],
      [classes.added, (row) => row < source.sheet.newRows],
      [classes.deleted, (row) => source.sheet.rowState(row) === 'deleted'],
      [classes.changed, (row) => row >= source.sheet.newRows && source.sheet.staged(row, column) !== undefined],
      [classes.invalid, (row) => stagedProblem(source.sheet, row, column) !== undefined],
      [
        classes.selected,
        (row) => {
          const { range } = source;
          return (
            range !== undefined &&
            row >= range.top &&
            row <= range.bottom &&
            column >= range.left &&
            column <= range.right
          );
        },
      ],
    ]),
  };
}

export function gridColumns(source: GridSource, notes: ColumnNotes): ColDef[] {
  return [rowNumbers(source), ...source.sheet.columns.map((_, column) => dataColumn(source, column, notes))];
}

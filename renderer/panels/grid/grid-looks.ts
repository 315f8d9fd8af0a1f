import { isNumeric } from '@shared/rows/cell';
import { isExpression } from '@shared/rows/edits';
import type { Sheet } from '@shared/rows/sheet';
import { cellText, isPlaceholder, stagedProblem } from './cell-look';
import type { ColumnNotes } from './column-notes';
import type { Ruler } from './column-widths';
import classes from './data-grid.module.css';
import type { CellLook } from './grid-cell';
import { HEADINGS, ROW_NUMBERS } from './grid-geometry';
import type { CellPlace, GridSelection } from './grid-selection';

/** Read on each draw. */
export interface GridSource {
  readonly sheet: Sheet;
  readonly notes: ColumnNotes;
  readonly selection: GridSelection;
  readonly ruler: Ruler;
  /** The cell or heading that the keyboard is on. */
  readonly active: CellPlace | undefined;
}

const joined = (...names: (string | false | undefined)[]): string => names.filter(Boolean).join(' ');

function headingLook({ sheet, notes }: GridSource, column: number): CellLook {
  const { name = '#', kind } = sheet.columns[column] ?? {};
  const { label, tooltip, marks = [] } = notes.columns[column] ?? {};
  const turn = notes.sort.findIndex((term) => term.column === label);
  const term = notes.sort[turn];
  return {
    text: name,
    className: joined(
      classes.heading,
      column === ROW_NUMBERS && classes.corner,
      (!kind || isNumeric(kind)) && classes.number,
      ...marks.map((mark) => classes[mark]),
    ),
    attributes: {
      title: tooltip,
      'aria-sort': term && (term.descending ? 'descending' : 'ascending'),
      'data-sort': term && `${term.descending ? '↓' : '↑'}${notes.sort.length > 1 ? turn + 1 : ''}`,
    },
  };
}

function valueLook({ sheet, notes, selection }: GridSource, place: CellPlace): CellLook {
  const { row, column } = place;
  const look = sheet.columns[column];
  const isNew = row < sheet.newRows;
  const attributes = { 'aria-selected': look && selection.has(place) ? 'true' : undefined };
  if (!look) {
    const text = isNew ? '+' : String(row - sheet.newRows + 1);
    return { text, className: joined(classes.cell, classes.number, classes.rowNumber), attributes };
  }
  const value = sheet.value(row, column);
  const className = joined(
    classes.cell,
    isNumeric(look.kind) && classes.number,
    notes.columns[column]?.marks.includes('foreign') && classes.link,
    isPlaceholder(look, value) && classes.placeholder,
    isExpression(value) && classes.expression,
    isNew ? classes.added : sheet.staged(row, column) !== undefined && classes.changed,
    sheet.rowState(row) === 'deleted' && classes.deleted,
    stagedProblem(sheet, row, column) !== undefined && classes.invalid,
  );
  return { text: cellText(look, value), className, attributes };
}

/** The active cell alone has an id, by which the grid names it to a screen reader. */
export function lookAt(source: GridSource, place: CellPlace, width: number, activeId: string): CellLook {
  const look = place.row === HEADINGS ? headingLook(source, place.column) : valueLook(source, place);
  if (place.row !== HEADINGS && !source.ruler.surelyFits(look.text, width)) look.className += ` ${classes.clipped}`;
  const { active } = source;
  const isActive = active?.row === place.row && active.column === place.column;
  look.attributes.id = isActive ? activeId : undefined;
  if (isActive) look.className += ` ${classes.active}`;
  return look;
}

import type { MenuEntry } from '@renderer/ui/dialogs';
import { keyed } from '@renderer/workspace/commands';
import type { TabCommand } from '@renderer/workspace/tabs';
import { AppError } from '@shared/base/error';
import { formatRange, type Pasted, rangeValues, withPasted } from '@shared/rows/clipboard';
import {
  type CellEdit,
  type EditValue,
  isExpression,
  type RowEdits,
  type RowName,
  USE_DEFAULT,
  withCells,
  withDeleted,
  withoutRows,
} from '@shared/rows/edits';
import { columnsOf, forEachCell, rowsOf } from '@shared/rows/selection';
import type { Sheet } from '@shared/rows/sheet';
import type { ColumnFacts } from '@shared/rows/table-facts';
import {
  IconArrowBackUp,
  IconArrowsDiagonal,
  IconClipboard,
  IconCopy,
  IconCopyPlus,
  IconPlus,
  IconTrash,
} from '@tabler/icons-react';
import { askExpression } from './expression-dialog';
import type { CellPlace, Selection } from './grid-selection';
import { readClipboard, rememberCopy } from './menu-clipboard';
import { openValue } from './value-dialog';

/** Both a command of the palette and an entry of the grid's menu. */
export type RowAction = TabCommand & MenuEntry;

export interface RowContext {
  sheet: Sheet;
  selection: Selection | undefined;
  /** Stages a change, or throws the reason why these rows cannot be edited. */
  change(edit: (edits: RowEdits) => RowEdits, typingIn?: string): void;
  focus(place: CellPlace): void;
}

const COPY_FORMATS = { tsv: 'TSV', csv: 'CSV', json: 'JSON', markdown: 'Markdown', insert: 'INSERT' } as const;
const MAX_STAGED_ROWS = 10_000;
/** The section of the menu whose entries are buttons too. */
export const EDITS_ROWS = 3;

export function stageValue({ sheet, change }: RowContext, { row, column }: CellPlace, value: EditValue): void {
  change((edits) => withCells(edits, [sheet.edit(row, column, value)]));
}

export async function openCell(context: RowContext, place: CellPlace): Promise<void> {
  const shown = context.sheet.value(place.row, place.column);
  const value = await (isExpression(shown) ? askExpression(shown) : openValue(context.sheet, place));
  if (value !== undefined) stageValue(context, place, value);
}

export function paste({ sheet, selection, change }: RowContext, pasted: Pasted): void {
  const ranges = selection?.ranges ?? (sheet.rowCount === 0 ? [{ top: 0, left: 0, bottom: 0, right: 0 }] : []);
  if (ranges.length > 1 && pasted.rows.flat().length > 1) {
    throw new AppError('bad-paste', 'Several values cannot be pasted into separate ranges. Nothing was pasted.', {
      hint: 'Select the one cell where they should start.',
    });
  }
  if (ranges.length > 0)
    change((edits) => ranges.reduce((next, range) => withPasted(next, sheet, range, pasted), edits));
}

/** The present moment, with as many digits as the column keeps. */
function nowFor({ dataType, type }: ColumnFacts): EditValue {
  const digits = /\((\d)\)/.exec(type)?.[1] ?? '';
  return { expression: dataType === 'date' ? 'CURDATE()' : `${dataType === 'time' ? 'CURTIME' : 'NOW'}(${digits})` };
}

export function rowActions(context: RowContext, isJoin = false): RowAction[] {
  const { sheet, selection, change, focus } = context;
  const ranges = selection?.ranges ?? [];
  const locked = !selection || !sheet.target;
  const writable = columnsOf(ranges).flatMap((column) => (sheet.isWritable(column) && sheet.factsOf(column)) || []);
  const ofTable = (preposition: string): string =>
    isJoin && sheet.target ? ` ${preposition} ${sheet.target.facts.name}` : '';

  function rows(): number[] {
    const selected = rowsOf(ranges);
    if (selected.length <= MAX_STAGED_ROWS) return selected;
    throw new AppError('too-many-rows', 'At most 10,000 rows can be changed at once in the grid.', {
      hint: 'Use a statement in a query tab.',
    });
  }
  function nameOf(row: number): RowName {
    const name = sheet.rowName(row);
    if (name !== undefined) return name;
    throw new AppError(
      'unnamed-row',
      `Row ${row - sheet.newRows + 1} cannot be found in ${sheet.target?.facts.name}.`,
      {
        hint: 'An outer join made it up, or it has no key and holds a value that was too large to fetch.',
      },
    );
  }
  /** Sets each selected cell for whose column `valueFor` has a value. */
  function setCells(valueFor: (facts: ColumnFacts) => EditValue | undefined): void {
    const cells: CellEdit[] = [];
    if (rows().length === 0) return;
    forEachCell(ranges, (row, column) => {
      const facts = sheet.factsOf(column);
      const value = facts && sheet.canEdit(row, column) ? valueFor(facts) : undefined;
      if (value !== undefined) cells.push(sheet.edit(row, column, value));
    });
    change((edits) => withCells(edits, cells));
  }
  const fill = (valueFor: Parameters<typeof setCells>[0]): Pick<RowAction, 'run' | 'disabled' | 'section'> => ({
    section: 2,
    disabled: !writable.some((facts) => valueFor(facts) !== undefined),
    run: () => setCells(valueFor),
  });
  async function fillWithExpression(): Promise<void> {
    const value = selection && (await askExpression(sheet.value(selection.focus.row, selection.focus.column)));
    if (value !== undefined) setCells(() => value);
  }
  function takeBack(): void {
    const names = rows().flatMap((row) => [sheet.rowName(row)].filter((name) => name !== undefined));
    change((edits) =>
      withoutRows(
        withCells(
          edits,
          rows().flatMap((row) => sheet.takeBack(row)),
        ),
        names,
      ),
    );
  }
  function duplicate(row: number): RowEdits['inserts'][number] {
    nameOf(row);
    return sheet.duplicate(row);
  }
  const add = (inserts: RowEdits['inserts']): void => {
    change((edits) => ({ ...edits, inserts: [...edits.inserts, ...inserts] }));
    const column = sheet.columns.findIndex(
      (_, at) => sheet.isWritableInNewRows(at) && !sheet.factsOf(at)?.autoIncrement,
    );
    focus({ row: sheet.newRows, column: Math.max(0, column) });
  };
  const copy = (format: Parameters<typeof formatRange>[2]) => (): unknown => {
    const text = formatRange(sheet, ranges, format);
    if (format === 'cells') rememberCopy(text, rangeValues(sheet, ranges));
    return navigator.clipboard.writeText(text);
  };

  return [
    {
      id: 'rows.open',
      title: 'Open value…',
      icon: IconArrowsDiagonal,
      section: 0,
      disabled: !selection,
      run: () => selection && openCell(context, selection.focus),
    },
    { id: 'rows.copy', title: 'Copy', icon: IconCopy, section: 1, disabled: !selection, run: copy('cells') },
    ...Object.entries(COPY_FORMATS).map(([format, name]) => ({
      id: `rows.copy.${format}`,
      title: `Copy as ${name}`,
      submenu: 'Copy as',
      section: 1,
      disabled: !selection,
      run: copy(format as keyof typeof COPY_FORMATS),
    })),
    {
      id: 'rows.paste',
      title: 'Paste',
      icon: IconClipboard,
      section: 1,
      disabled: locked,
      run: async () => paste(context, await readClipboard()),
    },
    {
      id: 'rows.null',
      title: 'Set to NULL',
      ...fill(({ nullable }) => (nullable ? null : undefined)),
    },
    {
      id: 'rows.empty',
      title: 'Set to the empty string',
      ...fill(({ kind }) => (kind === 'text' ? '' : undefined)),
    },
    { id: 'rows.default', title: 'Set to the default', ...fill(() => USE_DEFAULT) },
    {
      id: 'rows.now',
      title: 'Set to now',
      ...fill((facts) => (facts.kind === 'temporal' ? nowFor(facts) : undefined)),
    },
    {
      ...keyed('rows.expression'),
      section: 2,
      disabled: writable.length === 0,
      run: fillWithExpression,
    },
    {
      ...keyed('rows.add'),
      title: `Add row${ofTable('to')}`,
      icon: IconPlus,
      section: EDITS_ROWS,
      disabled: !sheet.target,
      run: () => add([{ values: [] }]),
    },
    {
      id: 'rows.duplicate',
      title: `Duplicate rows${ofTable('of')}`,
      icon: IconCopyPlus,
      section: EDITS_ROWS,
      disabled: locked,
      run: () => add(rows().map(duplicate)),
    },
    {
      id: 'rows.revert',
      title: 'Take back changes to rows',
      icon: IconArrowBackUp,
      section: EDITS_ROWS,
      disabled: locked,
      run: takeBack,
    },
    {
      id: 'rows.delete',
      title: `Delete rows${ofTable('from')}`,
      icon: IconTrash,
      section: EDITS_ROWS,
      danger: true,
      disabled: locked,
      run: () => change((edits) => withDeleted(edits, rows().map(nameOf))),
    },
  ];
}

import type { MenuEntry } from '@renderer/ui/dialogs';
import type { TabCommand } from '@renderer/workspace/tabs';
import { AppError } from '@shared/base/error';
import { formatRange, type Pasted, parsePasted, withPasted } from '@shared/rows/clipboard';
import { type EditValue, type RowEdits, USE_DEFAULT, withCells, withDeleted, withoutRows } from '@shared/rows/edits';
import { indexesFrom, type Sheet } from '@shared/rows/sheet';
import {
  IconArrowBackUp,
  IconArrowsDiagonal,
  IconClipboard,
  IconCopy,
  IconCopyPlus,
  IconPlus,
  IconTrash,
} from '@tabler/icons-react';
import type { CellPlace, Selection } from './grid-controller';
import { openValue } from './value-dialog';

/** Both a command of the palette and an entry of the grid's menu. */
export type RowAction = TabCommand & MenuEntry;

export interface RowContext {
  sheet: Sheet;
  selection: Selection | undefined;
  /** Stages a change, or throws the reason why these rows cannot be edited. */
  change(edit: (edits: RowEdits) => RowEdits): void;
  focus(place: CellPlace): void;
}

const COPY_FORMATS = { tsv: 'TSV', csv: 'CSV', json: 'JSON', markdown: 'Markdown', insert: 'INSERT' } as const;
const MAX_STAGED_ROWS = 10_000;

export function stageValue({ sheet, change }: RowContext, { row, column }: CellPlace, value: EditValue): void {
  change((edits) => withCells(edits, [sheet.edit(row, column, value)]));
}

export async function openCell(context: RowContext, place: CellPlace): Promise<void> {
  const value = await openValue(context.sheet, place);
  if (value !== undefined) stageValue(context, place, value);
}

export function paste({ sheet, selection, change }: RowContext, pasted: Pasted): void {
  const range = selection?.range ?? (sheet.rowCount === 0 ? { top: 0, left: 0, bottom: 0, right: 0 } : undefined);
  if (range) change((edits) => withPasted(edits, sheet, range, pasted));
}

async function readClipboard(): Promise<Pasted> {
  const text = await navigator.clipboard.readText().catch(() => {
    throw new AppError('clipboard-refused', 'The clipboard cannot be read from a menu.', {
      hint: 'Paste with the keyboard.',
    });
  });
  return parsePasted(text);
}

export function rowActions(context: RowContext): RowAction[] {
  const { sheet, selection, change, focus } = context;
  const range = selection?.range;
  const locked = !range || !sheet.target;
  const columns = range ? indexesFrom(range.left, range.right) : [];

  function rows(): number[] {
    if (!range || range.bottom - range.top < MAX_STAGED_ROWS) return range ? indexesFrom(range.top, range.bottom) : [];
    throw new AppError('too-many-rows', 'At most 10,000 rows can be changed at once in the grid.', {
      hint: 'Use a statement in a query tab.',
    });
  }
  const names = (): ReturnType<Sheet['rowName']>[] => rows().map((row) => sheet.rowName(row));
  const fill = (
    value: EditValue,
    fits: (column: number) => boolean,
  ): Pick<RowAction, 'run' | 'disabled' | 'section'> => ({
    section: 2,
    disabled: locked || !columns.some((column) => sheet.isWritable(column) && fits(column)),
    run() {
      const cells = rows().flatMap((row) =>
        columns
          .filter((column) => sheet.canEdit(row, column) && fits(column))
          .map((column) => sheet.edit(row, column, value)),
      );
      change((edits) => withCells(edits, cells));
    },
  });
  const add = (inserts: RowEdits['inserts']): void => {
    change((edits) => ({ ...edits, inserts: [...edits.inserts, ...inserts] }));
    const column = sheet.target?.columns.findIndex((facts) => facts && !facts.generated && !facts.autoIncrement) ?? 0;
    focus({ row: sheet.newRows, column: Math.max(0, column) });
  };
  const copy = (format: Parameters<typeof formatRange>[2]) => (): unknown =>
    range && navigator.clipboard.writeText(formatRange(sheet, range, format));

  return [
    {
      id: 'rows.open',
      title: 'Open value…',
      icon: IconArrowsDiagonal,
      section: 0,
      disabled: !range,
      run: () => selection && openCell(context, selection.focus),
    },
    { id: 'rows.copy', title: 'Copy', icon: IconCopy, section: 1, disabled: !range, run: copy('cells') },
    ...Object.entries(COPY_FORMATS).map(([format, name]) => ({
      id: `rows.copy.${format}`,
      title: `Copy as ${name}`,
      submenu: 'Copy as',
      section: 1,
      disabled: !range,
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
      ...fill(null, (column) => sheet.target?.columns[column]?.nullable === true),
    },
    {
      id: 'rows.empty',
      title: 'Set to the empty string',
      ...fill('', (column) => sheet.columns[column]?.kind === 'text'),
    },
    { id: 'rows.default', title: 'Set to the default', ...fill(USE_DEFAULT, () => true) },
    {
      id: 'rows.add',
      title: 'Add row',
      icon: IconPlus,
      shortcut: 'mod+I',
      section: 3,
      disabled: !sheet.target,
      run: () => add([{ values: [] }]),
    },
    {
      id: 'rows.duplicate',
      title: 'Duplicate rows',
      icon: IconCopyPlus,
      section: 3,
      disabled: locked,
      run: () => add(rows().map((row) => sheet.duplicate(row))),
    },
    {
      id: 'rows.revert',
      title: 'Take back changes to rows',
      icon: IconArrowBackUp,
      section: 3,
      disabled: locked,
      run: () => change((edits) => withoutRows(edits, names())),
    },
    {
      id: 'rows.delete',
      title: 'Delete rows',
      icon: IconTrash,
      section: 3,
      danger: true,
      disabled: locked,
      run: () => change((edits) => withDeleted(edits, names())),
    },
  ];
}

import { Badge, Divider, Group, Tooltip } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { openContextMenu } from '@renderer/ui/dialogs';
import { EmptyState, IconButton, Split } from '@renderer/ui/layout';
import { CommandIcons, useTabCommands } from '@renderer/workspace/commands';
import { useConnection } from '@renderer/workspace/databases';
import type { Tab } from '@renderer/workspace/tabs';
import { AppError } from '@shared/base/error';
import type { Cell, ResultColumn } from '@shared/rows/cell';
import { type Editability, editability, tableColumnsOf } from '@shared/rows/edit-target';
import { type RowEdits, withCells } from '@shared/rows/edits';
import type { Sort } from '@shared/rows/paging';
import { Sheet } from '@shared/rows/sheet';
import type { TableFacts } from '@shared/rows/table-facts';
import { IconArrowUpRight, IconDownload, IconLayoutSidebarRight, IconLock } from '@tabler/icons-react';
import { type ReactNode, useMemo, useRef, useState } from 'react';
import { DataGrid } from './data-grid';
import classes from './grid.module.css';
import type { ColumnNotes } from './grid-columns';
import type { GridController, Selection } from './grid-controller';
import { followLink, linkFilters, shownLinks } from './links';
import { RecordForm } from './record-form';
import { openCell, type RowAction, type RowContext, rowActions, stageValue } from './row-actions';
import type { StagedEdits } from './staged-edits';
import { useGridClipboard } from './use-grid-clipboard';

interface RowsViewProps {
  tab: Tab;
  connectionId: string;
  columns: readonly ResultColumn[];
  /** May grow in place while a result streams in. */
  rows: readonly Cell[][];
  /** The table that the rows come from, once known, and any reason of the caller's why they cannot be edited. */
  facts?: TableFacts;
  refusal?: string;
  timeZone: string;
  staged: StagedEdits;
  pageId?: string;
  /** Shown over the grid while it has no rows. */
  empty: ReactNode;
  /** At the start of the bar below the grid: how many rows, and how to get others. */
  children: ReactNode;
  sorting?: { sort: readonly Sort[]; onSort(sort: Sort[]): void };
  /** Offers to keep only the rows that have this cell's value. */
  onFilter?(column: string, value: string | null): void;
  onNearEnd?(): void;
  onExport?(): void;
}

const ROUNDED = 'The server sends a FLOAT with six digits. Open the table, or add 0e0, for the stored value.';

function isSameTable(a: RowEdits, b: RowEdits): boolean {
  const identity = (edits: RowEdits): string =>
    JSON.stringify([edits.connectionId, edits.database, edits.table, edits.timeZone, edits.keyColumns]);
  return identity(a) === identity(b);
}

/** The empty set of changes for these rows, or why there can be none. */
function useEditing({
  connectionId,
  columns,
  facts,
  refusal,
  timeZone,
  staged,
}: RowsViewProps): Partial<Editability> & { blank?: RowEdits } {
  const readOnly = useConnection(connectionId)?.readOnly;
  const found = useMemo(() => facts && editability(columns, facts), [columns, facts]);
  if (readOnly) return { refusal: 'This connection is read-only.' };
  if (refusal || !found?.target) return { refusal: refusal ?? found?.refusal };
  const {
    facts: { database, name: table },
    keyColumns,
  } = found.target;
  const blank = { connectionId, database, table, timeZone, keyColumns, updates: [], deletes: [], inserts: [] };
  if (staged.edits && !isSameTable(staged.edits, blank))
    return { refusal: `Save or discard the changes staged for ${staged.edits.table} first.` };
  return { target: found.target, blank };
}

/** Rows in a grid, with everything that can be done to them. Give it a `key` that changes with the columns. */
export function RowsView(props: RowsViewProps): ReactNode {
  const { tab, connectionId, columns, rows, facts, staged, sorting, onFilter, onExport } = props;
  const controller = useRef<GridController>(undefined);
  const [selection, setSelection] = useState<Selection>();
  const [formShown, setFormShown] = useState(false);
  const { target, blank, refusal } = useEditing(props);
  const edits = (target && staged.edits) || undefined;
  const sheet = useMemo(() => new Sheet(columns, rows, target, edits), [columns, rows, rows.length, target, edits]);
  const links = useMemo(() => shownLinks(columns, facts), [columns, facts]);
  const sort = sorting?.sort;
  const notes = useMemo((): ColumnNotes => {
    const known = facts ? tableColumnsOf(columns, facts) : [];
    const titles = columns.map(({ name, rounded }, index) =>
      rounded ? ROUNDED : `${name} ${known[index]?.definition ?? ''}`,
    );
    return { titles, sort, links: new Set(links.flatMap(({ indexes }) => indexes)) };
  }, [columns, facts, links, sort]);

  const context: RowContext = {
    sheet,
    selection,
    change(edit) {
      if (!blank) throw new AppError('read-only', `These rows cannot be edited. ${refusal ?? ''}`);
      staged.set(edit(staged.latest() ?? blank));
    },
    focus: (place) => void setTimeout(() => controller.current?.focus(place), 30),
  };
  useGridClipboard(controller, context);

  const place = selection?.focus;
  const link = place && links.find(({ indexes }) => indexes.includes(place.column));
  const filters = link && linkFilters(link, sheet, place.row);
  const follow = (): unknown => link && filters && followLink(link, filters, connectionId, tab.id);
  const [name, value] = place ? [columns[place.column]?.name ?? '', sheet.value(place.row, place.column)] : [''];
  const filterable = value === null || typeof value === 'string' ? value : undefined;
  const toggleForm = (): void => setFormShown(!formShown);
  const actions: RowAction[] = [
    ...(link
      ? [
          {
            id: 'rows.follow',
            title: `Go to the row in ${link.to.table}`,
            icon: IconArrowUpRight,
            shortcut: 'alt+Enter',
            section: 0,
            disabled: !filters,
            run: follow,
          },
        ]
      : []),
    ...(onFilter && filterable !== undefined
      ? [{ id: 'rows.filter', title: 'Filter by this value', section: 0, run: () => onFilter(name, filterable) }]
      : []),
    ...rowActions(context),
  ];
  const rowButtons = actions.flatMap(({ id, title, icon, section, shortcut, disabled, run }) =>
    section === 3 && icon ? [{ id, title, icon, shortcut, disabled, run }] : [],
  );
  useTabCommands(tab, [
    ...actions,
    {
      id: 'rows.form',
      title: 'Show or hide the record form',
      icon: IconLayoutSidebarRight,
      shortcut: 'F4',
      run: toggleForm,
    },
    {
      id: 'rows.focus',
      title: 'Go to the grid',
      shortcut: 'F7',
      disabled: sheet.rowCount === 0,
      run: () => context.focus(place ?? { row: 0, column: 0 }),
    },
    {
      id: 'rows.export',
      title: 'Export these rows…',
      icon: IconDownload,
      disabled: !onExport,
      run: () => onExport?.(),
    },
  ]);

  const grid = (
    <div className={classes.area}>
      <DataGrid
        controller={controller}
        sheet={sheet}
        notes={notes}
        pageId={props.pageId ?? ''}
        onSelect={setSelection}
        onEdit={(at, text) => attempt(() => stageValue(context, at, text))}
        onOpen={(at) => attempt(() => openCell(context, at))}
        onFollow={follow}
        onMenu={(at) => openContextMenu(at, target ? actions : actions.filter(({ disabled }) => !disabled))}
        onSort={(next) => sorting?.onSort(next)}
        onNearEnd={() => props.onNearEnd?.()}
      />
      {sheet.rowCount === 0 && <div className={classes.overlay}>{props.empty}</div>}
    </div>
  );
  const row = Math.min(place?.row ?? 0, sheet.rowCount - 1);
  const form =
    row < 0 ? (
      <EmptyState title="No record">A row's fields appear here.</EmptyState>
    ) : (
      <RecordForm
        sheet={sheet}
        row={row}
        connectionId={connectionId}
        links={links}
        onChange={(values) =>
          context.change((before) =>
            withCells(
              before,
              values.map(([column, next]) => sheet.edit(row, column, next)),
            ),
          )
        }
      />
    );

  return (
    <>
      <Split name="record" first={grid} second={formShown ? form : null} secondSize={320} />
      <div className={classes.bar}>
        {props.children}
        <Group gap={2} ml="auto" wrap="nowrap">
          {refusal && (
            <Tooltip label={refusal} multiline maw={360} events={{ hover: true, focus: true, touch: true }}>
              <Badge
                component="button"
                color="gray"
                mr={4}
                leftSection={<IconLock size={11} />}
                onClick={() => notify(refusal, 'info')}
              >
                Read-only
              </Badge>
            </Tooltip>
          )}
          {target && <CommandIcons commands={rowButtons} />}
          {target && <Divider orientation="vertical" m={4} />}
          <IconButton
            label="Record form"
            icon={IconLayoutSidebarRight}
            shortcut="F4"
            aria-pressed={formShown}
            variant={formShown ? 'light' : 'subtle'}
            onClick={toggleForm}
          />
          {onExport && <IconButton label="Export…" icon={IconDownload} onClick={onExport} />}
        </Group>
      </div>
    </>
  );
}

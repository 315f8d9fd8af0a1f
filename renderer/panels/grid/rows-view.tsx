import { Group } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { openContextMenu } from '@renderer/ui/dialogs';
import { EmptyState, Loading, Split } from '@renderer/ui/layout';
import { keyed, useTabCommands } from '@renderer/workspace/commands';
import { useSetting } from '@renderer/workspace/settings';
import { type Tab, useTabState } from '@renderer/workspace/tabs';
import { AppError } from '@shared/base/error';
import type { Cell } from '@shared/rows/cell';
import { type EditValue, withCells } from '@shared/rows/edits';
import { type Filter, filterForCell } from '@shared/rows/filters';
import type { Sort } from '@shared/rows/paging';
import { columnsOf } from '@shared/rows/selection';
import { Sheet } from '@shared/rows/sheet';
import { IconChartBar, IconDownload, IconLayoutSidebarRight } from '@tabler/icons-react';
import { lazy, type ReactNode, Suspense, useMemo, useRef, useState } from 'react';
import { z } from 'zod';
import type { ChartSource } from '../chart';
import { columnActions } from './column-actions';
import { columnNotes } from './column-notes';
import { useCompareActions } from './compare-actions';
import { DataGrid } from './data-grid';
import classes from './grid.module.css';
import type { GridController } from './grid-controller';
import type { Selection } from './grid-selection';
import { FOLLOW, linkActions } from './link-actions';
import { shownLinks } from './links';
import { RecordForm } from './record-form';
import { EDITS_ROWS, openCell, type RowAction, type RowContext, rowActions, stageValue } from './row-actions';
import { RowsTools } from './rows-tools';
import { SelectionSummary } from './selection-summary';
import type { ColumnLayout } from './use-column-layout';
import { type EditingProps, useEditing } from './use-editing';
import { useGridClipboard } from './use-grid-clipboard';

const ChartPanel = lazy(() => import('../chart/chart-panel'));

interface RowsViewProps extends EditingProps {
  tab: Tab;
  layout: ColumnLayout;
  /** May grow in place while a result streams in. */
  rows: readonly Cell[][];
  /** The server has more rows than these. */
  partial: boolean;
  pageId: string;
  /** Changes whenever the rows are read again in place. */
  loadId?: number;
  /** Absent where the statement is not one to run again. */
  source?: ChartSource;
  /** Shown over the grid while it has no rows. */
  empty: ReactNode;
  /** At the start of the bar below the grid: how many rows, and how to get others. */
  children: ReactNode;
  sort: readonly Sort[];
  onSort(sort: Sort[]): void;
  onFilter(filter: Filter): void;
  onNearEnd?(): void;
  onExport?(): void;
}

/** Rows in a grid, with everything that can be done to them. Give it a `key` that changes with the columns. */
export function RowsView(props: RowsViewProps): ReactNode {
  const { tab, connectionId, layout, rows, sources, staged, sort, onExport } = props;
  const { columns, known, choices, shown } = layout;
  const controller = useRef<GridController>(undefined);
  const [selection, setSelection] = useState<Selection>();
  const [formShown, setFormShown] = useState(false);
  // A query that is run again comes back as its chart, and another query does not.
  const shape = columns.map(({ name }) => name).join();
  const [chartedShape, setChartedShape] = useTabState(tab, 'charted', z.string().nullable(), null);
  const charted = chartedShape === shape;
  // A little smaller than the editor's text, as tables of figures usually are.
  const fontSize = useSetting('editorFontSize')[0] - 1;
  const { target, joined, blank, refusal } = useEditing(props);
  const edits = (target && staged.edits) || undefined;
  const [sheet, whole] = useMemo(
    () => [
      new Sheet(columns, rows, target, edits, { joined, shown }),
      new Sheet(columns, rows, target, edits, { joined }),
    ],
    [columns, rows, rows.length, target, joined, edits, shown],
  );
  const links = useMemo(() => shownLinks(columns, sources), [columns, sources]);
  const notes = useMemo(
    () => ({ columns: columnNotes({ columns, known, choices, shown }, sources, links), sort }),
    [columns, known, choices, shown, sources, links, sort],
  );

  const context: RowContext = {
    sheet,
    selection,
    change(edit, typingIn) {
      if (!blank) throw new AppError('read-only', `These rows cannot be edited. ${refusal ?? ''}`);
      staged.set(edit(staged.latest() ?? blank), typingIn);
    },
    focus: (place) => void setTimeout(() => controller.current?.focus(place), 30),
  };
  useGridClipboard(controller, context);

  const focus = selection?.focus;
  const place = focus && { row: focus.row, column: shown[focus.column] ?? 0 };
  const filter = place && filterForCell(whole, place.row, place.column);
  const actions: RowAction[] = [
    ...(place ? linkActions({ whole, place, sources, links, connectionId, tabId: tab.id }) : []),
    ...(filter
      ? [{ id: 'rows.filter', title: 'Filter by this value', section: 0, run: () => props.onFilter(filter) }]
      : []),
    ...rowActions(context, props.isJoin),
  ];
  function actionsForColumns(indexes: number[]): RowAction[] {
    const places = indexes.flatMap((column) => shown[column] ?? []);
    const widthAt = (at: number): number | undefined => controller.current?.fullWidth(shown.indexOf(at));
    return columnActions(layout, places, () => layout.change((at) => places.includes(at) && { width: widthAt(at) }));
  }
  const ofColumns = actionsForColumns(columnsOf(selection?.ranges ?? []));
  const comparing = useCompareActions({ title: tab.title, columns, rows, partial: props.partial });
  const toggleForm = (): void => setFormShown(!formShown);
  function toggleChart(): void {
    setSelection(undefined);
    setChartedShape(charted ? null : shape);
  }
  useTabCommands(tab, [
    { id: 'rows.chart', title: 'Show as a chart or pivot table, or as a grid', icon: IconChartBar, run: toggleChart },
    ...(charted ? [] : actions),
    ...ofColumns,
    ...comparing,
    {
      ...keyed('rows.form'),
      icon: IconLayoutSidebarRight,
      run: toggleForm,
    },
    {
      ...keyed('rows.focus'),
      disabled: sheet.rowCount === 0,
      run: () => context.focus(focus ?? { row: 0, column: 0 }),
    },
    {
      id: 'rows.export',
      title: 'Export these rows…',
      icon: IconDownload,
      disabled: !onExport,
      run: () => onExport?.(),
    },
  ]);

  const usable = (all: RowAction[]): RowAction[] => all.filter(({ disabled }) => !disabled);
  const cellMenu = (): RowAction[] => [
    ...(target ? actions : usable(actions)),
    ...usable(ofColumns).map((action) => ({ ...action, submenu: 'Columns', section: EDITS_ROWS + 1 })),
  ];
  const grid = (
    <div className={classes.area} style={{ '--grid-font-size': `${fontSize}px` } as object}>
      <DataGrid
        key={fontSize}
        {...{ controller, sheet, notes, fontSize }}
        pageId={props.pageId}
        onSelect={setSelection}
        onEdit={(at, text) => attempt(() => stageValue(context, at, sheet.typed(at.row, at.column, text)))}
        onOpen={(at) => attempt(() => openCell(context, at))}
        onFollow={() => actions.find(({ id }) => id === FOLLOW)?.run()}
        onMenu={(at) => openContextMenu(at, cellMenu())}
        onHeadingMenu={(at, column) => openContextMenu(at, usable(actionsForColumns([column])))}
        onResize={(column, width) => layout.change((at) => at === shown[column] && { width })}
        onSort={props.onSort}
        onNearEnd={() => props.onNearEnd?.()}
      />
      {sheet.rowCount === 0 && <div className={classes.overlay}>{props.empty}</div>}
    </div>
  );

  const row = Math.min(focus?.row ?? 0, sheet.rowCount - 1);
  function changeFields(values: [column: number, value: EditValue][]): void {
    const cells = values.map(([column, value]) => whole.edit(row, column, value));
    context.change((before) => withCells(before, cells), `${row} ${values[0]?.[0]}`);
  }
  const form =
    row < 0 ? (
      <EmptyState title="No record">A row's fields appear here.</EmptyState>
    ) : (
      <RecordForm sheet={whole} row={row} connectionId={connectionId} links={links} onChange={changeFields} />
    );

  return (
    <>
      {charted ? (
        <Suspense fallback={<Loading />}>
          <ChartPanel key={props.loadId} {...{ tab, columns, rows }} partial={props.partial} source={props.source} />
        </Suspense>
      ) : (
        <Split name="record" first={grid} second={formShown ? form : null} secondSize={320} />
      )}
      <div className={classes.bar}>
        {props.children}
        <Group gap={2} ml="auto" wrap="nowrap">
          {selection && <SelectionSummary sheet={sheet} ranges={selection.ranges} />}
          <RowsTools
            {...{ refusal, comparing, layout, formShown, charted, onExport }}
            editing={target && !charted ? actions.filter(({ section }) => section === EDITS_ROWS) : []}
            onToggleForm={toggleForm}
            onToggleChart={toggleChart}
          />
        </Group>
      </div>
    </>
  );
}

import { Button, Loader } from '@mantine/core';
import { useEvent, useTask } from '@renderer/host';
import { FilterBar, RowsView, StagedBar, useColumnLayout, useStagedEdits } from '@renderer/panels/grid';
import { EmptyState, ErrorAlert, IconButton, Loading, Toolbar } from '@renderer/ui/layout';
import { keyed, useTabCommands } from '@renderer/workspace/commands';
import { readSetting } from '@renderer/workspace/settings';
import {
  activateTab,
  closeTab,
  openTab,
  type TabProps,
  useTabDirty,
  useTabState,
  useWorkspace,
} from '@renderer/workspace/tabs';
import { schemaChanged } from '@shared/contract/app';
import { browseTable, type TablePage } from '@shared/contract/query';
import { Filter, RowChoice } from '@shared/rows/filters';
import { FIRST_PAGE, PageRequest, Sort } from '@shared/rows/paging';
import { IconArrowLeft, IconCode, IconFilter, IconPencil, IconRefresh } from '@tabler/icons-react';
import { type ReactNode, useEffect, useEffectEvent, useMemo, useState } from 'react';
import { z } from 'zod';
import { Pager } from './pager';

const Params = z.object({
  table: z.string(),
  filters: z.array(Filter).default([]),
  where: z.string().default(''),
  backTo: z.string().optional(),
});
const View = z.object({ choice: RowChoice, sort: z.array(Sort), page: PageRequest });
type View = z.infer<typeof View>;

const NOTHING: never[] = [];

export default function TableTab({ tab, active }: TabProps): ReactNode {
  const { connectionId = '', database = '' } = tab;
  const { table, filters, where, backTo } = Params.parse(tab.params);
  const [view, setView] = useTabState(tab, 'view', View, {
    choice: { filters, where },
    sort: [],
    page: FIRST_PAGE,
  });
  const [shown, setShown] = useState<{ page: TablePage; view: View; loads: number }>();
  const [stale, setStale] = useState(false);
  const [adding, setAdding] = useState(false);
  const browse = useTask(browseTable);
  const staged = useStagedEdits(tab);
  const facts = shown?.page.facts;
  const sources = useMemo(() => (facts ? [{ facts }] : []), [facts]);
  const layout = useColumnLayout(tab, shown?.page.columns ?? NOTHING, shown?.page.rows ?? NOTHING, sources);
  const origin = useWorkspace(({ tabs }) => tabs.find(({ id }) => id === backTo));
  useTabDirty(tab, staged.edits !== null);

  async function load(wanted: View = view): Promise<void> {
    setStale(false);
    const outcome = await browse.run({ connectionId, database, table, ...wanted, size: readSetting('pageSize') });
    if (outcome.ok) setShown((before) => ({ page: outcome.value, view: wanted, loads: (before?.loads ?? 0) + 1 }));
  }
  const loadNow = useEffectEvent(load);
  useEffect(() => void loadNow(view), [view]);
  useEvent(schemaChanged, (change) => change.connectionId === connectionId && setStale(true));
  useEffect(() => void (stale && active && loadNow()), [stale, active]);

  const choose = (choice: RowChoice): void => setView({ ...view, choice, page: FIRST_PAGE });
  const reset = (): void => setView({ choice: { filters: [], where: '' }, sort: [], page: FIRST_PAGE });
  const place = { connectionId, database };
  const openSql = (): unknown =>
    shown && openTab({ kind: 'query', title: table, ...place, params: { sql: `${shown.page.sql};\n` } });
  const design = (): unknown => openTab({ kind: 'designer', title: table, key: table, ...place, params: { table } });
  const isTable = facts?.isView === false;
  async function goBack(): Promise<void> {
    if (await closeTab(tab.id)) activateTab(backTo);
  }
  useTabCommands(tab, [
    { ...keyed('table.refresh'), icon: IconRefresh, run: () => load() },
    { id: 'table.cancel', title: 'Stop loading the rows', disabled: !browse.running, run: browse.cancel },
    { ...keyed('table.filter'), icon: IconFilter, run: () => setAdding(true) },
    { id: 'table.reset', title: 'Clear the filters and the order', run: reset },
    { id: 'table.sql', title: 'Open these rows as a query', icon: IconCode, disabled: !shown, run: openSql },
    { id: 'table.design', title: 'Design this table', icon: IconPencil, disabled: !isTable, run: design },
    {
      ...keyed('table.back'),
      title: `Back to ${origin?.title}`,
      icon: IconArrowLeft,
      disabled: !origin,
      run: goBack,
    },
  ]);

  const narrowed = view.choice.filters.length > 0 || view.choice.where.trim() !== '';
  const resetButton = (narrowed || view.sort.length > 0 || view.page.cursor !== undefined) && (
    <Button variant="default" size="compact-sm" mt="xs" mr="xs" onClick={reset}>
      Show all rows
    </Button>
  );

  function content(): ReactNode {
    if (browse.error) {
      return (
        <div style={{ flex: 1 }}>
          <ErrorAlert m="sm" error={browse.error} onRetry={() => load()}>
            {resetButton}
          </ErrorAlert>
        </div>
      );
    }
    if (browse.cancelled) return <EmptyState title="Stopped">Change the filters or the order, or refresh.</EmptyState>;
    if (!shown) return <Loading />;
    const { page } = shown;
    const exported = narrowed || view.sort.length > 0 ? { sql: page.sql } : { table };
    return (
      <RowsView
        key={page.columns.map(({ name, kind }) => `${name}:${kind}`).join()}
        tab={tab}
        connectionId={connectionId}
        {...{ columns: page.columns, rows: page.rows, timeZone: page.timeZone, sources, layout, staged }}
        partial={page.before !== undefined || page.after !== undefined}
        pageId={JSON.stringify(shown.view)}
        loadId={shown.loads}
        source={{ ...place, sql: page.sql, parameters: [], paged: true }}
        sort={view.sort}
        onSort={(sort) => setView({ ...view, sort, page: FIRST_PAGE })}
        onFilter={(filter) => choose({ ...view.choice, filters: [...view.choice.filters, filter] })}
        onExport={() => openTab({ kind: 'export', title: `Export ${table}`, ...place, params: exported })}
        empty={
          <EmptyState title={narrowed ? 'No rows match' : 'No rows'} actions={resetButton}>
            {!narrowed && isTable && 'Add one with the + below, or import a file from the explorer.'}
          </EmptyState>
        }
      >
        <Pager
          key={shown.loads}
          tab={tab}
          table={{ ...place, table }}
          choice={shown.view.choice}
          page={page}
          onPage={(next) => setView({ ...view, page: next })}
        />
      </RowsView>
    );
  }

  const end = (
    <>
      {browse.running && shown ? (
        <IconButton label="Stop loading" icon={Spinner} onClick={browse.cancel} />
      ) : (
        <IconButton label="Refresh" icon={IconRefresh} shortcut="F5" onClick={() => load()} />
      )}
      <IconButton label="Open as a query" icon={IconCode} disabled={!shown} onClick={openSql} />
      <IconButton label="Design this table" icon={IconPencil} disabled={!isTable} onClick={design} />
    </>
  );
  return (
    <>
      <Toolbar end={end}>
        {origin && (
          <Button variant="default" maw={220} leftSection={<IconArrowLeft size={14} />} onClick={goBack}>
            Back to {origin.title}
          </Button>
        )}
        <FilterBar
          columns={facts?.columns ?? []}
          choice={view.choice}
          adding={adding}
          onAdding={setAdding}
          onChange={choose}
        />
      </Toolbar>
      {content()}
      <StagedBar tab={tab} staged={staged} onSaved={() => load()} />
    </>
  );
}

function Spinner(): ReactNode {
  return <Loader size={14} />;
}

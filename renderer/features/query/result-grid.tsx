import { Badge, Button, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import type { ChartSource } from '@renderer/panels/chart';
import { FilterBar, RowsView, type StagedEdits, useColumnLayout } from '@renderer/panels/grid';
import { EmptyState, IconButton, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import type { Tab } from '@renderer/workspace/tabs';
import { formatCount } from '@shared/base/format';
import { type Arrangement, AS_RECEIVED, arrangeRows, isFiltered } from '@shared/rows/arrange';
import { IconFilter, IconX } from '@tabler/icons-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { ResultSet } from './run';
import { useSources } from './use-sources';

export interface ResultGridProps {
  tab: Tab;
  result: ResultSet;
  staged: StagedEdits;
  arrangement: Arrangement;
  onArrange(arrangement: Arrangement): void;
  onMore(): void;
  onExport?(): void;
  source?: ChartSource;
  /** How many rows there are, and how to get the rest. */
  children: ReactNode;
}

/** A result in the grid. Its rows are sorted and filtered in the window, so the query is not run again. */
export function ResultGrid({
  tab,
  result,
  staged,
  arrangement,
  onArrange,
  onMore,
  onExport,
  source,
  children,
}: ResultGridProps): ReactNode {
  const { columns, status, connectionId, timeZone, tables = [] } = result;
  const { sources, refusal } = useSources(result);
  const layout = useColumnLayout(tab, columns, result.rows, sources);
  const [barWanted, setBarWanted] = useState(false);
  const [adding, setAdding] = useState(false);
  const filtered = isFiltered(arrangement);
  const arranged = filtered || arrangement.sort.length > 0;
  // Sorting again for each message would take longer than fetching, so more rows are taken in once they have all come.
  const [loaded, setLoaded] = useState(result.rows.length);
  if (status !== 'reading' && loaded !== result.rows.length) setLoaded(result.rows.length);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the rows grow in place
  const rows = useMemo(
    () => arrangeRows(layout.columns, result.rows, arrangement),
    [layout.columns, result, loaded, arrangement],
  );

  function arrange(changes: Partial<Arrangement>): void {
    const next = { ...arrangement, ...changes };
    // A filter whose value does not fit its column is refused here, before it is drawn.
    void attempt(() => {
      arrangeRows(layout.columns, [], next);
      onArrange(next);
    });
  }
  function stopFiltering(): void {
    setBarWanted(false);
    arrange({ filters: [], search: '' });
  }
  const barShown = barWanted || filtered;
  useTabCommands(tab, [
    { id: 'result.filter', title: 'Filter the result', icon: IconFilter, run: () => setBarWanted(true) },
    {
      id: 'result.reset',
      title: 'Clear the filters and the order',
      disabled: !arranged,
      run: () => arrange(AS_RECEIVED),
    },
  ]);

  const partial = status !== 'complete';
  const verbs = [arrangement.sort.length > 0 && 'sorted', filtered && 'filtered'].filter(Boolean).join(' and ');
  const showAll = (
    <Button variant="default" size="compact-sm" mt="xs" onClick={stopFiltering}>
      Show all rows
    </Button>
  );
  const empty = filtered ? (
    <EmptyState title={partial ? 'None of the loaded rows match' : 'No rows match'} actions={showAll} />
  ) : (
    status !== 'reading' && <EmptyState title={status === 'cut' ? 'No rows were fetched' : 'No rows'} />
  );
  return (
    <>
      {barShown && (
        <Toolbar end={<IconButton label="Stop filtering" icon={IconX} onClick={stopFiltering} />}>
          <FilterBar
            columns={layout.choices.map(({ label }, place) => ({ name: label, choices: layout.known[place]?.choices }))}
            choice={{ filters: arrangement.filters, where: arrangement.search }}
            field={{ label: 'Find in the rows', placeholder: 'Text in any column, then Enter', autoFocus: barWanted }}
            adding={adding}
            onAdding={setAdding}
            onChange={({ filters, where }) => arrange({ filters, search: where })}
          />
        </Toolbar>
      )}
      <RowsView
        {...{ tab, connectionId, columns, layout, rows, sources, refusal, timeZone, staged, partial, empty, onExport }}
        source={source && { ...source, arranged }}
        isJoin={tables.length > 1}
        pageId={JSON.stringify([arrangement, arranged && loaded])}
        sort={arrangement.sort}
        onSort={(sort) => arrange({ sort })}
        onFilter={(filter) => arrange({ filters: [...arrangement.filters, filter] })}
        onNearEnd={arranged ? undefined : onMore}
      >
        {!barShown && <IconButton label="Filter the result" icon={IconFilter} onClick={() => setBarWanted(true)} />}
        {filtered && (
          <Text size="xs" fw={600} role="status">
            {formatCount(rows.length)} shown
          </Text>
        )}
        {children}
        {arranged && partial && <Badge color="yellow">Only the loaded rows are {verbs}</Badge>}
      </RowsView>
    </>
  );
}

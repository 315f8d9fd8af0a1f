import { NativeSelect, Select, Stack, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { EmptyState, Toolbar, ToolbarField } from '@renderer/ui/layout';
import { openTab } from '@renderer/workspace/tabs';
import { countOf, formatCount, formatDuration } from '@shared/base/format';
import { listStatementCosts, type StatementCost, StatementMeasure } from '@shared/contract/admin';
import { listDatabases } from '@shared/contract/explorer';
import { IconFlame, IconLock, IconRefresh } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import classes from './admin.module.css';
import { DataTable, type TableColumn } from './data-table';
import { CommandButtons, Filter, Loaded, matches, type ViewProps } from './parts';

const MEASURES: Record<StatementMeasure, string> = {
  total: 'Total time',
  mean: 'Mean time',
  runs: 'Runs',
  examined: 'Rows examined',
};

function figure(
  title: string,
  width: number,
  value: (row: StatementCost) => number,
  format: (value: number) => string,
): TableColumn<StatementCost> {
  return { title, width, value, numeric: true, render: (row) => format(value(row)) };
}

const COLUMNS: TableColumn<StatementCost>[] = [
  { title: 'Statement', value: ({ text }) => text, code: true },
  { title: 'Database', width: 120, value: ({ database }) => database },
  figure('Total time', 95, ({ totalMs }) => totalMs, formatDuration),
  figure(
    'Share',
    65,
    ({ share }) => share * 100,
    (share) => `${share.toFixed(1)}%`,
  ),
  figure('Runs', 80, ({ runs }) => runs, formatCount),
  figure('Mean time', 95, ({ totalMs, runs }) => totalMs / Math.max(runs, 1), formatDuration),
  figure('Rows examined', 120, ({ examined }) => examined, formatCount),
];

function Details({ cost }: { cost: StatementCost }): ReactNode {
  const remarks = [
    `Seen from ${cost.firstSeen} to ${cost.lastSeen}.`,
    `The longest run took ${formatDuration(cost.longestMs)}.`,
    `It examined ${countOf(cost.examined, 'row')} and sent ${formatCount(cost.sent)}.`,
    cost.withoutIndex > 0 && `${countOf(cost.withoutIndex, 'run')} used no index.`,
    cost.diskTables > 0 && `It made ${countOf(cost.diskTables, 'temporary table')} on disk.`,
    cost.errors > 0 && `${countOf(cost.errors, 'run')} failed.`,
  ];
  return (
    <Stack className={classes.details} gap="xs">
      <Text size="xs">{remarks.filter(Boolean).join(' ')}</Text>
      <CodeView code={cost.text} label="Statement" wrap />
    </Stack>
  );
}

export function Statements(view: ViewProps): ReactNode {
  const { connectionId } = view;
  const [by, setBy] = useState<StatementMeasure>('total');
  const [database, setDatabase] = useState<string | null>(null);
  const [filter, setFilter] = useState('');
  const [selected, setSelected] = useState<string>();
  const databases = useRoute(listDatabases, { connectionId }, { followsSchema: true });
  const query = useRoute(
    listStatementCosts,
    { connectionId, by, database: database ?? undefined },
    { keepPrevious: true },
  );
  const chosen = query.data?.statements?.find(({ id }) => id === selected);
  const open = (cost: StatementCost): unknown =>
    openTab({
      kind: 'query',
      title: 'Statement',
      connectionId,
      database: cost.database || undefined,
      params: { sql: `${cost.text};\n` },
    });
  const profile = ({ database, text }: StatementCost): unknown =>
    openTab({
      kind: 'profiler',
      title: 'Profiler',
      connectionId,
      database: database || undefined,
      params: { digest: text },
    });
  const commands = [
    { id: 'admin.profileStatement', title: 'Profile', disabled: !chosen, run: () => chosen && profile(chosen) },
    { id: 'admin.openStatement', title: 'Open as a query', disabled: !chosen, run: () => chosen && open(chosen) },
    { id: 'admin.refresh', title: 'Refresh', icon: IconRefresh, shortcut: 'F5', run: () => query.refetch() },
  ];
  return (
    <>
      <Toolbar end={<CommandButtons view={view} commands={commands} />}>
        <ToolbarField label="Highest">
          <NativeSelect
            data={Object.entries(MEASURES).map(([value, label]) => ({ value, label }))}
            value={by}
            onChange={({ target }) => setBy(StatementMeasure.parse(target.value))}
          />
        </ToolbarField>
        <Select
          aria-label="Database of the statements"
          placeholder="All databases"
          w={180}
          searchable
          allowDeselect
          limit={200}
          data={databases.data ?? []}
          value={database}
          onChange={setDatabase}
        />
        <Filter label="Filter statements" value={filter} onChange={setFilter} />
      </Toolbar>
      <Loaded query={query}>
        {({ statements, off }) => (
          <>
            {off && (
              <Stack p="md" gap="xs" maw={720}>
                <Text>{off.why}</Text>
                <CodeView code={off.how} label="How to turn it on" wrap />
              </Stack>
            )}
            {statements ? (
              <DataTable
                key={by}
                label="Statements"
                columns={COLUMNS}
                rows={statements.filter(({ text }) => matches(filter, text))}
                keyOf={({ id }) => id}
                selected={selected}
                onSelect={setSelected}
                onOpen={open}
                initialSort={{ title: MEASURES[by], descending: true }}
                empty={!off && <EmptyState icon={IconFlame} title="No statement matches" />}
              />
            ) : (
              <EmptyState icon={IconLock} title="This account may not see the statements" />
            )}
            {chosen && <Details cost={chosen} />}
          </>
        )}
      </Loaded>
    </>
  );
}

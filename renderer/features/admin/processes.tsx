import { Badge, Checkbox, Stack, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { EmptyState, Toolbar } from '@renderer/ui/layout';
import { listProcesses, type Process } from '@shared/contract/admin';
import { IconActivity, IconPlayerPause, IconPlayerPlay } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { confirmAction } from './action-dialog';
import classes from './admin.module.css';
import { DataTable, type TableColumn } from './data-table';
import { CommandButtons, Filter, formatSeconds, Loaded, matches, type ViewProps } from './parts';

const INTERVAL_MS = 2000;

interface Row extends Process {
  /** The processes that wait for this one. */
  blocks: { id: string; certain: boolean }[];
}

function withBlocked(processes: Process[]): Row[] {
  const rows = new Map(processes.map((process): [string, Row] => [process.id, { ...process, blocks: [] }]));
  for (const waiter of processes) {
    for (const { id, certain } of waiter.blockedBy) rows.get(id)?.blocks.push({ id: waiter.id, certain });
  }
  return [...rows.values()];
}

function idList(list: Row['blocks']): string {
  return list.map(({ id, certain }) => (certain ? id : `${id}?`)).join(', ');
}

function lockBadge({ blocks, blockedBy }: Row): ReactNode {
  if (blockedBy.length > 0) return <Badge color="yellow">waits for {idList(blockedBy)}</Badge>;
  return blocks.length > 0 && <Badge color="red">blocks {idList(blocks)}</Badge>;
}

function stateOf({ command, state, transactionSeconds }: Row): string {
  return command === 'Sleep' ? (transactionSeconds === null ? 'Idle' : 'Idle in transaction') : state || command;
}

const COLUMNS: TableColumn<Row>[] = [
  { title: 'Id', width: 76, numeric: true, value: ({ id }) => Number(id) },
  { title: 'User', width: 100, value: ({ user }) => user },
  { title: 'Host', width: 120, value: ({ host }) => host },
  { title: 'Database', width: 110, value: ({ database }) => database },
  {
    title: 'Time',
    width: 92,
    numeric: true,
    value: ({ seconds }) => seconds,
    render: ({ seconds }) => formatSeconds(seconds),
  },
  { title: 'State', width: 140, value: stateOf },
  // Whoever holds others up and waits for nobody comes first.
  {
    title: 'Locks',
    width: 120,
    value: ({ blocks, blockedBy }) => (blockedBy.length > 0 ? 1 : blocks.length > 0 ? 2 : 0),
    render: lockBadge,
  },
  { title: 'Statement', code: true, value: ({ statement }) => statement.slice(0, 300) },
];

export function Processes(view: ViewProps): ReactNode {
  const { connectionId, visible, readOnly } = view;
  const [filter, setFilter] = useState('');
  const [showIdle, setShowIdle] = useState(true);
  const [paused, setPaused] = useState(false);
  const [selected, setSelected] = useState<string>();
  const query = useRoute(listProcesses, { connectionId }, { refetchInterval: visible && !paused && INTERVAL_MS });
  const rows = withBlocked(query.data?.processes ?? [])
    .filter((row) => showIdle || stateOf(row) !== 'Idle' || row.blocks.length > 0)
    .filter((row) => matches(filter, row.id, row.user, row.host, row.database, stateOf(row), row.statement))
    .sort((a, b) => Number(b.statement !== '') - Number(a.statement !== '') || b.seconds - a.seconds);
  const server = query.data?.server;
  // Behind a load balancer the next list may be another server's, where the same id is someone else.
  const keyOf = ({ id }: Row): string => `${server}/${id}`;
  const current = rows.find((row) => keyOf(row) === selected);

  const kill = (statementOnly: boolean) => (): unknown =>
    current &&
    confirmAction(
      statementOnly ? `Stop the statement of connection ${current.id}?` : `Kill connection ${current.id}?`,
      {
        connectionId,
        action: { do: 'kill', id: current.id, statementOnly, server },
        submitLabel: statementOnly ? 'Kill statement' : 'Kill connection',
        danger: true,
        message: statementOnly
          ? `Whatever ${current.user} is running on it now is stopped. The connection and its transaction stay.`
          : `${current.user} is disconnected, and any open transaction is rolled back.`,
      },
    );
  const commands = [
    { id: 'admin.killQuery', title: 'Kill statement…', disabled: readOnly || !current?.statement, run: kill(true) },
    { id: 'admin.kill', title: 'Kill connection…', disabled: readOnly || !current, run: kill(false) },
    {
      id: 'admin.pause',
      title: paused ? 'Resume refreshing' : 'Pause refreshing',
      icon: paused ? IconPlayerPlay : IconPlayerPause,
      run: () => setPaused(!paused),
    },
  ];
  return (
    <>
      <Toolbar end={<CommandButtons view={view} commands={commands} />}>
        <Filter label="Filter processes" value={filter} onChange={setFilter} />
        <Checkbox ml="xs" label="Show idle" checked={showIdle} onChange={({ target }) => setShowIdle(target.checked)} />
      </Toolbar>
      <Loaded query={query}>
        {() => (
          <DataTable
            label="Processes"
            columns={COLUMNS}
            rows={rows}
            keyOf={keyOf}
            selected={selected}
            onSelect={setSelected}
            initialSort={{ title: 'Locks', descending: true }}
            empty={
              <EmptyState icon={IconActivity} title="No processes to show">
                Other connections appear here as they open, if they match the filter.
              </EmptyState>
            }
          />
        )}
      </Loaded>
      {current && <Details process={current} />}
    </>
  );
}

function Details({
  process: { id, user, host, transactionSeconds, blockedBy, blocks, statement },
}: {
  process: Row;
}): ReactNode {
  const sentences = [
    `Connection ${id}, ${user} from ${host || 'the server itself'}.`,
    transactionSeconds !== null && `Its transaction has been open for ${formatSeconds(transactionSeconds)}.`,
    blockedBy[0] &&
      `It waits for ${blockedBy[0].lock}, ${blockedBy[0].certain ? 'held' : 'perhaps held'} by ${idList(blockedBy)}.`,
    blocks.length > 0 && `It holds up ${idList(blocks)}.`,
  ];
  return (
    <Stack gap="xs" className={classes.details}>
      <Text>{sentences.filter(Boolean).join(' ')}</Text>
      {statement && <CodeView code={statement} maxHeight={140} wrap />}
    </Stack>
  );
}

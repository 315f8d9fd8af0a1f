import { Button, Group, Loader, Menu, Text, Tooltip } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { call, invalidate, routeQuery } from '@renderer/host';
import { IconButton } from '@renderer/ui/layout';
import { runCommand, useTabCommands } from '@renderer/workspace/commands';
import { countOf, formatBytes, formatCount } from '@shared/base/format';
import {
  evaluateQueries,
  listChoices,
  openSource,
  readRow,
  refreshSource,
  type SnapshotStatus,
  snapshotStatus,
} from '@shared/contract/search';
import {
  IconChevronDown,
  IconDatabase,
  IconFileText,
  IconPencil,
  IconRefresh,
  IconSparkles,
} from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useWorkbench } from '../workbench';
import { sourceName } from './open-source';

const OTHER_SOURCES = [
  { command: 'search.database', label: 'A table or an ExpressionEngine site…', icon: IconDatabase },
  { command: 'search.file', label: 'A CSV or JSON file…', icon: IconFileText },
  { command: 'search.open', label: 'The sample', icon: IconSparkles },
];

function age(takenAt: number, now: number): string {
  const minutes = Math.floor((now - takenAt) / 60_000);
  if (minutes < 1) return 'just now';
  return minutes < 120 ? `${minutes} min ago` : `${Math.floor(minutes / 60)} h ago`;
}

function describe(
  { state, rows, total, bytes, takenAt = 0, reason }: SnapshotStatus,
  now: number,
): [text: string, more: string] {
  if (state === 'server') return ['Counting on the server', `There is no local snapshot. ${reason ?? ''}`];
  if (state === 'loading')
    return [
      `Copying ${formatCount(rows)} of ${total ? formatCount(total) : '…'}`,
      'The server counts until the local snapshot is ready.',
    ];
  const text =
    state === 'indexing' ? `Indexing ${countOf(rows, 'row')}` : `${countOf(rows, 'row')}, read ${age(takenAt, now)}`;
  return [text, `Searches run on a local snapshot of ${formatBytes(bytes)}.`];
}

interface SourceBarProps {
  active: boolean;
  onEdit?(): void;
}

export function SourceBar({ active, onEdit }: SourceBarProps): ReactNode {
  const { tab, source, live } = useWorkbench();
  const isBusy = (status?: SnapshotStatus): boolean => status?.state === 'loading' || status?.state === 'indexing';
  const status = useQuery({
    ...routeQuery(snapshotStatus, active ? { source } : null),
    refetchInterval: ({ state }) => (isBusy(state.data) ? 400 : 30_000),
  });
  const [refreshing, setRefreshing] = useState(false);
  const editLabel = source.kind === 'file' ? 'File options…' : 'Edit mapping…';

  async function catchUp(): Promise<void> {
    setRefreshing(true);
    const { rowsRead } = await call(refreshSource, { source }).finally(() => setRefreshing(false));
    if (status.data?.takenAt)
      notify(rowsRead > 0 ? `Read ${countOf(rowsRead, 'row')} again.` : 'No row had to be read again.');
    live.runAgain();
    await Promise.all([snapshotStatus, openSource, listChoices, evaluateQueries, readRow].map(invalidate));
  }
  useTabCommands(tab, [
    { id: 'search.refresh', title: 'Search: refresh the snapshot', icon: IconRefresh, shortcut: 'F5', run: catchUp },
    {
      id: 'search.edit',
      title: `Search: ${editLabel.toLowerCase()}`,
      icon: IconPencil,
      disabled: !onEdit,
      run: () => onEdit?.(),
    },
  ]);
  const [text, more] = status.data ? describe(status.data, status.dataUpdatedAt) : [];

  return (
    <Group gap="xs" wrap="nowrap" miw={0}>
      <Menu position="bottom-start">
        <Menu.Target>
          <Button
            variant="default"
            maw={240}
            leftSection={<IconDatabase size={14} />}
            rightSection={<IconChevronDown size={14} />}
          >
            <Text span inherit truncate lh={1.4} title={sourceName(source)}>
              {sourceName(source)}
            </Text>
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          {onEdit && (
            <Menu.Item leftSection={<IconPencil size={14} />} onClick={onEdit}>
              {editLabel}
            </Menu.Item>
          )}
          <Menu.Label>Search something else</Menu.Label>
          {OTHER_SOURCES.map(({ command, label, icon: Icon }) => (
            <Menu.Item key={command} leftSection={<Icon size={14} />} onClick={() => runCommand(command)}>
              {label}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
      {isBusy(status.data) && <Loader size={12} />}
      {text && (
        <Tooltip label={more}>
          <Text size="xs" c="dimmed" truncate>
            {text}
          </Text>
        </Tooltip>
      )}
      {status.data?.needsConsent && (
        <Button variant="subtle" size="compact-xs" flex="none" onClick={() => attempt(catchUp)}>
          Copy into memory…
        </Button>
      )}
      <IconButton
        label="Refresh the snapshot"
        icon={IconRefresh}
        shortcut="F5"
        loading={refreshing}
        onClick={() => attempt(catchUp)}
      />
    </Group>
  );
}

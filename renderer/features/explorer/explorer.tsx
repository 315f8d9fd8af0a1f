import { Button, CloseButton, Loader, TextInput } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { EmptyState, ErrorAlert, IconButton } from '@renderer/ui/layout';
import { runCommand } from '@renderer/workspace/commands';
import { features } from '@renderer/workspace/tabs';
import { listConnections } from '@shared/contract/connections';
import { IconPlugConnected, IconPlus, IconRefresh, IconSearch } from '@tabler/icons-react';
import { type KeyboardEvent, type ReactNode, Suspense, useRef, useState } from 'react';
import classes from './explorer.module.css';
import { Tree, type TreeHandle } from './tree';
import { isSchemaObject } from './tree-rows';
import { useTree } from './use-tree';

export const FILTER_ID = 'explorer-filter';

export function Explorer(): ReactNode {
  const [filter, setFilter] = useState('');
  const { rows, searching, setExpanded } = useTree(filter);
  const connections = useRoute(listConnections, {});
  const tree = useRef<TreeHandle>(null);
  const FirstConnection = features.find((feature) => feature.FirstConnection)?.FirstConnection;

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape') setFilter('');
    if (event.key !== 'ArrowDown' && event.key !== 'Enter') return;
    event.preventDefault();
    tree.current?.enter(rows.find((row) => filter !== '' && isSchemaObject(row.object)));
  }

  return (
    <>
      <div className={classes.header}>
        <TextInput
          id={FILTER_ID}
          flex={1}
          aria-label="Filter the explorer"
          placeholder="Filter"
          autoComplete="off"
          spellCheck={false}
          value={filter}
          leftSection={
            searching ? (
              <Loader size={12} role="img" aria-label="Searching the other databases" />
            ) : (
              <IconSearch size={14} />
            )
          }
          rightSection={filter && <CloseButton size="xs" aria-label="Clear the filter" onClick={() => setFilter('')} />}
          onChange={({ target }) => setFilter(target.value)}
          onKeyDown={onKeyDown}
        />
        <IconButton label="Refresh the explorer" icon={IconRefresh} onClick={() => runCommand('explorer.refresh')} />
        <IconButton label="Add connection" icon={IconPlus} onClick={() => runCommand('connections.add')} />
      </div>
      <ErrorAlert m="xs" error={connections.error} onRetry={connections.refetch} />
      {rows.length > 0 && <Tree ref={tree} rows={rows} setExpanded={setExpanded} />}
      {connections.data?.length === 0 && (
        <EmptyState
          icon={IconPlugConnected}
          title="No connections yet"
          actions={
            <Button variant="default" onClick={() => runCommand('connections.add')}>
              Add one
            </Button>
          }
        >
          Your servers and their tables will be listed here.
        </EmptyState>
      )}
      {connections.data?.length === 0 && FirstConnection && (
        <Suspense>
          <FirstConnection />
        </Suspense>
      )}
    </>
  );
}

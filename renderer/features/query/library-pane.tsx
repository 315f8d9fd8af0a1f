import { Button, Group, SegmentedControl, Stack, Text, TextInput, UnstyledButton } from '@mantine/core';
import { call, invalidate, useEvent, useRoute } from '@renderer/host';
import { confirm } from '@renderer/ui/dialogs';
import { EmptyState, ErrorAlert, IconButton, Loading } from '@renderer/ui/layout';
import {
  clearHistory,
  deleteSavedQuery,
  libraryChanged,
  listSavedQueries,
  searchHistory,
} from '@shared/contract/query';
import { IconSearch, IconTrash, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import classes from './query.module.css';

export type Shelf = 'History' | 'Saved';

const SHELVES: Shelf[] = ['History', 'Saved'];
const WHEN = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' });

export function askToClearHistory(): Promise<boolean> {
  const message = 'The history of every connection is deleted. Saved queries stay.';
  return confirm({
    title: 'Clear the history?',
    message,
    confirmLabel: 'Clear',
    danger: true,
    run: () => call(clearHistory, {}),
  });
}

function askToDelete(name: string, sql: string): Promise<boolean> {
  return confirm({
    title: `Delete ${name}?`,
    detail: sql,
    confirmLabel: 'Delete',
    danger: true,
    run: () => call(deleteSavedQuery, { name }),
  });
}

interface LibraryPaneProps {
  shelf: Shelf;
  onShelf(shelf: Shelf | undefined): void;
  onPick(sql: string): void;
  onSave(): void;
}

/** Choosing an entry adds it to the end of the editor's text. It never runs it. */
export function LibraryPane({ shelf, onShelf, onPick, onSave }: LibraryPaneProps): ReactNode {
  const [search, setSearch] = useState('');
  const history = useRoute(searchHistory, shelf === 'History' ? { search } : null, { keepPrevious: true });
  const saved = useRoute(listSavedQueries, shelf === 'Saved' ? {} : null);
  useEvent(libraryChanged, () => void Promise.all([invalidate(searchHistory), invalidate(listSavedQueries)]));

  const entry = (sql: string, heading: ReactNode): ReactNode => (
    <UnstyledButton className={classes.entry} onClick={() => onPick(sql)}>
      {heading}
      <code>{sql.slice(0, 300)}</code>
    </UnstyledButton>
  );
  const words = search.toLowerCase().split(/\s+/);
  const rows =
    shelf === 'History'
      ? history.data?.map(({ sql, at, connection, database, failed, cancelled }) =>
          entry(
            sql,
            <Text size="xs" c={failed ? 'red' : 'dimmed'} truncate>
              {[WHEN.format(at), failed && 'failed', cancelled && 'cancelled', connection, database]
                .filter(Boolean)
                .join(' · ')}
            </Text>,
          ),
        )
      : saved.data
          ?.filter(({ name, sql }) => words.every((word) => `${name} ${sql}`.toLowerCase().includes(word)))
          .map(({ name, sql }) => (
            <>
              {entry(sql, <Text fw={600}>{name}</Text>)}
              <IconButton m={4} label={`Delete ${name}`} icon={IconTrash} onClick={() => askToDelete(name, sql)} />
            </>
          ));
  const error = shelf === 'History' ? history.error : saved.error;
  const advice =
    shelf === 'History'
      ? 'What you run is listed here, with passwords masked.'
      : 'Name a query to keep it for every connection.';

  return (
    <>
      <Stack gap="xs" p="xs">
        <Group gap={2} wrap="nowrap">
          <SegmentedControl
            aria-label="List"
            data={SHELVES}
            value={shelf}
            onChange={(next) => onShelf(next as Shelf)}
          />
          <Button
            ml="auto"
            size="compact-xs"
            variant="subtle"
            onClick={shelf === 'History' ? askToClearHistory : onSave}
          >
            {shelf === 'History' ? 'Clear…' : 'Add this query…'}
          </Button>
          <IconButton label="Close the list" icon={IconX} onClick={() => onShelf(undefined)} />
        </Group>
        <TextInput
          aria-label="Search the queries"
          placeholder="Search"
          autoFocus
          leftSection={<IconSearch size={14} />}
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
        <ErrorAlert error={error} />
      </Stack>
      {!rows && !error && <Loading />}
      {rows?.length === 0 && (
        <EmptyState title={search ? 'Nothing matches' : 'Nothing yet'}>
          {search ? 'Try fewer words.' : advice}
        </EmptyState>
      )}
      {rows && rows.length > 0 && (
        <ul className={classes.list} aria-label={shelf}>
          {rows.map((row, index) => (
            <li key={index}>{row}</li>
          ))}
        </ul>
      )}
    </>
  );
}

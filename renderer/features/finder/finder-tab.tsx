import { Anchor, Button, Checkbox, Group, Progress, Stack, Table, Text, TextInput } from '@mantine/core';
import { useTask } from '@renderer/host';
import { EmptyState, ErrorAlert, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { openTab, type TabProps } from '@renderer/workspace/tabs';
import { countOf, formatCount } from '@shared/base/format';
import { groupBy } from '@shared/base/group-by';
import { type Findings, findValue, type Hit } from '@shared/contract/finder';
import { IconDatabaseSearch } from '@tabler/icons-react';
import { type FormEvent, type ReactNode, useState } from 'react';

const OPTIONS = [
  ['whole', 'Whole value'],
  ['matchCase', 'Match case'],
  ['views', 'Views too'],
] as const;

function summary({ hits, skipped, done, total, current }: Findings, text: string, running: boolean): string {
  if (running) return `Reading ${current}, ${formatCount(done + 1)} of ${countOf(total, 'table')}…`;
  const where = hits.length > 0 ? `is in ${countOf(hits.length, 'column')}` : 'was not found';
  const searched = done - skipped.length;
  const extent = searched < total ? `${formatCount(searched)} of ${countOf(total, 'table')}` : countOf(total, 'table');
  return `${done < total ? 'Stopped. ' : ''}“${text}” ${where}. Searched ${extent} that this account can see.`;
}

export default function FinderTab({ tab }: TabProps): ReactNode {
  const { connectionId = '', database = '' } = tab;
  const [text, setText] = useState('');
  const [options, setOptions] = useState({ whole: false, matchCase: false, views: false });
  const [searched, setSearched] = useState('');
  const task = useTask(findValue);
  const found = task.result ?? task.progress;

  function find(event?: FormEvent): void {
    event?.preventDefault();
    if (text === '') return;
    const { views, ...how } = options;
    setSearched(text);
    void task.run({ connectionId, database, wanted: { text, ...how }, views });
  }
  function open(table: string, hits: Hit[]): void {
    const where = hits.map((hit) => hit.where).join(' OR ');
    const title = `${table} (${searched.slice(0, 20)})`;
    openTab({ kind: 'table', title, connectionId, database, params: { table, where, backTo: tab.id } });
  }
  useTabCommands(tab, [
    { id: 'finder.find', title: 'Find the value', shortcut: 'mod+Enter', disabled: text === '', run: () => find() },
    { id: 'finder.stop', title: 'Stop finding', disabled: !task.running, run: task.cancel },
  ]);

  const link = (label: string, name: string, table: string, hits: Hit[]): ReactNode => (
    <Anchor component="button" inherit aria-label={`Open the matches in ${name}`} onClick={() => open(table, hits)}>
      {label}
    </Anchor>
  );
  const body = [...groupBy(found?.hits ?? [], ({ table }) => table)].flatMap(([table, hits]) =>
    hits.map((hit, index) => [
      index === 0 && link(table, table, table, hits),
      link(hit.column, `${table}.${hit.column}`, table, [hit]),
      hit.type.length > 40 ? `${hit.type.slice(0, 40)}…` : hit.type,
      formatCount(hit.rows),
    ]),
  );

  return (
    <>
      <Toolbar>
        <Group component="form" gap="sm" wrap="nowrap" onSubmit={find}>
          <TextInput
            aria-label="Value to find"
            placeholder="Text, a number, a date or a UUID"
            w={280}
            autoFocus
            spellCheck={false}
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
          {OPTIONS.map(([name, label]) => (
            <Checkbox
              key={name}
              label={label}
              checked={options[name]}
              onChange={({ target }) => setOptions({ ...options, [name]: target.checked })}
            />
          ))}
          <Button type="submit" disabled={text === ''}>
            Find
          </Button>
          <Button variant="default" disabled={!task.running} onClick={task.cancel}>
            Stop
          </Button>
        </Group>
      </Toolbar>
      <ErrorAlert m="sm" error={task.error} />
      {found || task.running ? (
        <Stack p="sm" gap="xs" style={{ overflow: 'auto' }}>
          <Text role="status">{found ? summary(found, searched, task.running) : 'Listing the columns…'}</Text>
          {task.running && (
            <Progress flex="none" aria-label="Progress" value={found ? (100 * found.done) / found.total : 0} />
          )}
          {body.length > 0 && <Table aria-label="Matches" data={{ head: ['Table', 'Column', 'Type', 'Rows'], body }} />}
          {found?.skipped.map(({ table, reason }) => (
            <Text key={table} size="xs" c="red">
              {table} was not searched. {reason}
            </Text>
          ))}
        </Stack>
      ) : (
        <EmptyState icon={IconDatabaseSearch} title={`Find a value in ${database}`}>
          Every row of every table is read, one table at a time. You can stop, and keep what was found.
        </EmptyState>
      )}
    </>
  );
}

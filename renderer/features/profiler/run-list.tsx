import { Menu, Text, TextInput, UnstyledButton } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, invalidate } from '@renderer/host';
import { type CloseDialog, confirm, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { ErrorAlert, IconButton } from '@renderer/ui/layout';
import { countOf, formatCount } from '@shared/base/format';
import { deleteRuns, listRuns, nameRun } from '@shared/contract/profiler';
import type { ProfileRun } from '@shared/profiler/model';
import { IconDots } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { formatMs, labelOf, timeOf } from './labels';
import classes from './profiler.module.css';
import type { Profiler } from './use-profiler';

function NameForm({ run, close }: { run: ProfileRun; close: CloseDialog<boolean> }): ReactNode {
  const [name, setName] = useState(run.name ?? '');
  async function save(): Promise<void> {
    await call(nameRun, { id: run.id, name });
    await invalidate(listRuns);
    close(true);
  }
  return (
    <DialogForm submitLabel="Keep" onSubmit={save} onCancel={close}>
      <TextInput
        label="Name"
        description="A run with a name stays until you delete it. Of the others, the last 50 stay."
        maxLength={200}
        data-autofocus
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
    </DialogForm>
  );
}

export function askToName(run: ProfileRun): Promise<unknown> {
  return openDialog<boolean>({ title: 'Keep this run', size: 480 }, (close) => <NameForm run={run} close={close} />);
}

async function remove(runs: readonly ProfileRun[]): Promise<void> {
  const needsAsking = runs.length > 1 || runs[0]?.name !== undefined;
  const title = `Delete ${runs.length > 1 ? countOf(runs.length, 'run') : runs[0]?.name}?`;
  if (needsAsking && !(await confirm({ title, confirmLabel: 'Delete', danger: true }))) return;
  await call(deleteRuns, { ids: runs.map(({ id }) => id) });
  await invalidate(listRuns);
}

export function RunList({ profiler, onEdit }: { profiler: Profiler; onEdit(sql: string): void }): ReactNode {
  const { runs, shown, listError } = profiler;
  const unnamed = runs.filter(({ name }) => name === undefined);
  if (listError) return <ErrorAlert m="xs" error={listError} />;
  if (runs.length === 0) {
    return (
      <Text p="xs" size="xs" c="dimmed">
        Runs are listed here.
      </Text>
    );
  }
  return (
    <ul className={classes.runs} aria-label="Runs">
      {runs.map((run) => (
        <li key={run.id} data-shown={run === shown || undefined}>
          <UnstyledButton
            className={classes.run}
            aria-current={run === shown}
            title={`${[run.connection, run.database].filter(Boolean).join(' / ')}\n${run.sql.slice(0, 500)}`}
            onClick={() => profiler.show(run.id)}
          >
            <span>{timeOf(run)}</span>
            <Text span inherit truncate fw={run.name ? 600 : undefined}>
              {labelOf(run)}
            </Text>
            <span>{formatMs(run.ms)}</span>
            <span>{formatCount(run.counts.read)} read</span>
          </UnstyledButton>
          <Menu position="bottom-end">
            <Menu.Target>
              <IconButton label="Actions for the run" icon={IconDots} size="sm" />
            </Menu.Target>
            <Menu.Dropdown>
              <Menu.Item onClick={() => onEdit(run.sql)}>Put the statement in the editor</Menu.Item>
              <Menu.Item onClick={() => attempt(() => askToName(run))}>{run.name ? 'Rename…' : 'Keep…'}</Menu.Item>
              <Menu.Divider />
              <Menu.Item onClick={() => attempt(() => remove([run]))}>Delete</Menu.Item>
              <Menu.Item disabled={unnamed.length === 0} onClick={() => attempt(() => remove(unnamed))}>
                Delete all runs without a name…
              </Menu.Item>
            </Menu.Dropdown>
          </Menu>
        </li>
      ))}
    </ul>
  );
}

import { Button, TextInput } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { call, invalidate, useRoute, useTask } from '@renderer/host';
import { type CloseDialog, confirm, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { EmptyState, ErrorAlert, IconButton, Loading, Split, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { type DatabaseChoice, DatabasePicker } from '@renderer/workspace/databases';
import { type TabProps, useCloseGuard } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import type { DatabaseRef } from '@shared/contract/catalog';
import { fleetStatus, migrateFleet } from '@shared/contract/fleet';
import { describeProject, saveProjectSettings } from '@shared/contract/projects';
import { IconPlayerPlay, IconPlus, IconRefresh, IconStack2 } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { previewFleetRun } from './fleet-dialog';
import { FleetNotices } from './fleet-notices';
import { DatabaseTable, databaseKey, MemberPills, StateTable } from './fleet-tables';
import { isSameDatabase } from './settings-dialog';

function MemberForm({ close }: { close: CloseDialog<DatabaseRef> }): ReactNode {
  const [choice, choose] = useState<DatabaseChoice>({});
  const [pattern, setPattern] = useState('');
  const { connectionId } = choice;
  const database = pattern.trim() || choice.database;
  return (
    <DialogForm
      submitLabel="Add"
      disabled={!connectionId || !database}
      onSubmit={() => connectionId && database && close({ connectionId, database })}
      onCancel={close}
    >
      <DatabasePicker labelled value={choice} onChange={choose} />
      <TextInput
        label="Or all whose names match"
        description="A star stands for anything. Databases that are made later are included."
        placeholder="tenant_*"
        value={pattern}
        onChange={({ target }) => setPattern(target.value)}
      />
    </DialogForm>
  );
}

/** A project on several databases: how they stand, and one run over them all. */
export function FleetTab({ tab }: TabProps): ReactNode {
  const dir = String(tab.params.dir ?? '');
  const { data: project, error } = useRoute(describeProject, { dir });
  const members = project?.settings.fleet ?? [];
  const status = useRoute(fleetStatus, members.length > 0 ? { dir, members } : null);
  const task = useTask(migrateFleet);
  const [leftOut, setLeftOut] = useState<ReadonlySet<string>>(new Set());
  const databases = (members.length > 0 && status.data?.databases) || [];
  const due = databases.filter((each) => each.steps.length > 0 && !each.readOnly && !leftOut.has(databaseKey(each)));
  const reload = (): Promise<unknown> => invalidate(fleetStatus);
  useCloseGuard(
    tab,
    () =>
      !task.running ||
      confirm({
        title: 'Stop the run?',
        message: 'Closing the tab stops the statement that is running. Those before it stay in effect.',
        confirmLabel: 'Stop and close',
        danger: true,
      }),
  );

  async function change(edit: (fleet: DatabaseRef[]) => DatabaseRef[]): Promise<void> {
    const { settings } = await call(describeProject, { dir });
    await call(saveProjectSettings, { dir, settings: { ...settings, fleet: edit(settings.fleet ?? []) } });
    await invalidate(describeProject);
  }
  const without = (member: DatabaseRef, fleet: DatabaseRef[]): DatabaseRef[] =>
    fleet.filter((each) => !isSameDatabase(each, member));
  async function add(): Promise<void> {
    const member = await openDialog<DatabaseRef>({ title: 'Add databases', size: 500 }, (close) => (
      <MemberForm close={close} />
    ));
    if (member) await change((fleet) => [...without(member, fleet), member]);
  }
  async function migrate(): Promise<void> {
    const agreed = project && (await previewFleetRun(project, due));
    if (!agreed) return;
    const outcome = await task.run({ dir, databases: due.map(({ target, steps }) => ({ target, steps })), ...agreed });
    if (outcome.ok && outcome.value.every((result) => result.outcome === 'done'))
      notify(`Migrated ${countOf(outcome.value.length, 'database')}.`);
    await reload();
  }

  const canRun = due.length > 0 && !task.running && !status.isFetching;
  const verb = task.result?.some(({ outcome }) => outcome === 'failed') ? 'Go on with' : 'Migrate';
  useTabCommands(tab, [
    { id: 'fleet.migrate', title: 'Migrate these databases…', shortcut: 'mod+Enter', disabled: !canRun, run: migrate },
    { id: 'fleet.add', title: 'Add databases…', disabled: task.running, run: add },
    { id: 'fleet.stop', title: 'Stop the run', disabled: !task.running, run: task.cancel },
    { id: 'fleet.reload', title: 'Reload the databases', shortcut: 'F5', run: reload },
  ]);

  return (
    <>
      <Toolbar end={<IconButton label="Reload" shortcut="F5" icon={IconRefresh} onClick={reload} />}>
        <Button leftSection={<IconPlayerPlay size={14} />} disabled={!canRun} onClick={() => attempt(migrate)}>
          {due.length > 0 ? `${verb} ${countOf(due.length, 'database')}…` : 'Migrate…'}
        </Button>
        <Button
          variant="default"
          leftSection={<IconPlus size={14} />}
          disabled={task.running}
          onClick={() => attempt(add)}
        >
          Add databases…
        </Button>
        <MemberPills
          members={members}
          disabled={task.running}
          onRemove={(member) => attempt(() => change((fleet) => without(member, fleet)))}
        />
      </Toolbar>
      <FleetNotices task={task} warnings={status.data?.warnings ?? []} />
      <ErrorAlert m="sm" error={error ?? status.error} onRetry={reload} />
      {project && members.length === 0 && (
        <EmptyState icon={IconStack2} title="Where does this project run?">
          Add its development, staging and production databases to see them side by side, or a pattern such as tenant_*
          to migrate many in one run.
        </EmptyState>
      )}
      {members.length > 0 && status.isPending && <Loading label="Reading the databases…" />}
      {members.length > 0 && status.data && (
        <Split
          name="projectFleet"
          firstSize={470}
          first={
            <DatabaseTable
              databases={databases}
              results={task.result}
              leftOut={leftOut}
              onLeftOut={task.running ? undefined : setLeftOut}
            />
          }
          second={<StateTable status={status.data} />}
        />
      )}
    </>
  );
}

import { Checkbox, Group, MultiSelect, NumberInput, Select } from '@mantine/core';
import { call, useRoute } from '@renderer/host';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { PathInput, TextField } from '@renderer/ui/fields';
import { useConnections } from '@renderer/workspace/databases';
import { type BackupJob, JobSettings } from '@shared/backups/job';
import { saveBackupJob } from '@shared/contract/backups';
import { listDatabases } from '@shared/contract/explorer';
import { type ReactNode, useState } from 'react';
import { NIGHTLY, ScheduleFields } from './schedule-fields';

/** The job to edit, or where a new one starts from. */
interface Start {
  job?: BackupJob;
  connectionId?: string;
  database?: string;
}

function initialSettings({ job, connectionId = '', database }: Start): JobSettings {
  const defaults = { name: '', dir: '~/tablesmith-backups', keep: 7, verify: false, secretsInFile: false };
  return job ?? { ...defaults, connectionId, databases: database ? [database] : [], schedule: NIGHTLY };
}

function JobForm({ start, close }: { start: Start; close: CloseDialog<BackupJob> }): ReactNode {
  const [form, setForm] = useState(() => initialSettings(start));
  const change = (changes: Partial<JobSettings>): void => setForm((before) => ({ ...before, ...changes }));
  const connections = useConnections().filter(({ transient }) => !transient);
  const connection = connections.find(({ id }) => id === form.connectionId);
  const databases = useRoute(listDatabases, connection ? { connectionId: connection.id } : null);
  const usualName = connection && form.databases.length > 0 ? `${form.databases.join(', ')} on ${connection.name}` : '';
  const settings = connection && JobSettings.safeParse({ ...form, name: form.name.trim() || usualName }).data;

  return (
    <DialogForm
      submitLabel="Save"
      disabled={!settings}
      onSubmit={async () => settings && close(await call(saveBackupJob, { id: start.job?.id, settings }))}
      onCancel={close}
    >
      <Group gap="xs" grow align="flex-start">
        <TextField
          label="Name"
          placeholder={usualName}
          value={form.name}
          onChange={(name) => change({ name })}
          data-autofocus
        />
        <Select
          label="Connection"
          placeholder="A saved connection"
          nothingFoundMessage="Add a connection first"
          data={connections.map(({ id, name }) => ({ value: id, label: name }))}
          value={connection?.id ?? null}
          onChange={(id) => id && change({ connectionId: id, databases: [] })}
        />
      </Group>
      <MultiSelect
        label="Databases"
        searchable
        limit={200}
        disabled={!connection}
        data={[...new Set([...(databases.data ?? []), ...form.databases])]}
        error={databases.error?.message}
        value={form.databases}
        onChange={(chosen) => change({ databases: chosen })}
      />
      <Group gap="xs" align="flex-start">
        <PathInput
          label="Folder"
          flex={1}
          value={form.dir}
          onChange={(dir) => change({ dir })}
          request={{ mode: 'folder', title: 'Keep the backups in' }}
        />
        <NumberInput
          label="Keep the last"
          placeholder="All"
          w={110}
          min={1}
          allowDecimal={false}
          allowNegative={false}
          value={form.keep ?? ''}
          onChange={(keep) => change({ keep: keep === '' ? null : Number(keep) })}
        />
      </Group>
      <ScheduleFields value={form.schedule} onChange={(schedule) => change({ schedule })} />
      <Checkbox
        label="Verify each backup"
        description="Restores its tables on a scratch server and compares checksums, before any older one is removed."
        checked={form.verify}
        onChange={({ target }) => change({ verify: target.checked })}
      />
      {form.schedule && (
        <Checkbox
          label="Keep the passwords in a file"
          description="The keyring and the SSH agent are out of reach while you are logged out. This writes the connection's passwords and passphrase, unencrypted, to a file that only your account can read."
          checked={form.secretsInFile}
          onChange={({ target }) => change({ secretsInFile: target.checked })}
        />
      )}
    </DialogForm>
  );
}

export function openJobDialog(start: Start): Promise<BackupJob | undefined> {
  const title = start.job ? `Edit ${start.job.name}` : 'New backup job';
  return openDialog<BackupJob>({ title, size: 600 }, (close) => <JobForm start={start} close={close} />);
}

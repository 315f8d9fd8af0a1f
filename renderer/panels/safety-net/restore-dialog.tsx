import { Autocomplete, Group, MultiSelect, Text } from '@mantine/core';
import { notify, notifyError } from '@renderer/base/notify';
import { call, useRoute } from '@renderer/host';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { DatabasePicker, useConnection } from '@renderer/workspace/databases';
import { type Backup, describeContents } from '@shared/backups/backup';
import { formatMoment } from '@shared/backups/schedule';
import { countOf } from '@shared/base/format';
import { restoreBackup } from '@shared/contract/backups';
import { listDatabases } from '@shared/contract/explorer';
import { type ReactNode, useState } from 'react';
import { useSafetyNet } from './use-safety-net';

function consequences({ before, verified }: Backup, database: string, isNew: boolean): string {
  if (isNew) return `The database ${database} is created.`;
  return [
    `These tables of ${database} get the structure and rows that they had then, and lose what was written since. Other tables stay as they are.`,
    before === 'migrate' && "The project's record of the migrations that have run is not wound back.",
    verified === false && 'This backup did not pass its verification.',
  ]
    .filter(Boolean)
    .join(' ');
}

function RestoreForm({ backup, close }: { backup: Backup; close: CloseDialog<boolean> }): ReactNode {
  const [chosenId, setConnectionId] = useState<string | undefined>(backup.connectionId);
  const [typed, setDatabase] = useState(backup.database);
  const [tables, setTables] = useState<string[]>([]);
  const [running, setRunning] = useState<{ stop(): void; done: number }>();
  const connection = useConnection(chosenId);
  const connectionId = connection?.id;
  const database = typed.trim();
  const databases = useRoute(listDatabases, connectionId ? { connectionId } : null, { followsSchema: true });
  const place = connectionId && database ? { connectionId, database } : undefined;
  const net = useSafetyNet(
    place ? { places: [{ ...place, tables: tables.length > 0 ? tables : backup.tables }] } : null,
    'restore',
  );

  /** Once begun it is seen to its end, as closing the dialog must not leave tables half-filled. */
  async function restore(): Promise<void> {
    if (!place || !(await net.passes())) return;
    const controller = new AbortController();
    const onProgress = ({ done }: { done: number }): void => setRunning({ stop: () => controller.abort(), done });
    onProgress({ done: 0 });
    try {
      const request = { ...place, path: backup.path, tables: tables.length > 0 ? tables : undefined };
      const { notes } = await call(restoreBackup, request, { signal: controller.signal, onProgress });
      const count = countOf((request.tables ?? backup.tables).length, 'table');
      notify([`Restored ${count} into ${database}.`, ...notes].join(' '));
      close(true);
    } catch (error) {
      if (net.isShown()) throw error;
      notifyError(error);
    } finally {
      setRunning(undefined);
    }
  }

  return (
    <DialogForm
      submitLabel="Restore"
      danger
      focus="cancel"
      disabled={!place || connection?.readOnly}
      onSubmit={restore}
      onCancel={() => (running ? running.stop() : close())}
      extra={running && <Text role="status">Restoring: {countOf(running.done, 'statement')}</Text>}
    >
      <Text c="dimmed" style={{ overflowWrap: 'anywhere' }}>
        {describeContents(backup)}, in {backup.path}
      </Text>
      <Group gap="xs" grow align="flex-start">
        <DatabasePicker
          labelled
          connectionOnly
          value={{ connectionId }}
          onChange={(choice) => setConnectionId(choice.connectionId)}
        />
        <Autocomplete
          label="Database, or a new one"
          spellCheck={false}
          limit={50}
          data={databases.data ?? []}
          error={databases.error?.message}
          value={typed}
          onChange={setDatabase}
        />
      </Group>
      <MultiSelect
        label="Tables"
        placeholder={tables.length > 0 ? undefined : backup.before ? backup.tables.join(', ') : 'Everything'}
        searchable
        limit={200}
        data={backup.tables}
        value={tables}
        onChange={setTables}
      />
      {connection?.readOnly ? (
        <Text>{connection.name} is a read-only connection. Choose another.</Text>
      ) : (
        place && <Text>{consequences(backup, database, databases.data?.includes(database) === false)}</Text>
      )}
      {net.view}
    </DialogForm>
  );
}

/** Resolves to true once the backup, or some of its tables, have been restored. */
export function openRestoreDialog(backup: Backup): Promise<boolean | undefined> {
  const title = `Restore ${backup.database} as of ${formatMoment(backup.madeAt)}`;
  return openDialog<boolean>({ title, size: 600 }, (close) => <RestoreForm backup={backup} close={close} />);
}

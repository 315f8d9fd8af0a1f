import { Button, Group, Select, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { SAMPLE_DATABASE, SANDBOX_ID } from '@shared/contract/app';
import { listDatabases } from '@shared/contract/explorer';
import { IconDatabase, IconServer } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { useConnections } from './connections';
import { SandboxButton } from './sandbox';

export interface DatabaseChoice {
  connectionId?: string;
  database?: string;
}

interface DatabasePickerProps {
  value: DatabaseChoice;
  onChange(value: DatabaseChoice): void;
  /** Goes before the two fields' names, to tell two pickers apart: "Source connection". */
  name?: string;
  /** Labels above the fields and full width, for a form. Without it the picker suits a toolbar. */
  labelled?: boolean;
  connectionOnly?: boolean;
  disabled?: boolean;
}

/** Choosing a connection connects to it. */
export function DatabasePicker({
  value,
  onChange,
  name,
  labelled,
  connectionOnly,
  disabled,
}: DatabasePickerProps): ReactNode {
  const connections = useConnections();
  const [wanted, setWanted] = useState(false);
  const connection = connections.find(({ id }) => id === value.connectionId);
  const mayList = connection && !connectionOnly && (wanted || connection.state === 'connected');
  const databases = useRoute(listDatabases, mayList ? { connectionId: connection.id } : null, { followsSchema: true });
  const labels = (field: string): object => {
    const text = name ? `${name} ${field.toLowerCase()}` : field;
    return labelled ? { label: text, flex: 1 } : { 'aria-label': text, w: 150, miw: 0 };
  };

  function chooseConnection(connectionId: string | null): void {
    setWanted(true);
    const database =
      connectionId === SANDBOX_ID ? SAMPLE_DATABASE : connections.find(({ id }) => id === connectionId)?.database;
    onChange({ connectionId: connectionId ?? undefined, database: database || undefined });
  }

  return (
    <Group gap="xs" wrap="nowrap" align="flex-start" miw={0}>
      <Select
        {...labels('Connection')}
        placeholder="Connection"
        leftSection={<IconServer size={14} />}
        nothingFoundMessage="Add a connection first"
        data={connections.map(({ id, name: label }) => ({ value: id, label }))}
        value={connection?.id ?? null}
        onChange={chooseConnection}
        disabled={disabled}
      />
      {!connectionOnly && (
        <Select
          {...labels('Database')}
          placeholder="Database"
          leftSection={<IconDatabase size={14} />}
          searchable
          limit={200}
          nothingFoundMessage={databases.isFetching ? 'Loading…' : (databases.error?.message ?? 'No such database')}
          data={databases.data ?? (value.database ? [value.database] : [])}
          value={value.database ?? null}
          error={databases.error && (labelled ? databases.error.message : true)}
          onDropdownOpen={() => (wanted && databases.error ? databases.refetch() : setWanted(true))}
          onChange={(database) => onChange({ connectionId: value.connectionId, database: database ?? undefined })}
          disabled={disabled || !connection}
        />
      )}
    </Group>
  );
}

interface ChooseOptions {
  databaseOptional?: boolean;
  addConnection(): unknown;
}

export function chooseDatabase(
  title: string,
  start: DatabaseChoice,
  options: ChooseOptions,
): Promise<DatabaseChoice | undefined> {
  return openDialog<DatabaseChoice>({ title: title.replace(/…$/, ''), size: 500 }, (close) => (
    <ChooseForm start={start} close={close} {...options} />
  ));
}

function ChooseForm({
  start,
  close,
  databaseOptional,
  addConnection,
}: ChooseOptions & { start: DatabaseChoice; close: CloseDialog<DatabaseChoice> }): ReactNode {
  const [value, setValue] = useState<DatabaseChoice>({ connectionId: start.connectionId });
  const hasConnections = useConnections().length > 0;
  function add(): void {
    close();
    addConnection();
  }
  const ways = (
    <>
      <Button variant="default" onClick={add}>
        Add connection…
      </Button>
      <SandboxButton onStarted={() => close({ connectionId: SANDBOX_ID, database: SAMPLE_DATABASE })} />
    </>
  );
  return (
    <DialogForm
      submitLabel="Continue"
      disabled={!value.connectionId || !(databaseOptional || value.database)}
      onSubmit={() => close(value)}
      onCancel={close}
      extra={ways}
    >
      {hasConnections ? (
        <DatabasePicker labelled value={value} onChange={setValue} />
      ) : (
        <Text>
          This needs a server. Add a connection, or start the sandbox: a private server on this machine with the sample
          loaded.
        </Text>
      )}
    </DialogForm>
  );
}

import { Checkbox, Select, Text, TextInput } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { call, useRoute } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { type ExplorerObject, openTab, select } from '@renderer/workspace/tabs';
import {
  listCollations,
  type Operation,
  objectScript,
  previewOperation,
  runOperation,
  type ScriptKind,
} from '@shared/contract/explorer';
import { type ReactNode, useEffect, useState } from 'react';
import { confirmLoss } from './confirm-loss';

const LONGEST_NAME = 64;

export async function showScript({ kind, ...object }: ExplorerObject, script: ScriptKind): Promise<void> {
  if (kind === 'connection' || kind === 'database') return;
  const sql = await call(objectScript, { ...object, kind, script });
  openTab({
    kind: 'query',
    title: `${script} ${object.name}`,
    connectionId: object.connectionId,
    database: object.database,
    params: { sql },
  });
}

export async function truncateTable({ connectionId, database, name }: ExplorerObject): Promise<void> {
  const message = 'Every row is deleted, and this cannot be rolled back.';
  if (await confirmLoss(connectionId, { do: 'truncate', database, name }, `Truncate table ${name}?`, message))
    notify(`Truncated ${name}.`);
}

export async function dropObject({ connectionId, database, kind, name }: ExplorerObject): Promise<void> {
  if (kind === 'connection') return;
  const operation: Operation =
    kind === 'database' ? { do: 'drop-database', database } : { do: 'drop', database, name, kind };
  const loss =
    kind === 'database' ? 'Everything in it is' : kind === 'table' ? 'Its rows and triggers are' : 'Its definition is';
  if (
    !(await confirmLoss(
      connectionId,
      operation,
      `Drop ${kind} ${name}?`,
      `${loss} lost, and this cannot be rolled back.`,
    ))
  )
    return;
  select({ connectionId, database: kind === 'database' ? undefined : database });
  notify(`Dropped ${name}.`);
}

interface OperationFormProps {
  connectionId: string;
  /** `undefined` until the fields are filled in. */
  operation: Operation | undefined;
  submitLabel: string;
  close: CloseDialog;
  children: ReactNode;
}

/** Fields with the SQL that they make beneath them. Closing it cancels what is running. */
function OperationForm({ connectionId, operation, submitLabel, close, children }: OperationFormProps): ReactNode {
  const preview = useRoute(previewOperation, operation ? { connectionId, operation } : null, { keepPrevious: true });
  const [closing] = useState(() => new AbortController());
  useEffect(() => () => closing.abort(), [closing]);
  async function run(): Promise<void> {
    if (!operation) return;
    await call(runOperation, { connectionId, operation }, { signal: closing.signal });
    select({ connectionId, database: operation.database });
    close();
  }
  return (
    <DialogForm submitLabel={submitLabel} disabled={!operation} onSubmit={run} onCancel={close}>
      {children}
      <ErrorAlert error={preview.error} />
      {operation && preview.data && (
        <CodeView code={preview.data.map((sql) => `${sql};`).join('\n')} maxHeight={220} wrap />
      )}
    </DialogForm>
  );
}

function NameInput({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange(name: string): void;
}): ReactNode {
  return (
    <TextInput
      label={label}
      value={value}
      maxLength={LONGEST_NAME}
      spellCheck={false}
      data-autofocus
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

function CreateDatabaseForm({ connectionId, close }: { connectionId: string; close: CloseDialog }): ReactNode {
  const [name, setName] = useState('');
  const [collation, setCollation] = useState<string | null>(null);
  const collations = useRoute(listCollations, { connectionId });
  const database = name.trim();
  return (
    <OperationForm
      {...{ connectionId, close }}
      submitLabel="Create"
      operation={database ? { do: 'create-database', database, collation: collation ?? undefined } : undefined}
    >
      <NameInput label="Name" value={name} onChange={setName} />
      <Select
        label="Collation"
        placeholder="The server's default for utf8mb4"
        searchable
        clearable
        limit={60}
        data={collations.data}
        value={collation}
        onChange={setCollation}
      />
    </OperationForm>
  );
}

function NewNameForm({
  table,
  duplicate,
  close,
}: {
  table: ExplorerObject;
  duplicate?: boolean;
  close: CloseDialog;
}): ReactNode {
  const { connectionId, database, name } = table;
  const [typed, setTyped] = useState(duplicate ? `${name}_copy` : name);
  const [withRows, setWithRows] = useState(true);
  const to = typed.trim();
  const operation: Operation = duplicate
    ? { do: 'duplicate', database, name, to, withRows }
    : { do: 'rename', database, name, to };
  return (
    <OperationForm
      {...{ connectionId, close }}
      submitLabel={duplicate ? 'Duplicate' : 'Rename'}
      operation={to && to !== name ? operation : undefined}
    >
      <NameInput label="New name" value={typed} onChange={setTyped} />
      {duplicate && (
        <Checkbox label="Copy the rows too" checked={withRows} onChange={({ target }) => setWithRows(target.checked)} />
      )}
      <Text c="dimmed" size="xs">
        {duplicate
          ? 'The copy gets the columns, indexes and checks, but not the foreign keys or triggers.'
          : 'Foreign keys follow the new name. Views, routines and triggers that mention the old one do not: for that, use Refactor.'}
      </Text>
    </OperationForm>
  );
}

export function createDatabase(connectionId: string): Promise<void> {
  return openDialog({ title: 'Create database', size: 520 }, (close) => (
    <CreateDatabaseForm connectionId={connectionId} close={close} />
  ));
}

export function renameTable(table: ExplorerObject): Promise<void> {
  return openDialog({ title: `Rename table ${table.name}`, size: 'lg' }, (close) => (
    <NewNameForm table={table} close={close} />
  ));
}

export function duplicateTable(table: ExplorerObject): Promise<void> {
  return openDialog({ title: `Duplicate table ${table.name}`, size: 'lg' }, (close) => (
    <NewNameForm table={table} duplicate close={close} />
  ));
}

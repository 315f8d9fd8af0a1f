import { Checkbox, NativeSelect, Text, TextInput } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, openDialog } from '@renderer/ui/dialogs';
import { EmptyState, Toolbar } from '@renderer/ui/layout';
import { listVariables, type ServerMessage, type Variable } from '@shared/contract/admin';
import { IconRefresh, IconSearch } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { ActionForm } from './action-dialog';
import classes from './admin.module.css';
import { DataTable, type TableColumn } from './data-table';
import { CommandButtons, Filter, Loaded, matches, type ViewProps } from './parts';

const NAME: TableColumn<Variable> = { title: 'Name', width: 340, code: true, value: ({ name }) => name };
const VALUE: TableColumn<Variable> = { title: 'Value', code: true, value: ({ value }) => value };
const DESCRIPTION: TableColumn<Variable> = { title: 'Description', value: ({ description }) => description ?? '' };

export function Variables({ kind, ...view }: ViewProps & { kind: 'variables' | 'status' }): ReactNode {
  const { connectionId, readOnly, visible } = view;
  const [filter, setFilter] = useState('');
  const [selected, setSelected] = useState<string>();
  const query = useRoute(
    listVariables,
    { connectionId, kind },
    { refetchInterval: kind === 'status' && visible && 5000 },
  );
  const all = query.data?.variables ?? [];
  const rows = all.filter(({ name, value }) => matches(filter, name, value));
  const current = rows.find(({ name }) => name === selected);
  const mayEdit = (variable?: Variable): boolean =>
    kind === 'variables' && !readOnly && variable !== undefined && !variable.readOnly;

  function edit(variable?: Variable): void {
    if (!variable || !mayEdit(variable)) return;
    void openDialog<ServerMessage[]>({ title: `Change ${variable.name}`, size: 'lg' }, (close) => (
      <VariableForm
        connectionId={connectionId}
        variable={variable}
        canPersist={Boolean(query.data?.canPersist)}
        close={close}
      />
    ));
  }
  const commands = [
    ...(kind === 'variables'
      ? [{ id: 'admin.editVariable', title: 'Change value…', disabled: !mayEdit(current), run: () => edit(current) }]
      : []),
    { id: 'admin.refresh', title: 'Refresh', icon: IconRefresh, shortcut: 'F5', run: () => query.refetch() },
  ];
  return (
    <>
      <Toolbar end={<CommandButtons view={view} commands={commands} />}>
        <Filter label={`Filter ${kind}`} value={filter} onChange={setFilter} />
        {query.data && (
          <Text size="xs" c="dimmed">
            {rows.length} of {all.length}
          </Text>
        )}
      </Toolbar>
      <Loaded query={query}>
        {() => (
          <DataTable<Variable>
            label={`Global ${kind}`}
            columns={
              all.some(({ description }) => description) ? [NAME, { ...VALUE, width: 220 }, DESCRIPTION] : [NAME, VALUE]
            }
            rows={rows}
            keyOf={({ name }) => name}
            selected={selected}
            onSelect={setSelected}
            onOpen={edit}
            empty={
              <EmptyState icon={IconSearch} title="Nothing matches">
                Filter by any part of a name or a value.
              </EmptyState>
            }
          />
        )}
      </Loaded>
      {current && (
        <div className={classes.details}>
          <CodeView code={`${current.name} = ${current.value}`} label="Value" maxHeight={100} wrap />
          {current.description && <Text mt="xs">{current.description}</Text>}
          {current.readOnly && <Text c="dimmed">It cannot be changed while the server runs.</Text>}
        </div>
      )}
    </>
  );
}

interface VariableFormProps {
  connectionId: string;
  variable: Variable;
  canPersist: boolean;
  close: CloseDialog<ServerMessage[]>;
}

function VariableForm({ connectionId, variable, canPersist, close }: VariableFormProps): ReactNode {
  const { name, choices, description } = variable;
  const [value, setValue] = useState(variable.value);
  const [reset, setReset] = useState(false);
  const [persist, setPersist] = useState(false);
  const field = {
    label: 'Value',
    value,
    disabled: reset,
    'data-autofocus': true,
    onChange: ({ target }: { target: { value: string } }) => setValue(target.value),
  };
  return (
    <ActionForm
      connectionId={connectionId}
      action={{ do: 'set-variable', name, value: reset ? null : value, persist }}
      submitLabel="Set"
      message={description}
      close={close}
    >
      {choices?.includes(variable.value) ? (
        <NativeSelect data={choices} {...field} />
      ) : (
        <TextInput spellCheck={false} {...field} />
      )}
      <Checkbox
        label="Use the server's built-in default"
        checked={reset}
        onChange={({ target }) => setReset(target.checked)}
      />
      {canPersist && (
        <Checkbox
          label="Keep it after a restart"
          checked={persist}
          onChange={({ target }) => setPersist(target.checked)}
        />
      )}
      {!persist && (
        <Text size="xs" c="dimmed">
          This lasts until the server restarts. Connections that are already open may keep the old value.
        </Text>
      )}
    </ActionForm>
  );
}

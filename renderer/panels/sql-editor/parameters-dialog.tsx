import { Group, SegmentedControl, TextInput } from '@mantine/core';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { type Parameter, SQL_NUMBER } from '@shared/sql/parameters';
import { type ReactNode, useState } from 'react';

const TYPES: { value: Parameter['type']; label: string }[] = [
  { value: 'text', label: 'Text' },
  { value: 'number', label: 'Number' },
  { value: 'null', label: 'NULL' },
];

function isWrong({ type, value }: Parameter): boolean {
  return type === 'number' && !SQL_NUMBER.test(value.trim());
}

function ParametersForm({ initial, close }: { initial: Parameter[]; close: CloseDialog<Parameter[]> }): ReactNode {
  const [parameters, setParameters] = useState(initial);
  const change = (name: string, changes: Partial<Parameter>): void =>
    setParameters(parameters.map((parameter) => (parameter.name === name ? { ...parameter, ...changes } : parameter)));
  return (
    <DialogForm
      submitLabel="Run"
      disabled={parameters.some(isWrong)}
      onSubmit={() => close(parameters)}
      onCancel={close}
    >
      {parameters.map((parameter, index) => (
        <Group key={parameter.name} gap="xs" align="flex-end" wrap="nowrap">
          <TextInput
            flex={1}
            label={`:${parameter.name}`}
            autoComplete="off"
            data-autofocus={index === 0 || undefined}
            disabled={parameter.type === 'null'}
            error={parameter.value !== '' && isWrong(parameter)}
            value={parameter.value}
            onFocus={({ target }) => target.select()}
            onChange={({ target }) => change(parameter.name, { value: target.value })}
          />
          <SegmentedControl
            aria-label={`Type of ${parameter.name}`}
            data={TYPES}
            value={parameter.type}
            onChange={(type) => change(parameter.name, { type: type as Parameter['type'] })}
          />
        </Group>
      ))}
    </DialogForm>
  );
}

/** Asks for each parameter's value, starting from what it was last given. */
export function askParameters(
  names: readonly string[],
  sql: string,
  earlier: readonly Parameter[],
): Promise<Parameter[] | undefined> {
  const counts = [...sql.matchAll(/\b(?:LIMIT|OFFSET)\s+:(\w+)/gi)].map(([, name]) => name);
  const initial = names.map(
    (name): Parameter =>
      earlier.find((parameter) => parameter.name === name) ?? {
        name,
        type: counts.includes(name) ? 'number' : 'text',
        value: '',
      },
  );
  return openDialog({ title: 'Parameters', size: 480 }, (close) => <ParametersForm initial={initial} close={close} />);
}

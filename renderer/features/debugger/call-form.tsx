import { Group, NativeSelect, Stack, Text, Textarea } from '@mantine/core';
import { ParameterField } from '@renderer/panels/routine';
import { DebugRequest } from '@shared/contract/debugger';
import type { RoutineParameter } from '@shared/contract/routines';
import type { ReactNode } from 'react';
import type { z } from 'zod';

export const Limits = DebugRequest.pick({ rows: true, mostRows: true, seconds: true });
export type Limits = z.infer<typeof Limits>;

/** Not stored with the tab, since any of it may hold a password. */
export interface Inputs {
  values: ReadonlyMap<string, string | null>;
  statement?: string;
  before: string;
  after: string;
}

const ROWS = [
  { value: 'copy 1000', label: 'A copy, 1,000 rows a table' },
  { value: 'copy 100000', label: 'A copy, 100,000 rows a table' },
  { value: 'copy all', label: 'A copy of all rows' },
  { value: 'real all', label: 'The real rows, rolled back' },
];
const SECONDS = [
  { value: '2', label: '2 seconds' },
  { value: '30', label: '30 seconds' },
  { value: '300', label: '5 minutes' },
  { value: '3600', label: '1 hour' },
];

interface CallFormProps {
  /** Absent for a trigger. */
  parameters?: RoutineParameter[];
  offersRealRows: boolean;
  inputs: Inputs;
  limits: Limits;
  onInputs(inputs: Inputs): void;
  onLimits(limits: Limits): void;
  onEnter(): void;
}

export function CallForm(props: CallFormProps): ReactNode {
  const { parameters, offersRealRows, inputs, limits, onInputs, onLimits, onEnter } = props;
  const script = (part: 'statement' | 'before' | 'after', label: string, placeholder?: string): ReactNode => (
    <Textarea
      {...{ label, placeholder }}
      rows={Math.min(Math.max((inputs[part] ?? '').split('\n').length, part === 'statement' ? 4 : 1), 8)}
      spellCheck={false}
      styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
      value={inputs[part] ?? ''}
      onChange={({ target }) => onInputs({ ...inputs, [part]: target.value })}
    />
  );
  function chooseRows(choice: string): void {
    const [rows, count] = choice.split(' ');
    onLimits({ ...limits, rows: rows === 'real' ? 'real' : 'copy', mostRows: count === 'all' ? null : Number(count) });
  }
  return (
    <Stack p="sm" gap="sm">
      {!parameters && script('statement', 'Statement that fires it')}
      {parameters?.length === 0 && <Text c="dimmed">It has no parameters.</Text>}
      {parameters?.map((parameter) => (
        <ParameterField
          key={parameter.name}
          parameter={parameter}
          value={inputs.values.get(parameter.name) ?? null}
          onChange={(value) => onInputs({ ...inputs, values: new Map([...inputs.values, [parameter.name, value]]) })}
          onEnter={onEnter}
        />
      ))}
      <Group gap="xs" wrap="nowrap">
        <NativeSelect
          flex={1}
          label="Run on"
          data={offersRealRows ? ROWS : ROWS.slice(0, -1)}
          value={`${limits.rows} ${limits.mostRows ?? 'all'}`}
          onChange={({ target }) => chooseRows(target.value)}
        />
        <NativeSelect
          label="Stop after"
          data={SECONDS}
          value={String(limits.seconds)}
          onChange={({ target }) => onLimits({ ...limits, seconds: Number(target.value) })}
        />
      </Group>
      {script('before', 'SQL before the call', 'SET @user_id = 7')}
      {script('after', 'SQL after the call', 'A SELECT, to see what it wrote')}
    </Stack>
  );
}

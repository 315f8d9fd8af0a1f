import { Checkbox, Group, Text, Textarea } from '@mantine/core';
import type { RoutineParameter } from '@shared/contract/routines';
import { valueProblem } from '@shared/rows/cell';
import type { KeyboardEvent, ReactNode } from 'react';

export function problemWith({ kind }: RoutineParameter, value: string | null): string | undefined {
  const wanted = value === null ? undefined : valueProblem(kind, value);
  return wanted && `Enter ${wanted}.`;
}

interface ParameterFieldProps {
  parameter: RoutineParameter;
  value: string | null;
  onChange(value: string | null): void;
  onEnter(): void;
}

export function ParameterField({ parameter, value, onChange, onEnter }: ParameterFieldProps): ReactNode {
  const { name, direction, type, kind } = parameter;
  if (direction === 'OUT') {
    return (
      <div>
        <Text fw={500}>{name}</Text>
        <Text size="xs" c="dimmed">
          OUT {type}
        </Text>
      </div>
    );
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.shiftKey || event.ctrlKey || event.metaKey || event.nativeEvent.isComposing)
      return;
    event.preventDefault();
    onEnter();
  }
  return (
    <Textarea
      label={name}
      description={`${direction} ${type}`}
      placeholder={value === null ? 'NULL' : 'Empty'}
      rows={Math.min((value ?? '').split('\n').length, 6)}
      spellCheck={false}
      error={problemWith(parameter, value)}
      value={value ?? ''}
      onChange={({ target }) => onChange(target.value === '' && kind !== 'text' ? null : target.value)}
      onKeyDown={onKeyDown}
      inputContainer={(input) => (
        <Group gap="xs" wrap="nowrap">
          <div style={{ flex: 1 }}>{input}</div>
          <Checkbox
            label="NULL"
            aria-label={`${name} is NULL`}
            checked={value === null}
            onChange={({ target }) => onChange(target.checked ? null : '')}
          />
        </Group>
      )}
    />
  );
}

import { Group, NativeSelect, NumberInput, TextInput } from '@mantine/core';
import { Schedule, timeOfDay, WEEKDAYS } from '@shared/backups/schedule';
import type { ReactNode } from 'react';

export const NIGHTLY: Schedule = { every: 'day', weekday: 0, hour: 2, minute: 0 };

const PERIODS = [
  { value: '', label: 'Only by hand' },
  { value: 'hour', label: 'Every hour' },
  { value: 'day', label: 'Every day' },
  { value: 'week', label: 'Every week' },
];

interface ScheduleFieldsProps {
  value: Schedule | null;
  onChange(value: Schedule | null): void;
}

export function ScheduleFields({ value, onChange }: ScheduleFieldsProps): ReactNode {
  function change(changes: Record<string, unknown>): void {
    const changed = Schedule.safeParse({ ...(value ?? NIGHTLY), ...changes }).data;
    if (changed) onChange(changed);
  }
  return (
    <Group gap="xs" grow>
      <NativeSelect
        label="Schedule"
        data={PERIODS}
        value={value?.every ?? ''}
        onChange={({ target }) => (target.value ? change({ every: target.value }) : onChange(null))}
      />
      {value?.every === 'week' && (
        <NativeSelect
          label="On"
          data={WEEKDAYS.map((label, day) => ({ value: String(day), label }))}
          value={String(value.weekday)}
          onChange={({ target }) => change({ weekday: Number(target.value) })}
        />
      )}
      {value?.every === 'hour' && (
        <NumberInput
          label="At minute"
          min={0}
          max={59}
          clampBehavior="strict"
          allowDecimal={false}
          value={value.minute}
          onChange={(minute) => change({ minute: Number(minute) })}
        />
      )}
      {value && value.every !== 'hour' && (
        <TextInput
          label="Time"
          type="time"
          required
          withAsterisk={false}
          defaultValue={timeOfDay(value)}
          onChange={({ target }) => {
            const [hour, minute] = target.value.split(':').map(Number);
            change({ hour, minute });
          }}
        />
      )}
    </Group>
  );
}

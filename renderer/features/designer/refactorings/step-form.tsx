import { Checkbox, Group, NativeSelect, Textarea } from '@mantine/core';
import { TextField } from '@renderer/ui/fields';
import { sqlScript } from '@shared/schema/plan';
import type { Draft } from '@shared/schema-edit/draft';
import { type WrittenStep, withOwnStep } from '@shared/schema-edit/refactorings';
import { type ReactNode, useState } from 'react';
import { type FormProps, RefactorForm, useSubject } from './refactor-form';

const TIMES = [
  { value: 'after', label: 'After the changes, with the new names' },
  { value: 'before', label: 'Before its table is altered' },
];

export function StepForm(props: FormProps): ReactNode {
  const { base, draft, step: at } = props;
  const old = at === undefined ? undefined : draft.steps?.[at];
  const { table, fields } = useSubject(props, {});
  const [step, setStep] = useState<Omit<WrittenStep, 'table'>>({
    summary: old?.summary ?? '',
    when: old?.when ?? 'after',
    quiet: old?.quiet,
    up: sqlScript(old?.up ?? []),
    down: sqlScript(old?.down ?? []),
  });
  const attempt = (): Draft | undefined =>
    table && step.up.trim() !== '' ? withOwnStep(base, draft, { ...step, table: table.name }, at) : undefined;
  const script = (direction: 'up' | 'down', label: string): ReactNode => (
    <Textarea
      label={label}
      rows={4}
      spellCheck={false}
      styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
      value={step[direction]}
      onChange={({ target }) => setStep({ ...step, [direction]: target.value })}
    />
  );
  return (
    <RefactorForm {...props} attempt={attempt}>
      <Group grow gap="xs">
        {fields}
        <TextField
          label="What it does"
          data-autofocus
          value={step.summary}
          onChange={(summary) => setStep({ ...step, summary })}
        />
        <NativeSelect
          label="When"
          data={TIMES}
          value={step.when}
          onChange={({ target }) => setStep({ ...step, when: target.value === 'before' ? 'before' : 'after' })}
        />
      </Group>
      <Group grow gap="xs">
        {script('up', 'SQL of the way up')}
        {script('down', 'SQL that undoes it')}
      </Group>
      <Checkbox
        label="Let the table's UPDATE triggers fire"
        checked={!step.quiet}
        onChange={({ target }) => setStep({ ...step, quiet: !target.checked })}
      />
    </RefactorForm>
  );
}

import { Checkbox, NumberInput, Select, Stack, Title } from '@mantine/core';
import { usePreference } from '@renderer/host';
import { SETTING_RANGES, useSetting } from '@renderer/workspace/settings';
import { formatCount } from '@shared/base/format';
import { type ReactNode, useState } from 'react';
import { z } from 'zod';

const Theme = z.enum(['system', 'light', 'dark']);
const THEMES = [
  { value: 'system', label: 'As the system' },
  { value: 'light', label: 'Light' },
  { value: 'dark', label: 'Dark' },
];

interface FieldProps<Name> {
  name: Name;
  label: string;
  description?: string;
}

function NumberSetting({ name, ...texts }: FieldProps<keyof typeof SETTING_RANGES>): ReactNode {
  const [value, setValue] = useSetting(name);
  const [refused, setRefused] = useState<number | string>();
  const { min, max } = SETTING_RANGES[name];
  function change(typed: number | string): void {
    const fits = typeof typed === 'number' && typed >= min && typed <= max;
    if (fits) setValue(typed);
    setRefused(fits ? undefined : typed);
  }
  return (
    <NumberInput
      {...{ ...texts, min, max }}
      allowDecimal={false}
      clampBehavior="none"
      value={refused ?? value}
      error={refused !== undefined && `Give a number from ${min} to ${formatCount(max)}.`}
      onChange={change}
      onBlur={() => setRefused(undefined)}
    />
  );
}

function SwitchSetting({ name, ...texts }: FieldProps<'closeBrackets' | 'keepIndent'>): ReactNode {
  const [on, setOn] = useSetting(name);
  return <Checkbox {...texts} checked={on} onChange={({ target }) => setOn(target.checked)} />;
}

export function GeneralPage(): ReactNode {
  const [theme, setTheme] = usePreference('theme', Theme, 'system');
  return (
    <Stack maw={380} gap="sm">
      <Select label="Theme" data={THEMES} value={theme} onChange={(value) => setTheme(Theme.parse(value))} />
      <Title order={3} mt="sm">
        Editor
      </Title>
      <NumberSetting name="editorFontSize" label="Font size" description="In pixels, for SQL and results." />
      <SwitchSetting name="closeBrackets" label="Close brackets and quotes as I type" />
      <SwitchSetting name="keepIndent" label="Start a new line with the indent of the last" />
      <Title order={3} mt="sm">
        Rows
      </Title>
      <NumberSetting name="pageSize" label="Page size" description="Rows in one page of a table." />
      <NumberSetting name="queryRows" label="First rows of a query" description="The rest are read as you scroll." />
    </Stack>
  );
}

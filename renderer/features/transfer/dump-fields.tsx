import { ActionIcon, Button, Group, Input, MultiSelect, Select, Stack, TextInput } from '@mantine/core';
import { useRoute } from '@renderer/host';
import type { Tab } from '@renderer/workspace/tabs';
import { listDatabases, SYSTEM_DATABASES } from '@shared/contract/explorer';
import { IconPlus, IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { TableSelect } from './fields';

/** Without a database, the table is in the tab's own. */
export const Condition = z.object({ database: z.string().optional(), table: z.string(), condition: z.string() });
type Condition = z.infer<typeof Condition>;

interface FieldProps<Value> {
  tab: Tab;
  value: Value[];
  onChange(value: Value[]): void;
}

export function MoreDatabases({ tab, value, onChange }: FieldProps<string>): ReactNode {
  const { connectionId, database } = tab;
  const { data = [] } = useRoute(listDatabases, connectionId ? { connectionId } : null, { followsSchema: true });
  return (
    <MultiSelect
      label="More databases"
      placeholder={value.length === 0 ? 'None' : undefined}
      searchable
      limit={200}
      data={data.filter((name) => name !== database && !SYSTEM_DATABASES.includes(name))}
      nothingFoundMessage="No other database"
      value={value}
      onChange={onChange}
      disabled={!database}
    />
  );
}

export function Conditions({ tab, more, value, onChange }: FieldProps<Condition> & { more: string[] }): ReactNode {
  function row({ database = tab.database, table, condition }: Condition, index: number): ReactNode {
    const change = (changes: Partial<Condition>): void =>
      onChange(value.map((each, at) => (at === index ? { ...each, ...changes } : each)));
    return (
      <Stack key={index} gap={4} role="group" aria-label={`Condition ${index + 1}`}>
        <Group gap={4} wrap="nowrap" align="end">
          {more.length > 0 && (
            <Select
              label="In"
              data={[tab.database ?? '', ...more]}
              allowDeselect={false}
              value={database}
              onChange={(name) => change({ database: name && name !== tab.database ? name : undefined, table: '' })}
            />
          )}
          <Input.Wrapper flex={more.length > 0 ? undefined : 1}>
            <TableSelect
              label="Only some rows of"
              place={{ connectionId: tab.connectionId, database }}
              value={table}
              onChange={(name) => change({ table: name })}
            />
          </Input.Wrapper>
          <ActionIcon
            variant="subtle"
            color="gray"
            mb={2}
            aria-label="Remove the condition"
            onClick={() => onChange(value.toSpliced(index, 1))}
          >
            <IconX size={14} />
          </ActionIcon>
        </Group>
        <TextInput
          aria-label="Where"
          placeholder="created_at >= '2026-01-01'"
          leftSection="WHERE"
          leftSectionWidth={60}
          spellCheck={false}
          value={condition}
          onChange={({ target }) => change({ condition: target.value })}
        />
      </Stack>
    );
  }
  return (
    <>
      {value.map(row)}
      <Group>
        <Button
          variant="default"
          leftSection={<IconPlus size={14} />}
          disabled={!tab.database}
          onClick={() => onChange([...value, { table: '', condition: '' }])}
        >
          Add a condition on rows
        </Button>
      </Group>
    </>
  );
}

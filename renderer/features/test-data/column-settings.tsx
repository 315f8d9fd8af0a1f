import { Group, NativeSelect, NumberInput, Table as Rows, TagsInput, Text } from '@mantine/core';
import { TextField } from '@renderer/ui/fields';
import type { ColumnSetting } from '@shared/contract/testdata';
import { type Column, familyOf, findNamed, storedColumns, type Table } from '@shared/schema/model';
import { isNumeric } from '@shared/schema-edit/columns';
import type { ReactNode } from 'react';

const BLANKS: Record<string, Omit<ColumnSetting, 'name'>> = {
  Automatic: {},
  Range: { range: ['', ''] },
  List: { list: [] },
  Pattern: { pattern: '' },
};

function kindOf({ range, list, pattern }: ColumnSetting): string {
  return range ? 'Range' : list ? 'List' : pattern === undefined ? 'Automatic' : 'Pattern';
}

function exampleEnds({ type }: Column): [string, string] | undefined {
  if (type.name === 'time') return ['09:00', '17:30'];
  if (type.name === 'year') return ['1990', '2025'];
  if (familyOf(type.name) === 'temporal') return ['2024-01-01', '2024-12-31'];
  return isNumeric(type.name) ? ['1', '100'] : undefined;
}

interface FieldProps {
  column: Column;
  setting: ColumnSetting;
  onChange(setting: ColumnSetting): void;
}

function Values({ column, setting, onChange, parent }: FieldProps & { parent?: string }): ReactNode {
  const { name, range, list, pattern } = setting;
  if (range) {
    return (
      <Group gap={6} grow wrap="nowrap">
        {['Lowest', 'Highest'].map((end, at) => (
          <TextField
            key={end}
            aria-label={`${end} ${name}`}
            placeholder={exampleEnds(column)?.[at]}
            value={String(range[at])}
            onChange={(text) => onChange({ ...setting, range: at === 0 ? [text, range[1]] : [range[0], text] })}
          />
        ))}
      </Group>
    );
  }
  if (list) {
    return (
      <TagsInput
        aria-label={`List for ${name}`}
        placeholder={list.length === 0 ? 'Press Enter after each value' : undefined}
        allowDuplicates
        splitChars={[]}
        data={column.type.values}
        value={list.map(String)}
        onChange={(values) => onChange({ ...setting, list: values })}
      />
    );
  }
  if (pattern === undefined) return <Text c="dimmed">{parent ? `Rows of ${parent}` : 'By its name and type'}</Text>;
  return (
    <TextField
      code
      aria-label={`Pattern for ${name}`}
      placeholder="[A-Z]{2}-\d{4}"
      value={pattern}
      onChange={(text) => onChange({ ...setting, pattern: text })}
    />
  );
}

function ColumnRow({ table, ...field }: FieldProps & { table: Table }): ReactNode {
  const { column, setting, onChange } = field;
  const { name, nulls } = setting;
  return (
    <Rows.Tr>
      <Rows.Th scope="row" fw={500}>
        {column.name}{' '}
        <Text span size="xs" c="dimmed">
          {column.type.name}
        </Text>
      </Rows.Th>
      <Rows.Td>
        <NativeSelect
          aria-label={`Values of ${name}`}
          data={Object.keys(BLANKS).filter((kind) => kind !== 'Range' || setting.range || exampleEnds(column))}
          value={kindOf(setting)}
          onChange={({ target }) => onChange({ name, nulls, ...BLANKS[target.value] })}
        />
      </Rows.Td>
      <Rows.Td>
        <Values
          {...field}
          parent={table.foreignKeys.find(({ columns }) => columns.includes(column.name))?.referencedTable}
        />
      </Rows.Td>
      <Rows.Td>
        {(column.nullable || nulls !== undefined) && (
          <NumberInput
            aria-label={`NULLs in ${name}`}
            placeholder="Auto"
            suffix="%"
            max={100}
            allowNegative={false}
            hideControls
            clampBehavior="strict"
            value={nulls ?? ''}
            onChange={(typed) => onChange({ ...setting, nulls: typed === '' ? undefined : Number(typed) || 0 })}
          />
        )}
      </Rows.Td>
    </Rows.Tr>
  );
}

interface ColumnSettingsProps {
  table: Table;
  settings: readonly ColumnSetting[];
  onChange(settings: ColumnSetting[]): void;
}

export function ColumnSettings({ table, settings, onChange }: ColumnSettingsProps): ReactNode {
  const columns = storedColumns(table);
  function change(setting: ColumnSetting): void {
    // The setting of a column that is gone would have no row in which to clear it.
    const others = settings.filter(({ name }) => name !== setting.name && findNamed(columns, name));
    onChange(kindOf(setting) === 'Automatic' && setting.nulls === undefined ? others : [...others, setting]);
  }
  return (
    <Rows aria-label={`Columns of ${table.name}`} stickyHeader verticalSpacing={3} layout="fixed">
      <Rows.Thead>
        <Rows.Tr>
          <Rows.Th w="28%">Column</Rows.Th>
          <Rows.Th w={130}>Values</Rows.Th>
          <Rows.Th>Taken from</Rows.Th>
          <Rows.Th w={84}>NULLs</Rows.Th>
        </Rows.Tr>
      </Rows.Thead>
      <Rows.Tbody>
        {columns.map((column) => (
          <ColumnRow
            key={column.name}
            table={table}
            column={column}
            setting={findNamed(settings, column.name) ?? { name: column.name }}
            onChange={change}
          />
        ))}
      </Rows.Tbody>
    </Rows>
  );
}

import { Autocomplete, Button, Group, Pill, Popover, Select, TextInput } from '@mantine/core';
import { Filter, OPERATORS, type RowChoice, takesValue } from '@shared/rows/filters';
import type { ColumnFacts } from '@shared/rows/table-facts';
import { IconFilter } from '@tabler/icons-react';
import { type FormEvent, type ReactNode, useState } from 'react';

type FilterColumn = Pick<ColumnFacts, 'name' | 'choices'>;

const WHERE_FIELD = { label: 'WHERE condition', placeholder: 'WHERE … then Enter' };
const INSIDE = { withinPortal: false };

function FilterForm({ columns, onAdd }: { columns: readonly FilterColumn[]; onAdd(filter: Filter): void }): ReactNode {
  const [filter, setFilter] = useState<Filter>({ column: columns[0]?.name ?? '', operator: '=', value: '' });
  const choices = columns.find(({ name }) => name === filter.column)?.choices?.values;
  function submit(event: FormEvent): void {
    event.preventDefault();
    onAdd(takesValue(filter.operator) ? filter : { ...filter, value: '' });
  }
  return (
    <Group component="form" gap="xs" align="flex-end" wrap="nowrap" onSubmit={submit}>
      <Select
        label="Column"
        w={160}
        searchable
        selectFirstOptionOnChange
        comboboxProps={INSIDE}
        data={columns.map(({ name }) => name)}
        value={filter.column}
        onChange={(column) => setFilter({ ...filter, column: column ?? '' })}
      />
      <Select
        label="Test"
        w={120}
        comboboxProps={INSIDE}
        data={OPERATORS}
        value={filter.operator}
        onChange={(operator) => setFilter(Filter.parse({ ...filter, operator }))}
      />
      <Autocomplete
        label="Value"
        w={180}
        comboboxProps={INSIDE}
        data={[...new Set(choices)]}
        placeholder={filter.operator === 'is one of' ? 'a, b, c' : undefined}
        disabled={!takesValue(filter.operator)}
        value={filter.value}
        onChange={(value) => setFilter({ ...filter, value })}
      />
      <Button type="submit">Add</Button>
    </Group>
  );
}

function describe({ column, operator, value }: Filter): string {
  return takesValue(operator) ? `${column} ${operator} ${value || "''"}` : `${column} ${operator}`;
}

interface FilterBarProps {
  columns: readonly FilterColumn[];
  choice: RowChoice;
  /** The field for `choice.where`, if it takes something other than SQL. */
  field?: { label: string; placeholder: string; autoFocus?: boolean };
  adding: boolean;
  onAdding(adding: boolean): void;
  onChange(choice: RowChoice): void;
}

export function FilterBar({
  columns,
  choice,
  field = WHERE_FIELD,
  adding,
  onAdding,
  onChange,
}: FilterBarProps): ReactNode {
  const [typed, setTyped] = useState({ over: choice.where, text: choice.where });
  const where = typed.over === choice.where ? typed.text : choice.where;
  function add(filter: Filter): void {
    onAdding(false);
    onChange({ ...choice, filters: [...choice.filters, filter] });
  }
  return (
    <>
      <Popover opened={adding} onChange={onAdding} position="bottom-start" shadow="md" trapFocus returnFocus>
        <Popover.Target>
          <Button
            variant="default"
            leftSection={<IconFilter size={14} />}
            disabled={columns.length === 0}
            onClick={() => onAdding(!adding)}
          >
            Filter
          </Button>
        </Popover.Target>
        <Popover.Dropdown p="sm">
          <FilterForm columns={columns} onAdd={add} />
        </Popover.Dropdown>
      </Popover>
      {choice.filters.map((filter, index) => (
        <Pill
          key={index}
          maw={260}
          flex="none"
          bg="var(--selected)"
          withRemoveButton
          removeButtonProps={{
            'aria-label': `Remove the filter ${describe(filter)}`,
            'aria-hidden': false,
            tabIndex: 0,
          }}
          onRemove={() => onChange({ ...choice, filters: choice.filters.filter((other) => other !== filter) })}
        >
          {describe(filter)}
        </Pill>
      ))}
      <TextInput
        flex={1}
        miw={200}
        aria-label={field.label}
        placeholder={field.placeholder}
        autoFocus={field.autoFocus}
        spellCheck={false}
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={where}
        onChange={({ target }) => setTyped({ over: choice.where, text: target.value })}
        onKeyDown={({ key }) => key === 'Enter' && onChange({ ...choice, where })}
      />
    </>
  );
}

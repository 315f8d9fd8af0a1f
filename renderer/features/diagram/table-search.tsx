import { Select } from '@mantine/core';
import type { Schema } from '@shared/schema/model';
import { IconSearch } from '@tabler/icons-react';
import { type ReactNode, type Ref, useState } from 'react';

const MOST_FOUND = 50;

interface TableSearchProps {
  ref: Ref<HTMLInputElement>;
  schema: Schema;
  onFound(table: string): void;
}

/** Finds tables by their own name first, then by the name of a column. */
export function TableSearch({ ref, schema: { tables }, onFound }: TableSearchProps): ReactNode {
  const [text, setText] = useState('');
  const matches = ({ name }: { name: string }): boolean => name.toLowerCase().includes(text.toLowerCase());
  const byColumn = tables.flatMap((table) => {
    const column = matches(table) ? undefined : table.columns.find(matches);
    return column ? { value: table.name, label: `${table.name}.${column.name}` } : [];
  });
  const byName = tables.filter(matches).map(({ name }) => ({ value: name, label: name }));
  return (
    <Select
      ref={ref}
      aria-label="Find a table or column"
      placeholder="Find a table or column"
      w={220}
      searchable
      selectFirstOptionOnChange
      nothingFoundMessage="Nothing has that name"
      leftSection={<IconSearch size={14} />}
      data={[...byName, ...byColumn].slice(0, MOST_FOUND)}
      filter={({ options }) => options}
      searchValue={text}
      onSearchChange={setText}
      value={null}
      onChange={(table) => table !== null && onFound(table)}
    />
  );
}

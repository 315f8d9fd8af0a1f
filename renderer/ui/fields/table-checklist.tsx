import { Checkbox, Text, TextInput } from '@mantine/core';
import { IconSearch } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import classes from './table-checklist.module.css';

const MOST_LISTED = 300;

interface TableChecklistProps {
  tables: readonly string[];
  ticked: readonly string[];
  onChange(ticked: string[]): void;
  /** What stands at the end of a ticked table's row. */
  extra?(table: string): ReactNode;
}

/** Tables to tick. The box at the top ticks or clears all that match the filter. */
export function TableChecklist({ tables, ticked, onChange, extra }: TableChecklistProps): ReactNode {
  const [filter, setFilter] = useState('');
  const chosen = new Set(ticked);
  const matching = tables.filter((name) => name.toLowerCase().includes(filter.toLowerCase()));
  const count = matching.filter((name) => chosen.has(name)).length;
  function set(names: readonly string[], on: boolean): void {
    const changing = new Set(names);
    onChange(tables.filter((name) => (changing.has(name) ? on : chosen.has(name))));
  }
  return (
    <>
      <div className={classes.head}>
        <Checkbox
          aria-label="All tables"
          checked={count > 0 && count === matching.length}
          indeterminate={count > 0 && count < matching.length}
          onChange={() => set(matching, count < matching.length)}
        />
        <TextInput
          flex={1}
          aria-label="Filter the tables"
          placeholder="Filter"
          leftSection={<IconSearch size={14} />}
          value={filter}
          onChange={({ target }) => setFilter(target.value)}
        />
      </div>
      <div className={classes.list}>
        {matching.slice(0, MOST_LISTED).map((name) => (
          <div key={name} className={classes.row}>
            <Checkbox
              flex={1}
              miw={0}
              classNames={{ labelWrapper: classes.name, label: classes.name }}
              label={<span title={name}>{name}</span>}
              checked={chosen.has(name)}
              onChange={({ target }) => set([name], target.checked)}
            />
            {chosen.has(name) && extra?.(name)}
          </div>
        ))}
        {matching.length === 0 && (
          <Text size="xs" c="dimmed" p="sm">
            No table matches the filter.
          </Text>
        )}
        {matching.length > MOST_LISTED && (
          <Text size="xs" c="dimmed" p="xs">
            And {matching.length - MOST_LISTED} more. Filter to see them.
          </Text>
        )}
      </div>
    </>
  );
}

import { Anchor, Checkbox, Group, MultiSelect, NativeSelect, Select, Text } from '@mantine/core';
import type { MappingOptions } from '@shared/search/sources/guess-mapping';
import {
  describePath,
  type MappedColumn,
  type MappedRole,
  type Path,
  type TableMapping,
} from '@shared/search/sources/mapping';
import { rolesColumns } from '@shared/search/sources/table-source';
import type { ReactNode } from 'react';
import classes from './setup.module.css';
import { Step, TimeZoneSelect } from './setup-page';

const ROLE_LABELS: Record<MappedRole, string> = {
  status: 'Status (only “open” rows show)',
  entry_date: 'Date (future rows are hidden)',
  expiry_date: 'Expiry date',
  categories: 'Categories',
  tags: 'Tags',
  author: 'Author',
  group: 'Author’s group',
  channel: 'Channel',
  site: 'Site',
  url_title: 'URL title',
  sticky: 'Sticky',
};

interface MappingFormProps {
  options: MappingOptions;
  mapping: TableMapping;
  onChange(mapping: TableMapping): void;
}

function RoleSelect({ role, options, mapping, onChange }: MappingFormProps & { role: MappedRole }): ReactNode {
  const paths = role === 'categories' || role === 'tags' ? [...options.many, ...options.single] : options.single;
  const keyOf = (path: Path): string =>
    JSON.stringify([path.column, path.joins.map(({ from, table, to }) => [from, table, to])]);
  const { [role]: current, ...others } = mapping.roles;
  function choose(key: string | null): void {
    const path = paths.find((candidate) => keyOf(candidate) === key);
    onChange({ ...mapping, roles: path ? { ...others, [role]: path } : others });
  }
  return (
    <Select
      label={ROLE_LABELS[role]}
      placeholder="None"
      searchable
      clearable
      clearButtonProps={{ 'aria-label': `No ${role.replace('_', ' ')}` }}
      limit={100}
      data={paths.map((path) => ({ value: keyOf(path), label: describePath(path) }))}
      value={current ? keyOf(current) : null}
      onChange={choose}
    />
  );
}

export function MappingForm({ options, mapping, onChange }: MappingFormProps): ReactNode {
  const set = (changes: Partial<TableMapping>): void => onChange({ ...mapping, ...changes });
  const taken = rolesColumns(mapping);
  // Columns added or dropped since the mapping was saved come and go here.
  const fields = options.guess.fields.map(
    (guessed) => mapping.fields.find(({ column }) => column === guessed.column) ?? { ...guessed, searchable: false },
  );
  const setField = (field: MappedColumn, changes: Partial<MappedColumn>): void =>
    set({ fields: fields.map((other) => (other === field ? { ...field, ...changes } : other)) });

  function linked<Item extends { name: string }>(
    all: Item[],
    chosen: Item[],
    keyOf: (item: Item) => string,
    describe: (item: Item) => string,
    store: (items: Item[]) => void,
  ): ReactNode[] {
    return all.map((item) => {
      const others = chosen.filter((other) => keyOf(other) !== keyOf(item));
      return (
        <Checkbox
          key={keyOf(item)}
          label={item.name}
          description={describe(chosen.find((other) => !others.includes(other)) ?? item)}
          checked={others.length < chosen.length}
          onChange={({ target }) => store(target.checked ? [...others, item] : others)}
        />
      );
    });
  }
  const links = [
    ...linked(
      options.relationships,
      mapping.relationships,
      ({ path }) => JSON.stringify(path.joins.map(({ from, table, to }) => [from, table, to])),
      ({ path, followedBy }) => `Relationship: ${describePath(path, followedBy)}`,
      (relationships) => set({ relationships }),
    ),
    ...linked(
      options.grids,
      mapping.grids,
      ({ join }) => JSON.stringify([join.table, join.to]),
      ({ join }) => `Grid: rows of ${join.table} by ${join.to}`,
      (grids) => set({ grids }),
    ),
  ];

  return (
    <>
      <Step title="Rows" about="What tells them apart, and what to call them.">
        <div className={classes.fields}>
          <MultiSelect
            label="Id"
            data={options.columns}
            value={mapping.id}
            error={mapping.id.length === 0 && 'Choose at least one column.'}
            onChange={(id) => set({ id })}
          />
          <Select
            label="Title"
            searchable
            data={options.columns}
            value={mapping.title}
            onChange={(title) => title && set({ title })}
          />
          <TimeZoneSelect value={mapping.timeZone} onChange={(timeZone) => set({ timeZone })} />
        </div>
      </Step>
      <Step
        title="Fields"
        about="Keywords are looked for in ticked text and number columns. Only ticked ones can be filtered."
      >
        <div className={classes.fields}>
          {fields
            .filter(({ column }) => !taken.includes(column))
            .map((field) => (
              <Group key={field.column} className={classes.column} justify="space-between" wrap="nowrap" gap="xs">
                <Checkbox
                  label={field.column}
                  style={{ overflowWrap: 'anywhere' }}
                  checked={field.searchable}
                  onChange={({ target }) => setField(field, { searchable: target.checked })}
                />
                <NativeSelect
                  aria-label={`Type of ${field.column}`}
                  variant="unstyled"
                  flex="0 0 80px"
                  data={['text', 'number', 'date']}
                  value={field.type}
                  onChange={({ target }) => setField(field, { type: target.value as MappedColumn['type'] })}
                />
              </Group>
            ))}
        </div>
      </Step>
      <Step
        title="Roles"
        about="Each gives a filter of its own. They can be reached through foreign keys and pivot tables."
      >
        <div className={classes.fields}>
          {(Object.keys(ROLE_LABELS) as MappedRole[]).map((role) => (
            <RoleSelect key={role} role={role} options={options} mapping={mapping} onChange={onChange} />
          ))}
        </div>
      </Step>
      <Step
        title="Linked tables"
        about="A relationship filters by the linked rows’ titles. A grid’s cells are searched too."
      >
        {links.length > 0 ? (
          <div className={classes.fields}>{links}</div>
        ) : (
          <Text c="dimmed">No foreign key leads to or from this table.</Text>
        )}
        {mapping.relationships.length > 0 && (
          <MultiSelect
            mt="sm"
            label="Relationships to search and weight"
            placeholder="Keywords are looked for in the titles of these"
            data={[...new Set(mapping.relationships.map(({ name }) => name))]}
            value={[...new Set(mapping.relationships.filter((each) => each.inKeywords).map(({ name }) => name))]}
            onChange={(names) =>
              set({
                relationships: mapping.relationships.map((each) => ({
                  ...each,
                  inKeywords: names.includes(each.name),
                })),
              })
            }
          />
        )}
        <Anchor component="button" size="xs" mt="sm" onClick={() => onChange(options.guess)}>
          Go back to the guessed mapping
        </Anchor>
      </Step>
    </>
  );
}

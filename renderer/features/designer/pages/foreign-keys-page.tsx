import { Button, Group, Select } from '@mantine/core';
import { Choice, TextField } from '@renderer/ui/fields';
import { EmptyState, IconButton } from '@renderer/ui/layout';
import { type ForeignKey, findNamed, ReferenceAction } from '@shared/schema/model';
import { printType } from '@shared/schema/print';
import { withTable } from '@shared/schema-edit/draft';
import { parentOf, typesCanLink } from '@shared/schema-edit/key-problems';
import { editForeignKey } from '@shared/schema-edit/keys';
import { errorIn } from '@shared/schema-edit/problem';
import { matchReference, pointAt, referenceName } from '@shared/schema-edit/references';
import { IconArrowRight, IconLink, IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import classes from '../designer.module.css';
import { Card, columnNames, Findings, type PageProps } from '../fields';

/** InnoDB refuses SET DEFAULT, and RESTRICT is what no clause means. */
const ACTIONS = ['CASCADE', 'SET NULL', 'RESTRICT', 'NO ACTION'];

type KeyProps = PageProps & { foreignKey: ForeignKey; at: number };

function ForeignKeyFields({ entry: { table }, schema, problems, edit, foreignKey: key, at }: KeyProps): ReactNode {
  const findings = problems.filter((problem) => problem.at === at);
  const parent = parentOf(schema, key);
  const set = (patch: Partial<ForeignKey>, field?: string): void =>
    edit((each) => editForeignKey(each, at, patch), field && `key${at}.${field}`);

  function chooseParent(name: string | null): void {
    const chosen = schema.tables.find((each) => each.name === name);
    if (chosen) edit((each) => pointAt(each, at, chosen));
  }

  function remedy(pair: number): ReactNode {
    const own = findNamed(table.columns, key.columns[pair] ?? '');
    const other = findNamed(parent?.columns ?? [], key.referencedColumns[pair] ?? '');
    if (!parent || !other || (own && typesCanLink(own, other))) return null;
    return (
      <Button
        key={pair}
        variant="light"
        size="compact-xs"
        onClick={() => edit((each) => matchReference(each, at, pair, parent))}
      >
        {own
          ? `Change ${own.name} to ${printType(other.type)}`
          : `Create column ${referenceName(parent.name, other.name)}`}
      </Button>
    );
  }

  const action = (label: string, field: 'onDelete' | 'onUpdate'): ReactNode => (
    <Choice
      flex={1}
      label={label}
      none="Refuse (default)"
      options={ACTIONS}
      value={key[field]}
      onChange={(value) => set({ [field]: ReferenceAction.safeParse(value).data })}
    />
  );
  return (
    <>
      <Group gap={26} align="flex-start" wrap="nowrap">
        <TextField
          flex={1}
          label="Name"
          value={key.name}
          error={errorIn(findings, 'name')}
          onChange={(name) => set({ name }, 'name')}
        />
        <Select
          flex={1}
          label="References table"
          data-first-field
          searchable
          limit={200}
          placeholder={key.referencedDatabase ? `${key.referencedDatabase}.${key.referencedTable}` : 'Choose a table'}
          data={schema.tables.map(({ name }) => name)}
          value={parent?.name ?? null}
          error={errorIn(findings, 'table')}
          onChange={chooseParent}
        />
      </Group>
      {key.columns.map((column, pair) => (
        <Group key={pair} gap="xs" wrap="nowrap">
          <Choice
            flex={1}
            aria-label={`Column ${pair + 1}`}
            none={`Column of ${table.name}`}
            options={columnNames(table)}
            value={column}
            onChange={(name) => set({ columns: key.columns.with(pair, name) })}
          />
          <IconArrowRight size={14} />
          <Choice
            flex={1}
            aria-label={`Referenced column ${pair + 1}`}
            none="Referenced column"
            options={columnNames(parent)}
            value={key.referencedColumns[pair]}
            onChange={(name) => set({ referencedColumns: key.referencedColumns.with(pair, name) })}
          />
          {key.columns.length > 1 && (
            <IconButton
              label={`Remove pair ${pair + 1}`}
              icon={IconX}
              onClick={() =>
                set({
                  columns: key.columns.toSpliced(pair, 1),
                  referencedColumns: key.referencedColumns.toSpliced(pair, 1),
                })
              }
            />
          )}
        </Group>
      ))}
      <Findings findings={findings.filter(({ field }) => field === 'columns' || field === 'types')} />
      <Group gap={4}>
        {key.columns.map((_, pair) => remedy(pair))}
        <Button
          variant="subtle"
          size="compact-xs"
          onClick={() => set({ columns: [...key.columns, ''], referencedColumns: [...key.referencedColumns, ''] })}
        >
          Add a pair of columns
        </Button>
      </Group>
      <Group gap={26} wrap="nowrap">
        {action('On delete', 'onDelete')}
        {action('On update', 'onUpdate')}
      </Group>
      <Findings findings={findings.filter(({ field }) => field === 'actions')} />
    </>
  );
}

export function ForeignKeysPage(props: PageProps): ReactNode {
  const { entry, edit } = props;
  const { foreignKeys } = entry.table;
  if (foreignKeys.length === 0) {
    return (
      <EmptyState icon={IconLink} title="No foreign keys">
        A foreign key makes the server refuse a row that points at nothing.
      </EmptyState>
    );
  }
  return (
    <div className={classes.cards}>
      {foreignKeys.map((key, at) => (
        <Card
          key={at}
          label={`foreign key ${key.name}`}
          onRemove={() => edit((each) => withTable(each, { foreignKeys: foreignKeys.toSpliced(at, 1) }))}
        >
          <ForeignKeyFields {...props} foreignKey={key} at={at} />
        </Card>
      ))}
    </div>
  );
}

import { Checkbox, Group, NativeSelect, Text } from '@mantine/core';
import { Choice, TextField } from '@renderer/ui/fields';
import { keyFamily, nameOf } from '@shared/refactor';
import { type Column, findNamed, type Rename, type Table } from '@shared/schema/model';
import { currentTable, type Draft, draftTables, openTable } from '@shared/schema-edit/draft';
import { addFilledColumn, fill, moveMember, rename, retype } from '@shared/schema-edit/refactorings';
import { typeText } from '@shared/schema-edit/type-text';
import type { FocusEvent, ReactNode } from 'react';
import { type FormProps, RefactorForm, useFieldOf, useSubject } from './refactor-form';

const FIRST_FIELD = {
  'data-autofocus': true,
  onFocus: ({ target }: FocusEvent<HTMLInputElement>): void => target.select(),
};

function Row({ children }: { children: ReactNode }): ReactNode {
  return (
    <Group grow gap="xs" align="flex-start">
      {children}
    </Group>
  );
}

export function RenameForm(props: FormProps): ReactNode {
  const subject = useSubject(props, { accepts: () => true, noColumn: '(the table itself)' });
  const { table, column } = subject;
  const from = (column ?? table)?.name ?? '';
  const [to, setTo] = useFieldOf(subject, from);
  const renames: Rename[] = [
    column && table ? { kind: 'column', table: table.name, from, to } : { kind: 'table', from, to },
  ];
  return (
    <RefactorForm {...props} attempt={() => (to === from ? undefined : rename(props.base, props.draft, renames))}>
      <Row>
        {subject.fields}
        <TextField label="New name" {...FIRST_FIELD} value={to} onChange={setTo} />
      </Row>
    </RefactorForm>
  );
}

export function RetypeForm(props: FormProps): ReactNode {
  const { base, draft } = props;
  const subject = useSubject(props, { accepts: () => true });
  const { table, column } = subject;
  const present = column ? typeText(column) : '';
  const [type, setType] = useFieldOf(subject, present);
  const name = table && column && { table: table.name, column: column.name };
  const tied = name ? keyFamily(draftTables(base, draft).after, [name]).slice(1) : [];
  return (
    <RefactorForm {...props} attempt={() => (name && type !== present ? retype(base, draft, name, type) : undefined)}>
      <Row>
        {subject.fields}
        <TextField label="New type" code {...FIRST_FIELD} value={type} onChange={setType} />
      </Row>
      <Text size="xs" c="dimmed">
        {tied.length > 0
          ? `Also retypes ${tied.map(nameOf).join(', ')}.`
          : 'No foreign key ties another column to this one.'}
      </Text>
    </RefactorForm>
  );
}

export function MemberForm(props: FormProps): ReactNode {
  const subject = useSubject(props, { accepts: ({ type, generated }) => !!type.values && !generated });
  const { table, column } = subject;
  const members = column?.type.values ?? [];
  const [from, setFrom] = useFieldOf(subject, members[0] ?? '');
  const [action, setAction] = useFieldOf(subject, 'rename');
  const ofMember = { ...subject, key: subject.key + from };
  const others = members.filter((member) => member !== from);
  const [newName, setNewName] = useFieldOf(ofMember, from);
  const [into, setInto] = useFieldOf(ofMember, others[0] ?? '');
  const to = action === 'remove' ? undefined : action === 'merge' ? into : newName;
  const attempt = (): Draft | undefined =>
    table && column && to !== from
      ? moveMember(props.base, props.draft, { table: table.name, column: column.name }, { from, to })
      : undefined;
  const actions = [
    { value: 'rename', label: 'Rename it' },
    { value: 'merge', label: 'Merge it into another', disabled: others.length === 0 },
    { value: 'remove', label: 'Remove it' },
  ];
  return (
    <RefactorForm {...props} attempt={attempt}>
      <Row>
        {subject.fields}
        <Choice label="Member" options={members} value={from} onChange={setFrom} />
        <NativeSelect label="Action" data={actions} value={action} onChange={({ target }) => setAction(target.value)} />
        {action === 'merge' ? (
          <Choice label="Into" options={others} value={into} onChange={setInto} />
        ) : (
          <TextField
            label="New name"
            {...FIRST_FIELD}
            disabled={action === 'remove'}
            value={to}
            onChange={setNewName}
          />
        )}
      </Row>
    </RefactorForm>
  );
}

export function FillForm(props: FormProps): ReactNode {
  const { base, draft } = props;
  function takesValues(column: Column, table: Table): boolean {
    const entry = draft.tables.find((each) => each.table.name === table.name);
    const origin = entry ? entry.tracks[entry.table.columns.indexOf(column)]?.origin : column.name;
    const old = findNamed((entry?.original ?? table).columns, origin ?? '');
    return !column.generated && (!old || old.nullable);
  }
  const subject = useSubject(props, { accepts: takesValues, noColumn: '(a new column)' });
  const { table, column } = subject;
  const entry = table && column && currentTable(openTable(base, draft, table.name));
  const track = entry?.tracks[entry.table.columns.findIndex(({ name }) => name === column?.name)];
  const [expression, setExpression] = useFieldOf(subject, track?.fill?.expression ?? '');
  const [firesTriggers, setFiresTriggers] = useFieldOf(subject, track?.fill?.firesTriggers ?? false);
  const [added, setAdded] = useFieldOf(subject, { name: '', type: 'varchar(255)' });
  function attempt(): Draft | undefined {
    if (!table || expression.trim() === '' || (!column && added.name === '')) return undefined;
    const value = { expression, firesTriggers };
    return column
      ? fill(base, draft, { table: table.name, column: column.name }, value)
      : addFilledColumn(base, draft, { table: table.name, column: added.name }, added.type, value);
  }
  return (
    <RefactorForm {...props} attempt={attempt}>
      <Row>
        {subject.fields}
        {!column && (
          <TextField label="Name" data-autofocus value={added.name} onChange={(name) => setAdded({ ...added, name })} />
        )}
        {!column && (
          <TextField label="Type" code value={added.type} onChange={(type) => setAdded({ ...added, type })} />
        )}
      </Row>
      <TextField
        label={
          track?.origin === undefined
            ? 'Value for the rows that exist'
            : 'Value in place of NULL; the column becomes NOT NULL'
        }
        description="SQL, such as 'none', 0 or LOWER(title). Columns have the names that they have before this draft."
        code
        data-autofocus={column && true}
        value={expression}
        onChange={setExpression}
      />
      <Checkbox
        label="Let the table's UPDATE triggers fire"
        checked={firesTriggers}
        onChange={({ target }) => setFiresTriggers(target.checked)}
      />
    </RefactorForm>
  );
}

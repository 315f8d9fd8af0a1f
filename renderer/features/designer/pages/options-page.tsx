import { Autocomplete, Checkbox, Text, Textarea } from '@mantine/core';
import { Choice, TextField } from '@renderer/ui/fields';
import type { TableOptions } from '@shared/schema/model';
import { withTable } from '@shared/schema-edit/draft';
import { errorIn } from '@shared/schema-edit/problem';
import { has } from '@shared/sql/capabilities';
import type { ReactNode } from 'react';
import classes from '../designer.module.css';
import { EncodingFields, type PageProps } from '../fields';

const ENGINES = ['InnoDB', 'MyISAM', 'MEMORY', 'ARCHIVE', 'CSV'];
const ROW_FORMATS = ['DYNAMIC', 'COMPACT', 'REDUNDANT', 'COMPRESSED', 'FIXED'];

export function OptionsPage({
  entry: { table, original },
  schema,
  connectionId,
  problems,
  edit,
}: PageProps): ReactNode {
  const { options } = table;
  const set = (patch: TableOptions, field?: string): void =>
    edit((each) => withTable(each, { options: { ...options, ...patch } }), field && `options.${field}`);
  const carried = [
    ...(options.other ?? []).map(({ name, value }) => `${name}=${value}`),
    ...(table.periods ?? []).map(({ name }) => `PERIOD FOR ${name}`),
  ];
  return (
    <div className={classes.options}>
      <Autocomplete
        label="Engine"
        placeholder="Default"
        data={has(schema.vendor, 'ariaEngine') ? [...ENGINES, 'Aria'] : ENGINES}
        filter={({ options: all }) => all}
        value={options.engine ?? ''}
        error={errorIn(problems, 'engine')}
        onChange={(engine) => set({ engine: engine || undefined }, 'engine')}
      />
      <Choice
        label="Row format"
        none="Default"
        options={ROW_FORMATS}
        value={options.rowFormat}
        onChange={(rowFormat) => set({ rowFormat: rowFormat || undefined })}
      />
      <EncodingFields
        value={options}
        inherited={schema}
        connectionId={connectionId}
        error={errorIn(problems, 'collation')}
        onChange={set}
      />
      {original && (
        <Text className={classes.wide} size="xs" c="dimmed" mt={-6}>
          Text columns with no character set of their own follow the table, and are converted with it.
        </Text>
      )}
      <Textarea
        className={classes.wide}
        label="Comment"
        rows={3}
        value={options.comment ?? ''}
        error={errorIn(problems, 'comment')}
        onChange={({ target }) => set({ comment: target.value || undefined }, 'comment')}
      />
      {!original && (
        <TextField
          label="First auto-increment value"
          placeholder="1"
          value={options.autoIncrement}
          onChange={(text) => set({ autoIncrement: text.replace(/\D/g, '').slice(0, 19) || undefined }, 'counter')}
        />
      )}
      {has(schema.vendor, 'systemVersioning') && (
        <Checkbox
          className={classes.wide}
          label="Keep the history of every row (MariaDB system versioning)"
          checked={options.systemVersioned ?? false}
          onChange={({ target }) => set({ systemVersioned: target.checked || undefined })}
        />
      )}
      {carried.length > 0 && (
        <Text className={classes.wide} size="xs" c="dimmed">
          Kept as they are: {carried.join('; ')}
        </Text>
      )}
    </div>
  );
}

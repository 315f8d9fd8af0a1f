import { Checkbox, Select, Textarea } from '@mantine/core';
import { Choice, TextField } from '@renderer/ui/fields';
import type { Routine, ScheduledEvent, Schema, SchemaObject, Trigger, View } from '@shared/schema/model';
import { errorIn, type Finding } from '@shared/schema-edit/problem';
import type { ReactNode } from 'react';
import classes from './objects.module.css';

interface FieldsProps<Edited> {
  object: Edited;
  schema: Schema;
  findings: readonly Finding[];
  onChange(object: Edited): void;
}

type ChoiceField<Edited> = (label: string, field: keyof Edited, options: readonly string[], none?: string) => ReactNode;

/** A drop-down for one field of the object, where the empty choice removes the field. */
function choiceFor<Edited>({ object, onChange }: FieldsProps<Edited>): ChoiceField<Edited> {
  return (label, field, options, none) => (
    <Choice
      label={label}
      options={options}
      none={none}
      value={object[field] as string | undefined}
      onChange={(value) => onChange({ ...object, [field]: value || undefined })}
    />
  );
}

const SECURITY = ['DEFINER', 'INVOKER'];

function ViewFields(props: FieldsProps<View>): ReactNode {
  const choice = choiceFor(props);
  return (
    <>
      {choice('Algorithm', 'algorithm', ['MERGE', 'TEMPTABLE'], 'Default')}
      {choice('Runs with the rights of', 'security', SECURITY, 'Default')}
      {choice('Check option', 'checkOption', ['CASCADED', 'LOCAL'], 'None')}
    </>
  );
}

function TriggerFields(props: FieldsProps<Trigger>): ReactNode {
  const { object, schema, findings, onChange } = props;
  const choice = choiceFor(props);
  return (
    <>
      {choice('When', 'timing', ['BEFORE', 'AFTER'])}
      {choice('Event', 'event', ['INSERT', 'UPDATE', 'DELETE'])}
      <Select
        label="Table"
        searchable
        limit={200}
        data={schema.tables.map(({ name }) => name)}
        value={object.table}
        error={errorIn(findings, 'table')}
        onChange={(table) => onChange({ ...object, table: table ?? '' })}
      />
    </>
  );
}

function RoutineFields(props: FieldsProps<Routine>): ReactNode {
  const { object, findings, onChange } = props;
  const choice = choiceFor(props);
  const isFunction = object.kind === 'function';
  return (
    <>
      {choice('Data access', 'dataAccess', ['NO SQL', 'READS SQL DATA', 'MODIFIES SQL DATA'], 'Default')}
      {choice('Runs with the rights of', 'security', SECURITY, 'Default')}
      <Checkbox
        mt={27}
        label="Deterministic"
        checked={object.deterministic ?? false}
        onChange={({ target }) => onChange({ ...object, deterministic: target.checked || undefined })}
      />
      <Textarea
        className={isFunction ? classes.three : classes.all}
        classNames={{ input: classes.code }}
        label="Parameters"
        placeholder={isFunction ? 'price DECIMAL(10,2), rate INT' : 'IN user_id INT, OUT total INT'}
        rows={Math.min(5, object.parameters.split('\n').length)}
        spellCheck={false}
        value={object.parameters}
        error={errorIn(findings, 'parameters')}
        onChange={({ target }) => onChange({ ...object, parameters: target.value })}
      />
      {isFunction && (
        <TextField
          code
          label="Returns"
          value={object.returns}
          error={errorIn(findings, 'returns')}
          onChange={(returns) => onChange({ ...object, returns })}
        />
      )}
    </>
  );
}

function EventFields(props: FieldsProps<ScheduledEvent>): ReactNode {
  const { object, findings, onChange } = props;
  return (
    <>
      {choiceFor(props)('Status', 'status', ['ENABLE', 'DISABLE', 'DISABLE ON SLAVE'], 'Default')}
      <Checkbox
        className={classes.two}
        mt={27}
        label="Keep it after its last run"
        checked={object.preserve ?? false}
        onChange={({ target }) => onChange({ ...object, preserve: target.checked || undefined })}
      />
      <TextField
        code
        className={classes.all}
        label="Schedule"
        value={object.schedule}
        error={errorIn(findings, 'schedule')}
        onChange={(schedule) => onChange({ ...object, schedule })}
      />
    </>
  );
}

function KindFields({ object, ...rest }: FieldsProps<SchemaObject>): ReactNode {
  if (object.kind === 'view') return <ViewFields object={object} {...rest} />;
  if (object.kind === 'sequence') return null;
  if (object.kind === 'trigger') return <TriggerFields object={object} {...rest} />;
  return (
    <>
      {object.kind === 'event' ? (
        <EventFields object={object} {...rest} />
      ) : (
        <RoutineFields object={object} {...rest} />
      )}
      <TextField
        className={classes.all}
        label="Comment"
        value={object.comment}
        onChange={(comment) => rest.onChange({ ...object, comment: comment || undefined })}
      />
    </>
  );
}

export function ObjectFields(props: FieldsProps<SchemaObject>): ReactNode {
  const { object, findings, onChange } = props;
  return (
    <div className={classes.fields}>
      <TextField
        label="Name"
        value={object.name}
        error={errorIn(findings, 'name')}
        onChange={(name) => onChange({ ...object, name })}
      />
      <KindFields {...props} />
    </div>
  );
}

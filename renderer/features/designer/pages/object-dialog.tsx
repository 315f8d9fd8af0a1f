import { Text } from '@mantine/core';
import { ObjectFields } from '@renderer/panels/object-fields';
import { SqlEditor } from '@renderer/panels/sql-editor';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import type { Schema, SchemaObject } from '@shared/schema/model';
import { objectFindings, withBodyTrimmed } from '@shared/schema-edit/objects';
import { errorIn } from '@shared/schema-edit/problem';
import { formatScript } from '@shared/sql/format';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { type ReactNode, useState } from 'react';
import classes from '../designer.module.css';

interface ObjectFormProps {
  /** With the draft in it. */
  schema: Schema;
  start: SchemaObject;
  connectionId?: string;
  database?: string;
}

function ObjectForm({
  schema,
  start,
  close,
  ...place
}: ObjectFormProps & { close: CloseDialog<SchemaObject> }): ReactNode {
  const [first] = useState(() =>
    start.kind === 'view' ? { ...start, body: formatScript(start.body, DEFAULT_SQL_MODE).text } : start,
  );
  const [object, setObject] = useState(first);
  const findings = objectFindings(schema, start, object);
  const done = (): void =>
    close(object.body === first.body ? { ...object, body: start.body } : withBodyTrimmed(object));
  return (
    <DialogForm submitLabel="Add to the draft" disabled={findings.length > 0} onSubmit={done} onCancel={close}>
      <ObjectFields object={object} schema={schema} findings={findings} onChange={setObject} />
      <div className={classes.outcome}>
        <SqlEditor
          label={object.kind === 'view' ? 'SELECT statement' : 'Body'}
          value={object.body}
          wrap
          onChange={(body) => setObject((now) => ({ ...now, body }))}
          {...place}
        />
      </div>
      <Text c="var(--mantine-color-error)" size="xs" role="status">
        {errorIn(findings, 'body')}
      </Text>
    </DialogForm>
  );
}

export function openObjectDialog(props: ObjectFormProps): Promise<SchemaObject | undefined> {
  const options = { title: `The ${props.start.kind} in this draft`, size: 1040 };
  return openDialog<SchemaObject>(options, (close) => <ObjectForm {...props} close={close} />);
}

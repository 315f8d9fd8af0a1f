import { Button, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { openApplyDialog, openSaveMigrationDialog } from '@renderer/panels/changes';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { TextField } from '@renderer/ui/fields';
import { type TabSchema, targetOf } from '@renderer/workspace/databases';
import { codeIgniterCode } from '@shared/query-builder/codeigniter';
import type { Query } from '@shared/query-builder/model';
import type { Plan, Schema } from '@shared/schema/model';
import { findObject, newObject, objectFindings, objectPlan } from '@shared/schema-edit/objects';
import { errorIn } from '@shared/schema-edit/problem';
import type { SqlMode } from '@shared/sql/quote';
import { type ReactNode, useState } from 'react';

export function showCodeIgniterCode(query: Query, mode: SqlMode): Promise<void> {
  return openDialog({ title: 'CodeIgniter 4 code', size: 760 }, () => (
    <CodeView language="php" code={codeIgniterCode(query, mode)} maxHeight="65vh" />
  ));
}

interface ViewFormProps {
  schema: Schema;
  body: string;
  suggested: string | undefined;
  close: CloseDialog<{ plan: Plan; apply: boolean }>;
}

function ViewForm({ schema, body, suggested, close }: ViewFormProps): ReactNode {
  const blank = newObject(schema, 'view');
  const [name, setName] = useState(suggested ?? blank.name);
  const existing = findObject(schema, 'view', name);
  const view = { ...(existing ?? { ...blank, name }), body };
  const findings = objectFindings(schema, existing, view);
  const finish = (apply: boolean): void => close({ plan: objectPlan(schema, existing, view), apply });
  const disabled = findings.length > 0;
  return (
    <DialogForm
      submitLabel="Save as migration…"
      disabled={disabled}
      onSubmit={() => finish(false)}
      onCancel={close}
      extra={
        <Button variant="default" disabled={disabled} onClick={() => attempt(() => finish(true))}>
          Apply…
        </Button>
      }
    >
      <TextField
        label="Name of the view"
        data-autofocus
        value={name}
        onChange={setName}
        error={errorIn(findings, 'name') ?? errorIn(findings, 'body')}
      />
      {existing && <Text size="xs">This replaces the SELECT of the view {existing.name}.</Text>}
    </DialogForm>
  );
}

/** Tells whether the view was saved or applied. */
export async function saveAsView(
  { schema, source, reload }: TabSchema,
  body: string,
  suggested?: string,
): Promise<boolean> {
  const chosen = await openDialog<{ plan: Plan; apply: boolean }>({ title: 'Save as a view' }, (close) => (
    <ViewForm {...{ schema, body, suggested, close }} />
  ));
  const target = targetOf(source);
  if (!chosen || !target) return false;
  const done = await (chosen.apply ? openApplyDialog : openSaveMigrationDialog)({ plan: chosen.plan, target });
  await reload();
  return Boolean(done);
}

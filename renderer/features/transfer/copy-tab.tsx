import { Checkbox, Divider } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useRoute, useTask } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { EmptyState, Loading } from '@renderer/ui/layout';
import { DatabasePicker } from '@renderer/workspace/databases';
import type { TabProps } from '@renderer/workspace/tabs';
import { copyTables, previewCopy } from '@shared/contract/transfer';
import { contentsSummary } from '@shared/transfer/summaries';
import { IconCopy } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import {
  Choice,
  initialSelection,
  NewDatabase,
  placeOf,
  SelectionFields,
  SelectionForm,
  selectionOf,
  useForm,
} from './fields';
import { Failure, TransferPage } from './transfer-page';
import { crossing, Translate, useFlavor } from './translation';

const Form = SelectionForm.extend({
  to: Choice,
  newDatabase: z.string(),
  replace: z.boolean(),
  translate: z.boolean().optional(),
});

export default function CopyTab({ tab }: TabProps): ReactNode {
  const task = useTask(copyTables);
  const initial = { ...initialSelection(tab), to: { connectionId: tab.connectionId }, newDatabase: '', replace: false };
  const [form, change] = useForm(tab, Form, initial, task.reset);
  const rowsOnly = form.contents === 'data';
  const typedName = rowsOnly ? '' : form.newDatabase.trim();
  const [newDatabase] = useDebouncedValue(typedName, 300);
  const from = placeOf(tab);
  const to = placeOf({ ...form.to, database: newDatabase || form.to.database });
  const between = crossing(useFlavor(tab.connectionId), useFlavor(form.to.connectionId));
  const translate = between !== undefined && form.translate !== false;
  const request =
    from && to
      ? { from, to, ...selectionOf(form), replace: form.replace, createDatabase: newDatabase !== '', translate }
      : null;
  const preview = useRoute(previewCopy, request);
  const unseen = preview.data === undefined || preview.isError || typedName !== newDatabase;

  const settings = (
    <>
      <SelectionFields tab={tab} name="Source" value={form} onChange={change} />
      <Divider my={4} />
      <DatabasePicker
        labelled
        name="Target"
        connectionOnly={typedName !== ''}
        value={form.to}
        onChange={(choice) => change({ to: choice })}
      />
      {!rowsOnly && (
        <>
          <NewDatabase value={form.newDatabase} onChange={change} />
          {between && <Translate between={between} checked={translate} onChange={change} />}
          <Checkbox
            label="Replace what has the same name"
            description="Nothing is dropped until the copy of every table is whole."
            checked={form.replace}
            onChange={({ target }) => change({ replace: target.checked })}
          />
        </>
      )}
    </>
  );

  return (
    <TransferPage
      tab={tab}
      writesTo={form.to.connectionId}
      task={task}
      verb="Copy"
      missing={
        !from
          ? 'Choose the source.'
          : !to
            ? 'Choose the target.'
            : unseen && (preview.isError ? 'Settle the problem first.' : 'Preparing the SQL…')
      }
      start={() => request && task.run(request)}
      summary={(result) => `Copied ${contentsSummary(result)} to ${to?.database}.`}
      settings={settings}
      messages={<Failure error={preview.error} />}
    >
      {preview.data !== undefined && !preview.isError ? (
        <CodeView
          code={preview.data || '-- There is nothing to copy.'}
          label="What the copy runs on the target"
          fill
          wrap
        />
      ) : preview.isFetching ? (
        <Loading />
      ) : (
        <EmptyState icon={IconCopy} title="Copy tables or a database">
          Choose a source and a target, on this connection or another. The SQL is shown here before it runs.
        </EmptyState>
      )}
    </TransferPage>
  );
}

import { Checkbox } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { baseName } from '@renderer/base/path-names';
import { useRoute, useTask } from '@renderer/host';
import { PathInput } from '@renderer/ui/fields';
import { EmptyState } from '@renderer/ui/layout';
import type { TabProps } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { previewDump, restoreDump } from '@shared/contract/transfer';
import { dumpedFrom } from '@shared/transfer/dump-format';
import { IconDatabaseImport } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { confirmRestore } from './confirm-restore';
import { DumpPreview } from './dump-preview';
import { KeepDefiners, NewDatabase, TabDatabase, useForm } from './fields';
import { TransferPage } from './transfer-page';
import { crossing, Translate, useFlavor } from './translation';

const Form = z.object({
  path: z.string(),
  newDatabase: z.string(),
  ignoreUse: z.boolean(),
  keepDefiners: z.boolean(),
  allowIncomplete: z.boolean().optional(),
  skipGtid: z.boolean().optional(),
  skipAccounts: z.boolean().optional(),
  translate: z.boolean().optional(),
});

export default function RestoreTab({ tab }: TabProps): ReactNode {
  const task = useTask(restoreDump);
  const [form, change] = useForm(
    tab,
    Form,
    { path: '', newDatabase: '', ignoreUse: false, keepDefiners: true },
    task.reset,
  );
  const { path, newDatabase, keepDefiners, allowIncomplete = false, skipGtid = false, skipAccounts = false } = form;
  const [shownPath] = useDebouncedValue(path, 300);
  const { connectionId } = tab;
  const createDatabase = newDatabase.trim() !== '';
  const database = newDatabase.trim() || tab.database;
  const ignoreUse = form.ignoreUse && Boolean(database);
  const { data: head = '' } = useRoute(previewDump, shownPath ? { path: shownPath } : null);
  const between = crossing(dumpedFrom(head), useFlavor(connectionId));
  const translate = between !== undefined && form.translate !== false;

  async function start(): Promise<void> {
    if (!connectionId) return;
    const request = {
      ...{ connectionId, database, path, createDatabase, ignoreUse },
      ...{ keepDefiners, allowIncomplete, skipGtid, skipAccounts, translate },
    };
    if (await confirmRestore(request)) await task.run(request);
  }

  const settings = (
    <>
      <PathInput
        label="File"
        value={path}
        onChange={(next) => change({ path: next })}
        request={{ mode: 'open', title: 'Restore from', extensions: ['sql', 'gz'] }}
      />
      <TabDatabase tab={tab} connectionOnly={createDatabase} onMove={task.reset} />
      <NewDatabase value={newDatabase} onChange={change} />
      {between && <Translate between={between} checked={translate} onChange={change} />}
      <Checkbox
        label="Ignore the database that the file names"
        description="Passes over its USE and CREATE DATABASE, and puts the one chosen here into names such as shop.item."
        disabled={!database}
        checked={ignoreUse}
        onChange={({ target }) => change({ ignoreUse: target.checked })}
      />
      <KeepDefiners checked={keepDefiners} onChange={change} />
      <Checkbox
        label="Leave out accounts and grants"
        checked={skipAccounts}
        onChange={({ target }) => change({ skipAccounts: target.checked })}
      />
      <Checkbox
        label="Leave out the GTID lines"
        description="Only a new replica needs them."
        checked={skipGtid}
        onChange={({ target }) => change({ skipGtid: target.checked })}
      />
      <Checkbox
        label="Load it without its closing line"
        description="For a dump that was edited. One that was cut short loads only in part."
        checked={allowIncomplete}
        onChange={({ target }) => change({ allowIncomplete: target.checked })}
      />
    </>
  );

  return (
    <TransferPage
      tab={tab}
      writesTo={connectionId}
      task={task}
      verb="Restore"
      missing={!path ? 'Choose a file.' : !connectionId && 'Choose a connection.'}
      start={start}
      summary={({ statements }) => `Restored ${countOf(statements, 'statement')} from ${baseName(path)}.`}
      settings={settings}
    >
      {shownPath ? (
        <DumpPreview path={shownPath} />
      ) : (
        <EmptyState icon={IconDatabaseImport} title="Restore a dump">
          Choose a .sql or .sql.gz file made by Tablesmith, mariadb-dump, mysqldump or phpMyAdmin. Its SQL is shown here
          before it runs.
        </EmptyState>
      )}
    </TransferPage>
  );
}

import { Checkbox, Select } from '@mantine/core';
import { useTask } from '@renderer/host';
import { PathInput } from '@renderer/ui/fields';
import { EmptyState } from '@renderer/ui/layout';
import type { TabProps } from '@renderer/workspace/tabs';
import { formatBytes } from '@shared/base/format';
import type { PathRequest } from '@shared/contract/app';
import { dumpDatabase } from '@shared/contract/transfer';
import { isGzipPath } from '@shared/transfer/file-formats';
import { contentsSummary } from '@shared/transfer/summaries';
import { IconDatabaseExport } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { Condition, Conditions, MoreDatabases } from './dump-fields';
import { DumpPreview } from './dump-preview';
import {
  initialSelection,
  KeepDefiners,
  placeOf,
  SelectionFields,
  SelectionForm,
  selectionOf,
  useForm,
} from './fields';
import { confirmedPath, fileNameFor } from './save-path';
import { TransferPage } from './transfer-page';

const Accounts = z.enum(['related', 'all']);
const Form = SelectionForm.extend({
  path: z.string(),
  keepDefiners: z.boolean(),
  moreDatabases: z.array(z.string()).optional(),
  where: z.array(Condition).optional(),
  accounts: Accounts.optional(),
});
const ACCOUNT_CHOICES = [
  { value: 'none', label: 'None' },
  { value: 'related', label: 'Those that use these databases' },
  { value: 'all', label: "All but root and the server's own" },
];

export default function DumpTab({ tab }: TabProps): ReactNode {
  const task = useTask(dumpDatabase);
  const [form, change] = useForm(tab, Form, { ...initialSelection(tab), path: '', keepDefiners: true }, task.reset);
  const { path, keepDefiners, accounts } = form;
  const moreDatabases = form.moreDatabases?.filter((name) => name !== tab.database) ?? [];
  const where = form.contents === 'structure' ? [] : (form.where ?? []);
  const isUnfinished = where.some(({ table, condition }) => !table || !condition.trim());
  const isTooNarrow = moreDatabases.length > 0 && form.tables.length > 0;
  const place = placeOf(tab);
  const suggested = fileNameFor(`${tab.database ?? 'dump'}-${new Date().toISOString().slice(0, 10)}`, 'sql');
  const request: PathRequest = { mode: 'save', title: 'Dump to', extensions: ['sql', 'gz'], suggested };

  async function start(): Promise<void> {
    const file = await confirmedPath(path, request);
    if (!place || !file) return;
    change({ path: file });
    await task.run({ ...place, ...selectionOf(form), path: file, keepDefiners, moreDatabases, where, accounts });
  }

  const settings = (
    <>
      <SelectionFields
        tab={tab}
        value={form}
        onChange={change}
        onMove={() => change({ moreDatabases: [], where: [] })}
      />
      <MoreDatabases
        tab={tab}
        value={moreDatabases}
        onChange={(names) =>
          change({
            moreDatabases: names,
            where: form.where?.filter(({ database }) => !database || names.includes(database)),
          })
        }
      />
      {form.contents !== 'structure' && (
        <Conditions tab={tab} more={moreDatabases} value={where} onChange={(next) => change({ where: next })} />
      )}
      <Select
        label="Accounts and their grants"
        description={accounts && 'The file will hold their password hashes.'}
        data={ACCOUNT_CHOICES}
        allowDeselect={false}
        value={accounts ?? 'none'}
        onChange={(choice) => change({ accounts: Accounts.safeParse(choice).data })}
      />
      <PathInput
        label="File"
        value={path}
        onChange={(next) => change({ path: next })}
        request={request}
        placeholder="Asked for when you start"
      />
      <Checkbox
        label="Compress with gzip"
        disabled={!path}
        checked={isGzipPath(path)}
        onChange={({ target }) => change({ path: target.checked ? `${path}.gz` : path.slice(0, -'.gz'.length) })}
      />
      <KeepDefiners checked={keepDefiners} onChange={change} />
    </>
  );

  return (
    <TransferPage
      tab={tab}
      task={task}
      verb="Dump"
      missing={
        (!place && 'Choose a database.') ||
        (isTooNarrow && 'Several databases are dumped whole: clear the tables.') ||
        (isUnfinished && 'Finish or remove each condition.')
      }
      start={start}
      summary={(result) => `Dumped ${contentsSummary(result)} to ${path} (${formatBytes(result.bytes)}).`}
      settings={settings}
    >
      {task.result ? (
        <DumpPreview path={path} />
      ) : (
        <EmptyState icon={IconDatabaseExport} title="Dump a database to a file">
          Choose what to include on the left. The dump is SQL from one consistent snapshot, and loads with Restore or
          with the mariadb and mysql clients.
        </EmptyState>
      )}
    </TransferPage>
  );
}

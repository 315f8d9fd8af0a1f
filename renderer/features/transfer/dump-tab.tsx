import { Checkbox } from '@mantine/core';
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

const Form = SelectionForm.extend({ path: z.string(), keepDefiners: z.boolean() });

export default function DumpTab({ tab }: TabProps): ReactNode {
  const task = useTask(dumpDatabase);
  const [form, change] = useForm(tab, Form, { ...initialSelection(tab), path: '', keepDefiners: true }, task.reset);
  const { path, keepDefiners } = form;
  const place = placeOf(tab);
  const suggested = fileNameFor(`${tab.database ?? 'dump'}-${new Date().toISOString().slice(0, 10)}`, 'sql');
  const request: PathRequest = { mode: 'save', title: 'Dump to', extensions: ['sql', 'gz'], suggested };

  async function start(): Promise<void> {
    const file = await confirmedPath(path, request);
    if (!place || !file) return;
    change({ path: file });
    await task.run({ ...place, ...selectionOf(form), path: file, keepDefiners });
  }

  const settings = (
    <>
      <SelectionFields tab={tab} value={form} onChange={change} />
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
      missing={!place && 'Choose a database.'}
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

import { Checkbox } from '@mantine/core';
import { dumpDatabase } from '@shared/contract/transfer';
import { isGzipPath } from '@shared/transfer/file-formats';
import { contentsSummary } from '@shared/transfer/summaries';
import { IconDatabaseExport } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import type { TabProps } from '../../app/feature';
import { useTask } from '../../app/ipc';
import { DatabasePicker } from '../../ui/database-picker';
import { EmptyState } from '../../ui/empty-state';
import { formatBytes } from '../../ui/format';
import { PathInput } from '../../ui/path-picker';
import { DumpPreview } from './dump-preview';
import {
  initialSelection,
  KeepDefiners,
  moveTab,
  placeOf,
  SelectionFields,
  SelectionForm,
  selectionOf,
  useForm,
} from './fields';
import { fileNameFor, mayWrite } from './save-path';
import { TransferPage } from './transfer-page';

const Form = SelectionForm.extend({ path: z.string(), keepDefiners: z.boolean() });

export default function DumpTab({ tab }: TabProps): ReactNode {
  const task = useTask(dumpDatabase);
  const [form, change] = useForm(tab, Form, { ...initialSelection(tab), path: '', keepDefiners: true }, task.reset);
  const { path, keepDefiners } = form;
  const place = placeOf(tab);
  const suggested = fileNameFor(`${tab.database ?? 'dump'}-${new Date().toISOString().slice(0, 10)}`, 'sql');

  async function start(): Promise<void> {
    if (place && (await mayWrite(path))) await task.run({ ...place, ...selectionOf(form), path, keepDefiners });
  }

  const settings = (
    <>
      <DatabasePicker
        labelled
        value={tab}
        onChange={(choice) => {
          moveTab(tab, choice);
          change({ tables: [] });
        }}
      />
      <SelectionFields place={tab} value={form} onChange={change} />
      <PathInput
        label="File"
        value={path}
        onChange={(next) => change({ path: next })}
        request={{ mode: 'save', title: 'Dump to', extensions: ['sql', 'gz'], suggested }}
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
      missing={!place ? 'Choose a database.' : !path && 'Choose a file.'}
      start={start}
      summary={(result) => `Dumped ${contentsSummary(result)} to ${path} (${formatBytes(result.bytes)}).`}
      settings={settings}
    >
      {task.result ? (
        <DumpPreview path={path} />
      ) : (
        <EmptyState icon={IconDatabaseExport} title="Dump a database to a file">
          Choose a file on the left. The dump is SQL from one consistent snapshot, and loads with Restore or with the
          mariadb and mysql clients.
        </EmptyState>
      )}
    </TransferPage>
  );
}

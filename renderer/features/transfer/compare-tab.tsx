import { Divider, TagsInput } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { useTask } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { EmptyState } from '@renderer/ui/layout';
import { DatabasePicker } from '@renderer/workspace/databases';
import { openTab, type TabProps } from '@renderer/workspace/tabs';
import { compareRows } from '@shared/contract/transfer';
import { compareSummary, differenceCount } from '@shared/transfer/summaries';
import { IconArrowsDiff, IconEqual } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { Differences } from './differences';
import { Choice, placeOf, TabDatabase, TableSelect, textParam, useForm } from './fields';
import { fileNameFor } from './save-path';
import { TransferPage } from './transfer-page';

const Form = z.object({ table: z.string(), other: Choice, otherTable: z.string(), key: z.array(z.string()) });

export default function CompareTab({ tab }: TabProps): ReactNode {
  const task = useTask(compareRows);
  const named = textParam(tab, 'table') ?? '';
  const [form, change] = useForm(
    tab,
    Form,
    { table: named, other: { connectionId: tab.connectionId }, otherTable: named, key: [] },
    task.reset,
  );
  const { table, otherTable, key } = form;
  const [place, other] = [placeOf(tab), placeOf(form.other)];
  const request = place &&
    other &&
    table &&
    otherTable && {
      from: { ...place, table },
      to: { ...other, table: otherTable },
      key: key.length > 0 ? key : undefined,
    };
  const { result } = task;

  async function saveScript(): Promise<void> {
    const scriptPath = await pickPath({
      mode: 'save',
      title: 'Save the script',
      extensions: ['sql'],
      suggested: fileNameFor(`${table}-rows`, 'sql'),
    });
    if (request && scriptPath && (await task.run({ ...request, scriptPath })).ok) notify(`Saved ${scriptPath}`);
  }

  const settings = (
    <>
      <TabDatabase tab={tab} name="Target" onMove={task.reset} />
      <TableSelect
        label="Table to bring in step"
        place={tab}
        value={table}
        onChange={(name) => change({ table: name, otherTable: otherTable || name })}
      />
      <Divider my={4} />
      <DatabasePicker labelled name="Source" value={form.other} onChange={(choice) => change({ other: choice })} />
      <TableSelect
        label="Table to match"
        place={form.other}
        value={otherTable}
        onChange={(name) => change({ otherTable: name })}
      />
      <Divider my={4} />
      <TagsInput
        label="Key columns"
        placeholder={key.length === 0 ? 'The primary key' : undefined}
        value={key}
        onChange={(next) => change({ key: next })}
      />
    </>
  );

  return (
    <TransferPage
      tab={tab}
      task={task}
      verb="Compare"
      missing={!request && 'Choose two tables.'}
      start={() => request && task.run(request)}
      summary={compareSummary}
      settings={settings}
    >
      {result && differenceCount(result) > 0 ? (
        <Differences
          tab={tab}
          result={result}
          saveScript={saveScript}
          openScript={() =>
            openTab({ kind: 'query', title: `Bring ${table} in step`, ...place, params: { sql: result.script } })
          }
        />
      ) : result ? (
        <EmptyState icon={IconEqual} title="The tables are in step">
          There is nothing to change. Rows were matched by {result.key.join(', ')}.
        </EmptyState>
      ) : (
        <EmptyState icon={IconArrowsDiff} title="Compare the rows of two tables">
          Choose two tables on the left. Only the rows that differ are transferred, and you get a script that brings the
          first in step. Comparing changes nothing.
        </EmptyState>
      )}
    </TransferPage>
  );
}

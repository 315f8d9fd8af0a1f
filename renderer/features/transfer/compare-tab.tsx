import { Button, Checkbox, Divider, SegmentedControl, TagsInput } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { useTask } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { EmptyState } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { DatabasePicker, useConnection } from '@renderer/workspace/databases';
import { openTab, type TabProps } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { applyRows, compareAllRows, type RowsRequest, type RowsResult } from '@shared/contract/compare-rows';
import { appliedSummary, compareSummary, differenceCount } from '@shared/transfer/summaries';
import { IconArrowsDiff, IconEqual } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { z } from 'zod';
import { Differences } from './differences';
import { Choice, placeOf, TabDatabase, TableSelect, textParam, useForm } from './fields';
import { chosenOf, type RowChoices, tickedCount } from './row-choices';
import { fileNameFor } from './save-path';
import { Failure, Notes, TransferPage } from './transfer-page';

/** The tab's own database is the target, and `other` is the source. */
const Form = z.object({
  table: z.string(),
  other: Choice,
  otherTable: z.string(),
  key: z.array(z.string()),
  whole: z.boolean().optional(),
});

export default function CompareTab({ tab }: TabProps): ReactNode {
  const comparing = useTask(compareAllRows);
  const scripting = useTask(compareAllRows);
  const applying = useTask(applyRows);
  const [choices, setChoices] = useState<RowChoices>(new Map());
  const [allowTriggers, setAllowTriggers] = useState(false);
  const readOnly = useConnection(tab.connectionId)?.readOnly;
  function reset(): void {
    for (const each of [comparing, scripting, applying]) each.reset();
    setChoices(new Map());
  }
  const named = textParam(tab, 'table') ?? '';
  const initial = {
    table: named,
    other: { connectionId: tab.connectionId },
    otherTable: named,
    key: [],
    whole: !named,
  };
  const [form, change] = useForm(tab, Form, initial, reset);
  const { table, otherTable, key, whole } = form;
  const [target, source] = [placeOf(tab), placeOf(form.other)];
  const request: RowsRequest | undefined =
    source && target && (whole || (table && otherTable))
      ? {
          source,
          target,
          table: whole ? undefined : { source: otherTable, target: table, key: key.length > 0 ? key : undefined },
        }
      : undefined;
  const { result } = comparing;
  const busy = [comparing, scripting, applying].find(({ running }) => running);
  const ticked = result?.tables.reduce((sum, each) => sum + tickedCount(choices, each), 0) ?? 0;
  const chosen =
    request && result && ticked > 0 && !busy ? { ...request, chosen: chosenOf(choices, result) } : undefined;
  const subject = whole ? (tab.database ?? '') : table;

  async function compare(): Promise<void> {
    reset();
    if (request) await comparing.run(request);
  }

  async function saveScript(): Promise<void> {
    const suggested = fileNameFor(`${subject}-rows`, 'sql');
    const scriptPath = await pickPath({ mode: 'save', title: 'Save the script', extensions: ['sql'], suggested });
    if (chosen && scriptPath && (await scripting.run({ ...chosen, scriptPath })).ok) notify(`Saved ${scriptPath}`);
  }

  async function openScript(): Promise<void> {
    const outcome = chosen && (await scripting.run(chosen));
    if (!outcome?.ok) return;
    const sql = outcome.value.script;
    if (sql) openTab({ kind: 'query', title: `Bring ${subject} in step`, ...target, params: { sql } });
    else notify('The script is too long for a query tab. Save it instead.');
  }

  async function apply(): Promise<void> {
    const outcome = chosen && (await applying.run({ ...chosen, allowTriggers }));
    if (!outcome?.ok || !request) return;
    notify(appliedSummary(outcome.value));
    setChoices(new Map());
    await comparing.run(request);
  }

  const commands = [
    { id: 'transfer.save-script', title: 'Save script…', disabled: !chosen, run: saveScript },
    { id: 'transfer.open-script', title: 'Open in a query tab', disabled: !chosen, run: openScript },
    {
      id: 'transfer.apply-rows',
      title: `Apply ${countOf(ticked, 'difference')}…`,
      disabled: !chosen || readOnly,
      run: apply,
    },
  ];
  useTabCommands(tab, commands);

  const settings = (
    <>
      <SegmentedControl
        aria-label="What to compare"
        data={['All tables', 'One table']}
        value={whole ? 'All tables' : 'One table'}
        onChange={(value) => change({ whole: value === 'All tables' })}
      />
      <DatabasePicker labelled name="Source" value={form.other} onChange={(choice) => change({ other: choice })} />
      {!whole && (
        <TableSelect
          label="Source table"
          place={form.other}
          value={otherTable}
          onChange={(name) => change({ otherTable: name, table: table || name })}
        />
      )}
      <Divider my={4} />
      <TabDatabase tab={tab} name="Target" onMove={reset} />
      {!whole && (
        <TableSelect
          label="Target table"
          place={tab}
          value={table}
          onChange={(name) => change({ table: name, otherTable: otherTable || name })}
        />
      )}
      <Divider my={4} />
      {!whole && (
        <TagsInput
          label="Key columns"
          placeholder={key.length === 0 ? 'The primary key' : undefined}
          value={key}
          onChange={(next) => change({ key: next })}
        />
      )}
      <Checkbox
        label="Let triggers make their own changes"
        description="Otherwise nothing is applied if a trigger changes more than you ticked."
        checked={allowTriggers}
        onChange={(event) => setAllowTriggers(event.target.checked)}
      />
    </>
  );

  return (
    <TransferPage<RowsResult>
      tab={tab}
      task={{ ...comparing, running: busy !== undefined, progress: busy?.progress, cancel: () => busy?.cancel() }}
      verb="Compare"
      missing={!request && (whole ? 'Choose two databases.' : 'Choose two tables.')}
      start={compare}
      summary={compareSummary}
      settings={settings}
      messages={
        <>
          <Failure error={applying.error ?? scripting.error} />
          <Notes notes={applying.result?.notes.filter((note) => !result?.notes.includes(note)) ?? []} />
        </>
      }
    >
      {result && differenceCount(result) > 0 ? (
        <Differences
          result={result}
          choices={choices}
          onChoose={setChoices}
          actions={commands.map(({ id, title, disabled, run }) => (
            <Button
              key={id}
              variant={run === apply ? 'filled' : 'default'}
              disabled={disabled}
              onClick={() => attempt(run)}
            >
              {title}
            </Button>
          ))}
        />
      ) : result ? (
        <EmptyState icon={IconEqual} title="The tables are in step">
          There is nothing to change in the {countOf(result.tables.length, 'table')} that both sides have.
        </EmptyState>
      ) : (
        <EmptyState icon={IconArrowsDiff} title="Compare the rows of two databases or tables">
          Choose a source and a target on the left. You can then tick the differences that the target is to take.
          Comparing changes nothing.
        </EmptyState>
      )}
    </TransferPage>
  );
}

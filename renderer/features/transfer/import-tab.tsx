import { Anchor, Button, Center, Group, SegmentedControl, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { useTask } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { confirmSql } from '@renderer/ui/dialogs';
import { pickPath } from '@renderer/ui/fields';
import { EmptyState, IconButton, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { openTab, type TabProps } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { importRows, inspectImport } from '@shared/contract/transfer';
import { FILE_FORMATS } from '@shared/transfer/file-formats';
import { importSummary } from '@shared/transfer/summaries';
import { IconFileImport, IconRefresh } from '@tabler/icons-react';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { placeOf, textParam, useForm } from './fields';
import { FieldTargets, NewColumns } from './import-columns';
import { draftImport, type FieldEdit, ImportForm } from './import-draft';
import { FileProblem } from './import-reading';
import { ImportRows } from './import-rows';
import { IMPORT_FILE_REQUEST, ImportSettings, withFile } from './import-settings';
import { mayWrite } from './save-path';
import { Notes, ProgressLine, TransferPage } from './transfer-page';

const BLANK = {
  path: '',
  reading: {},
  newName: '',
  duplicates: 'error' as const,
  keepGoing: false,
  rejectsPath: '',
  edits: [],
};
const TYPING_MS = 300;

export default function ImportTab({ tab }: TabProps): ReactNode {
  const task = useTask(importRows);
  const inspect = useTask(inspectImport);
  const named = textParam(tab, 'table') ?? '';
  const [form, change] = useForm(tab, ImportForm, { ...BLANK, table: named, create: !named }, task.reset);
  const [view, setView] = useState('Columns');
  const place = placeOf(tab);
  const table = form.create ? form.newName.trim() : form.table;
  const file = { path: form.path, ...form.reading };
  const asked =
    form.path && JSON.stringify({ file, into: place && table && !form.create ? { ...place, table } : undefined });
  const { run: runInspection, reset: resetInspection, result: inspection } = inspect;
  useEffect(() => {
    resetInspection();
    const timer = setTimeout(() => asked && runInspection(JSON.parse(asked)), TYPING_MS);
    return () => clearTimeout(timer);
  }, [asked, runInspection, resetInspection]);
  const draft = useMemo(() => inspection && draftImport(inspection, form), [inspection, form]);
  const plan = draft?.plan;

  async function chooseFile(): Promise<void> {
    const path = await pickPath(IMPORT_FILE_REQUEST);
    if (path) change(withFile(form, path));
  }
  const readAgain = (): unknown => runInspection(JSON.parse(asked));
  useTabCommands(tab, [
    { id: 'transfer.choose-file', title: 'Choose the file to import…', disabled: task.running, run: chooseFile },
    { id: 'transfer.read-again', title: 'Read the file again', disabled: !asked, run: readAgain },
  ]);

  async function start(): Promise<void> {
    if (!place || !plan) return;
    const rejectsPath = form.keepGoing ? form.rejectsPath : undefined;
    if (!(await confirmSql({ title: `Import into ${table}?`, sql: plan.sql, confirmLabel: 'Import' }))) return;
    if (rejectsPath && !(await mayWrite(rejectsPath))) return;
    await task.run({
      ...place,
      table,
      file,
      create: plan.create,
      mapping: plan.mapping,
      duplicates: form.duplicates,
      rejectsPath,
    });
  }

  function edit(field: string, changes: FieldEdit): void {
    const edits = new Map(form.edits);
    change({ edits: [...edits.set(field, { ...edits.get(field), ...changes })] });
  }

  function content(): ReactNode {
    if (!inspection || !draft) {
      if (asked && !inspect.error) {
        return (
          <Center flex={1}>
            <Group w={300}>
              <ProgressLine progress={inspect.progress} />
            </Group>
          </Center>
        );
      }
      const actions = (
        <Button variant="default" onClick={() => attempt(chooseFile)}>
          Choose file…
        </Button>
      );
      return (
        <EmptyState icon={IconFileImport} title="Import rows from a file" actions={actions}>
          CSV, TSV, JSON, JSON Lines or Excel. You review the columns and the SQL before anything changes.
        </EmptyState>
      );
    }
    const Columns = form.create ? NewColumns : FieldTargets;
    const facts = [
      FILE_FORMATS[inspection.format].label,
      inspection.encoding?.toUpperCase(),
      countOf(inspection.rows, 'row'),
    ];
    const end = (
      <>
        <Text c="dimmed">{facts.filter(Boolean).join(' · ')}</Text>
        <IconButton label="Read the file again" icon={IconRefresh} onClick={readAgain} />
      </>
    );
    return (
      <>
        <Toolbar end={end}>
          <SegmentedControl aria-label="View" data={['Columns', 'Rows', 'SQL']} value={view} onChange={setView} />
        </Toolbar>
        {view === 'Columns' ? (
          <Columns inspection={inspection} fields={draft.fields} onEdit={edit} />
        ) : !plan ? (
          <EmptyState title="Nothing to show yet">Choose the table and settle its columns first.</EmptyState>
        ) : view === 'Rows' ? (
          <ImportRows inspection={inspection} mapped={plan.mapped} />
        ) : (
          <CodeView code={plan.sql} fill wrap />
        )}
      </>
    );
  }

  const mixed = form.create ? (inspection?.fields.flatMap((field) => field.mixed ?? []) ?? []) : [];
  const problem = inspect.error ?? draft?.problem;
  const needs: [unmet: unknown, step: string][] = [
    [!form.path, 'Choose a file.'],
    [!place, 'Choose a database.'],
    [!table, form.create ? 'Name the table.' : 'Choose a table.'],
    [problem, 'Settle the problem first.'],
    [!plan, 'Reading the file…'],
    [form.keepGoing && !form.rejectsPath, 'Choose a file for bad rows.'],
  ];
  return (
    <TransferPage
      tab={tab}
      writesTo={tab.connectionId}
      task={task}
      verb="Import"
      missing={needs.find(([unmet]) => unmet)?.[1]}
      start={start}
      summary={(result) => (
        <>
          {importSummary(result, table)} {result.rejected > 0 && `Their lines and reasons are in ${form.rejectsPath}. `}
          <Anchor
            component="button"
            underline="always"
            onClick={() => openTab({ kind: 'table', title: table, key: table, ...place, params: { table } })}
          >
            Open the table
          </Anchor>
        </>
      )}
      settings={<ImportSettings tab={tab} form={form} change={change} found={inspection} />}
      messages={
        <>
          <FileProblem error={problem} onChange={(changes) => change({ reading: { ...form.reading, ...changes } })} />
          {!task.result && <Notes notes={[...(inspection?.notes ?? []), ...mixed]} />}
        </>
      }
    >
      {content()}
    </TransferPage>
  );
}

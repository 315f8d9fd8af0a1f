import { Button, Checkbox, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { useTask } from '@renderer/host';
import { ExportMenu } from '@renderer/panels/documents';
import { confirm } from '@renderer/ui/dialogs';
import { TextField } from '@renderer/ui/fields';
import { ErrorAlert, Split, Toolbar } from '@renderer/ui/layout';
import { keyed, useTabCommands } from '@renderer/workspace/commands';
import { DatabasePicker, useConnection } from '@renderer/workspace/databases';
import { type TabProps, updateTab, useTabState } from '@renderer/workspace/tabs';
import { isDeepEqual } from '@shared/base/deep-equal';
import { type RunRequest, runReport } from '@shared/contract/reports';
import {
  type Answer,
  parametersOf,
  queriesOf,
  type Report,
  type ReportRun,
  Section,
  sectionName,
} from '@shared/reports/report';
import { IconPlayerPlay, IconPlus } from '@tabler/icons-react';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { z } from 'zod';
import { reportExports } from './exports';
import { ParameterBar } from './parameter-bar';
import classes from './reports.module.css';
import { SectionCard } from './section-card';
import { SectionEditor } from './section-editor';
import { tidied, useReport } from './use-report';

export default function ReportTab({ tab }: TabProps): ReactNode {
  const { connectionId = '', database } = tab;
  const [edited, setEdited] = useTabState(
    tab,
    'edited',
    z.int().nullable(),
    tab.params.saved || tab.params.report ? null : 0,
  );
  const { report, setReport, unsaved, save } = useReport(tab, (added) => {
    setEdited(added.sections.length - 1);
    void run(added);
  });
  const { sections } = report;
  const task = useTask(runReport);
  const [last, setLast] = useState<{ request: RunRequest; run: ReportRun }>();
  // The order of the sections does not call for a new run.
  const requestOf = (each: Report): RunRequest => ({
    connectionId,
    database,
    queries: queriesOf(each).sort(),
    parameters: parametersOf(each),
  });
  const request = requestOf(report);
  const isCurrent =
    last?.request.connectionId === connectionId &&
    last.request.database === database &&
    request.queries.every((sql) => last.request.queries.includes(sql)) &&
    request.parameters.every((wanted) => last.request.parameters.some((used) => isDeepEqual(used, wanted)));

  async function run(which = report): Promise<ReportRun | undefined> {
    const sent = requestOf(which);
    const outcome = await task.run(sent);
    if (outcome.ok) setLast({ request: sent, run: outcome.value });
    return outcome.ok ? outcome.value : undefined;
  }
  // A report that was just chosen from the list runs at once. One from a file or from the last launch waits.
  const [hasOpened, setOpened] = useTabState(tab, 'opened', z.boolean(), false);
  const production = useConnection(connectionId)?.production;
  const open = useEffectEvent(() => {
    if (!hasOpened && tab.params.saved && !production) void run();
    setOpened(true);
  });
  useEffect(() => open(), []);

  function splice(index: number, count: number, added: Section[], editing: number | null): void {
    setReport((now) => ({ ...now, sections: now.sections.toSpliced(index, count, ...added) }));
    setEdited(editing);
  }
  function move(index: number, by: number): void {
    const first = Math.min(index, index + by);
    const editing = edited === index ? index + by : edited === index + by ? index : edited;
    splice(first, 2, sections.slice(first, first + 2).reverse(), editing);
  }
  async function remove(section: Section, index: number): Promise<void> {
    const question = {
      title: `Remove ${sectionName(section, index)}?`,
      detail: section.sql || undefined,
      confirmLabel: 'Remove',
    };
    if ((section.sql.trim() || section.text.trim()) && !(await confirm(question))) return;
    splice(index, 1, [], edited === null || edited === index ? null : edited - Number(edited > index));
  }
  const add = (): void => splice(sections.length, 0, [Section.parse({})], sections.length);
  const answerOf = ({ sql }: Section): Answer | undefined => last?.run.answers.find((answer) => answer.sql === sql);

  const exports = reportExports(tidied(report), async () => (isCurrent ? last.run : run()));
  useTabCommands(tab, [
    {
      ...keyed('report.run'),
      icon: IconPlayerPlay,
      disabled: !connectionId,
      run: () => run(),
    },
    { id: 'report.stop', title: 'Stop the report', disabled: !task.running, run: task.cancel },
    { ...keyed('report.save'), run: save },
    { id: 'report.add', title: 'Add a section', icon: IconPlus, run: add },
    ...exports,
  ]);

  const section = edited === null ? undefined : sections[edited];
  const answer = section && answerOf(section);
  const editor = section && edited !== null && (
    <SectionEditor
      key={edited}
      tab={tab}
      section={section}
      columns={answer && 'columns' in answer ? answer.columns : undefined}
      onChange={(changes) =>
        setReport((now) => ({
          ...now,
          sections: now.sections.map((each, index) => (index === edited ? { ...each, ...changes } : each)),
        }))
      }
      onClose={() => setEdited(null)}
    />
  );
  const page = (
    <div className={classes.page}>
      {task.error && <ErrorAlert error={task.error} />}
      {last && (
        <Text size="xs" c="dimmed" role="status">
          Run {last.run.database && `on ${last.run.database} `}at {last.run.at}.{' '}
          {!isCurrent && <b>The report has changed since. Run it again.</b>}
        </Text>
      )}
      {sections.map((each, index) => (
        <SectionCard
          key={index}
          section={each}
          index={index}
          isLast={index === sections.length - 1}
          edited={index === edited}
          answer={answerOf(each)}
          running={task.running}
          onEdit={() => setEdited(index === edited ? null : index)}
          onMove={(by) => move(index, by)}
          onDuplicate={() => splice(index + 1, 0, [each], index + 1)}
          onRemove={() => attempt(() => remove(each, index))}
        />
      ))}
      <div>
        <Button variant="default" leftSection={<IconPlus size={14} />} onClick={add}>
          Add a section
        </Button>
      </div>
    </div>
  );
  const end = (
    <>
      <Checkbox
        label="Landscape"
        mr="xs"
        checked={report.landscape}
        onChange={({ target }) => setReport({ ...report, landscape: target.checked })}
      />
      <Button variant="default" disabled={!unsaved} onClick={() => attempt(save)}>
        Save
      </Button>
      <ExportMenu commands={exports} />
    </>
  );
  return (
    <>
      <Toolbar end={end}>
        <Button
          w={76}
          color={task.running ? 'red' : undefined}
          disabled={!connectionId}
          onClick={() => (task.running ? task.cancel() : void run())}
        >
          {task.running ? 'Stop' : 'Run'}
        </Button>
        <TextField
          aria-label="Title"
          placeholder="Title"
          w={220}
          value={report.title}
          onChange={(title) => setReport({ ...report, title })}
        />
        <DatabasePicker value={tab} onChange={(place) => updateTab(tab.id, place)} />
      </Toolbar>
      <ParameterBar
        parameters={request.parameters}
        onChange={(changed) =>
          setReport({
            ...report,
            parameters: [...report.parameters.filter(({ name }) => name !== changed.name), changed],
          })
        }
        onRun={() => void run()}
      />
      <Split name="report" first={page} second={editor || null} secondSize={400} />
    </>
  );
}

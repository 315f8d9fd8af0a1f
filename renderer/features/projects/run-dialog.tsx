import { SimpleGrid, Stack, Text } from '@mantine/core';
import { useTask } from '@renderer/host';
import {
  RunReview,
  tryTo,
  UnsavedNotice,
  useOnlineChoice,
  useRowCheck,
  useRowGate,
  useUnsaved,
} from '@renderer/panels/changes';
import { useSafetyNet, useTablesAtRisk } from '@renderer/panels/safety-net';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import { silentChangeNote } from '@shared/codegen/migrations/row-findings';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { OnlineRequest } from '@shared/contract/online';
import { runMigrations } from '@shared/contract/projects';
import { renameDoubts } from '@shared/projects/likely-renames';
import type { ProjectInfo, RunCommand, StepReport } from '@shared/projects/model';
import { stepScript } from '@shared/projects/script';
import { describeProblem, lossesIn, ownSeederOffer } from '@shared/projects/wording';
import { type ReactNode, useCallback, useEffect, useMemo } from 'react';
import { fileName } from './project-context';
import classes from './projects.module.css';
import { ProblemAlert, Remarks } from './remarks';

interface RunPreview {
  project: ProjectInfo;
  target: DatabaseRef;
  serverName: string;
  /** Where each further database group is. */
  groups?: Record<string, DatabaseRef>;
  command: RunCommand;
  openOwnRunner(): void;
}

export interface Agreement {
  /** The steps, as `direction id`. */
  expected: string[];
  online?: OnlineRequest;
}

function summaryOf(steps: StepReport[], { command, target, serverName, groups = {} }: RunPreview): string {
  const count = (direction: string): number =>
    steps.filter((step) => step.direction === direction && !step.seeder).length;
  const seeder = steps.find((step) => step.seeder);
  const place = `${target.database} on ${serverName}`;
  if (steps.length === 0) return `No migration would run in ${place}.`;
  if (command.action === 'record')
    return `${fileName(steps[0]?.id ?? '')} is marked as applied in ${place}. None of its SQL is run.`;
  const parts = [
    count('down') > 0 && `rolls back ${countOf(count('down'), 'migration')}`,
    count('up') > 0 && `runs ${countOf(count('up'), 'migration')}`,
    seeder && `runs the seeder ${seeder.name}`,
  ];
  return [
    `This ${parts.filter(Boolean).join(' and then ')} in ${place}.`,
    ...Object.entries(groups).map(
      ([name, { database }]) => `Any file of the group ${name} works on ${database} instead.`,
    ),
    ...(count('down') > 0 && steps.some((step) => lossesIn(step).length > 0)
      ? ['Data in what is dropped cannot be brought back without a copy.']
      : []),
  ].join(' ');
}

function RunForm({ preview, close }: { preview: RunPreview; close: CloseDialog<Agreement> }): ReactNode {
  const { project, target, command, openOwnRunner } = preview;
  const { dir } = project;
  const { run, result, error, progress } = useTask(runMigrations);
  const dryRun = useCallback(() => void run({ dir, target, command, mode: 'dry-run' }), [run, dir, target, command]);
  useEffect(dryRun, [dryRun]);
  const plan = result?.plan;
  const doubts = useMemo(() => (plan && tryTo(() => renameDoubts(plan)).value) || [], [plan]);

  const steps = result?.steps ?? [];
  const runnable = steps.filter(({ outcome }) => outcome === 'done');
  const failure = steps.find((step) => step.failure);
  const { problem, seeder } = steps.find(({ outcome }) => outcome === 'blocked') ?? {};
  const remarks = (list: 'warnings' | 'uncertain'): string[] =>
    steps.flatMap((step) => step[list].map((remark) => `${step.name}: ${remark}`));
  const script = runnable
    .map((step) => `-- ${step.seeder ? 'seed' : step.direction}: ${fileName(step.id)}\n${stepScript(step)}`)
    .join('\n');
  const goesDown = runnable.some(({ direction }) => direction === 'down');
  const hasWork = runnable.length > 0 || result?.lowersVersion;
  const unsaved = useUnsaved(target);
  const waitsForSave = goesDown && unsaved?.dir === dir && unsaved.unsaved.length > 0;
  const rows = useRowGate(useRowCheck(undefined, target, result?.narrowings), {
    needed: command.action !== 'record' && (result?.narrowings?.length ?? 0) > 0,
    target,
    steps: runnable,
    verb: 'Run',
    cutNote: silentChangeNote(project.format),
  });
  const {
    online,
    view: onlineView,
    blocked: notOnline,
  } = useOnlineChoice(
    command.action === 'record' ? undefined : target,
    runnable.flatMap(({ statements }) => statements),
  );
  const places = command.action === 'record' ? [] : [target, ...Object.values(preview.groups ?? {})];
  const net = useSafetyNet(useTablesAtRisk(places, result?.steps), 'migrate');
  async function agree(): Promise<void> {
    if ((await rows.passes()) && (await net.passes()))
      close({ expected: steps.map(({ direction, id }) => `${direction} ${id}`), online });
  }

  return (
    <DialogForm
      submitLabel={
        command.action === 'record'
          ? 'Mark as applied'
          : runnable.length > 0 && problem
            ? `Run the first ${runnable.length}`
            : 'Run'
      }
      danger={goesDown || runnable.some((step) => lossesIn(step).length > 0)}
      focus="cancel"
      disabled={!hasWork || failure !== undefined || waitsForSave || rows.blocked || notOnline}
      onSubmit={agree}
      onCancel={close}
    >
      <ErrorAlert error={error} />
      {!result && !error && (
        <Loading label={progress ? `Previewing ${fileName(progress.id)}…` : 'Reading the migrations…'} />
      )}
      {result && <Text>{summaryOf(runnable, preview)}</Text>}
      <UnsavedNotice target={target} onSaved={dryRun} />
      {waitsForSave && (
        <Text fw={500}>
          Save or leave out those changes first. The files know nothing of them, so rolling back could remove them or
          what they build on.
        </Text>
      )}
      <Remarks lines={[...(result?.warnings ?? []), ...remarks('warnings'), ...doubts]} />
      {problem && seeder && (
        <Remarks
          lines={[describeProblem(problem), ...(problem.needsPhp ? [ownSeederOffer(project, command.seed)] : [])]}
        />
      )}
      {problem && !seeder && (
        <ProblemAlert
          problem={problem}
          onOwnRunner={() => {
            close();
            openOwnRunner();
          }}
        />
      )}
      {failure && <ErrorAlert title={`${fileName(failure.id)} would fail`} error={failure.failure?.error} />}
      {result && runnable.length > 0 && command.action !== 'record' && (
        <SimpleGrid cols={runnable.some(({ changes }) => changes?.length) ? 2 : 1}>
          <Stack gap="xs" mah="50vh" className={classes.runReview} tabIndex={0}>
            {rows.view}
            <RunReview report={result} target={target} project={project} />
          </Stack>
          <CodeView code={script} label="The SQL that would run" maxHeight="50vh" wrap />
        </SimpleGrid>
      )}
      <Remarks quiet lines={remarks('uncertain')} />
      {net.view}
      {onlineView}
    </DialogForm>
  );
}

/** Shows a dry run. Resolves to the steps that the user agreed to. */
export function previewRun(title: string, preview: RunPreview): Promise<Agreement | undefined> {
  return openDialog<Agreement>({ title, size: 1120 }, (close) => <RunForm preview={preview} close={close} />);
}

import { Alert, Button, Group, Progress, Stack, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, invalidate } from '@renderer/host';
import { AlreadyApplied, markAsApplied, OnlineProgressBar, UnsavedNotice } from '@renderer/panels/changes';
import { CodeView } from '@renderer/ui/code';
import { confirmSql } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { leavesOutcomeUnknown } from '@shared/base/error';
import {
  clearLock,
  dismissUnfinished,
  type ProjectStatus,
  projectStatus,
  type RunProgress,
  type RunReport,
  type UnfinishedStep,
} from '@shared/contract/projects';
import { stepScript, writesAmong } from '@shared/projects/script';
import { describeFailure, howToGoOn, howToSeedAgain, soundsAlreadyDone } from '@shared/projects/wording';
import { quoteId } from '@shared/sql/quote';
import { IconAlertTriangle, IconCircleX, IconLock } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { fileName, type ProjectContext } from './project-context';
import classes from './projects.module.css';
import { ProblemAlert, Remarks } from './remarks';
import type { Runner } from './use-run';

export function ProgressBar({
  progress,
  idle,
  onStop,
}: {
  progress?: RunProgress;
  idle: string;
  onStop(): void;
}): ReactNode {
  return (
    <Group gap="sm" wrap="nowrap" role="status" w="100%">
      <Stack gap={3} flex={1} miw={0}>
        <Text fw={500} truncate>
          {progress
            ? `${progress.done + 1} of ${progress.total}: ${progress.direction} ${fileName(progress.id)}`
            : idle}
        </Text>
        <Progress aria-label="Progress" size="sm" value={progress ? (100 * progress.done) / progress.total : 0} />
        {progress?.online && <OnlineProgressBar progress={progress.online} />}
        {progress?.statement && (
          <Text c="dimmed" size="xs" ff="monospace" truncate>
            {progress.statement}
          </Text>
        )}
      </Stack>
      <Button variant="default" onClick={onStop}>
        Stop
      </Button>
    </Group>
  );
}

function failureIn(report: RunReport | undefined): UnfinishedStep | undefined {
  const step = report?.steps.find(({ failure }) => failure);
  return (
    step && {
      id: step.id,
      direction: step.direction,
      seeder: step.seeder,
      ran: step.statements,
      statement: step.failure?.statement,
      error: [describeFailure(step), step.failure?.error.hint].filter(Boolean).join(' '),
    }
  );
}

function Unfinished({
  step,
  context,
  onDismiss,
}: {
  step: UnfinishedStep;
  context: ProjectContext;
  onDismiss(): void;
}): ReactNode {
  const { id, direction, statement, error, seeder } = step;
  const ran = writesAmong(step.ran);
  const unknown = error === undefined || leavesOutcomeUnknown(error);
  const tookEffect = ran.length > 0 || unknown;
  const script = [
    statement &&
      `-- ${unknown ? 'Under way, and may have taken effect' : 'Stopped at'}:\n${stepScript({ statements: [statement] })}`,
    ran.length > 0 && `-- Took effect:\n${stepScript({ statements: ran })}`,
  ]
    .filter(Boolean)
    .join('');
  const { project, target } = context;
  const advice = (
    <Group gap="xs" wrap="nowrap">
      <Text flex={1}>{seeder ? howToSeedAgain(tookEffect) : howToGoOn(direction, tookEffect)}</Text>
      {direction === 'up' && tookEffect && !seeder && (
        <Button
          variant="default"
          flex="none"
          disabled={!context.canRun}
          onClick={() => context.start('Mark as applied', { action: 'record', file: id })}
        >
          Mark as applied…
        </Button>
      )}
    </Group>
  );
  return (
    <Alert
      color="red"
      icon={<IconCircleX size={18} />}
      title={`${fileName(id)} ${error === undefined ? 'was interrupted' : 'failed'}${seeder ? '' : ` going ${direction}`}`}
      withCloseButton
      closeButtonLabel="Dismiss"
      onClose={onDismiss}
    >
      <Stack gap="xs">
        <Text>
          {error?.replace(`${id}, l`, 'L').replace(`${id}: `, '') ?? 'Tablesmith ended while this file was running.'}
        </Text>
        {script && <CodeView code={script.trimEnd()} label="What took effect" maxHeight={130} wrap />}
        {target && direction === 'up' && !seeder && soundsAlreadyDone(error) ? (
          <AlreadyApplied
            dir={project.dir}
            target={target}
            id={id}
            otherwise={advice}
            onMark={() => markAsApplied(project.dir, target, id).then(onDismiss)}
          />
        ) : (
          advice
        )}
      </Stack>
    </Alert>
  );
}

/** What stands between the toolbar and the views: progress, failures and warnings. */
export function Notices({
  context,
  status,
  error,
  runner,
}: {
  context: ProjectContext;
  status?: ProjectStatus;
  error: unknown;
  runner: Runner;
}): ReactNode {
  const { tab, project, target } = context;
  const { dir } = project;
  const { result } = runner;
  const unfinished = runner.running ? undefined : (failureIn(result) ?? status?.unfinished);
  const blocked = result?.steps.find(({ outcome }) => outcome === 'blocked');
  const stillBlocked = status?.entries.some(
    ({ id, problem, state }) =>
      id === blocked?.id && problem && (state === 'applied') === (blocked.direction === 'down'),
  );
  const standing = [...project.notes, ...(status?.warnings ?? [])];
  const fromRun = [
    ...(result?.steps.length === 0 ? result.warnings : []),
    ...(result?.steps ?? []).flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`)),
  ];
  const printed = result?.steps.flatMap(({ name, output }) =>
    output.trim() ? [`${name} printed: ${output.trim().slice(0, 500)}`] : [],
  );

  async function dismiss(): Promise<void> {
    runner.reset();
    if (target) await call(dismissUnfinished, { dir, target });
    await invalidate(projectStatus);
  }

  async function unlock(): Promise<void> {
    await confirmSql({
      title: "Clear CodeIgniter's lock?",
      message: 'Do this only if no run is under way anywhere.',
      sql: `DELETE FROM ${quoteId(`${project.prefix}${project.historyTable}_lock`)} WHERE lock_name = 'migration_process';`,
      confirmLabel: 'Clear lock',
      danger: true,
      run: async () => target && call(clearLock, { dir, target }),
    });
    await invalidate(projectStatus);
  }

  const locked = status?.locked && !runner.running;
  useTabCommands(tab, [{ id: 'project.unlock', title: 'Clear lock…', icon: IconLock, disabled: !locked, run: unlock }]);

  return (
    <div className={classes.notices}>
      {runner.running && <ProgressBar progress={runner.progress} idle="Starting…" onStop={runner.cancel} />}
      <ErrorAlert error={error} onRetry={() => invalidate(projectStatus)} />
      <ErrorAlert error={runner.error} withCloseButton closeButtonLabel="Dismiss" onClose={runner.reset} />
      {unfinished && <Unfinished step={unfinished} context={context} onDismiss={() => attempt(dismiss)} />}
      {blocked?.problem && stillBlocked && (
        <ProblemAlert problem={blocked.problem} onOwnRunner={context.openOwnRunner} />
      )}
      {locked && (
        <Alert color="yellow" icon={<IconLock size={18} />}>
          <Group gap="xs" wrap="nowrap">
            <Text flex={1}>
              CodeIgniter's lock row is present. A run is under way, or one ended without clearing it.
            </Text>
            <Button variant="default" size="compact-sm" onClick={() => attempt(unlock)}>
              Clear lock…
            </Button>
          </Group>
        </Alert>
      )}
      {status?.partWay && !runner.running && (
        <Alert color="yellow" icon={<IconAlertTriangle size={18} />}>
          <Group gap="xs" wrap="nowrap">
            <Text flex={1}>{status.partWay}</Text>
            <Button
              variant="default"
              size="compact-sm"
              onClick={() => context.start('Catch up', { action: 'up', all: true, catchUp: true })}
            >
              Catch up…
            </Button>
          </Group>
        </Alert>
      )}
      {target && <UnsavedNotice target={target} />}
      <Remarks lines={fromRun} onClose={runner.reset} />
      <Remarks quiet lines={printed ?? []} onClose={runner.reset} />
      <Remarks lines={standing} />
      {!target && <Remarks quiet lines={['Choose a database above to see what is applied and to run migrations.']} />}
    </div>
  );
}

import { Button, Group, Stack, Text } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { baseName } from '@renderer/base/path-names';
import { call } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { ErrorAlert } from '@renderer/ui/layout';
import { AppError } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import { type RunReport, runMigrations } from '@shared/contract/projects';
import type { StepReport } from '@shared/projects/model';
import { stepScript, writesAmong } from '@shared/projects/script';
import { describeFailure, describeProblem, howToGoOn, soundsAlreadyDone } from '@shared/projects/wording';
import type { ReactNode } from 'react';
import { AlreadyApplied } from './already-applied';
import { showProject } from './project-link-menu';

export function stoppedAt(report: RunReport | undefined): StepReport | undefined {
  return report?.steps.find(({ outcome }) => outcome !== 'done');
}

export function whyStopped(step: StepReport): AppError {
  const message = step.problem
    ? describeProblem(step.problem)
    : step.failure
      ? describeFailure(step)
      : 'The run was stopped.';
  return new AppError('cannot-migrate', message, { hint: step.failure?.error.hint });
}

export async function markAsApplied(dir: string, target: DatabaseRef, id: string): Promise<void> {
  const stop = stoppedAt(
    await call(runMigrations, { dir, target, command: { action: 'record', file: id }, mode: 'run' }),
  );
  if (stop) throw whyStopped(stop);
  notify(`Marked ${baseName(id)} as applied.`);
}

interface RunStoppedProps {
  report: RunReport;
  project: { dir: string; name: string };
  target: DatabaseRef;
  /** What became of the user's own change. */
  children: ReactNode;
  close(): void;
}

/** A run that a dialog started and that did not get to its end. */
export function RunStopped({ report, project, target, children, close }: RunStoppedProps): ReactNode {
  const step = stoppedAt(report);
  if (!step) return null;
  const ran = writesAmong(step.statements);
  const done = report.steps.filter(({ outcome }) => outcome === 'done').map(({ id }) => baseName(id));
  const advice = <Text>{howToGoOn('up', ran.length > 0)}</Text>;
  return (
    <Stack gap="sm">
      <ErrorAlert title={`${baseName(step.id)} did not go through`} error={whyStopped(step)} />
      {done.length > 0 && <Text>Recorded as applied before it: {done.join(', ')}.</Text>}
      {ran.length > 0 && (
        <CodeView
          code={`-- Took effect:\n${stepScript({ statements: ran })}`.trimEnd()}
          label="What took effect"
          maxHeight={160}
          wrap
        />
      )}
      {soundsAlreadyDone(step.failure?.error.message) ? (
        <AlreadyApplied
          dir={project.dir}
          target={target}
          id={step.id}
          otherwise={advice}
          onMark={() => markAsApplied(project.dir, target, step.id).then(close)}
        />
      ) : (
        advice
      )}
      <Text>{children}</Text>
      <Group gap="xs" justify="flex-end">
        <Button
          variant="default"
          onClick={() => {
            close();
            showProject(project, target);
          }}
        >
          Open the project
        </Button>
        <Button variant="default" autoFocus onClick={() => close()}>
          Done
        </Button>
      </Group>
    </Stack>
  );
}

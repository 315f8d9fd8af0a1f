import { Alert, Stack, Text } from '@mantine/core';
import type { Task } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { ErrorAlert } from '@renderer/ui/layout';
import { leavesOutcomeUnknown } from '@shared/base/error';
import type { FleetProgress, FleetResult } from '@shared/contract/fleet';
import { fleetLabel } from '@shared/projects/fleet';
import { stepScript, writesAmong } from '@shared/projects/script';
import { describeFailure, describeProblem, howToGoOn } from '@shared/projects/wording';
import { IconCircleX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { ProgressBar } from './notices';
import classes from './projects.module.css';
import { Remarks } from './remarks';

function Stopped({ result }: { result: FleetResult }): ReactNode {
  const step = result.steps.find(({ failure, problem }) => failure ?? problem);
  const error = result.error ?? step?.failure?.error;
  const why = step?.failure ? describeFailure(step) : step?.problem && describeProblem(step.problem);
  const ran = writesAmong(step?.statements ?? []);
  return (
    <Alert color="red" icon={<IconCircleX size={18} />} title={`The run stopped on ${fleetLabel(result)}`}>
      <Stack gap={4}>
        <Text>
          {why ?? error?.message ?? 'It was cancelled.'} {error?.hint}
        </Text>
        {ran.length > 0 && (
          <CodeView
            code={`-- Took effect:\n${stepScript({ statements: ran }).trimEnd()}`}
            label="What took effect"
            maxHeight={90}
            wrap
          />
        )}
        <Text>
          {step?.failure && howToGoOn(step.direction, ran.length > 0 || leavesOutcomeUnknown(error?.message ?? ''))} To
          go on without this database, untick it.
        </Text>
      </Stack>
    </Alert>
  );
}

interface FleetNoticesProps {
  task: Omit<Task<never, FleetResult[], FleetProgress>, 'run'>;
  warnings: string[];
}

export function FleetNotices({ task, warnings }: FleetNoticesProps): ReactNode {
  const { running, progress, result = [] } = task;
  const failed = result.find(({ outcome }) => outcome === 'failed');
  const fromRun = result.flatMap((each) =>
    each.steps.flatMap((step) => step.warnings.map((warning) => `${fleetLabel(each)}, ${step.name}: ${warning}`)),
  );
  return (
    <div className={classes.notices}>
      {running && progress && (
        <Text fw={600}>
          Database {progress.done + 1} of {progress.total}: {progress.label}
        </Text>
      )}
      {running && (
        <ProgressBar
          progress={progress?.step}
          idle={progress?.checking ? 'Checking its rows…' : 'Starting…'}
          onStop={task.cancel}
        />
      )}
      <ErrorAlert error={task.error} withCloseButton closeButtonLabel="Dismiss" onClose={task.reset} />
      {failed && <Stopped result={failed} />}
      <Remarks lines={[...fromRun, ...warnings]} />
    </div>
  );
}

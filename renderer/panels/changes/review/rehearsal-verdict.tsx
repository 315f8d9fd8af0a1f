import { Alert, Anchor, Button, Checkbox, Group, Loader, Stack, Text } from '@mantine/core';
import { CodeView, SideBySide } from '@renderer/ui/code';
import { openDialog } from '@renderer/ui/dialogs';
import { reservationOf } from '@shared/codegen/migrations/rows-verdict';
import type { Rehearsal, RehearsalStage } from '@shared/contract/changes';
import type { Mismatch } from '@shared/schema/model';
import type { RowFinding } from '@shared/schema/risk';
import { IconAlertTriangle, IconCircleCheck, IconCircleX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { AutoTask } from '../use-auto-task';
import { RowsShown } from './rows-shown';
import { ScratchServerSelect } from './scratch-server-select';

type RehearsalTask = Omit<AutoTask<never, Rehearsal, RehearsalStage>, 'run'>;

const STAGES: Record<RehearsalStage, string> = {
  build: 'Building the starting schema',
  up: 'Running up',
  'compare-up': 'Comparing with the goal',
  down: 'Running down',
  'compare-down': 'Comparing with the start, and trying made-up rows',
};
const MOST_MISMATCHES = 8;

function showMismatch({ object, expected, actual }: Mismatch): void {
  void openDialog({ title: `The ${object.kind} ${object.name} in the rehearsal`, size: 1000 }, () => (
    <SideBySide
      before={expected}
      after={actual}
      beforeLabel="In the expected schema"
      afterLabel="In the scratch database"
    />
  ));
}

function Failure({ rehearsal }: { rehearsal: Rehearsal & { verdict: 'failed' } }): ReactNode {
  const { message, error, statement, mismatches } = rehearsal;
  return (
    <Stack gap={4} align="stretch">
      <Text>{message}</Text>
      {error && !message.includes(error.message) && <Text>{error.message}</Text>}
      {error?.hint && <Text>{error.hint}</Text>}
      {statement && <CodeView code={statement} label="The statement that failed" maxHeight={120} wrap />}
      {mismatches.slice(0, MOST_MISMATCHES).map((mismatch, index) => (
        <Anchor
          key={index}
          component="button"
          type="button"
          ta="left"
          underline="always"
          onClick={() => showMismatch(mismatch)}
        >
          Show how {mismatch.object.name} differs
        </Anchor>
      ))}
    </Stack>
  );
}

function whyNotRehearsed({ result, error, cancelled }: RehearsalTask, otherwise: string): string {
  const reason = result?.verdict === 'not-rehearsed' ? result : error;
  if (reason)
    return [reason.message.replace(/^Not rehearsed[:.] (.)/, (_, first) => first.toUpperCase()), reason.hint]
      .filter(Boolean)
      .join(' ');
  return cancelled ? 'The rehearsal was skipped.' : otherwise;
}

function Verdict({ task, findings, idle }: { task: RehearsalTask; findings?: RowFinding[]; idle: string }): ReactNode {
  const { result } = task;
  if (task.running) {
    return (
      <Alert role="status" color="gray" title="Rehearsing" icon={<Loader size={16} />}>
        <Group justify="space-between" wrap="nowrap">
          <Text>{task.progress ? STAGES[task.progress] : 'Making a scratch database'}…</Text>
          <Button variant="default" size="compact-xs" onClick={task.cancel}>
            Skip
          </Button>
        </Group>
      </Alert>
    );
  }
  if (result?.verdict === 'passed') {
    const reservation = reservationOf(result.rows, findings) ?? (result.weaker && 'on another kind of server');
    const Icon = reservation ? IconAlertTriangle : IconCircleCheck;
    const title = reservation ? `Rehearsal passed ${reservation}` : 'Rehearsal passed';
    return (
      <Alert role="status" color={reservation ? 'yellow' : 'green'} title={title} icon={<Icon size={18} />}>
        <RowsShown schema={result.message} rows={result.rows} findings={findings} />
      </Alert>
    );
  }
  if (result?.verdict === 'failed') {
    return (
      <Alert color="red" title="Rehearsal failed" icon={<IconCircleX size={18} />}>
        <Failure rehearsal={result} />
        {result.rows && <RowsShown rows={result.rows} findings={findings} />}
      </Alert>
    );
  }
  return (
    <Alert role="status" color="yellow" title="Not rehearsed" icon={<IconAlertTriangle size={18} />}>
      <Text>{whyNotRehearsed(task, idle)}</Text>
    </Alert>
  );
}

function ScratchServerChoice({ task }: { task: RehearsalTask }): ReactNode {
  const ended = task.cancelled || task.error || (task.result && task.result.verdict !== 'passed');
  return (
    <Group gap="xs" wrap="nowrap">
      <Text size="xs" c="dimmed" flex="none">
        Rehearse on
      </Text>
      <ScratchServerSelect aria-label="Rehearse on" flex={1} />
      {ended && (
        <Button variant="default" flex="none" onClick={task.again}>
          Rehearse again
        </Button>
      )}
    </Group>
  );
}

interface RehearsalGate {
  view: ReactNode;
  /** The rehearsal failed, and the user has not chosen to go on. */
  blocked: boolean;
  /** Waits for the verdict, and tells whether to go on. */
  passes(): Promise<boolean>;
}

/** The verdict, and the consent that going on after a failed one needs. `idle` says why nothing was started. */
export function useRehearsalGate(
  task: RehearsalTask,
  findings: RowFinding[] | undefined,
  verb: string,
  idle = '',
): RehearsalGate {
  const [overruled, setOverruled] = useState<Rehearsal>();
  const failed = task.result?.verdict === 'failed';
  const accepted = failed && overruled === task.result;
  return {
    blocked: failed && !accepted,
    passes: async () => accepted || (await task.outcome())?.verdict !== 'failed',
    view: (
      <>
        <Verdict task={task} findings={findings} idle={idle} />
        {failed && (
          <Checkbox
            label={`${verb} although the rehearsal failed`}
            checked={accepted}
            onChange={({ target }) => setOverruled(target.checked ? task.result : undefined)}
          />
        )}
        {!idle && <ScratchServerChoice task={task} />}
      </>
    ),
  };
}

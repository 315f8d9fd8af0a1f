import { Alert, Anchor, Group } from '@mantine/core';
import { formatCount } from '@shared/base/format';
import type { DebugRun } from '@shared/contract/debugger';
import type { Condition, Recording } from '@shared/debugger/recording';
import type { ReactNode } from 'react';

function worded({ errno, message }: Condition): string {
  return errno ? `${message} (${errno})` : message;
}

/** How the run ended, where its outcome does not say. */
export function runNotes({ trace, stopped }: DebugRun, { steps, isWhole }: Recording): string[] {
  const point = trace.points[trace.lastPoint ?? -1];
  const place = point ? ` on line ${point.line} of ${trace.programs[point.program]?.name}` : '';
  return [
    stopped && `It was stopped ${stopped}${place}.`,
    !isWhole && `The first ${formatCount(steps.length)} of its ${formatCount(trace.total)} steps were recorded.`,
    !isWhole && !stopped && `Its last step was${place}.`,
    trace.total === 0 && 'No statement of it ran.',
  ].filter((note) => typeof note === 'string');
}

interface StepNoticeProps {
  recording: Recording;
  step: number;
  onGoTo(step: number): void;
}

/** What this step raises or handles, or else the way to the step at which the run failed. */
export function StepNotice({ recording: { steps }, step, onGoTo }: StepNoticeProps): ReactNode {
  const notice = (color: string, text: string, target?: number, link?: string): ReactNode => (
    <Alert color={color} radius={0} py={6} px="sm" flex="none" aria-label="Condition">
      <Group gap="xs">
        {text}
        {target !== undefined && (
          <Anchor component="button" inherit c="inherit" underline="always" onClick={() => onGoTo(target)}>
            {link}
          </Anchor>
        )}
      </Group>
    </Alert>
  );
  const { raised, caught } = steps[step] ?? {};
  if (caught) return notice('yellow', `This handler caught: ${worded(caught)}`, caught.origin, 'Go to its cause');
  if (raised?.handler !== undefined)
    return notice('yellow', `This statement raises: ${worded(raised)}`, raised.handler, 'Go to the handler');
  if (raised) return notice('red', `This statement fails: ${worded(raised)}`);
  const failing = steps.findLastIndex((each) => each.raised && each.raised.handler === undefined);
  const failure = steps[failing];
  if (!failure) return null;
  return notice('red', `The run fails on line ${failure.point.line} of ${failure.program.name}.`, failing, 'Go there');
}

import { Alert, Checkbox, Stack, Text } from '@mantine/core';
import { baseName } from '@renderer/base/path-names';
import { countOf } from '@shared/base/format';
import type { StepReport } from '@shared/projects/model';
import { pendingRule, type Standing } from '@shared/projects/standing';
import { describeFailure, describeProblem, lossesIn } from '@shared/projects/wording';
import type { Plan } from '@shared/schema/model';
import { type ReactNode, useMemo, useState } from 'react';
import { ChangeList } from '../review/change-list';

export interface PendingChoice {
  /** The files that will run first. */
  steps: StepReport[];
  /** Those of their changes that can cut values, if there are any. */
  narrowings?: Plan[];
  blocked: boolean;
  loses: boolean;
  view: ReactNode;
}

function whyNot(step: StepReport): string | undefined {
  return step.problem ? describeProblem(step.problem) : step.failure && describeFailure(step);
}

/** Says what becomes of the project's pending files when a change runs, and lets them be left where that is sound. */
export function usePendingFiles(
  standing: Standing | undefined,
  plan: Plan,
  action: 'apply' | 'migrate',
): PendingChoice {
  const [chosen, choose] = useState<boolean>();
  const rule = useMemo(
    () => (standing?.pending.length ? pendingRule(standing, plan, action) : undefined),
    [standing, plan, action],
  );
  if (!standing || !rule) return { steps: [], blocked: false, loses: false, view: null };
  const { pending, name, warnings } = standing;
  const runs = !rule.canLeave || (rule.canRun && (chosen ?? rule.runsByDefault));
  const notes = [
    ...pending.flatMap((step) => whyNot(step) ?? []),
    ...(runs ? [...warnings, ...pending.flatMap((step) => step.warnings.map((text) => `${step.name}: ${text}`))] : []),
  ];
  const view = (
    <Alert
      role="group"
      color={runs && !rule.canRun ? 'red' : 'yellow'}
      title={`${name} has ${countOf(pending.length, 'pending migration')}`}
    >
      <Stack gap={4}>
        {rule.canLeave && rule.canRun ? (
          <Checkbox
            label="Run what is pending first"
            checked={runs}
            onChange={({ target }) => choose(target.checked)}
          />
        ) : (
          <Text>
            {rule.canRun && 'What is pending runs first.'}
            {!rule.canRun &&
              `What is pending cannot be run from here, ${runs ? 'and has to come first.' : 'and stays pending.'}`}
          </Text>
        )}
        {pending.map(({ id }) => (
          <Text key={id} size="xs" ff="monospace">
            {baseName(id)}
          </Text>
        ))}
        {notes.map((note, at) => (
          <Text key={at} size="xs">
            {note}
          </Text>
        ))}
        {runs && (
          <ChangeList
            label="Pending changes and their risks"
            changes={pending.flatMap(({ changes = [] }) => changes)}
          />
        )}
      </Stack>
    </Alert>
  );
  const steps = runs ? pending : [];
  const narrowings = runs && standing.narrowings.length > 0 ? standing.narrowings : undefined;
  return {
    steps,
    narrowings,
    blocked: runs && !rule.canRun,
    loses: steps.some((step) => lossesIn(step).length > 0),
    view,
  };
}

import type { PlanStep } from '../sql/explain/plan';
import type { Measurement, ProfileRun } from './model';

const MOST_UNNAMED = 50;
const DETAILS_WITHOUT_VALUES = new Set(['Index', 'Candidates', 'Matched with']);

function bareStep(step: PlanStep): PlanStep {
  const details = step.details.filter(([label]) => DETAILS_WITHOUT_VALUES.has(label));
  return { ...step, details, children: step.children.map(bareStep) };
}

function bare<Kind extends Measurement>(measurement: Kind): Kind {
  return { ...measurement, plan: measurement.plan && bareStep(measurement.plan), planText: '' };
}

/** A plan repeats the statement's values, which may be secrets. */
export function withoutValues(run: ProfileRun): ProfileRun {
  const { trials } = run;
  return {
    ...bare(run),
    trials: trials && {
      ...trials,
      before: bare(trials.before),
      tried: trials.tried.map((trial) => ({ ...trial, after: trial.after && bare(trial.after) })),
    },
  };
}

/** Takes the newest first, and lets the oldest of those without a name go. */
export function withoutOldRuns(runs: readonly ProfileRun[]): ProfileRun[] {
  let unnamed = 0;
  return runs.filter(({ name }) => name !== undefined || ++unnamed <= MOST_UNNAMED);
}

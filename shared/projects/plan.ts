import { type History, labelOf, type MigrationFile, type RunPlan, refusal } from './history';
import type { ProjectInfo, RunCommand, TimelineEntry } from './model';
import { batchTimeline, planBatches } from './plan-batches';
import { planVersions, versionTimeline } from './plan-versions';
import { assertNotInsideSquashed, withSquashedConsent } from './squashed';

/** The sets that a command covers. Without a choice: what the framework's own runner would cover. */
export function chosenSets(project: ProjectInfo, { set, all, configuredOnly }: RunCommand): string[] {
  const names = project.sets.map(({ name }) => name);
  if (set !== undefined) {
    const spellings = [set, `mod:${set}`, `${set.replace(/^mod:/, '')}_`].map((name) => name.toLowerCase());
    const found = names.find((name) => spellings.includes(name.toLowerCase()));
    if (found === undefined)
      throw refusal(`The project has no migrations under ${set}.`, `Choose one of: ${names.join(', ')}.`);
    return [found];
  }
  if (all && configuredOnly && project.autoMigrated) return project.autoMigrated;
  const coversAll = all || project.kind === 'ee' || project.kind === 'bonfire';
  // Bonfire's application and modules build on its core.
  return coversAll ? names.toSorted((a, b) => Number(b === 'core') - Number(a === 'core')) : names.slice(0, 1);
}

export function planRun(project: ProjectInfo, files: MigrationFile[], history: History, command: RunCommand): RunPlan {
  if ([command.to, command.batch, command.steps].filter((given) => given !== undefined).length > 1) {
    throw refusal('A version, a batch and a number of steps cannot be combined.', 'Give one of them.');
  }
  if (command.action === 'seed') return { steps: [], warnings: [] };
  const sets = chosenSets(project, command);
  assertNotInsideSquashed(files, history, command, sets);
  const plan = (project.hasBatches ? planBatches : planVersions)(project, files, history, command, sets);
  return withSquashedConsent(project, withAutoMigrateWarning(project, plan), history, command);
}

function withAutoMigrateWarning({ autoMigrated = [] }: ProjectInfo, plan: RunPlan): RunPlan {
  const last = plan.steps.at(-1);
  if (last?.direction !== 'down' || !autoMigrated.includes(last.file.set)) return plan;
  const warning = `The config's auto_migrate lists ${last.file.set}, so the application runs these files again on its next request.`;
  return { ...plan, warnings: [...plan.warnings, warning] };
}

/** Whether a run undoes files, by its action or by the steps that were agreed to. */
export function goesDown({ command, expected = [] }: { command: RunCommand; expected?: string[] }): boolean {
  return ['rollback', 'reset', 'refresh'].includes(command.action) || expected.some((step) => step.startsWith('down '));
}

export function timelineOf(project: ProjectInfo, files: MigrationFile[], history: History): TimelineEntry[] {
  return project.hasBatches ? batchTimeline(files, history) : versionTimeline(project, files, history);
}

/** The steps of a run up that are chosen. Those in `record` are recorded without being run. */
export function onlyChosen(
  { hasBatches }: ProjectInfo,
  { steps }: RunPlan,
  { run, record }: { run: string[]; record: string[] },
): RunPlan {
  const chosen = steps.filter(({ file, direction }) => direction === 'up' && [...run, ...record].includes(file.id));
  const missing = [...run, ...record].find((id) => !chosen.some(({ file }) => file.id === id));
  if (missing) throw refusal(`${missing} is not among the project's pending migrations, so nothing was run.`);
  const passed = steps.find(
    (step) =>
      !chosen.includes(step) && chosen.some(({ file }) => file.set === step.file.set && file.number > step.file.number),
  );
  if (passed && !hasBatches)
    throw refusal(
      `${labelOf(passed.file)} is pending, and the history keeps only one version number.`,
      'Run it first.',
    );
  return { steps: chosen.map((step) => ({ ...step, recordOnly: record.includes(step.file.id) })), warnings: [] };
}

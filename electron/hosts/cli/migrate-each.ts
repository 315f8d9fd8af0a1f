import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { FleetResult } from '@shared/contract/fleet';
import {
  describeStanding,
  EVERYTHING_PENDING,
  type FleetStatus,
  fleetColumns,
  fleetLabel,
} from '@shared/projects/fleet';
import type { RunCommand, StepReport } from '@shared/projects/model';
import { describeProblem, lossesIn } from '@shared/projects/wording';
import type { Project } from '../../projects/detect';
import { runFleet, surveyFleet } from '../../projects/run';
import type { Cli } from './cli';
import { dryRunText, failureText, table } from './migrate-output';
import { type OnlineOptions, onlineRun } from './online-options';

interface EachOptions extends OnlineOptions, Pick<RunCommand, 'to' | 'all' | 'group' | 'batch' | 'steps' | 'catchUp'> {
  namespace?: string;
  except?: string[];
  dryRun?: boolean;
  json?: boolean;
}

function statusText(status: FleetStatus): string {
  const columns = fleetColumns(status);
  const rows = status.migrations.map(({ id, set, version, name }) => [
    ...[set, version, name],
    ...columns.map(({ states }) => states[id] ?? '-'),
  ]);
  const standings = status.databases.map((database) => [fleetLabel(database), describeStanding(database)]);
  return `${table([['Namespace', 'Version', 'Name', ...columns.map(({ title }) => title)], ...rows])}\n${table(standings)}`;
}

/** A connection's id means nothing outside this process. */
function printJson(cli: Cli, data: unknown): void {
  const named = (key: string, value: unknown): unknown => (key === 'connectionId' ? undefined : value);
  cli.out(`${JSON.stringify(data, named, 2)}\n`);
}

function whyStopped({ error, steps }: FleetResult, dryRun: boolean): string {
  if (error) return [`Error: ${error.message}`, error.hint].filter(Boolean).join('\n');
  const step = steps.find(({ failure, problem }) => failure ?? problem);
  if (step?.failure) return failureText(dryRun ? { ...step, statements: [] } : step);
  return `Error: ${step?.problem ? describeProblem(step.problem) : 'Cancelled.'}`;
}

function summarise(cli: Cli, results: FleetResult[], dryRun: boolean): void {
  const count = (wanted: FleetResult['outcome']): number => results.filter(({ outcome }) => outcome === wanted).length;
  const failed = results.find(({ outcome }) => outcome === 'failed');
  if (failed) cli.warn(`It stopped on ${fleetLabel(failed)}.\n${whyStopped(failed, dryRun)}`);
  const rest = failed ? `, 1 failed and ${count('not-run')} not begun` : '';
  cli.warn(
    `${countOf(count('done'), 'database')} ${dryRun ? 'previewed' : 'migrated'}, ${count('current')} with nothing to run${rest}.`,
  );
  if (!failed) return;
  cli.setExitCode(2);
  if (!dryRun) cli.warn(`Run the same command to go on from there, or add --except ${failed.target.database}.`);
}

/** `migrate status`, `up` or `rollback` with `--each`. */
export async function migrateEach(
  cli: Cli,
  project: Project,
  action: 'status' | 'up' | 'rollback',
  members: DatabaseRef[],
  options: EachOptions,
): Promise<void> {
  const { to, namespace: set, all, group, catchUp, except, dryRun = false, json } = options;
  if (action === 'rollback' && (to === undefined || options.batch !== undefined || options.steps !== undefined))
    throw new AppError('bad-option', 'With --each, migrate rollback needs --to.', {
      hint: 'Batches and steps differ between databases, and a second run would take back more.',
    });
  const command: RunCommand = action === 'status' ? EVERYTHING_PENDING : { action, to, set, all, group, catchUp };
  const [app, { signal }] = [await cli.app(), cli];
  const status = await surveyFleet(app, project, { members, command, except, signal });
  for (const warning of status.warnings) cli.warn(`Warning: ${warning}`);
  if (status.databases.length === 0) throw new AppError('no-database', '--except leaves no database.');
  if (action === 'status') {
    if (json) printJson(cli, status);
    else cli.out(statusText(status));
    if (status.databases.some(({ error }) => error)) cli.setExitCode(2);
    return;
  }

  function onStep(step: StepReport, label: string): void {
    for (const warning of [...lossesIn(step), ...step.warnings]) cli.warn(`Warning: ${label}: ${step.id}: ${warning}`);
    if (step.output && !dryRun) cli.warn(step.output.trimEnd());
    if (json) return;
    if (dryRun) cli.out(`-- ${label.replace(/[\r\n]+/g, ' ')}\n${dryRunText(step)}`);
    else if (step.outcome === 'done') cli.out(`${label}: ${step.direction} ${step.id}\n`);
  }
  const { online, onProgress } = onlineRun(cli, options);
  const results = await runFleet(app, project, status.databases, {
    ...{ command, dryRun, online, signal, onStep },
    onProgress: ({ step = {} }) => onProgress(step),
  });
  if (json) printJson(cli, { databases: results });
  summarise(cli, results, dryRun);
}

import { AppError, cancelledError, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { FleetProgress, FleetResult, migrateFleet } from '@shared/contract/fleet';
import { EVERYTHING_PENDING, type FleetDatabase, fleetLabel } from '@shared/projects/fleet';
import { refusal } from '@shared/projects/history';
import type { StepReport } from '@shared/projects/model';
import { CATCH_UP_HINT } from '@shared/projects/squashed';
import type { z } from 'zod';
import type { App } from '../../connections/app';
import { loadProject, type Project } from '../detect';
import { surveyFleet } from './fleet-status';
import { assertNoOnlineRefusal, LookAhead } from './look-ahead';
import { migrate, type RunRequest } from './runner';

interface FleetRun extends Pick<RunRequest, 'command' | 'dryRun' | 'online' | 'signal'> {
  onProgress?(progress: FleetProgress): void;
  onStep?(step: StepReport, label: string): void;
}

function hasWork({ steps, asks }: FleetDatabase): boolean {
  return steps.length > 0 || asks === true;
}

/** What can be known beforehand must not stop a run half-way. */
function assertReady(databases: FleetDatabase[], dryRun: boolean): void {
  const faults = databases.flatMap((database) => {
    const barred = database.readOnly && hasWork(database) && !dryRun;
    const why = (database.error ?? database.refusal)?.message ?? (barred && 'The connection is read-only.');
    return why ? [`${fleetLabel(database)}: ${why}`] : [];
  });
  if (faults.length === 0) return;
  const more = faults.length > 10 ? [`And ${faults.length - 10} more.`] : [];
  throw refusal(
    ['Nothing was run on any database.', ...faults.slice(0, 10), ...more].join('\n'),
    databases.some(({ partWay, refusal }) => partWay && refusal)
      ? CATCH_UP_HINT
      : 'Put that right, or leave those databases out.',
  );
}

/** One question for each production connection, before any database is changed. */
async function obtainConsent(app: App, databases: FleetDatabase[]): Promise<void> {
  for (const connectionId of new Set(databases.map(({ target }) => target.connectionId))) {
    const there = databases.filter(({ target }) => target.connectionId === connectionId);
    const detail = there.flatMap(({ target, steps }) => steps.map((step) => `-- ${target.database}: ${step}`));
    const subject = there.length === 1 ? there[0]?.target.database : undefined;
    const link = await app.connections.link(connectionId);
    await link.confirmDestructive(subject ?? countOf(there.length, 'database'), detail.join('\n'));
  }
}

/** Each database has its own rows and sizes, so each is asked before the first is changed. */
async function checkEach(
  app: App,
  project: Project,
  due: FleetDatabase[],
  { onProgress, ...request }: Omit<FleetRun, 'onStep'>,
): Promise<void> {
  const refusals: string[] = [];
  const atRisk: string[] = [];
  for (const [done, database] of due.entries()) {
    const label = fleetLabel(database);
    const labelled = (lines: string[]): string[] => lines.map((line) => `${label}: ${line}`);
    onProgress?.({ done, total: due.length, label, checking: true });
    const ahead = await LookAhead.at(app, project, { ...request, target: database.target });
    refusals.push(...labelled(await ahead.onlineRefusals()));
    if (refusals.length === 0 && !request.dryRun) atRisk.push(...labelled(await ahead.valuesAtRisk()));
  }
  assertNoOnlineRefusal(refusals);
  if (atRisk.length === 0) return;
  const agreed = await app.platform.ask({
    kind: 'confirm',
    title: 'Run although these values can be lost?',
    message: `No database has been changed yet. ${project.strict ? 'Strict mode stops at a value that does not fit, but still rounds and converts.' : 'Strict mode is off, so they would be cut without an error.'} These are the rows as they are now, before any UPDATE in the files.`,
    detail: atRisk.map((line) => `-- ${line}`).join('\n'),
    confirmLabel: 'Run',
    danger: true,
  });
  if (!agreed) throw cancelledError();
}

function stops({ outcome }: StepReport): boolean {
  return outcome !== 'done' && outcome !== 'skipped';
}

/** Runs a command on surveyed databases in turn, up to the first failure. Running it again goes on from there. */
export async function runFleet(
  app: App,
  project: Project,
  databases: FleetDatabase[],
  { onProgress, onStep, ...request }: FleetRun,
): Promise<FleetResult[]> {
  const { dryRun = false, signal } = request;
  assertReady(databases, dryRun);
  const due = databases.filter(hasWork);
  if (!dryRun) await obtainConsent(app, due);
  if (!dryRun || request.online) await checkEach(app, project, due, { ...request, onProgress });

  async function runOn(database: FleetDatabase): Promise<Pick<FleetResult, 'outcome' | 'steps' | 'error'>> {
    const progress = { done: due.indexOf(database), total: due.length, label: fleetLabel(database) };
    try {
      if (signal?.aborted) throw cancelledError();
      onProgress?.(progress);
      const { steps } = await migrate(app, project, {
        ...request,
        target: database.target,
        expected: database.asks ? undefined : database.steps,
        confirmed: !database.asks,
        onProgress: (step) => onProgress?.({ ...progress, step }),
        onStep: (step) => onStep?.(step, progress.label),
      });
      const brief = steps.map((step) => (dryRun || stops(step) ? step : { ...step, statements: [] }));
      return { outcome: steps.some(stops) ? 'failed' : 'done', steps: brief };
    } catch (error) {
      return { outcome: 'failed', steps: [], error: toErrorInfo(error) };
    }
  }

  const results: FleetResult[] = [];
  let stopped = false;
  for (const database of databases) {
    const idle = { outcome: hasWork(database) ? 'not-run' : 'current', steps: [] } satisfies Partial<FleetResult>;
    const result: Awaited<ReturnType<typeof runOn>> = stopped || !hasWork(database) ? idle : await runOn(database);
    stopped ||= result.outcome === 'failed';
    results.push({ target: database.target, server: database.server, ...result });
  }
  return results;
}

/** The window's run: every pending file, on the databases that it showed and with the steps that it showed. */
export async function migrateAsShown(
  app: App,
  { dir, databases: shown, strict, online }: z.output<typeof migrateFleet.input>,
  { signal, onProgress }: Pick<FleetRun, 'signal' | 'onProgress'>,
): Promise<FleetResult[]> {
  const project = await loadProject(app, dir, { strict });
  const command = EVERYTHING_PENDING;
  const { databases } = await surveyFleet(app, project, {
    members: shown.map(({ target }) => target),
    command,
    signal,
  });
  assertReady(databases, false);
  if (JSON.stringify(databases.map(({ steps }) => steps)) !== JSON.stringify(shown.map(({ steps }) => steps)))
    throw new AppError('cannot-migrate', 'The migrations or a history changed after the preview, so nothing was run.', {
      hint: 'Look at the new preview.',
    });
  return runFleet(app, project, databases, { command, online, signal, onProgress });
}

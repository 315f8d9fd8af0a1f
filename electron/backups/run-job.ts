import { randomUUID } from 'node:crypto';
import { type BackupJob, type JobRun, seriesOf } from '@shared/backups/job';
import { AppError, isCancelled, toErrorInfo } from '@shared/base/error';
import { backupsChanged } from '@shared/contract/backups';
import type { App } from '../connections/app';
import { warnUser } from '../core/notices';
import type { Job } from '../transfer/job';
import { backUp, backupSummary } from './back-up';
import { INTERRUPTED, runStore, settled } from './job-store';

const KEPT_RUNS = 50;

async function record(app: App, { id, name }: BackupJob, run: JobRun): Promise<void> {
  const add = (stored: JobRun[]): JobRun[] => {
    const others = stored.filter((each) => each.id !== run.id).map(settled);
    if (run.state === 'running' && others.some(({ state }) => state === 'running'))
      throw new AppError('backup-running', `The backup ${name} is running already.`, { hint: 'Wait for it to end.' });
    return [run, ...others].slice(0, KEPT_RUNS);
  };
  try {
    await runStore(app.platform.dataDir, id).update(add);
  } catch (error) {
    const { code, message } = toErrorInfo(error);
    if (code === 'backup-running') throw error;
    // The backup matters more than the record of it.
    warnUser(`The run of ${name} could not be recorded. ${message}`);
  }
  app.emit(backupsChanged, null);
}

/**
 * Backs up each database of a job, going on after one that fails, and records the outcome.
 * A scheduled run gives `connectUnattended`, which explains its own failure.
 */
export async function runJob(
  app: App,
  job: BackupJob,
  work: Job,
  connectUnattended?: () => Promise<unknown>,
): Promise<JobRun> {
  const { connectionId, dir, keep, verify } = job;
  const scheduled = connectUnattended !== undefined;
  const run: JobRun = {
    ...{ id: randomUUID(), startedAt: Date.now(), pid: process.pid, scheduled },
    ...{ state: 'running', made: [], failures: [] },
  };
  let cancelled = false;
  function fail(error: unknown, database?: string): void {
    const { code, message, hint } = toErrorInfo(error);
    if (isCancelled(error) || work.signal.aborted) cancelled = true;
    else run.failures.push({ code, message: database ? `${database}: ${message}` : message, hint });
  }

  await record(app, job, run);
  try {
    await (connectUnattended?.() ?? app.connections.link(connectionId));
    for (const database of job.databases) {
      work.signal.throwIfAborted();
      await backUp(app, { connectionId, database, dir, keep, verify, series: seriesOf(job) }, work).then(
        (result) => run.made.push([backupSummary(result), ...result.notes].join(' ')),
        (error: unknown) => fail(error, database),
      );
    }
  } catch (error) {
    fail(error);
  }
  // Nobody chose to stop a scheduled run, so that is to be warned of.
  if (cancelled && scheduled) run.failures.push(INTERRUPTED);
  run.state = run.failures.length > 0 ? 'failed' : cancelled ? 'cancelled' : 'done';
  run.endedAt = Date.now();
  await record(app, job, run);
  return run;
}

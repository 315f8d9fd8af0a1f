import { uptime } from 'node:os';
import { join } from 'node:path';
import { BackupJob, JobRun, troubleOf } from '@shared/backups/job';
import { AppError } from '@shared/base/error';
import type { JobStatus } from '@shared/contract/backups';
import { z } from 'zod';
import { JsonStore } from '../core/json-store';
import { isProcessAlive } from '../core/programs';

export const INTERRUPTED = {
  code: 'backup-interrupted',
  message: 'The run was stopped before it ended. Older backups are untouched.',
  hint: 'The machine may have been shut down. Run the job again.',
};

export function jobStore(dataDir: string): JsonStore<BackupJob[]> {
  const path = join(dataDir, 'backup-jobs.json');
  return new JsonStore({ path, version: 1, schema: z.array(BackupJob), initial: [] });
}

/** Newest first. */
export function runStore(dataDir: string, jobId: string): JsonStore<JobRun[]> {
  const path = join(dataDir, 'backup-runs', `${jobId}.json`);
  return new JsonStore({ path, version: 1, schema: z.array(JobRun), initial: [] });
}

export async function findJob(dataDir: string, nameOrId: string): Promise<BackupJob> {
  const jobs = await jobStore(dataDir).read();
  const job = jobs.find(({ id }) => id === nameOrId) ?? jobs.find(({ name }) => name === nameOrId);
  if (job) return job;
  throw new AppError('unknown-job', `There is no backup job ${nameOrId}.`, {
    hint: jobs.length > 0 ? `There are: ${jobs.map(({ name }) => name).join(', ')}.` : 'Make one in the Backups tab.',
  });
}

/** A run that was killed could not say so itself. After a restart its process id may be another's. */
export function settled(run: JobRun): JobRun {
  if (run.state !== 'running') return run;
  const isAlive = run.startedAt > Date.now() - uptime() * 1000 && isProcessAlive(run.pid);
  return isAlive ? run : { ...run, state: 'failed', failures: [INTERRUPTED] };
}

export async function jobStatuses(dataDir: string): Promise<JobStatus[]> {
  const status = async (job: BackupJob): Promise<JobStatus> => {
    const runs = (await runStore(dataDir, job.id).read()).map(settled);
    return { job, runs, trouble: troubleOf(job, runs, Date.now()) };
  };
  return Promise.all((await jobStore(dataDir).read()).map(status));
}

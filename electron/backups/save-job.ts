import { randomBytes } from 'node:crypto';
import { access, constants } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { BackupJob, JobSettings } from '@shared/backups/job';
import { AppError } from '@shared/base/error';
import type { Profile } from '@shared/connections/profile';
import type { App } from '../connections/app';
import { forgetUnattendedSecrets, unattendedSecrets } from '../connections/secrets/unattended-secrets';
import { withFileLock } from '../core/file-lock';
import { resolveUserPath } from '../core/paths';
import { environmentToCarry } from './environment';
import { makeFolder } from './folder';
import { findJob, jobStore, runStore } from './job-store';
import { checkUnattendedLogin, collectSecrets } from './schedule-login';
import { chooseScheduler, SCHEDULERS } from './schedulers/choose';
import { commandFor } from './schedulers/command';

/** A crontab is read and written whole, so two changes at once would lose one. */
function oneAtATime<T>(dataDir: string, change: () => Promise<T>): Promise<T> {
  return withFileLock(join(dataDir, 'backup-schedules'), change);
}

async function savedProfile(app: App, connectionId: string): Promise<Profile> {
  const profile = (await app.connections.saved.read()).find(({ id }) => id === connectionId);
  if (profile) return profile;
  throw new AppError('unsaved-connection', 'A backup job needs a saved connection.', { hint: 'Choose another one.' });
}

async function changeJobs(dataDir: string, change: (jobs: BackupJob[]) => BackupJob[]): Promise<void> {
  const needing = (await jobStore(dataDir).update(change)).filter(({ secretsInFile }) => secretsInFile);
  await forgetUnattendedSecrets(dataDir, (id) => !needing.some(({ connectionId }) => connectionId === id));
}

async function install(dataDir: string, job: BackupJob, old: BackupJob | undefined): Promise<BackupJob['installed']> {
  const { id, schedule, secretsInFile } = job;
  const scheduler = schedule ? await chooseScheduler(secretsInFile) : undefined;
  if (schedule && scheduler) await SCHEDULERS[scheduler].install({ id, schedule, command: commandFor(id, dataDir) });
  if (old?.installed && old.installed.scheduler !== scheduler) await SCHEDULERS[old.installed.scheduler].remove(id);
  const since = (isDeepStrictEqual(old?.schedule, schedule) && old?.installed?.since) || Date.now();
  return scheduler && { scheduler, since, environment: environmentToCarry() };
}

/** Nothing is saved unless the folder can be written, the schedule can log in, and the scheduler has taken it. */
export async function saveJob(
  app: App,
  { id, settings }: { id?: string; settings: JobSettings },
  signal: AbortSignal,
): Promise<BackupJob> {
  const { dataDir } = app.platform;
  const old = id === undefined ? undefined : await findJob(dataDir, id);
  const job: BackupJob = {
    ...settings,
    id: old?.id ?? randomBytes(6).toString('hex'),
    dir: resolveUserPath(settings.dir),
    databases: [...new Set(settings.databases)],
    secretsInFile: settings.secretsInFile && settings.schedule !== null,
  };
  if ((await jobStore(dataDir).read()).some((other) => other.name === job.name && other.id !== job.id))
    throw new AppError('name-taken', `There is already a job named ${job.name}.`, { hint: 'Choose another name.' });
  const profile = await savedProfile(app, job.connectionId);
  await makeFolder(job.dir);
  await access(job.dir, constants.W_OK);
  const secrets = job.secretsInFile ? await collectSecrets(app, profile, signal) : undefined;
  if (job.schedule) await checkUnattendedLogin(app, profile, secrets, signal);

  return oneAtATime(dataDir, async () => {
    const saved = { ...job, installed: await install(dataDir, job, old) };
    await changeJobs(dataDir, (jobs) =>
      old ? jobs.map((each) => (each.id === saved.id ? saved : each)) : [...jobs, saved],
    );
    if (secrets) await unattendedSecrets(dataDir).update((all) => ({ ...all, [profile.id]: secrets }));
    return saved;
  });
}

export function deleteJob(dataDir: string, id: string): Promise<void> {
  return oneAtATime(dataDir, async () => {
    const job = await findJob(dataDir, id);
    if (job.installed) await SCHEDULERS[job.installed.scheduler].remove(job.id);
    await changeJobs(dataDir, (jobs) => jobs.filter((each) => each.id !== job.id));
    await runStore(dataDir, job.id).delete();
  });
}

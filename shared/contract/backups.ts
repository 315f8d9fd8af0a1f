import { z } from 'zod';
import { type Backup, BackupLabel } from '../backups/backup';
import { type BackupJob, type JobRun, JobSettings, type JobTrouble } from '../backups/job';
import { DatabaseRef } from './catalog';
import { event, route, typed } from './route';
import { RestoreRequest, type RestoreResult, type TransferProgress } from './transfer';

const name = z.string().min(1);
const ById = z.strictObject({ id: name });
const progress = typed<TransferProgress>();

export interface JobStatus {
  job: BackupJob;
  /** Newest first. */
  runs: JobRun[];
  trouble?: JobTrouble;
}

/** A job, a run or a safety copy has changed in this process. Scheduled runs are found by asking again. */
export const backupsChanged = event('backups.changed', typed<null>());

export const backupOverview = route('backups.overview', {
  input: z.strictObject({}),
  output: typed<{ jobs: JobStatus[]; safetyCopies: Backup[] }>(),
});

export const saveBackupJob = route('backups.saveJob', {
  input: z.strictObject({ id: name.optional(), settings: JobSettings }),
  output: typed<BackupJob>(),
});

/** Its backups stay. */
export const deleteBackupJob = route('backups.deleteJob', { input: ById, output: typed<void>() });

export const runBackupJob = route('backups.runJob', { input: ById, output: typed<JobRun>(), progress });

/** Newest first, whoever made them. */
export const listBackups = route('backups.list', { input: z.strictObject({ dir: name }), output: typed<Backup[]>() });

/** The database is created if it is not there. */
export const BackupRestore = DatabaseRef.extend({ path: name, tables: z.array(name).min(1).optional() });
export type BackupRestore = z.infer<typeof BackupRestore>;

export const restoreBackup = route('backups.restore', {
  input: BackupRestore,
  output: typed<RestoreResult>(),
  progress,
});

export const TablesIn = DatabaseRef.extend({ tables: z.array(name) });
export type TablesIn = z.infer<typeof TablesIn>;

/** Tables that may lose something, by name, as all of a database, or as the file that is to be restored over them. */
export const Threat = z.union([
  z.strictObject({ places: z.array(TablesIn.partial({ tables: true })) }),
  z.strictObject({ file: RestoreRequest }),
]);
export type Threat = z.input<typeof Threat>;

export interface AtRisk {
  /** Only tables that exist. */
  places: TablesIn[];
  /** The server's estimate. */
  bytes: number;
  /** What a copy would not hold. */
  notes: string[];
}

export const findAtRisk = route('backups.findAtRisk', { input: Threat, output: typed<AtRisk>() });

export const makeSafetyCopies = route('backups.makeSafetyCopies', {
  input: z.strictObject({ places: z.array(TablesIn), before: BackupLabel.shape.before.unwrap() }),
  output: typed<Backup[]>(),
  progress,
});

export const deleteSafetyCopy = route('backups.deleteSafetyCopy', {
  input: z.strictObject({ path: name }),
  output: typed<void>(),
});

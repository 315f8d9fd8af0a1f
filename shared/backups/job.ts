import { z } from 'zod';
import { dueAround, formatMoment, Schedule } from './schedule';

export const SCHEDULER_LABELS = {
  systemd: 'systemd',
  cron: 'cron',
  launchd: 'launchd',
  schtasks: 'Task Scheduler',
} as const;
export const SchedulerName = z.enum(['systemd', 'cron', 'launchd', 'schtasks']);
export type SchedulerName = z.infer<typeof SchedulerName>;

export const JobSettings = z.object({
  name: z.string().trim().min(1),
  connectionId: z.string().min(1),
  databases: z.array(z.string().min(1)).min(1),
  dir: z.string().trim().min(1),
  /** For each database. Null keeps all. */
  keep: z.number().int().min(1).nullable(),
  verify: z.boolean(),
  schedule: Schedule.nullable(),
  /** The user chose to keep the connection's secrets in a file, for runs that cannot reach the keyring. */
  secretsInFile: z.boolean(),
});
export type JobSettings = z.infer<typeof JobSettings>;

export const BackupJob = JobSettings.extend({
  /** It goes into the names of files and into a crontab. */
  id: z.string().regex(/^[\da-f]{12}$/),
  installed: z
    .object({
      scheduler: SchedulerName,
      /** Since when this schedule has been in force. */
      since: z.number(),
      /** What the window had that a scheduler does not pass on. */
      environment: z.record(z.string(), z.string()),
    })
    .optional(),
});
export type BackupJob = z.infer<typeof BackupJob>;

/** With its connection, so that a job which is pointed at another server leaves the first one's backups alone. */
export function seriesOf({ id, connectionId }: BackupJob): string {
  return `job ${id} ${connectionId}`;
}

export function isOfJob(series: string, { id }: BackupJob): boolean {
  return series.startsWith(`job ${id} `);
}

const Failure = z.object({ code: z.string(), message: z.string(), hint: z.string().optional() });

export const JobRun = z.object({
  id: z.string(),
  startedAt: z.number(),
  endedAt: z.number().optional(),
  pid: z.number(),
  scheduled: z.boolean(),
  state: z.enum(['running', 'done', 'failed', 'cancelled']),
  /** A sentence for each backup that was made, and what there is to know about it. */
  made: z.array(z.string()),
  failures: z.array(Failure),
});
export type JobRun = z.infer<typeof JobRun>;

export interface JobTrouble {
  kind: 'failed' | 'overdue';
  message: string;
  hint?: string;
}

/** Schedulers start late, and catch up only some time after the machine wakes. */
const GRACE_MS = 15 * 60_000;

/** `runs` are newest first. One that the user cancelled counts for nothing. */
export function troubleOf(job: BackupJob, runs: readonly JobRun[], now: number): JobTrouble | undefined {
  const counted = runs.filter(({ state }) => state !== 'cancelled');
  const due = job.schedule ? dueAround(job.schedule, now - GRACE_MS).last : 0;
  if (job.installed && due > job.installed.since && !counted.some(({ startedAt }) => startedAt >= due)) {
    return {
      kind: 'overdue',
      message: `The backup ${job.name} was due at ${formatMoment(due)} and has not run.`,
      hint:
        counted[0]?.state === 'running'
          ? 'The run before it has not ended.'
          : `The machine may have been off, or ${SCHEDULER_LABELS[job.installed.scheduler]} may not be running. If Tablesmith or Node has moved, save the job again.`,
    };
  }
  const ended = counted.find(({ state }) => state !== 'running');
  const [failure] = ended?.failures ?? [];
  if (!ended || !failure) return undefined;
  const message = `The backup ${job.name} failed at ${formatMoment(ended.startedAt)}. ${failure.message}`;
  return { kind: 'failed', message, hint: failure.hint };
}

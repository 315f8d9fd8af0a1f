import { SchedulerName } from '@shared/backups/job';
import { AppError } from '@shared/base/error';
import { findProgram } from '../../core/programs';
import { cron } from './cron';
import { launchd } from './launchd';
import { type Scheduler, succeeds } from './scheduler';
import { systemd } from './systemd';
import { taskScheduler } from './task-scheduler';

export const SCHEDULERS: Record<SchedulerName, Scheduler> = { systemd, cron, launchd, schtasks: taskScheduler };

/** A user's systemd catches up on missed runs but usually ends with the login, while cron runs at any time. */
export async function chooseScheduler(whileLoggedOut: boolean): Promise<SchedulerName> {
  const chosen = process.env.TABLESMITH_SCHEDULER;
  if (chosen) {
    const name = SchedulerName.safeParse(chosen).data;
    if (name) return name;
    throw new AppError('no-scheduler', `Nothing can be scheduled while TABLESMITH_SCHEDULER is ${chosen}.`, {
      hint: `Unset it, or set it to one of ${SchedulerName.options.join(', ')}.`,
    });
  }
  if (process.platform === 'darwin') return 'launchd';
  if (process.platform === 'win32') return 'schtasks';
  const hasCron = findProgram('crontab') !== undefined;
  if (hasCron && whileLoggedOut) return 'cron';
  if (await succeeds('systemctl', ['--user', 'show-environment'])) return 'systemd';
  if (hasCron) return 'cron';
  throw new AppError('no-scheduler', 'This system has neither a systemd for your account nor cron.', {
    hint: 'Install cron, or save the job without a schedule.',
  });
}

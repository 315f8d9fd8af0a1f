import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { toErrorInfo } from '@shared/base/error';
import { app } from 'electron';

interface ScheduledRun {
  job: string;
  dataDir: string;
}

/** The installed app has no command line, so the scheduler starts the app itself, with the command's arguments. */
export function scheduledRunIn(argv: readonly string[]): ScheduledRun | undefined {
  const value = (flag: string): string | undefined =>
    argv.find((arg) => arg.startsWith(`${flag}=`))?.slice(flag.length + 1);
  const [job, dataDir] = [value('--job'), value('--data-dir')];
  return argv.includes('--scheduled') && job && dataDir ? { job, dataDir } : undefined;
}

async function run({ job, dataDir }: ScheduledRun): Promise<number> {
  const [{ runScheduled }, { createApp }] = await Promise.all([
    import('../../backups/scheduled-run'),
    import('../create-app'),
  ]);
  const stop = new AbortController();
  process.once('SIGTERM', () => stop.abort());
  const { state } = await runScheduled(job, dataDir, (platform) => createApp(platform, () => undefined), stop.signal);
  return state === 'done' ? 0 : 2;
}

/** Opens no window and takes no single-instance lock, so that it can run beside the open app. */
export function startScheduledRun(request: ScheduledRun): void {
  const chromiumDir = join(request.dataDir, 'desktop', 'scheduled');
  mkdirSync(chromiumDir, { recursive: true, mode: 0o700 });
  app.setPath('userData', chromiumDir);
  app.dock?.hide();
  run(request).then(
    (code) => app.exit(code),
    (error: unknown) => {
      process.stderr.write(`Error: ${toErrorInfo(error).message}\n`);
      app.exit(2);
    },
  );
}

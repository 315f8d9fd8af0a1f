import type { JobRun } from '@shared/backups/job';
import { describeSchedule, formatMoment } from '@shared/backups/schedule';
import { AppError, toErrorInfo } from '@shared/base/error';
import { describeAddress } from '@shared/connections/url';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { backUp, backupSummary } from '../../../backups/back-up';
import { findJob, jobStatuses } from '../../../backups/job-store';
import { runJob } from '../../../backups/run-job';
import { defaultDataDir, resolveUserPath } from '../../../core/paths';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions, resolveDatabase } from '../database-argument';
import { resolvePlace, runTransfer } from '../transfer-support';
import { wholeNumber } from '../whole-number';

interface Options extends DatabaseOptions {
  dir?: string;
  keep?: number;
  verify?: boolean;
  scratch?: string;
  job?: string;
  status?: boolean;
  scheduled?: boolean;
  dataDir?: string;
}

/** A keyring that waits for an answer would keep the process alive, and each later run would add another. */
const LINGER_MS = 5000;

function atLeastOne(text: string): number {
  const count = wholeNumber()(text);
  if (count < 1) throw new InvalidArgumentError('It must be at least 1, as the new backup counts.');
  return count;
}

async function backUpDatabase(cli: Cli, db: string, dir: string, options: Options): Promise<void> {
  const { keep, verify, scratch } = options;
  if (scratch && !verify) throw new AppError('bad-input', '--scratch is only used by --verify.', { hint: 'Add it.' });
  const app = await cli.app();
  const place = await resolvePlace(cli, db, options);
  const profile = await app.connections.profile(place.connectionId);
  // By address, so that two servers with a database of one name can share a folder.
  const series = [profile.ssh?.host, describeAddress(profile)].filter(Boolean).join(' ');
  const scratchConnectionId = scratch && (await resolveDatabase(cli, scratch, {})).connectionId;
  const request = { ...place, dir: resolveUserPath(dir), series, keep, verify, scratchConnectionId };
  try {
    cli.out(`${backupSummary(await runTransfer(cli, (job) => backUp(app, request, job)))}\n`);
  } catch (error) {
    const { code, message, hint } = toErrorInfo(error);
    if (code !== 'backup-differs') throw error;
    cli.warn(`${message}\n${hint}`);
    cli.setExitCode(1);
  }
}

function reportFailures(cli: Cli, { state, failures }: JobRun): void {
  for (const { message, hint } of failures) cli.warn(`Error: ${message}${hint ? `\n${hint}` : ''}`);
  if (state === 'cancelled') cli.warn('Error: Cancelled.');
  if (state !== 'done') cli.setExitCode(2);
}

async function runSaved(cli: Cli, name: string): Promise<void> {
  const app = await cli.app();
  const job = await findJob(app.platform.dataDir, name);
  const run = await runTransfer(cli, async (work) => ({ ...(await runJob(app, job, work)), notes: [] }));
  for (const line of run.made) cli.out(`${line}\n`);
  reportFailures(cli, run);
}

/** Silent unless it fails, because cron mails whatever is printed. */
async function runForScheduler(cli: Cli, id: string, dataDir: string): Promise<void> {
  const [{ runScheduled }, { createApp }] = await Promise.all([
    import('../../../backups/scheduled-run'),
    import('../../create-app'),
  ]);
  reportFailures(cli, await runScheduled(id, dataDir, (platform) => createApp(platform, () => undefined), cli.signal));
  setTimeout(() => process.exit(), LINGER_MS).unref();
}

async function printStatus(cli: Cli): Promise<void> {
  const statuses = await jobStatuses(defaultDataDir());
  if (statuses.length === 0) cli.warn('There are no backup jobs.');
  for (const { job, runs, trouble } of statuses) {
    const last = runs[0] ? `${formatMoment(runs[0].startedAt)} ${runs[0].state}` : 'never run';
    cli.out(`${job.name}\t${describeSchedule(job.schedule)}\t${last}\n`);
    if (!trouble) continue;
    cli.warn(`${trouble.message} ${trouble.hint ?? ''}`.trim());
    cli.setExitCode(1);
  }
}

export function define(command: Command, cli: Cli): void {
  const ofOneDatabase = ['dir', 'keep', 'verify', 'scratch'];
  command
    .description('write a dated .sql.gz of a database, or run a job that was saved in the window')
    .argument('[db]', 'a saved connection or a mysql:// URL')
    .option('--dir <dir>', 'the folder for the backups; it is created if need be')
    .option('--keep <n>', 'once the new backup is whole, remove all but this many of this database', atLeastOne)
    .option('--verify', 'restore the tables on a scratch server, and compare checksums')
    .option('--scratch <db>', 'the server to verify on')
    .addOption(new Option('--job <name>', 'run this saved job').conflicts(ofOneDatabase))
    .addOption(
      new Option('--status', 'list the saved jobs; exits with 1 if one has failed or is overdue').conflicts([
        ...ofOneDatabase,
        'job',
      ]),
    )
    .addOption(new Option('--scheduled').hideHelp())
    .addOption(new Option('--data-dir <dir>').hideHelp());
  addDatabaseOptions(command).action((db: string | undefined, options: Options) => {
    const { dir, job, status, scheduled, dataDir = defaultDataDir() } = options;
    // The file lock's library would let a limit on file sizes end the process without a word.
    process.on('SIGXFSZ', () => undefined);
    if (db && dir) return backUpDatabase(cli, db, dir, options);
    if (!db && status) return printStatus(cli);
    if (!db && job) return scheduled ? runForScheduler(cli, job, dataDir) : runSaved(cli, job);
    throw new AppError('bad-input', 'Give either a database and --dir, or --job, or --status.', {
      hint: 'For example: tablesmith backup live/shop --dir ~/backups --keep 7',
    });
  });
}

import { basename, join } from 'node:path';
import { toErrorInfo } from '@shared/base/error';
import { addressForError, splitAddress } from '@shared/base/manual';
import type { Notice } from '@shared/contract/app';
import { Command, CommanderError } from 'commander';
import type { App } from '../../connections/app';
import { appVersion, defaultDataDir, packageRoot } from '../../core/paths';
import type { Cli } from './cli';
import { hidePasswords } from './hide-passwords';

interface CommandModule {
  define(command: Command, cli: Cli): void;
}

const commands = new Map(
  Object.entries(import.meta.glob<CommandModule>('./commands/*.ts')).map(([path, load]) => [
    basename(path, '.ts'),
    load,
  ]),
);

const program = new Command('tablesmith')
  .description('Design MySQL and MariaDB schema changes, and get reversible migrations that are proven to work.')
  .version(appVersion())
  .option('--yes', 'agree to what would otherwise be asked; never trusts a host key')
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ writeErr: (text) => void process.stderr.write(hidePasswords(text, process.argv)) })
  .exitOverride();

/** Less than the ten seconds that supervisors commonly allow before SIGKILL. */
const CLEAN_UP_MS = 7000;

const interruption = new AbortController();
let app: Promise<App> | undefined;

const cli: Cli = {
  app: () => {
    app ??= startApp();
    return app;
  },
  out: (text) => void process.stdout.write(text),
  warn: (text) => void process.stderr.write(`${hidePasswords(text, process.argv)}\n`),
  setExitCode: (code) => {
    process.exitCode = code;
  },
  signal: interruption.signal,
};

async function startApp(): Promise<App> {
  const [{ createApp }, { keyringStore }, { notice }, { terminalAsk }] = await Promise.all([
    import('../create-app'),
    import('../../connections/secrets/keyring-store'),
    import('@shared/contract/app'),
    import('./terminal-questions'),
  ]);
  const agreesToAll = (): boolean => program.opts().yes === true;
  const ask = terminalAsk(agreesToAll);
  const platform = { kind: 'cli', dataDir: defaultDataDir(), secrets: keyringStore(), ask, agreesToAll } as const;
  return createApp(platform, (event, payload) => {
    if (event.name === notice.name) cli.warn((payload as Notice).message);
  });
}

/** Loads only the command that was named; help and mistakes need them all. */
async function run(args: string[]): Promise<void> {
  const first = args.find((arg) => arg !== '--yes');
  const opensApp = first === undefined || (first.startsWith('-') && !/^(-h|--help|-V|--version)$/.test(first));
  const wanted = opensApp ? 'open' : first;
  for (const [name, load] of commands) {
    if (name === wanted || !commands.has(wanted)) (await load()).define(program.command(name), cli);
  }
  await program.parseAsync(opensApp ? ['open', ...args] : args, { from: 'user' });
}

/** The path stands alone, so that a terminal can open it. */
function manualLine(code: string): string | undefined {
  const address = addressForError(code);
  if (!address) return undefined;
  const { path, heading } = splitAddress(address);
  return `Manual: ${join(packageRoot, path)}${heading ? ` (#${heading})` : ''}`;
}

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  const { code, message, hint, line, column } = toErrorInfo(error);
  const place =
    line !== undefined && !/\bline \d/i.test(message) ? ` (line ${line}${column ? `, column ${column}` : ''})` : '';
  cli.warn([`Error: ${message}${place}`, hint, manualLine(code)].filter(Boolean).join('\n'));
  process.exitCode = 2;
}

function interrupt(): void {
  if (interruption.signal.aborted) process.exit(2);
  interruption.abort();
  void app?.then(
    ({ connections }) => connections.stopConnecting(),
    () => undefined,
  );
}

/** No one is there to send a second signal, so cleaning up gets only so long. The next start sweeps up the rest. */
function terminate(): void {
  interrupt();
  setTimeout(() => {
    cli.warn('Error: Stopped before the work had wound down. A statement may still be running on the server.');
    process.exit(2);
  }, CLEAN_UP_MS).unref();
}

let readerLeft = false;
process.on('SIGINT', interrupt).on('SIGTERM', terminate).on('SIGHUP', terminate);
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` closing the pipe is no failure of ours.
  readerLeft = error.code === 'EPIPE';
  if (!readerLeft) fail(error);
  interruption.abort();
});

run(process.argv.slice(2))
  .catch((error: unknown) => (readerLeft ? undefined : fail(error)))
  .finally(async () => (await app)?.shutdown());

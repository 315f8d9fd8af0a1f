import { execFile, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { AppError } from '@shared/base/error';
import { has } from '@shared/sql/capabilities';
import { quoteString } from '@shared/sql/quote';
import type { Connection } from 'mysql2/promise';
import { exists, renamePatiently, unlessMissing } from '../../core/files';
import { childEnvironment, findProgram, findPrograms } from '../../core/programs';
import { appArmorHint } from './app-armor';
import { findServerProgram, flavorOfProgram } from './server-programs';

/** A MariaDB or MySQL server with a folder of its own, on loopback, that reads no system option file. */
export interface PrivateServer {
  dir: string;
  port: number;
  /** Root's password. */
  password: string;
  /** By default, the first that is installed. */
  program?: string;
  /** The folder in `dir` that holds the databases, by default `data`. */
  dataFolder?: string;
}

const PATIENCE_MS = 120_000;
const LONGEST_SOCKET_PATH = 100;
const AS_THIS_USER = process.getuid?.() === 0 ? ['--user=root'] : [];
const run = promisify(execFile);

const SANDBOX_SETTINGS = [
  '--character-set-server=utf8mb4',
  '--max-allowed-packet=64M',
  '--skip-log-bin',
  '--event-scheduler=OFF',
  '--local-infile=1',
];
/** Settings that a data folder is made with, and then cannot do without. */
const FIXED_AT_CREATION = /^--(?:lower.case.table.names|innodb.page.size)=/;

export function socketPath(dir: string): string {
  const inside = join(dir, 'server.sock');
  if (Buffer.byteLength(inside) <= LONGEST_SOCKET_PATH) return inside;
  return join(tmpdir(), `tablesmith-${createHash('sha256').update(dir).digest('hex').slice(0, 12)}.sock`);
}

export function pidPath(dir: string): string {
  return join(dir, 'server.pid');
}

export function serverUrl({ port, password }: PrivateServer, database = ''): string {
  return `mysql://root:${password}@127.0.0.1:${port}/${database}`;
}

/** Logs in as root, or gives `undefined` when nothing that knows our password is listening. */
export async function logIn({ port, password }: PrivateServer): Promise<Connection | undefined> {
  const { createConnection } = await import('mysql2/promise');
  const options = { host: '127.0.0.1', port, user: 'root', password, charset: 'utf8mb4', multipleStatements: true };
  // MySQL's first login needs the server's key, and this is our own server on loopback.
  return createConnection({ ...options, allowPublicKeyRetrieval: true }).catch(() => undefined);
}

export async function isAnswering(server: PrivateServer): Promise<boolean> {
  const connection = await logIn(server);
  await connection?.end();
  return connection !== undefined;
}

export async function startServer(
  server: PrivateServer,
  extraArguments: string[] = [],
  settings = SANDBOX_SETTINGS,
): Promise<void> {
  const { program = findServerProgram() } = server;
  if (!program) {
    throw new AppError(
      'no-server-program',
      'The sandbox needs MariaDB or MySQL, and neither mariadbd nor mysqld was found.',
      {
        hint: 'Install one (apt install mariadb-server, brew install mariadb, or winget install MariaDB.Server), or name yours under Settings, Programs.',
      },
    );
  }
  const { dir, port, dataFolder = 'data' } = server;
  const data = join(dir, dataFolder);
  await mkdir(join(dir, 'tmp'), { recursive: true, mode: 0o700 });
  const fixed = extraArguments.filter((argument) => FIXED_AT_CREATION.test(argument));
  if (!(await exists(data))) await createDataFolder(program, data, fixed);

  // The server runs this before it accepts anyone, so root is never open and the password is in no argument.
  const initFile = join(dir, 'init.sql');
  await writeFile(initFile, accountSetUp(server.password), { mode: 0o600 });
  const log = join(dir, 'server.log');
  const args = [
    ...commonArguments(dir, data),
    '--bind-address=127.0.0.1',
    `--port=${port}`,
    `--socket=${socketPath(dir)}`,
    `--pid-file=${pidPath(dir)}`,
    `--log-error=${log}`,
    `--init-file=${initFile}`,
    '--loose-mysqlx=OFF',
    ...settings,
    ...extraArguments,
  ];
  const child = spawn(program, args, { detached: true, stdio: 'ignore', windowsHide: true, env: childEnvironment() });
  await once(child, 'spawn');
  child.unref();
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await isAnswering(server))) {
    if (child.exitCode !== null || child.signalCode !== null || Date.now() > deadline) {
      child.kill('SIGKILL');
      const errors = (await unlessMissing(readFile(log, 'utf8')))?.match(/\[ERROR\].*/g) ?? [];
      const said = errors.slice(-3).join(' ');
      throw new AppError('sandbox-failed', `The sandbox server did not start. ${said}`, {
        hint: (await whyRefused(program, dir, said)) ?? `Its log is ${log}.`,
      });
    }
    await sleep(50);
  }
  await rm(initFile);
}

/** Asks over SQL instead of signalling a stored process id, which another program may have by now. */
export async function stopServer(server: PrivateServer): Promise<void> {
  const connection = await logIn(server);
  if (!connection) return;
  // The server may hang up before it answers.
  await connection.query('SHUTDOWN').catch(() => undefined);
  connection.destroy();
  const deadline = Date.now() + PATIENCE_MS;
  while ((await exists(pidPath(server.dir))) && Date.now() < deadline) await sleep(50);
}

/** A starting server deletes the temporary tables in its tmpdir, so sharing one would break the user's own server. */
function commonArguments(dir: string, dataFolder: string): string[] {
  return ['--no-defaults', `--datadir=${dataFolder}`, `--tmpdir=${join(dir, 'tmp')}`, ...AS_THIS_USER];
}

/** The one that came with this program, where several series are installed. */
function findInstaller(program: string): string | undefined {
  const names = ['mariadb-install-db', 'mysql_install_db'];
  const beside = ['.', '../bin', '../scripts'].map((folder) => join(dirname(program), folder));
  return findPrograms(names, beside)[0] ?? findProgram(...names);
}

/** Builds the folder under another name first, so that an interrupted set-up is never mistaken for a finished one. */
async function createDataFolder(program: string, data: string, settings: string[]): Promise<void> {
  const dir = dirname(data);
  const partial = join(dir, 'data.partial');
  await rm(partial, { recursive: true, force: true });
  const options = { env: childEnvironment(), windowsHide: true };
  try {
    const installer = has(await flavorOfProgram(program), 'installProgram') ? findInstaller(program) : undefined;
    if (!installer)
      await run(program, [...commonArguments(dir, partial), ...settings, '--initialize-insecure'], options);
    else if (process.platform === 'win32') await run(installer, [`--datadir=${partial}`], options);
    else {
      // The script splits its arguments at spaces, as in macOS's Application Support, so it is given no full path.
      const folders = ['--no-defaults', `--datadir=./${basename(partial)}`, ...AS_THIS_USER];
      const choices = ['--auth-root-authentication-method=normal', '--skip-test-db', '--innodb-log-file-size=16M'];
      const env = { ...options.env, TMPDIR: join(dir, 'tmp') };
      await run(installer, [...folders, ...choices, ...settings], { ...options, cwd: dir, env });
    }
  } catch (error) {
    const { message, stdout = '', stderr = '' } = error as Error & { stdout?: string; stderr?: string };
    const said =
      `${stderr}\n${stdout}`
        .match(/^.*\berror\b.*/gim)
        ?.slice(0, 3)
        .join(' ') ?? message;
    const otherwise = /no space|disk (?:is )?full|quota/i.test(said)
      ? `Make room on the disk that holds ${dir}.`
      : `Check that ${program} is fully installed, or name another server under Settings, Programs.`;
    throw new AppError('sandbox-failed', `The sandbox's data folder could not be made. ${said}`, {
      hint: (await whyRefused(program, dir, said)) ?? otherwise,
    });
  }
  await renamePatiently(partial, data);
}

/** A confined server says that it lacks permission, or cannot even write its log. */
async function whyRefused(program: string, dir: string, said: string): Promise<string | undefined> {
  const isRefusal = said === '' || /permission denied|err(?:no|code|or)\W*1[37]\b/i.test(said);
  return isRefusal ? appArmorHint(await realpath(program), dir) : undefined;
}

function accountSetUp(password: string): string {
  const openHosts = ['127.0.0.1', '::1', hostname().toLowerCase()].filter((host) => host !== 'localhost');
  return [
    ...openHosts.map((host) => `DROP USER IF EXISTS 'root'@${quoteString(host)};`),
    `ALTER USER 'root'@'localhost' IDENTIFIED BY ${quoteString(password)};`,
    '',
  ].join('\n');
}

import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, rmSync, statfsSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  pidPath,
  serverUrl,
  socketPath,
  startServer as startPrivateServer,
} from '@main/connections/sandbox/private-server';
import { freePort } from '@main/core/free-port';
import { isProcessAlive } from '@main/core/programs';
import { parseFlavor } from '@shared/sql/flavor';
import { createConnection } from 'mysql2/promise';
import { tempDir } from './temp';

/** Schema changes spend most of their time syncing, which a memory disk makes free. */
function memoryDisk() {
  if (!existsSync('/dev/shm')) return undefined;
  const { bavail, bsize } = statfsSync('/dev/shm');
  return bavail * bsize > 4 * 2 ** 30 ? '/dev/shm' : undefined;
}

/** A server of the caller's own, for tests that kill it or need other options: MySQL if TABLESMITH_MYSQLD names one. */
export function startServer(options: { args?: string[]; onDisk?: boolean } = {}) {
  return startOwn({ ...options, mysqld: process.env.TABLESMITH_MYSQLD || undefined });
}

/** As `startServer`, for what only MariaDB has. */
export function startMariaDb(options: { args?: string[]; onDisk?: boolean } = {}) {
  return startOwn(options);
}

/** MariaDB is started as the sandbox is, and MySQL with its default settings. */
async function startOwn({ args = [] as string[], onDisk = false, mysqld = undefined as string | undefined }) {
  const dir = tempDir(onDisk ? undefined : memoryDisk());
  const server = { dir: dir.path, port: await freePort(), password: randomBytes(12).toString('hex'), program: mysqld };
  const start = () =>
    mysqld
      ? startPrivateServer(server, args, [])
      : startPrivateServer(server, ['--loose-innodb-log-file-size=96M', '--loose-innodb-flush-method=fsync', ...args]);
  async function kill() {
    // By its pid, since a test may have changed the password.
    const path = pidPath(dir.path);
    if (!existsSync(path)) return;
    const pid = Number(readFileSync(path, 'utf8'));
    rmSync(path);
    if (isProcessAlive(pid)) process.kill(pid, 'SIGKILL');
    while (isProcessAlive(pid)) await sleep(20);
  }
  async function stop() {
    await kill();
    dir[Symbol.dispose]();
  }
  await start();
  return {
    ...server,
    url: serverUrl(server),
    socket: socketPath(dir.path),
    kill,
    restart: start,
    stop,
    [Symbol.asyncDispose]: stop,
  };
}

/** The server that all tests share: an administrator's URL, with no database. */
export function testServerUrl() {
  const url = process.env.TABLESMITH_TEST_URL;
  if (!url) throw new Error('No test server. Tests that need one belong in test/integration, test/e2e or test/bench.');
  return url;
}

/** For `createConnection`. Without TLS, a MySQL 8 account's first login needs the server's public key. */
export function driverLogin(url: string) {
  return { ...urlParts(url), allowPublicKeyRetrieval: true };
}

/** `skip(await serverIs('mysql'), 'MySQL has no sequences')`; `'local'`, for the server's socket or files. */
export async function serverIs(wanted: 'mariadb' | 'mysql' | 'local') {
  const connection = await createConnection(driverLogin(testServerUrl()));
  const [[server]] = await connection.query<any[]>('SELECT VERSION() AS version, @@hostname AS machine');
  await connection.end();
  return wanted === 'local' ? server.machine === hostname() : parseFlavor(server.version).vendor === wanted;
}

export function urlParts(url: string) {
  const { hostname: host, port, username, password } = new URL(url);
  return {
    host,
    port: Number(port || 3306),
    user: decodeURIComponent(username),
    password: decodeURIComponent(password),
  };
}

/** MySQL 8's defaults on a MariaDB, as far as it has them. */
export const MYSQL_DEFAULTS = [
  '--sql-mode=ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION',
  '--local-infile=0',
];

/** `await using db = await scratchDatabase()`: an empty database, reached through mysql2 and none of our own code. */
export async function scratchDatabase(server = testServerUrl()) {
  const name = `test_${randomBytes(6).toString('hex')}`;
  const login = urlParts(server);
  const exact = { dateStrings: true, supportBigNumbers: true, bigNumberStrings: true, jsonStrings: true };
  const connection = await createConnection({
    ...driverLogin(server),
    ...exact,
    charset: 'utf8mb4_general_ci',
    multipleStatements: true,
  });
  connection.on('error', () => undefined);
  await connection.query(`CREATE DATABASE ${name} CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci; USE ${name}`);
  // So that a test's own set-up means the same on MySQL. The product's sessions keep the server's mode.
  await connection.query("SET sql_mode = REGEXP_REPLACE(@@sql_mode, '(ONLY_FULL_GROUP_BY|NO_ZERO_(IN_)?DATE),', '')");

  const rows = async (sql: string, values?: unknown[]) =>
    (await connection.query({ sql, rowsAsArray: true }, values))[0] as any[][];
  return {
    name,
    ...login,
    url: new URL(`/${name}`, server).href,
    connection,
    /** Runs one statement or many. */
    run: async (sql: string, values?: unknown[]) => void (await connection.query(sql, values)),
    rows,
    value: async (sql: string, values?: unknown[]) => (await rows(sql, values))[0]?.[0],
    tables: async () => (await rows('SHOW TABLES')).map((row) => row[0] as string),
    showCreate: async (table: string) =>
      (await rows(`SHOW CREATE TABLE \`${table.replaceAll('`', '``')}\``))[0]![1] as string,
    /** For the `mariadb` and `mariadb-dump` programs. */
    client: {
      args: [
        '--no-defaults',
        `--host=${login.host}`,
        `--port=${login.port}`,
        `--user=${login.user}`,
        '--default-character-set=utf8mb4',
      ],
      env: { ...process.env, MYSQL_PWD: login.password },
    },
    async [Symbol.asyncDispose]() {
      // The test may have killed the server.
      await connection
        .query(`SET foreign_key_checks = 0, lock_wait_timeout = 5; DROP DATABASE IF EXISTS ${name}`)
        .catch(() => undefined);
      connection.destroy();
    },
  };
}

export type ScratchDatabase = Awaited<ReturnType<typeof scratchDatabase>>;

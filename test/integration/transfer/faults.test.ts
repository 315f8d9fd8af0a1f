import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { sweepStagingTables } from '@main/transfer/staging';
import { dumpDatabase, exportRows, importRows } from '@shared/contract/transfer';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { testApp } from '../../support/app';
import { createNumbers } from '../../support/awkward-data';
import { cliPath, isolatedEnvironment, runCli, spawnCli } from '../../support/cli';
import { startMariaDb } from '../../support/mariadb';
import { startSshd } from '../../support/sshd';
import { type TransferSetup, transferSetup } from '../../support/transfer';

// LOAD DATA LOCAL is off, as MySQL has it by default, so these imports go as INSERTs.
const server = await startMariaDb({ args: ['--local-infile=0'] });
afterAll(() => server.stop());
afterEach(() => vi.restoreAllMocks());

const ROWS = 150_000;
const CSV = `id,label\n${Array.from({ length: ROWS }, (_, id) => `${id},row ${id}\n`).join('')}`;
const patiently = { timeout: 60_000, interval: 10 };

/** Waits until an import has sent rows that it has not committed. */
async function untilRowsAreIn(t: TransferSetup) {
  await t.other.run('SET SESSION TRANSACTION ISOLATION LEVEL READ UNCOMMITTED');
  await vi.waitUntil(async () => {
    const [table] = await t.db.tables();
    return table && (await t.other.value(`SELECT 1 FROM ${t.db.name}.${table} LIMIT 1`));
  }, patiently);
}

test('without LOAD DATA LOCAL the rows still arrive', async () => {
  await using t = await transferSetup({ server: server.url });
  await t.db.run('CREATE TABLE item (id INT PRIMARY KEY, label TEXT)');
  await t.call(importRows, { ...t.place, table: 'item', file: { path: t.file('rows.csv', 'id,label\n1,a\\\n2,b') } });
  expect(await t.db.rows('SELECT * FROM item')).toEqual([
    [1, 'a\\'],
    [2, 'b'],
  ]);
});

test.for([
  ['an existing table', [], 'item\n0'],
  ['a new table', ['--create'], ''],
] as const)('the server is killed during an import into %s', async ([, flags, left]) => {
  await using t = await transferSetup({ server: server.url });
  if (flags.length === 0) await t.db.run('CREATE TABLE item (id INT PRIMARY KEY, label TEXT)');
  const home = t.dir.path;
  const running = runCli(['import', t.db.url, t.file('rows.csv', CSV), '--table', 'item', ...flags], { home });
  await untilRowsAreIn(t);
  await server.kill();

  expect(await running).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/connection (was lost|dropped).*Nothing was imported/s),
  });
  await server.restart();
  await using host = testApp({ dataDir: home });
  const link = await host.app.connections.link(host.connect(t.db.url));
  await sweepStagingTables(link, home);
  const found = await link.withSession({ database: t.db.name }, async (session) => {
    const tables = (await session.rows('SHOW TABLES')).flat();
    return tables.length > 0 ? [...tables, await session.rows('SELECT COUNT(*) FROM item')] : [];
  });
  expect(found.join('\n')).toBe(left);
});

test('the tunnel is killed during an import', async () => {
  await using t = await transferSetup({ server: server.url });
  await using sshd = await startSshd();
  await t.db.run('CREATE TABLE item (id INT PRIMARY KEY, label TEXT)');
  const running = runCli(['import', t.db.url, t.file('rows.csv', CSV), '--table', 'item', ...sshd.cliArgs]);
  await untilRowsAreIn(t);
  await sshd.kill();
  expect(await running).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/connection (was lost|dropped).*Nothing was imported/s),
  });
  expect(await t.db.value('SELECT COUNT(*) FROM item LOCK IN SHARE MODE')).toBe('0');
});

test('a killed import leaves no table of its name, and its staging table goes at the next connection', async () => {
  await using t = await transferSetup({ server: server.url });
  const home = t.dir.path;
  const child = spawnCli(['import', t.db.url, t.file('rows.csv', CSV), '--table', 'item', '--create'], { home });
  await untilRowsAreIn(t);
  child.kill('SIGKILL');
  await once(child, 'close');
  const [staged] = await t.db.tables();
  expect(staged).toMatch(/^_tablesmith_part_/);
  await vi.waitUntil(
    async () => Number(await t.db.value('SELECT IS_FREE_LOCK(?)', [staged!.replace(/_\d+$/, '')])),
    patiently,
  );

  await using host = testApp({ dataDir: home });
  await host.app.connections.link(host.connect(t.db.url));
  await expect.poll(() => t.db.tables(), patiently).toEqual([]);
});

test.for(['SIGKILL', 'SIGINT'] as const)(
  '%s during an import into an existing table leaves it as it was',
  async (signal) => {
    await using t = await transferSetup({ server: server.url });
    await t.db.run('CREATE TABLE item (id INT PRIMARY KEY, label TEXT)');
    const child = spawnCli(['import', t.db.url, t.file('rows.csv', CSV), '--table', 'item'], { home: t.dir.path });
    const stderr = text(child.stderr);
    await untilRowsAreIn(t);
    child.kill(signal);
    expect(await stderr).toEqual(
      signal === 'SIGINT' ? expect.stringContaining('Cancelled. Nothing was imported.') : '',
    );
    expect(await t.db.value('SELECT COUNT(*) FROM item LOCK IN SHARE MODE')).toBe('0');
  },
);

test.for(['csv', 'xlsx', 'dump', 'dump.gz'] as const)('the disk fills while a %s file is written', async (kind) => {
  await using t = await transferSetup({ server: server.url });
  await createNumbers(t.db, 15);
  const path = t.file(`out.${kind}`, 'older');
  await using handle = await open(path);
  const fileHandle = Object.getPrototypeOf(handle);
  const { writeFile } = fileHandle;
  let room = 500_000;
  vi.spyOn(fileHandle, 'writeFile').mockImplementation(function (this: unknown, bytes: any) {
    room -= bytes.length;
    if (room > 0) return writeFile.call(this, bytes);
    return Promise.reject(Object.assign(new Error('no space left on device'), { code: 'ENOSPC', syscall: 'write' }));
  });

  const writing =
    kind === 'csv' || kind === 'xlsx'
      ? t.call(exportRows, { ...t.place, table: 'numbers', path, format: kind })
      : t.call(dumpDatabase, { ...t.place, path });

  await expect(writing).rejects.toMatchObject({
    code: 'ENOSPC',
    message: `The disk is full: ${path}. No file was written.`,
  });
  expect([readdirSync(t.dir.path), readFileSync(path, 'utf8')]).toEqual([[`out.${kind}`], 'older']);
});

test('a write that the system itself refuses part-way is reported, and leaves no file', async () => {
  await using t = await transferSetup({ server: server.url });
  await createNumbers(t.db, 14);
  const args = [process.execPath, cliPath, 'export', t.db.url, '--table', 'numbers', '--out', t.dir.join('out.csv')];
  const limited = promisify(execFile)('sh', ['-c', 'ulimit -f 600; exec "$@"', 'sh', ...args], {
    env: isolatedEnvironment(t.host.dataDir),
  });
  await expect(limited).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/larger than this disk allows.*No file was written/),
  });
  expect(readdirSync(t.dir.path)).toEqual([]);
});

test('a killed export leaves only a hidden partial file, which the next one removes', async () => {
  await using t = await transferSetup({ server: server.url });
  const path = t.dir.join('out.csv');
  const child = spawnCli(['export', t.db.url, '-e', 'SELECT SLEEP(30)', '--out', path], { home: t.host.dataDir });
  await vi.waitUntil(() => readdirSync(t.dir.path).length > 0, patiently);
  child.kill('SIGKILL');
  await once(child, 'close');
  expect(readdirSync(t.dir.path)).toEqual([expect.stringMatching(/^\..*\.tablesmith-partial$/)]);
  await t.call(exportRows, { ...t.place, sql: 'SELECT 1', path, format: 'csv' });
  expect(readdirSync(t.dir.path)).toEqual(['out.csv']);
});

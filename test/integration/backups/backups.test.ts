import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { backUp } from '@main/backups/back-up';
import { backupsIn } from '@main/backups/folder';
import { verifyBackup } from '@main/backups/verify';
import { writeBackup } from '@main/backups/write-backup';
import {
  backupOverview,
  deleteBackupJob,
  findAtRisk,
  makeSafetyCopies,
  restoreBackup,
  runBackupJob,
  saveBackupJob,
} from '@shared/contract/backups';
import { afterEach, expect, test, vi } from 'vitest';
import { memorySecrets, testApp } from '../../support/app';
import { cliPath, isolatedEnvironment, runCli, spawnCli } from '../../support/cli';
import { standInCrontab } from '../../support/crontab';
import { scratchDatabase, serverIs } from '../../support/mariadb';
import { saveConnection } from '../../support/profiles';
import { tempDir } from '../../support/temp';

const SHOP = `CREATE TABLE customer (id INT PRIMARY KEY, name VARCHAR(20), score FLOAT);
  CREATE TABLE booking (id INT PRIMARY KEY, customer INT, FOREIGN KEY (customer) REFERENCES customer (id));
  INSERT INTO customer VALUES (1, 'Zoë 😀', 1.2345678), (2, NULL, NULL); INSERT INTO booking VALUES (7, 1);`;
const quietly = { signal: new AbortController().signal, progress: () => undefined };
const contentsOf = (dir: string) =>
  Object.fromEntries(
    readdirSync(dir)
      .filter((name) => !name.startsWith('.'))
      .map((name) => [name, readFileSync(join(dir, name), 'base64')]),
  );

afterEach(() => vi.unstubAllEnvs());

test('the command verifies, and removes only older backups of its own', async () => {
  await using db = await scratchDatabase();
  await db.run(`${SHOP} CREATE VIEW names AS SELECT name FROM customer;
    CREATE TRIGGER loud BEFORE INSERT ON customer FOR EACH ROW SET NEW.name = UPPER(NEW.name)`);
  if (await serverIs('mariadb')) await db.run('CREATE SEQUENCE s; CREATE TABLE t (id INT DEFAULT NEXTVAL(s))');
  using dir = tempDir();
  await using host = testApp();
  const place = { connectionId: host.connect(db.url), database: db.name, dir: dir.path };
  await backUp(host.app, { ...place, series: 'another server' }, quietly);
  writeFileSync(dir.join(`${db.name}-20200101-000000Z.sql.gz`), 'made by hand');
  const foreign = contentsOf(dir.path);

  const args = ['backup', db.url, '--dir', dir.path, '--keep', '1'];
  expect((await runCli(args)).code).toBe(0);
  const second = await runCli([...args, '--verify', '--scratch', db.url]);
  expect(second).toMatchObject({ code: 0, stdout: expect.stringMatching(/Verified on .* Removed 1 older backup/) });
  expect(contentsOf(dir.path)).toMatchObject(foreign);
  const [newest] = await backupsIn(dir.path);
  expect([readdirSync(dir.path).length, newest!.verified, statSync(newest!.path).mode & 0o77]).toEqual([5, true, 0]);
  expect((await runCli([...args.slice(0, -1), '0'])).stderr).toContain('at least 1');
});

test('verifying notices a changed value, and a database that lost its rows pushes nothing out', async () => {
  await using db = await scratchDatabase();
  await db.run(SHOP);
  using dir = tempDir();
  await using host = testApp();
  const request = { connectionId: host.connect(db.url), database: db.name, dir: dir.path, series: 'a', keep: 1 };
  await backUp(host.app, request, quietly);
  const { backup, dump } = await writeBackup(host.app, { ...request, dir: dir.join('other'), verify: true }, quietly);
  writeFileSync(backup.path, gzipSync(gunzipSync(readFileSync(backup.path)).toString().replace('Zoë', 'Zoe')));
  await expect(verifyBackup(host.app, backup, dump.checksums!, quietly, request.connectionId)).rejects.toThrow(
    /differs: customer has other values\.$/,
  );
  await db.run('DROP TABLE booking, customer');
  expect(await backUp(host.app, request, quietly)).toMatchObject({
    removed: 0,
    notes: [expect.stringMatching(/no rows/)],
  });
});

test.skipIf(process.platform === 'win32')('a run that is killed or cannot write leaves the older backups', async () => {
  await using db = await scratchDatabase();
  await db.run(SHOP);
  using dir = tempDir();
  await using host = testApp({ secrets: memorySecrets() });
  const connectionId = await saveConnection(host.dataDir, db.url, {
    name: 'Local',
    passwordCommand: `echo ${db.password}`,
  });
  const settings = { name: 'Shop', connectionId, databases: [db.name], dir: dir.path, keep: 1 };
  await host.call(saveBackupJob, { settings: { ...settings, verify: false, schedule: null, secretsInFile: false } });
  const args = ['backup', '--job', 'Shop', '--yes'];
  expect((await runCli(args, { home: host.dataDir })).code).toBe(0);
  const before = contentsOf(dir.path);

  await db.run('LOCK TABLES customer WRITE');
  const child = spawnCli(args, { home: host.dataDir });
  await vi.waitUntil(() => readdirSync(dir.path).some((name) => name.endsWith('partial')), { timeout: 30_000 });
  child.kill('SIGKILL');
  await once(child, 'exit');
  await db.run('UNLOCK TABLES');
  expect(contentsOf(dir.path)).toEqual(before);
  expect((await host.call(backupOverview, {})).jobs[0]!.trouble?.message).toContain('stopped before it ended');
  // The killed run's lock would take some seconds to go stale.
  using home = tempDir();
  await db.run(
    'CREATE TABLE noise AS SELECT RANDOM_BYTES(1024) AS b FROM customer, customer c, customer d, customer e',
  );
  const command = [process.execPath, cliPath, 'backup', db.url, '--dir', dir.path, '--keep', '1'];
  const limited = spawnSync('sh', ['-c', 'ulimit -f 8; exec "$@"', 'sh', ...command], {
    env: isolatedEnvironment(home.path),
  });
  expect([limited.status, limited.stderr.toString()]).toEqual([2, expect.stringContaining('No file was written')]);
  expect([contentsOf(dir.path), readdirSync(dir.path).length]).toEqual([before, 2]);
});

test.skipIf(process.platform === 'win32')(
  'a schedule says when it lacks a secret, and uses a file only by choice',
  async () => {
    await using db = await scratchDatabase();
    await db.run(SHOP);
    using dir = tempDir();
    const crontab = standInCrontab(dir.path);
    for (const [name, value] of Object.entries({ ...crontab.env, TABLESMITH_KEYRING: 'off' })) vi.stubEnv(name, value);
    const secrets = memorySecrets();
    await using host = testApp({ secrets });
    const connectionId = await saveConnection(host.dataDir, db.url, { name: 'Local' });
    const schedule = { every: 'day', weekday: 0, hour: 2, minute: 0 } as const;
    const databases = [`${db.name}_gone`, db.name];
    const settings = {
      name: 'Shop',
      connectionId,
      databases,
      dir: dir.join('out'),
      keep: 2,
      verify: false,
      schedule,
      secretsInFile: false,
    };
    const asCron = () => spawnSync('sh', ['-c', crontab.command()], { env: { HOME: dir.path, PATH: '/usr/bin:/bin' } });
    const status = async () => (await host.call(backupOverview, {})).jobs[0]!;

    await expect(host.call(saveBackupJob, { settings })).rejects.toThrow(
      /not saved.*could not get a secret: Password for/,
    );
    expect(crontab.read()).toBe('');
    await secrets.set(`${connectionId}/password`, db.password);
    const { id } = await host.call(saveBackupJob, { settings });
    expect(asCron().status).toBe(2);
    expect((await status()).trouble?.message).toMatch(/could not get a secret.*keyring is missing or locked/);
    expect(readdirSync(host.dataDir)).not.toContain('backup-secrets.json');
    expect(await host.call(runBackupJob, { id })).toMatchObject({
      failures: [{ message: expect.stringContaining('_gone') }],
      made: [expect.stringContaining('2 tables, 3 rows')],
    });

    await host.call(saveBackupJob, { id, settings: { ...settings, databases: [db.name], secretsInFile: true } });
    const { status: code, stdout, stderr } = asCron();
    expect([code, `${stdout}${stderr}`, (await status()).trouble]).toEqual([0, '', undefined]);
    const kept = join(host.dataDir, 'backup-secrets.json');
    expect(statSync(kept).mode & 0o77).toBe(0);
    await host.call(deleteBackupJob, { id });
    expect([crontab.read(), JSON.parse(readFileSync(kept, 'utf8')).data]).toEqual(['', {}]);
    expect(await backupsIn(dir.join('out'))).toHaveLength(2);
  },
);

test('a safety copy brings back tables whose keys have changed type, or just one of them', async () => {
  await using db = await scratchDatabase();
  await db.run(`${SHOP} CREATE TABLE other (id INT)`);
  await using host = testApp();
  const place = { connectionId: host.connect(db.url), database: db.name };
  const state = async () => [
    // MySQL names the character set once it has been given the collation.
    (await db.showCreate('customer')).replace(' CHARACTER SET utf8mb4', ''),
    await db.showCreate('booking'),
    await db.rows('SELECT *, score + 0e0 FROM customer LEFT JOIN booking ON booking.customer = customer.id ORDER BY 1'),
  ];
  const before = await state();
  const { places } = await host.call(findAtRisk, { places: [{ ...place, tables: ['customer', 'booking', 'absent'] }] });
  const [copy] = await host.call(makeSafetyCopies, { places, before: 'apply' });
  const { path } = copy!;
  expect((await host.call(findAtRisk, { file: { ...place, path } })).places).toEqual([
    { ...place, tables: ['booking', 'customer'] },
  ]);

  await db.run(`DROP TABLE booking, customer; CREATE TABLE customer (id BIGINT PRIMARY KEY);
    CREATE TABLE booking (customer BIGINT, FOREIGN KEY (customer) REFERENCES customer (id))`);
  await host.call(restoreBackup, { ...place, path });
  expect(await state()).toEqual(before);

  await db.run("UPDATE customer SET name = 'kept'; DELETE FROM booking");
  await host.call(restoreBackup, { ...place, path, tables: ['booking'] });
  expect(await db.rows('SELECT booking.id, name FROM booking JOIN customer ON customer.id = customer')).toEqual([
    [7, 'kept'],
  ]);
});

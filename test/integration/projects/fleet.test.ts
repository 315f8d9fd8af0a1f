import { fleetStatus, migrateFleet } from '@shared/contract/fleet';
import { fleetColumns } from '@shared/projects/fleet';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { scratchDatabase } from '../../support/mariadb';
import { writeFiles } from '../../support/projects';
import { tempDir } from '../../support/temp';

/** A project of two files, and empty databases whose names end in these numbers. */
async function tenants(...numbers: number[]) {
  const db = await scratchDatabase();
  const dir = tempDir();
  const names = numbers.map((number) => `${db.name}_t${number}`);
  await db.run(names.map((name) => `CREATE DATABASE ${name}`).join(';'));
  writeFiles(dir.path, {
    '001_a.up.sql': 'CREATE TABLE a (id INT)',
    '001_a.down.sql': 'DROP TABLE a',
    '002_b.up.sql': 'CREATE TABLE b (id INT)',
    '002_b.down.sql': 'DROP TABLE b',
  });
  const tablesOf = async (name: string) => (await db.rows(`SHOW TABLES FROM ${name} LIKE '_'`)).join('');
  return {
    db,
    dir: dir.path,
    names,
    pattern: `${db.name}_t*`,
    async tables() {
      const found = [];
      for (const name of names) found.push(await tablesOf(name));
      return found;
    },
    async [Symbol.asyncDispose]() {
      await db.run(names.map((name) => `DROP DATABASE ${name}`).join(';'));
      await db[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

test('the command stops at the tenant that fails, shows how each stands, and goes on', async () => {
  await using fleet = await tenants(1, 2, 10);
  const { db, names } = fleet;
  await db.run(`CREATE TABLE ${names[1]}.b (id INT)`);
  const migrate = (...args: string[]) => runCli(['migrate', ...args, '--project', fleet.dir, '--each', `${db.url}_t*`]);

  const failed = await migrate('up');
  expect(failed.code).toBe(2);
  expect(failed.stderr).toContain('1 database migrated, 0 with nothing to run, 1 failed and 1 not begun.');
  expect(await fleet.tables()).toEqual(['ab', 'ab', '']);

  const { stdout } = await migrate('status');
  expect(stdout).toMatch(/001 +a +applied +applied +pending\n.*002 +b +applied +pending +pending\n/);

  await db.run(`DROP TABLE ${names[1]}.b`);
  const resumed = await migrate('up');
  expect(resumed.code, resumed.stderr).toBe(0);
  expect(resumed.stdout.match(/_t\d+: up \d+/g)).toEqual(['_t2: up 002', '_t10: up 001', '_t10: up 002']);

  expect((await migrate('rollback', '--to', '1', '--except', '*_t2')).code).toBe(0);
  expect(await fleet.tables()).toEqual(['a', 'ab', 'a']);
});

test('production asks once before anything runs, and a read-only, absent or changed database stops it all', async () => {
  await using fleet = await tenants(1, 2, 3);
  const { db, dir, names } = fleet;
  let agrees = false;
  await using host = testApp({ answer: () => agrees });
  const connect = (modes: object) =>
    host.app.connections.addTransient({ host: db.host, port: db.port, user: db.user, password: db.password, ...modes });
  const first = { connectionId: connect({}), database: names[0]! };
  const survey = async (...members: (typeof first)[]) =>
    (await host.call(fleetStatus, { dir, members })).databases.map(({ target, steps }) => ({ target, steps }));
  const run = (databases: Awaited<ReturnType<typeof survey>>) => host.call(migrateFleet, { dir, databases });
  const production = connect({ production: true });
  const guarded = await survey(first, ...names.slice(1).map((database) => ({ connectionId: production, database })));

  const readOnly = { connectionId: connect({ readOnly: true }), database: fleet.pattern };
  await expect(run(await survey(first, readOnly))).rejects.toThrow(/_t1: The connection is read-only/);
  await expect(run(await survey(first, { ...first, database: `${db.name}_no` }))).rejects.toThrow(/Unknown database/);
  await expect(run([{ target: first, steps: ['up 001_a.up.sql'] }])).rejects.toThrow(/changed after the preview/);
  await expect(run(guarded)).rejects.toMatchObject({ code: 'cancelled' });
  expect(await fleet.tables()).toEqual(['', '', '']);

  agrees = true;
  expect((await run(guarded)).map(({ outcome }) => outcome)).toEqual(['done', 'done', 'done']);
  expect(host.questions).toMatchObject([{ typeToConfirm: '2 databases' }, { typeToConfirm: '2 databases' }]);
  expect(await fleet.tables()).toEqual(['ab', 'ab', 'ab']);
});

test('many databases that stand alike share a column', async () => {
  await using fleet = await tenants(1, 2, 3, 4, 5, 6, 7);
  await using host = testApp();
  const { dir, names } = fleet;
  const connectionId = host.connect(fleet.db.url);
  const steps = ['up 001_a.up.sql', 'up 002_b.up.sql'];
  await host.call(migrateFleet, { dir, databases: [{ target: { connectionId, database: names[2]! }, steps }] });

  const status = await host.call(fleetStatus, { dir, members: [{ connectionId, database: fleet.pattern }] });

  expect(fleetColumns(status).map(({ title }) => title)).toEqual([`${names[0]} and 5 more`, names[2]]);
});

test('values that a narrowing would round in one tenant are asked about before any tenant is changed', async () => {
  await using fleet = await tenants(1, 2);
  await using host = testApp({ answer: () => false });
  const { db, dir, names } = fleet;
  writeFiles(dir, { '003_round.up.sql': 'ALTER TABLE sale MODIFY price DECIMAL(6,1)' });
  for (const [at, price] of ['1.50', '1.25'].entries())
    await db.run(`CREATE TABLE ${names[at]}.sale (price DECIMAL(6,2)) SELECT ${price} AS price`);
  const members = [{ connectionId: host.connect(db.url), database: fleet.pattern }];
  const databases = (await host.call(fleetStatus, { dir, members })).databases.map(({ target, steps }) => ({
    target,
    steps,
  }));

  await expect(host.call(migrateFleet, { dir, databases, strict: true })).rejects.toMatchObject({ code: 'cancelled' });

  expect(host.questions).toMatchObject([
    { detail: expect.stringMatching(/^[^\n]*_t2: sale: 1 row whose price[^\n]*$/) },
  ]);
  expect(await fleet.tables()).toEqual(['', '']);
});

test('new, part-way and finished tenants all get across a squash in one run', async () => {
  await using fleet = await tenants(1, 2, 3);
  const { db } = fleet;
  const migrate = (...args: string[]) => runCli(['migrate', ...args, '--project', fleet.dir]);
  await Promise.all([migrate('up', '--db', `${db.url}_t2`, '--to', '1'), migrate('up', '--db', `${db.url}_t3`)]);
  expect((await migrate('squash', '--db', `${db.url}_t3`)).code).toBe(0);

  expect((await migrate('up', '--each', `${db.url}_t*`)).stderr).toMatch(/_t2: .* part-way.*--catch-up/s);
  expect(await fleet.tables()).toEqual(['', 'a', 'ab']);
  expect((await migrate('lint', '--db', `${db.url}_t2`)).stdout).toMatch(/error: .* part-way .*not-checked/);
  const { stdout } = await migrate('up', '--each', `${db.url}_t*`, '--catch-up');

  expect(stdout).toMatch(/^.*_t1: up 002_squashed_history.*\n.*_t2: up .*002_b.*\n$/);
  expect(await fleet.tables()).toEqual(['ab', 'ab', 'ab']);
});

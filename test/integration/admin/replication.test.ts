import { listStatementCosts, replicationStatus } from '@shared/contract/admin';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { linkTo } from '../../support/connections';
import { scratchDatabase, startServer } from '../../support/mariadb';

const PATIENT = { timeout: 30_000 };

test('a source and its replica: their state, a failure, and the costliest statements', {
  timeout: 300_000,
}, async () => {
  await using source = await startServer({ args: ['--server-id=1', '--log-bin=log', '--performance-schema=ON'] });
  await using replica = await startServer({ args: ['--server-id=2', '--performance-schema=OFF'] });
  await using db = await scratchDatabase(source.url);
  await using copy = await scratchDatabase(replica.url);
  await using host = testApp();
  const [atSource, atReplica] = [host.connect(source.url), host.connect(replica.url)];
  await db.run(`CREATE USER feed IDENTIFIED WITH mysql_native_password; SET PASSWORD FOR feed = /*M! PASSWORD( */ 'feeding' /*M! ) */;
    GRANT REPLICATION SLAVE ON *.* TO feed; CREATE USER guest IDENTIFIED BY 'guest'; GRANT ALL ON ${db.name}.* TO guest`);
  const [file, position] = (await db.rows('SHOW MASTER STATUS'))[0]!;
  await copy.run(`CREATE DATABASE ${db.name}; CREATE USER twin;
    CHANGE MASTER TO MASTER_HOST = '127.0.0.1', MASTER_PORT = ${source.port}, MASTER_USER = 'feed', MASTER_PASSWORD = 'feeding',
      MASTER_LOG_FILE = '${file}', MASTER_LOG_POS = ${position}; START SLAVE`);
  await db.run('CREATE TABLE t (id INT); INSERT INTO t VALUES (1), (2), (3)');
  const status = (connectionId: string) => host.call(replicationStatus, { connectionId });
  const channel = async () => (await status(atReplica)).channels![0]!;
  const written = new Map((await status(atSource)).facts).get('Written up to');
  await expect.poll(async () => new Map((await channel()).facts).get('Applied up to'), PATIENT).toBe(written);
  expect(await channel()).toMatchObject({
    source: `127.0.0.1:${source.port}`,
    receiving: 'Yes',
    applying: 'Yes',
    error: '',
  });
  expect(await status(atSource)).toMatchObject({
    channels: [],
    replicas: [{ id: '2', port: String(replica.port) }],
    limits: [],
  });

  await db.run("CREATE USER twin IDENTIFIED BY 'hunter2'");
  await expect.poll(async () => (await channel()).applying, PATIENT).toBe('No');
  expect((await channel()).error).toMatch(/CREATE USER failed|Worker 1 failed/);
  expect(JSON.stringify(await status(atReplica))).not.toMatch(/hunter2|feeding|IDENTIFIED/);

  for (const id of [1, 2]) await db.run(`SELECT SLEEP(0.3) FROM t WHERE id = ${id}`);
  const costs = (connectionId: string) =>
    host.call(listStatementCosts, { connectionId, by: 'total', database: db.name });
  const { statements, off } = await costs(atSource);
  const sleeper = statements!.find(({ text }) => text.includes('SLEEP'))!;
  expect([sleeper.runs, sleeper.examined, sleeper.withoutIndex, sleeper.totalMs >= 590, off]).toEqual([
    2,
    6,
    2,
    true,
    undefined,
  ]);
  expect(JSON.stringify(statements)).not.toMatch(/hunter2|feeding/);
  expect((await costs(atReplica)).off?.how).toContain('performance_schema = ON');
  await db.run("UPDATE performance_schema.setup_consumers SET ENABLED = 'NO' WHERE NAME = 'statements_digest'");
  await db.run((await costs(atSource)).off!.how);
  expect((await costs(atSource)).off).toBeUndefined();

  const guest = (await linkTo(host, { user: 'guest', password: 'guest' }, source.url)).profile.id;
  expect(await costs(guest)).toEqual({ statements: null, limits: [expect.stringContaining('performance_schema')] });
  expect(await status(guest)).toMatchObject({
    channels: null,
    replicas: null,
    limits: Array(3).fill(expect.stringContaining('privilege')),
  });
});

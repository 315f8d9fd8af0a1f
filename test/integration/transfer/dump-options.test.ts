import { existsSync, readFileSync, statSync } from 'node:fs';
import { dumpDatabase, restoreDump } from '@shared/contract/transfer';
import { createConnection } from 'mysql2/promise';
import { expect, onTestFinished, test } from 'vitest';
import { createNumbers, runClient } from '../../support/awkward-data';
import { runCli } from '../../support/cli';
import { driverLogin, scratchDatabase, serverIs, startServer, testServerUrl } from '../../support/mariadb';
import { transferSetup } from '../../support/transfer';

const mariaDb = await serverIs('mariadb');

function dropAfterwards(...statements: string[]) {
  onTestFinished(async () => {
    await using db = await scratchDatabase();
    await db.run(statements.join(';'));
  });
}

test('two databases with a condition each come back whole, and one can be taken out by itself', async () => {
  await using t = await transferSetup();
  const [first, second] = [t.db.name, t.other.name];
  await t.other.run(
    'CREATE TABLE item (id INT); INSERT INTO item VALUES (1), (2), (3); CREATE VIEW base AS SELECT id FROM item',
  );
  await t.db.run(`CREATE TABLE item (id INT, at TIME) ENGINE=MyISAM; INSERT INTO item VALUES (1, '09:00'), (2, '11:00');
    CREATE VIEW top AS SELECT id FROM ${second}.base`);
  const path = t.dir.join('both.sql');
  const conditions = ["item: at > '10:00' -- late", `${second}.item:id IN (SELECT MAX(id) FROM item)`];
  expect(
    await runCli([
      'dump',
      t.db.url,
      '--database',
      second,
      '--out',
      path,
      ...conditions.flatMap((each) => ['--where', each]),
    ]),
  ).toMatchObject({ code: 0, stdout: expect.stringContaining('2 tables with 2 rows in 2 databases') });

  await t.db.run(`DROP DATABASE ${first}; DROP DATABASE ${second}`);
  expect(await runCli(['restore', testServerUrl(), path])).toMatchObject({ code: 0 });
  expect(await t.db.rows(`SELECT item.id, top.id FROM ${first}.item, ${first}.top`)).toEqual([[2, 3]]);

  await using third = await scratchDatabase();
  await t.call(restoreDump, { ...t.place, database: third.name, path, fromDatabase: second, ignoreUse: true });
  expect([await third.tables(), await third.rows('SELECT * FROM base')]).toEqual([['base', 'item'], [[3]]]);
});

test('a condition that is wrong is named, and no file is written', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE item (id INT)');
  const path = t.dir.join('a.sql');
  for (const [table, condition, message] of [
    ['item', 'nope = 1', 'condition on item was refused: Unknown column'],
    ['item', '1) UNION (SELECT 2', 'not one whole expression'],
    ['item', '1; DO 1', 'not one whole expression'],
    ['items', '1', 'items, whose rows are not in the dump'],
  ] as const)
    await expect(t.call(dumpDatabase, { ...t.place, path, where: [{ table, condition }] })).rejects.toThrow(message);
  expect(existsSync(path)).toBe(false);
});

test('an account that may only SELECT gets one snapshot of two databases', async () => {
  await using t = await transferSetup();
  const user = t.db.name;
  dropAfterwards(`DROP USER IF EXISTS ${user}`);
  await createNumbers(t.db, 16);
  await t.other.run(`CREATE TABLE late (id INT); CREATE USER ${user} IDENTIFIED BY 'pw';
    GRANT SELECT ON ${t.db.name}.* TO ${user}; GRANT SELECT ON ${t.other.name}.* TO ${user}`);
  const connectionId = t.host.connect(`mysql://${user}:pw@${t.db.host}:${t.db.port}/`);
  const request = { ...t.place, connectionId, moreDatabases: [t.other.name], path: t.dir.join('a.sql.gz') };
  let writing: Promise<void> | undefined;
  const onProgress = () => {
    writing ??= t.other.run('INSERT INTO late VALUES (1)');
  };
  const { rows } = await t.call(dumpDatabase, request, { onProgress });
  await writing;
  expect([rows, await t.other.value('SELECT COUNT(*) FROM late')]).toEqual([2 ** 16, '1']);
  await expect(t.call(dumpDatabase, { ...request, accounts: 'related' })).rejects.toThrow(
    'SELECT on the mysql database',
  );
});

test.for(['restore', 'client'])(
  'accounts log in with their passwords, roles and grants after the %s',
  async (loader) => {
    await using t = await transferSetup();
    const db = t.db.name;
    const [user, role, stranger] = [`${db}_u`, `${db}_r`, `${db}_x`];
    const dropAccounts = [`DROP USER IF EXISTS ${user}, ${stranger}`, `DROP ROLE IF EXISTS ${role}`];
    dropAfterwards(...dropAccounts);
    await t.other.run('CREATE TABLE far (id INT)');
    await t.db.run(`CREATE TABLE item (id INT, cost INT); INSERT INTO item VALUES (1, 2); CREATE VIEW ids AS SELECT id FROM item;
    CREATE PROCEDURE p() BEGIN END; CREATE ROLE ${role}; CREATE USER ${user} IDENTIFIED BY 'it''s' WITH MAX_USER_CONNECTIONS 9;
    CREATE USER ${stranger}; GRANT INSERT ON \`${db.replace('_', '\\_')}\`.* TO ${role}; GRANT ${role} TO ${user};
    SET DEFAULT ROLE ${role} ${mariaDb ? 'FOR' : 'TO'} ${user}; GRANT UPDATE (cost) ON item TO ${user}; GRANT SELECT ON ids TO ${user};
    GRANT EXECUTE ON PROCEDURE p TO ${user}; GRANT SELECT ON ${t.other.name}.far TO ${user}`);
    const path = t.dir.join('all.sql');
    const { accounts, notes } = await t.call(dumpDatabase, { ...t.place, path, accounts: 'related' });
    expect([accounts, statSync(path).mode & 0o777]).toEqual([2, 0o600]);
    expect(notes.at(-1)).toMatch(/^Left out.*`far`/);
    await t.db.run(`REVOKE SELECT ON ${t.other.name}.far FROM ${user}`);
    const grants = async () => [
      await t.db.rows(`SHOW GRANTS FOR ${user}`),
      await t.db.rows(`SHOW CREATE USER ${user}`),
    ];
    const before = await grants();

    await t.db.run(dropAccounts.join(';'));
    if (loader === 'client') await runClient('mariadb', t.db, [], readFileSync(path));
    else await t.call(restoreDump, { ...t.place, path });
    expect([await grants(), t.host.questions]).toEqual([before, []]);
    const connection = await createConnection({ ...driverLogin(t.db.url), user, password: "it's" });
    await connection.query(`INSERT INTO ${db}.item VALUES (2, 2)`).finally(() => connection.end());
    if (loader === 'client') return;

    await t.call(restoreDump, { ...t.otherPlace, path, ignoreUse: true });
    expect((await t.db.rows(`SHOW GRANTS FOR ${role}`)).join()).toContain(`\`${t.other.name.replace('_', '\\_')}\`.*`);
  },
);

test("all accounts come back with their grants on the server's own tables", async () => {
  await using server = await startServer();
  await using t = await transferSetup({ server: server.url });
  await t.db.run('CREATE USER monitor; GRANT SELECT ON mysql.db TO monitor');
  const before = await t.db.rows('SHOW GRANTS FOR monitor');
  const path = t.dir.join('all.sql');
  await t.call(dumpDatabase, { ...t.place, path, accounts: 'all' });
  await t.db.run('DROP USER monitor');
  await t.call(restoreDump, { ...t.place, path });
  expect(await t.db.rows('SHOW GRANTS FOR monitor')).toEqual(before);
});

import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runMigrationText } from '@main/migrations/execute';
import { loadSchema } from '@shared/contract/catalog';
import { applyPlan } from '@shared/contract/changes';
import { runOperation } from '@shared/contract/explorer';
import { parseSchema } from '@shared/schema/parse';
import { afterAll, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { scratchDatabase, startServer, testServerUrl } from '../../support/mariadb';
import { tempDir } from '../../support/temp';

async function sharedSetting() {
  await using db = await scratchDatabase();
  return Number(await db.value('SELECT @@lower_case_table_names'));
}

// A shared server that ignores case is used as it is, which is how the setting 2 is tried.
const shared = await sharedSetting();
const own = shared ? undefined : await startServer({ args: ['--lower-case-table-names=1'] });
const server = own?.url ?? testServerUrl();
afterAll(() => own?.stop());

const shop = (more = '') => `CREATE TABLE Customer (Id int PRIMARY KEY, Name varchar(9)${more});
  CREATE TABLE OrderLine (Id int PRIMARY KEY, CustomerId int, FOREIGN KEY (CustomerId) REFERENCES Customer (Id), CHECK (Id > 0));
  CREATE VIEW BigOrders AS SELECT Id FROM OrderLine;
  CREATE TRIGGER Stamp BEFORE INSERT ON OrderLine FOR EACH ROW SET NEW.Id = NEW.Id;`;
const ROWS = "INSERT INTO Customer VALUES (1, 'a'); INSERT INTO OrderLine VALUES (1, 1)";
const shouted = (db: { url: string; name: string }) => db.url.replace(db.name, db.name.toUpperCase());

test('a file equals the database that it made, in whatever case the database is named', async () => {
  await using db = await scratchDatabase(server);
  using dir = tempDir();
  await db.run(shop());
  const file = join(dir.path, 'shop.sql');
  writeFileSync(file, shop().replace(/Customer\b/g, 'CUSTOMER'));
  expect(await runCli(['diff', shouted(db), file])).toMatchObject({ code: 0, stdout: '' });
  expect(await runCli(['diff', file, db.url])).toMatchObject({ code: 0, stdout: '' });
});

test('a migration is rehearsed, keeps the rows, and also runs where case matters', async () => {
  await using db = await scratchDatabase(server);
  await using elsewhere = await scratchDatabase();
  using dir = tempDir();
  const [file, out] = [join(dir.path, 'to.sql'), join(dir.path, 'out')];
  mkdirSync(out);
  writeFileSync(file, shop(', Age int').replaceAll('OrderLine', 'SaleLine'));
  const args = ['--from', db.url, '--to', file, '--out', out, '--format', 'sql', '--rename', 'OrderLine:SaleLine'];
  for (const each of [db, elsewhere]) await each.run(shop() + ROWS);

  const generated = await runCli(['generate', ...args, '--check-rows', '--rehearse', server]);
  expect(generated, generated.stderr).toMatchObject({ code: 0 });

  const up = join(out, readdirSync(out).find((name) => name.endsWith('.up.sql'))!);
  for (const each of [db, elsewhere]) {
    const ran = await runCli(['restore', each.url, up]);
    expect(ran, ran.stderr).toMatchObject({ code: 0 });
    expect(await each.rows('SELECT c.*, b.Id FROM Customer c, BigOrders b, SaleLine')).toEqual([[1, 'a', null, 1]]);
  }
});

test('applying a plan finds its tables, and notices one that has changed', async () => {
  await using db = await scratchDatabase(server);
  await using host = testApp();
  await db.run(shop() + ROWS);
  const target = { connectionId: await host.connect(db.url), database: db.name };
  const { schema: before } = await host.call(loadSchema, { source: { kind: 'database', ...target } });
  const plan = { before, after: parseSchema(shop(', Age int')).schema, renames: [] };

  expect((await host.call(applyPlan, { plan, target })).failure).toBeUndefined();
  expect(await db.rows('SELECT * FROM customer')).toEqual([[1, 'a', null]]);
  await expect(host.call(applyPlan, { plan, target })).rejects.toThrow(/customer has been changed/i);
});

test('a rename of case alone is made where the server keeps case, and explained where it does not', async () => {
  await using db = await scratchDatabase(server);
  await using host = testApp();
  await db.run('CREATE TABLE item (a int)');
  const operation = { do: 'rename', database: db.name, name: 'item', to: 'Item' } as const;
  const renaming = host.call(runOperation, { connectionId: await host.connect(db.url), operation });
  if (shared === 2) await renaming;
  else await expect(renaming).rejects.toThrow('stores the names of tables in lower case');
  expect(await db.tables()).toEqual([shared === 2 ? 'Item' : 'item']);
});

test("a migration's tableExists answers as the server does", async () => {
  await using host = testApp();
  const php = `<?php class M extends \\CodeIgniter\\Database\\Migration { function down() {}
    function up() { if ($this->db->tableExists('ITEM')) $this->db->query('INSERT INTO App_Item VALUES (1)'); } }`;
  for (const [url, rows] of [
    [server, 1],
    [testServerUrl(), shared ? 1 : 0],
  ] as const) {
    await using db = await scratchDatabase(url);
    await db.run('CREATE TABLE App_Item (a int)');
    const link = await host.app.connections.link(await host.connect(db.url));
    await link.withSession({ database: db.name }, (session) =>
      runMigrationText(session, php, 'up', { framework: 'ci4', prefix: 'App_' }),
    );
    expect(await db.rows('SELECT * FROM App_Item')).toHaveLength(rows);
  }
});

test('copy sees what the target has, and that it is the source, in any case', async () => {
  await using from = await scratchDatabase();
  await using to = await scratchDatabase(server);
  await from.run('CREATE TABLE Item (a int); INSERT INTO Item VALUES (1)');
  await to.run('CREATE TABLE item (a int); INSERT INTO item VALUES (2)');

  expect((await runCli(['copy', from.url, to.url])).stderr).toContain('already has item');
  expect((await runCli(['copy', to.url, shouted(to), '--replace', '--yes'])).stderr).toContain('the same database');
  expect(await runCli(['copy', from.url, to.url, '--replace', '--yes'])).toMatchObject({ code: 0 });
  expect(await to.rows('SELECT * FROM item')).toEqual([[1]]);
  expect((await runCli(['dump', shouted(to), '--table', 'ITEM', '--out', '-'])).stdout).toContain('INSERT INTO');
});

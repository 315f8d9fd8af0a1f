import { gzipSync } from 'node:zlib';
import { restoreDump } from '@shared/contract/transfer';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { type ScratchDatabase, serverIs } from '../../support/mariadb';
import { transferSetup } from '../../support/transfer';

const FOREIGN_COLLATION = (await serverIs('mariadb')) ? 'utf8mb4_de_pb_0900_ai_ci' : 'utf8mb4_uca1400_ai_ci';
const KEPT = 'CREATE TABLE item (id INT); INSERT INTO item VALUES (7)';
const REPLACING = 'DROP TABLE IF EXISTS item;\nCREATE TABLE item (id INT);\n';
const GTID_LINES = `SET @MYSQLDUMP_TEMP_LOG_BIN = @@SESSION.SQL_LOG_BIN;
SET @@SESSION.SQL_LOG_BIN= 0;
SET @@GLOBAL.GTID_PURGED=/*!80000 '+'*/ '00000000-0000-0000-0000-000000000001:1-5';\n`;
const itemsOf = async (db: ScratchDatabase) => (await db.rows('SELECT id FROM item')).flat();

/** An account with these privileges on one database, and none on the server. */
async function account(db: ScratchDatabase, privileges: string) {
  await db.run(`CREATE USER ${db.name}@'%' IDENTIFIED BY 'pw'; GRANT ${privileges} ON ${db.name}.* TO ${db.name}@'%'`);
  return {
    url: `mysql://${db.name}:pw@${db.host}:${db.port}/${db.name}`,
    [Symbol.asyncDispose]: () => db.run(`DROP USER ${db.name}@'%'`),
  };
}

const dumpOf = (shop: string) => `CREATE SCHEMA IF NOT EXISTS ${shop};
USE ${shop};
DROP TABLE IF EXISTS \`${shop}\`.\`item\`;
CREATE TABLE ${shop}.item (id INT);
CREATE TABLE ${shop}.log (note TEXT);
CREATE VIEW ${shop}.ids AS SELECT ${shop}.id FROM ${shop}.item AS ${shop};
CREATE TRIGGER ${shop}.noted AFTER INSERT ON ${shop}.item FOR EACH ROW INSERT INTO ${shop}.log VALUES ('${shop}.item');
INSERT INTO ${shop}.item VALUES (1);`;

test('"Restore into the chosen database" redirects every name, and leaves text and aliases alone', async () => {
  await using t = await transferSetup({ answer: () => 'alternative' });
  await t.other.run(KEPT);
  await t.call(restoreDump, { ...t.place, path: t.file('shop.sql.gz', gzipSync(dumpOf(t.other.name))) });
  expect(t.host.questions).toMatchObject([{ alternativeLabel: 'Restore into the chosen database' }]);
  expect([await t.other.tables(), await itemsOf(t.other)]).toEqual([['item'], [7]]);
  expect(await t.db.rows('SELECT * FROM ids, log')).toEqual([[1, `${t.other.name}.item`]]);
});

test('a qualified name needs consent that names its database, or --ignore-use', async () => {
  await using t = await transferSetup();
  await t.other.run(KEPT);
  const path = t.file(
    'shop.sql',
    `CREATE TABLE first (a INT);\n${REPLACING.replaceAll('item', `${t.other.name}.item`)}`,
  );
  const restore = (...flags: string[]) => runCli(['restore', t.db.url, path, ...flags]);

  const refused = await restore('--yes');
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining(`--allow-database ${t.other.name}`) });
  expect(await t.db.tables()).toEqual([]);
  expect(await restore('--ignore-use')).toMatchObject({ code: 0 });
  expect([await t.db.tables(), await itemsOf(t.other)]).toEqual([['first', 'item'], [7]]);
  await t.db.run('DROP TABLE first');
  expect(await restore('--allow-database', t.other.name)).toMatchObject({ code: 0 });
  expect(await itemsOf(t.other)).toEqual([]);
});

test('--yes agrees to the database that a file enters only while that has no tables', async () => {
  await using t = await transferSetup();
  const path = t.file('shop.sql', dumpOf(t.other.name));
  expect(await runCli(['restore', t.db.url, path, '--yes'])).toMatchObject({ code: 0 });
  expect([await t.db.tables(), await itemsOf(t.other)]).toEqual([[], [1]]);

  await t.other.run('INSERT INTO item VALUES (2)');
  const refused = await runCli(['restore', t.db.url, path, '--yes']);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining(`--allow-database ${t.other.name}`) });
  expect(await itemsOf(t.other)).toEqual([1, 2]);
});

test.for([
  ['a procedure', 'CREATE PROCEDURE p() BEGIN SELECT 1; DELETE FROM §.item; END;'],
  ['a string that is prepared', "SET @s = 'DELETE FROM §.item'; PREPARE s FROM @s; EXECUTE s;"],
  ['the second of two statements sent as one', 'DELIMITER //\nDO 1; USE §; DELETE FROM item//'],
  ['ANSI quotes', 'SET sql_mode = \'ANSI\'; DELETE FROM "§"."item";'],
  [
    'what follows a backslash that escapes nothing',
    "SET @old = @@sql_mode, sql_mode = 'NO_BACKSLASH_ESCAPES'; DO '\\'; SET sql_mode = @old; DO '\\''; DELETE FROM §.item;",
  ],
])('another database is found in %s', async ([, sql]) => {
  await using t = await transferSetup({ answer: () => false });
  await t.other.run(KEPT);
  const path = t.file('shop.sql', REPLACING + sql!.replaceAll('§', t.other.name));
  await expect(t.call(restoreDump, { ...t.place, path })).rejects.toMatchObject({ code: 'cancelled' });
  expect(t.host.questions).toMatchObject([{ title: expect.stringContaining(t.other.name) }]);
  expect([await t.db.tables(), await itemsOf(t.other)]).toEqual([[], [7]]);
});

test('a database that the file only refers to is asked about, and is not redirected', async () => {
  await using t = await transferSetup();
  await t.other.run(KEPT);
  const path = t.file('shop.sql', `USE shop; CREATE VIEW v AS SELECT id FROM ${t.other.name}.item;`);
  await t.call(restoreDump, { ...t.place, path, ignoreUse: true });
  expect(t.host.questions).toMatchObject([{ confirmLabel: `Let it reach ${t.other.name}` }]);
  expect(await t.db.rows('SELECT * FROM v')).toEqual([[7]]);
});

test('two databases are refused for one before anything runs', async () => {
  await using t = await transferSetup();
  const path = t.file('both.sql', `USE one;\n${REPLACING}USE two;`);
  await expect(t.call(restoreDump, { ...t.place, path, ignoreUse: true })).rejects.toThrow(/second database, two/);
  expect(await t.db.tables()).toEqual([]);
});

test('an unknown collation is found before the DROP, and can be mapped', async () => {
  await using t = await transferSetup();
  await t.db.run(KEPT);
  const path = t.file(
    'dump.sql',
    `DROP TABLE item; SET collation_connection = ${FOREIGN_COLLATION};
     CREATE TABLE item (id TEXT COMMENT 'COLLATE ${FOREIGN_COLLATION}') COLLATE=${FOREIGN_COLLATION};`,
  );
  const restore = (...flags: string[]) => runCli(['restore', t.db.url, path, ...flags]);
  expect((await restore('--yes')).stderr).toMatch(/no collation utf8mb4_.*--map-collations/s);
  expect(await itemsOf(t.db)).toEqual([7]);
  expect(await restore('--map-collations')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('took the place'),
  });
  expect(await restore('--collation', `${FOREIGN_COLLATION}:utf8mb4_bin`)).toMatchObject({ code: 0 });
  expect(await t.db.showCreate('item')).toMatch(
    new RegExp(`COMMENT 'COLLATE ${FOREIGN_COLLATION}'.*=utf8mb4_bin`, 's'),
  );
});

test('GTID lines without SUPER get advice about GTIDs, and can be left out', async () => {
  await using t = await transferSetup();
  await using user = await account(t.db, 'ALL');
  await t.db.run(KEPT);
  const path = t.file('dump.sql', REPLACING + GTID_LINES);
  const { stderr } = await runCli(['restore', user.url, path]);
  expect(stderr).toMatch(/GTID.*--skip-gtid/s);
  expect(stderr).not.toMatch(/definer/i);
  expect(await itemsOf(t.db)).toEqual([7]);
  expect(await runCli(['restore', user.url, path, '--skip-gtid'])).toMatchObject({ code: 0 });
  expect(await itemsOf(t.db)).toEqual([]);
});

test('definers and missing privileges come in one question, whose remedies work', async () => {
  await using t = await transferSetup();
  await using user = await account(t.db, 'SELECT, INSERT, CREATE, DROP, CREATE VIEW');
  const path = t.file(
    'dump.sql',
    `${REPLACING}LOCK TABLES item WRITE; /*!40000 ALTER TABLE item DISABLE KEYS */; INSERT INTO item VALUES (1); UNLOCK TABLES;
     SET sql_mode = 'NO_AUTO_CREATE_USER,STRICT_ALL_TABLES';
     CREATE DEFINER=\`gone\`@\`%\` VIEW v AS SELECT id FROM item;
     CREATE TRIGGER g BEFORE INSERT ON item FOR EACH ROW SET NEW.id = 0;`,
  );
  const { notes } = await t.call(restoreDump, { connectionId: t.host.connect(user.url), database: t.db.name, path });
  expect(t.host.questions).toMatchObject([{ message: expect.stringMatching(/LOCK TABLES, ALTER.*gone@%.*TRIGGER/s) }]);
  expect(notes).toContain("Left out: the file's triggers.");
  expect(await t.db.rows('SELECT * FROM v')).toEqual([[1]]);
});

test('an account that could drop a table and not fill it is stopped first', async () => {
  await using t = await transferSetup();
  await using user = await account(t.db, 'SELECT, CREATE, DROP');
  await t.db.run(KEPT);
  const path = t.file('dump.sql', `${REPLACING}INSERT INTO item VALUES (1);`);
  const request = { connectionId: t.host.connect(user.url), database: t.db.name, path, skipDenied: true };
  await expect(t.call(restoreDump, request)).rejects.toThrow(/Line 3: .* lacks INSERT.*Nothing was restored/s);
  expect(await itemsOf(t.db)).toEqual([7]);
});

test('an edited dump loads with an option', async () => {
  await using t = await transferSetup();
  const path = t.file('dump.sql', `-- MySQL dump 10.13\n${REPLACING}-- kept by hand since\n`);
  expect((await runCli(['restore', t.db.url, path])).stderr).toContain('--allow-incomplete');
  expect(await runCli(['restore', t.db.url, path, '--allow-incomplete'])).toMatchObject({ code: 0 });
  expect(await t.db.tables()).toEqual(['item']);
});

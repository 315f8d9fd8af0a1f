import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { copyTables, dumpDatabase, previewCopy, restoreDump } from '@shared/contract/transfer';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { awkwardTable, createAwkwardTable, createNumbers, fingerprint, runClient } from '../../support/awkward-data';
import { type ScratchDatabase, serverIs } from '../../support/mariadb';
import { withCollationsInFull } from '../../support/schemas';
import { cancelAt, type TransferSetup, transferSetup } from '../../support/transfer';

const mariaDb = await serverIs('mariadb');

async function createEverything(db: ScratchDatabase) {
  await createAwkwardTable(db);
  await db.run(`
    SET sql_mode = '';
    INSERT INTO ${awkwardTable} (id, en, lb, do) VALUES (9, 'no such member', REPEAT(0xFF27005C0A, 300000), -0e0);
    CREATE TABLE parent (id INT PRIMARY KEY, up INT, CONSTRAINT parent_up FOREIGN KEY (up) REFERENCES parent (id));
    CREATE TABLE child (id INT AUTO_INCREMENT PRIMARY KEY, parent INT, trail TEXT, kanji VARCHAR(4) CHARSET cp932,
      FOREIGN KEY (parent) REFERENCES parent (id) ON DELETE CASCADE, CONSTRAINT small CHECK (trail <> 'x')) AUTO_INCREMENT = 50;
    CREATE TABLE parts (id INT) PARTITION BY HASH (id) PARTITIONS 2;
    CREATE TABLE legacy (id INT) ENGINE=MyISAM;
    INSERT INTO parent VALUES (2, NULL), (1, 2); INSERT INTO legacy VALUES (1), (2);
    INSERT INTO child (parent, trail, kanji) VALUES (1, '', _cp932 0xED40);
    CREATE FUNCTION shout(t TEXT) RETURNS TEXT DETERMINISTIC BEGIN DECLARE mark TEXT DEFAULT ';;'; RETURN CONCAT(t, mark); END;
    CREATE VIEW z_base AS SELECT id AS a_top, ${db.name}.shout(trail) AS loud FROM child;
    CREATE VIEW a_top AS SELECT loud FROM z_base;
    CREATE TRIGGER ${db.name}.a_second BEFORE INSERT ON ${db.name}.child FOR EACH ROW BEGIN SET NEW.trail = CONCAT(NEW.trail, '2'); END;
    SET time_zone = '+03:00'`);
  // Amid other statements, MySQL would keep the semicolon as part of these bodies.
  await db.run(
    "CREATE TRIGGER z_first BEFORE INSERT ON child FOR EACH ROW PRECEDES a_second SET NEW.trail = CONCAT(NEW.trail, '1')",
  );
  await db.run("CREATE EVENT tidy ON SCHEDULE EVERY 1 DAY STARTS '2037-01-01 00:00:00' DISABLE DO DELETE FROM legacy");
  await db.run("SET sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES', time_zone = DEFAULT");
  await db.run(String.raw`CREATE PROCEDURE slash() BEGIN SELECT 'a\' AS "x"; END`);
  await db.run('SET sql_mode = DEFAULT');
}

async function contents(db: ScratchDatabase) {
  const tables = (await db.rows("SHOW FULL TABLES WHERE Table_type = 'BASE TABLE'")).map(([name]) => name as string);
  const described = [];
  for (const name of tables)
    described.push([
      withCollationsInFull(await db.showCreate(name)),
      await db.rows(`CHECKSUM TABLE \`${name.replaceAll('`', '``')}\``).then((rows) => rows[0]![1]),
    ]);
  return {
    described,
    awkward: (await fingerprint(db)).rows.map((row) => row.map((value) => value?.slice(0, 600))),
    view: await db.rows('SELECT * FROM a_top'),
    routines: await db.rows(
      'SELECT ROUTINE_NAME, ROUTINE_DEFINITION, SQL_MODE FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = DATABASE() ORDER BY 1',
    ),
    triggers: await db.rows(
      'SELECT TRIGGER_NAME, ACTION_STATEMENT FROM information_schema.TRIGGERS WHERE TRIGGER_SCHEMA = DATABASE() ORDER BY ACTION_ORDER',
    ),
    events: await db.rows(
      'SELECT EVENT_NAME, TIME_ZONE, STARTS, STATUS, EVENT_DEFINITION FROM information_schema.EVENTS WHERE EVENT_SCHEMA = DATABASE()',
    ),
  };
}

const ROUTES: Record<string, (t: TransferSetup) => Promise<unknown>> = {
  'our gzipped dump and our restore, twice over': async (t) => {
    const path = t.dir.join('all.sql.gz');
    expect(await t.call(dumpDatabase, { ...t.place, path })).toMatchObject({
      tables: 5,
      objects: 7,
      rows: 10,
      notes: [],
    });
    expect(gunzipSync(readFileSync(path)).toString()).toMatch(/^-- Tablesmith dump, format 1/);
    for (const _ of [1, 2]) await t.call(restoreDump, { ...t.otherPlace, path });
  },
  'our dump on a read-only connection and the mariadb client': async (t) => {
    const connectionId = t.host.app.connections.addTransient(t.db.url, { readOnly: true });
    await t.call(dumpDatabase, { ...t.place, connectionId, path: t.dir.join('all.sql') });
    await runClient('mariadb', t.other, [], readFileSync(t.dir.join('all.sql')));
  },
  'a copy, then one that replaces it': async (t) => {
    const request = { from: t.place, to: t.otherPlace };
    await t.call(copyTables, request);
    await expect(t.call(copyTables, request)).rejects.toMatchObject({ code: 'target-exists' });
    expect(await t.call(previewCopy, { ...request, replace: true })).toContain('DROP TABLE IF EXISTS `child`');
    await t.call(copyTables, { ...request, replace: true });
  },
};

test.for(Object.keys(ROUTES))('every type and object is the same after %s', async (route) => {
  await using t = await transferSetup();
  await createEverything(t.db);
  const before = await contents(t.db);
  await ROUTES[route]!(t);
  await t.db.run(`DROP DATABASE ${t.db.name}`);
  expect(await contents(t.other)).toEqual(before);
});

test.for([[[]], [['--hex-blob', '--skip-extended-insert', '--no-autocommit']]])(
  "the output of the server's own dump program (%j) loads as it does with its client",
  async ([flags], { skip }) => {
    const mysqld = process.env.TABLESMITH_MYSQLD;
    const [dumper, client] = mariaDb
      ? ['mariadb-dump', 'mariadb']
      : ['mysqldump', 'mysql'].map((name) => join(dirname(mysqld ?? ''), name));
    skip(!mariaDb && !existsSync(dumper!), 'There is no mysqldump beside TABLESMITH_MYSQLD');
    await using t = await transferSetup();
    await createEverything(t.db);
    // That dump loses bits of a FLOAT, some to the point of being refused, and names the database in a trigger.
    await t.db.run(`UPDATE ${awkwardTable} SET fl = 1.5; DROP TRIGGER a_second`);
    const dump = await runClient(dumper!, t.db, ['--routines', '--events', ...flags!]);
    await t.call(restoreDump, { ...t.otherPlace, path: t.file('all.sql', dump) });
    await runClient(client!, t.db, [], dump);
    expect(await contents(t.other)).toEqual(await contents(t.db));
  },
);

test('what SHOW CREATE TABLE hides is dumped exactly', async () => {
  await using t = await transferSetup();
  await t.db.run(`CREATE TABLE mood (id INT, face ENUM('a', '😀'), sign VARCHAR(4) DEFAULT '😎', f FLOAT DEFAULT 1.2345678, b VARBINARY(3) DEFAULT 0xFF0027);
    INSERT INTO mood (id, face) VALUES (1, '😀')`);
  await t.call(dumpDatabase, { ...t.place, path: t.dir.join('mood.sql') });
  await t.call(restoreDump, { ...t.otherPlace, path: t.dir.join('mood.sql') });
  for (const db of [t.db, t.other]) await db.run('INSERT INTO mood (id) VALUES (2)');
  expect(await fingerprint(t.other, 'mood')).toEqual(await fingerprint(t.db, 'mood'));
});

test("MariaDB's sequences go on from where they were", async ({ skip }) => {
  skip(!mariaDb, 'MySQL has no sequences');
  await using t = await transferSetup();
  await t.db.run(
    'CREATE SEQUENCE ticket NOCACHE; CREATE TABLE item (id INT DEFAULT NEXTVAL(ticket)); INSERT INTO item VALUES (), ()',
  );
  await t.call(copyTables, { from: t.place, to: t.otherPlace });
  await t.call(dumpDatabase, { ...t.otherPlace, path: t.dir.join('all.sql') });
  await t.db.run('DROP TABLE item, ticket');
  await t.call(restoreDump, { ...t.place, path: t.dir.join('all.sql') });
  for (const db of [t.db, t.other]) {
    await db.run('INSERT INTO item VALUES ()');
    expect(await db.rows('SELECT id FROM item')).toEqual([[1], [2], [3]]);
  }
});

test('a write made while the dump runs is in none of its tables', async () => {
  await using t = await transferSetup();
  await createNumbers(t.db, 17);
  await t.db.run('CREATE TABLE zlast (id INT); INSERT INTO zlast VALUES (1)');
  let writing: Promise<void> | undefined;
  const onProgress = () => {
    writing ??= t.db.run('INSERT INTO zlast VALUES (2)');
  };
  const { rows } = await t.call(dumpDatabase, { ...t.place, path: t.dir.join('all.sql.gz') }, { onProgress });
  await writing;
  expect([rows, await t.db.value('SELECT COUNT(*) FROM zlast')]).toEqual([2 ** 17 + 1, '2']);
});

test('an account that cannot see everything is told what may be missing', async () => {
  await using t = await transferSetup();
  const user = t.db.name;
  await t.db.run(
    `CREATE TABLE a (id INT); CREATE VIEW v AS SELECT 1; CREATE USER ${user} IDENTIFIED BY 'pw'; GRANT SELECT ON ${t.db.name}.* TO ${user}`,
  );
  const connectionId = t.host.connect(`mysql://${user}:pw@${t.db.host}:${t.db.port}/`);
  const { notes } = await t
    .call(dumpDatabase, { ...t.place, connectionId, path: t.dir.join('a.sql') })
    .finally(() => t.db.run(`DROP USER ${user}`));
  expect(notes).toEqual([
    expect.stringContaining('triggers or routines or events'),
    expect.stringContaining('view v is left out'),
  ]);
});

const PHPMYADMIN = `-- phpMyAdmin SQL Dump
SET SQL_MODE = "NO_AUTO_VALUE_ON_ZERO";
START TRANSACTION;
SET time_zone = "+00:00";
/*!40101 SET NAMES utf8mb4 */;
DELIMITER $$
--
-- Procedures
--
CREATE DEFINER=\`gone\`@\`localhost\` PROCEDURE \`hello\` ()   BEGIN
  SELECT 'hi;';
END$$

DELIMITER ;
-- --------------------------------------------------------
CREATE TABLE \`post\` (\`id\` int(11) NOT NULL, \`title\` text) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;
INSERT INTO \`post\` (\`id\`, \`title\`) VALUES
(1, 'Zoë\\'s;\\r\\n');
ALTER TABLE \`post\`
  ADD PRIMARY KEY (\`id\`);
COMMIT;
`;

const MYSQLDUMP = `-- MySQL dump 10.13  Distrib 8.4.0, for Linux (x86_64)
/*!50503 SET NAMES utf8mb4 */;
CREATE DATABASE /*!32312 IF NOT EXISTS*/ \`elsewhere\` /*!40100 DEFAULT CHARACTER SET utf8mb4 */ /*!80016 DEFAULT ENCRYPTION='N' */;
USE \`elsewhere\`;
CREATE TABLE \`post\` (\`id\` int NOT NULL, \`title\` text, PRIMARY KEY (\`id\`));
LOCK TABLES \`post\` WRITE;
/*!40000 ALTER TABLE \`post\` DISABLE KEYS */;
INSERT INTO \`post\` VALUES (1,'Zoë\\'s;\\r\\n');
UNLOCK TABLES;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 DEFINER=\`gone\`@\`%\`*/ /*!50003 TRIGGER \`t\` BEFORE INSERT ON \`post\` FOR EACH ROW BEGIN SET @a = 1; END */;;
CREATE DEFINER=\`gone\`@\`%\` PROCEDURE \`hello\`()
SELECT 'hi;' ;;
DELIMITER ;
/*!50001 CREATE ALGORITHM=UNDEFINED */
/*!50013 DEFINER=\`gone\`@\`%\` SQL SECURITY DEFINER */
/*!50001 VIEW \`titles\` AS select \`post\`.\`title\` AS \`title\` from \`post\` */;

-- Dump completed on 2026-01-01  0:00:00
`;

test.for([
  ["phpMyAdmin's layout", PHPMYADMIN],
  ["mysqldump's layout", MYSQLDUMP],
  ['a mark and Windows line ends', `\ufeff${PHPMYADMIN.replaceAll('\n', '\r\n')}`],
  ["PowerShell's UTF-16", iconv.encode(MYSQLDUMP, 'utf-16le', { addBOM: true })],
  ['Windows-1252 with no SET NAMES', iconv.encode(PHPMYADMIN.replace(/.*SET NAMES.*/, ''), 'windows-1252')],
] as const)('a dump with %s loads, without its definers and its database', async ([, dump]) => {
  await using t = await transferSetup();
  await t.call(restoreDump, { ...t.place, path: t.file('dump.sql', dump), keepDefiners: false, ignoreUse: true });
  expect(await t.db.rows('SELECT * FROM post')).toEqual([[1, "Zoë's;\r\n"]]);
  expect((await t.db.rows('CALL hello()'))[0]).toEqual([['hi;']]);
  await t.db.run("INSERT INTO post VALUES (2, '')");
});

test('a file for another database asks before it touches that one', async () => {
  await using t = await transferSetup({ answer: () => false });
  const path = t.file('dump.sql', `USE ${t.other.name};\nCREATE TABLE a (id INT);`);
  await expect(t.call(restoreDump, { ...t.place, path })).rejects.toThrow('Nothing was restored');
  expect(t.host.questions).toMatchObject([{ title: expect.stringContaining(t.other.name) }]);
  expect([await t.db.tables(), await t.other.tables()]).toEqual([[], []]);
});

test('a failed restore names the line and what had run', async () => {
  await using t = await transferSetup();
  const path = t.file(
    'dump.sql',
    '-- note\nCREATE TABLE a (id INT);\n\nINSERT INTO a VALUES\n(1),\n(2 2);\nCREATE TABLE b (id INT);',
  );
  await expect(t.call(restoreDump, { ...t.place, path })).rejects.toMatchObject({
    line: 6,
    message: expect.stringMatching(/line 6 \(INSERT INTO a VALUES.*1 statement had run/s),
  });
  expect(await t.db.tables()).toEqual(['a']);
});

test('several statements under one DELIMITER run in turn, and a failure among them names its own line', async () => {
  await using t = await transferSetup();
  const path = t.file(
    'dump.sql',
    'DELIMITER //\nCREATE TABLE a (id INT);\nINSERT INTO a VALUES (1);\nDO nope;\nDELETE FROM a//',
  );
  await expect(t.call(restoreDump, { ...t.place, path })).rejects.toMatchObject({ line: 4 });
  expect(await t.db.rows('SELECT * FROM a')).toEqual([[1]]);
});

test('a file whose lines end in CR alone is not taken for one comment', async () => {
  await using t = await transferSetup();
  const path = t.file('dump.sql', '-- old\rCREATE TABLE a (id INT);\rINSERT INTO a VALUES (1);\r');
  await t.call(restoreDump, { ...t.place, path });
  expect(await t.db.rows('SELECT * FROM a')).toEqual([[1]]);
});

test('a dump that was cut short is refused before it drops anything', async () => {
  await using t = await transferSetup();
  await createNumbers(t.db, 12);
  await t.call(dumpDatabase, { ...t.place, path: t.dir.join('all.sql') });
  const whole = readFileSync(t.dir.join('all.sql'));
  for (const cut of [
    whole.subarray(0, 200_000),
    gzipSync(whole).subarray(0, 120_000),
    gzipSync(whole.subarray(0, 200_000)),
  ]) {
    await expect(t.call(restoreDump, { ...t.place, path: t.file('cut.sql', cut) })).rejects.toThrow(/cut short/);
  }
  expect(await t.db.value('SELECT COUNT(*) FROM numbers')).toBe('4096');
});

test('a table whose generated column rounds can be copied', async () => {
  await using t = await transferSetup();
  await t.db.run(`CREATE TABLE item (price DECIMAL(6,2), tax DECIMAL(6,2) AS (price * 0.19) STORED);
    INSERT INTO item (price) VALUES (9.99)`);
  await t.call(copyTables, { from: t.place, to: t.otherPlace });
  expect(await t.other.rows('SELECT * FROM item')).toEqual([['9.99', '1.90']]);
});

test('a cancelled copy leaves the tables that it was to replace', async () => {
  await using t = await transferSetup();
  await createNumbers(t.db, 16);
  await createNumbers(t.other, 1);
  await expect(
    t.call(copyTables, { from: t.place, to: t.otherPlace, replace: true }, cancelAt(/Copying/)),
  ).rejects.toMatchObject({ code: 'cancelled' });
  expect([await t.other.tables(), await t.other.value('SELECT COUNT(*) FROM numbers')]).toEqual([['numbers'], '2']);
});

test('rows copied into an existing table go in whole or not at all', async () => {
  await using t = await transferSetup();
  await createNumbers(t.db, 3);
  await t.other.run('CREATE TABLE numbers (label VARCHAR(5), id INT PRIMARY KEY)');
  const request = { from: t.place, to: t.otherPlace, tables: ['numbers'], contents: 'data' as const };
  await expect(t.call(copyTables, request)).rejects.toThrow(
    /would change a value.*'label'.*No table of the target was changed/,
  );
  await t.other.run('ALTER TABLE numbers MODIFY label TEXT');
  await t.call(copyTables, request);
  expect(await t.other.rows('SELECT id, label FROM numbers')).toEqual(await t.db.rows('SELECT id, label FROM numbers'));
});

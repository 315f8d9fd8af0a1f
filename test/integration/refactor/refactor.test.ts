import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeMigration } from '@shared/codegen/migrations/write';
import { checkRows } from '@shared/contract/changes';
import { findMentions } from '@shared/contract/refactor';
import { ResolvedPlan } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import { addColumn } from '@shared/schema-edit/columns';
import { type Draft, draftPlan, EMPTY_DRAFT, openTable, updateTable } from '@shared/schema-edit/draft';
import { fill, moveMember, rename, withOwnStep } from '@shared/schema-edit/refactorings';
import { splitStatements } from '@shared/sql/splitter';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import type { ScratchDatabase } from '../../support/mariadb';
import { runMigrations } from '../../support/run-migrations';
import { liveSchema, serverText } from '../../support/schemas';
import { SHOP_SQL } from '../../support/shop';
import { tempDir } from '../../support/temp';

async function answers({ connection }: ScratchDatabase) {
  const [results] = await connection.query(
    "SELECT * FROM paid; SELECT * FROM takings; SELECT spent(6, 'Ann') AS n; CALL report()",
  );
  // A BIGINT arrives as text.
  return JSON.stringify((results as unknown[]).filter(Array.isArray), (_, value) =>
    typeof value === 'number' ? String(value) : value,
  );
}

async function snapshot(db: ScratchDatabase) {
  const rows = await db.rows('SELECT * FROM client; SELECT * FROM sale; SELECT * FROM log');
  return { rows, text: await serverText(db) };
}

/** Runs the command with a rehearsal, and gives a way to run what it wrote. */
async function refactored(db: ScratchDatabase, ...args: string[]) {
  using dir = tempDir();
  const { code, stderr } = await runCli([
    'refactor',
    db.url,
    '--out',
    dir.path,
    '--format',
    'sql',
    '--rehearse',
    db.url,
    ...args,
  ]);
  expect(code, stderr).toBe(0);
  const [down, up] = readdirSync(dir.path)
    .sort()
    .map((name) => readFileSync(join(dir.path, name), 'utf8'));
  const runner = (script: string) => async () => {
    for (const { sql } of splitStatements(script)) await db.run(sql);
  };
  return { stderr, up: runner(up!), down: runner(down!) };
}

test('renames, a new key type and members go up and down in one migration', async () => {
  await using live = await liveSchema(SHOP_SQL);
  const { db } = live;
  const [start, said] = [await snapshot(db), await answers(db)];
  const { stderr, up, down } = await refactored(
    db,
    ...['--rename', 'sale:order', '--rename', 'order.total:amount', '--retype', 'client.id:bigint', '--check-rows'],
    ...[
      '--rename-member',
      'sale.state:paid:settled',
      '--rename-member',
      'sale.state:new:New',
      '--rename-member',
      'sale.tags:gift:present',
    ],
  );
  expect(stderr).toContain('Not followed: In the procedure report, line 1: a string holds total.');
  expect(stderr).toContain('No row is in the way.');
  expect(stderr).not.toContain('Can lose data');

  await up();
  expect(await answers(db)).toEqual(said);
  expect(await db.rows('SELECT state, tags, seen FROM `order`')).toEqual([
    ['settled', 'present,rush', '2020-01-01 00:00:00'],
    ['lost', 'rush', null],
    ['New', '', null],
  ]);
  expect(await db.showCreate('order')).toMatch(
    /`card_id` bigint(\(20\))? DEFAULT.*'settled',.*'present,bulk'.*FOREIGN KEY/s,
  );
  await db.run('BEGIN; UPDATE `order` SET amount = 17 WHERE id = 1');
  expect(await db.rows('SELECT * FROM log')).toEqual([['7']]);
  await db.run('ROLLBACK');
  await db.run(
    await db.value('SELECT EVENT_DEFINITION FROM information_schema.EVENTS WHERE EVENT_SCHEMA = DATABASE()'),
  );
  await down();
  expect(await snapshot(db)).toEqual(start);
});

test('a conversion takes in pinned columns, routines, sizes and UTF-8 that was stored as latin1', async () => {
  await using live = await liveSchema(SHOP_SQL);
  const { db } = live;
  const [start, said] = [await snapshot(db), await answers(db)];
  const { stderr, up, down } = await refactored(db, '--convert', 'utf8mb4:utf8mb4_unicode_ci');
  expect(stderr).toContain('client.name is latin1, but holds UTF-8 bytes in 1 of its rows ("JosÃ©" for "José").');
  expect(stderr).toMatch(/client.city .* and real latin1 in 1\. .* stay garbled/);
  expect(stderr).toContain('client.token was latin1_bin');

  await up();
  expect(await answers(db)).toEqual(said);
  expect(await db.rows('SELECT name, city, bio FROM client WHERE id = 1')).toEqual([['José', 'KÃ¶ln', 'naïve']]);
  const collations = ['COLUMNS WHERE TABLE_SCHEMA', 'PARAMETERS WHERE SPECIFIC_SCHEMA'].map(
    (source) =>
      `SELECT CONCAT(COLLATION_NAME) FROM information_schema.${source} = DATABASE() AND COLLATION_NAME IS NOT NULL`,
  );
  for (const sql of collations) expect(new Set((await db.rows(sql)).flat())).toEqual(new Set(['utf8mb4_unicode_ci']));
  expect(await db.showCreate('client')).toContain('`bio` mediumtext');
  expect(await db.showCreate('sale')).toContain('(`note`(768))');
  await down();
  expect(await snapshot(db)).toEqual(start);

  await (await refactored(db, '--convert', 'utf8mb4', '--table', 'client', '--utf8-bytes', 'repair')).up();
  expect(await db.rows('SELECT city, COLLATION(token) FROM client ORDER BY id')).toEqual([
    ['Köln', 'utf8mb4_bin'],
    ['Zürich', 'utf8mb4_bin'],
  ]);
});

test('a view that the server restates for the new character set does not fail the rehearsal', async () => {
  await using live = await liveSchema(`CREATE TABLE t (a VARCHAR(9), b VARCHAR(9)) CHARSET utf8mb3;
    CREATE VIEW v AS SELECT CONCAT(a, _utf8mb3',', b) AS ab, GROUP_CONCAT(CONCAT(a, ': ')) AS all_a FROM t GROUP BY a, b`);
  expect((await refactored(live.db, '--convert', 'utf8mb4:utf8mb4_unicode_ci')).stderr).toContain('Rehearsal passed');
});

test("merged members, filled columns and a step of one's own run in a framework's migration", async () => {
  await using live = await liveSchema(SHOP_SQL);
  const { schema } = await live.load();
  const start = await serverText(live.db);
  const sale = (column: string) => ({ table: 'sale', column });
  const edits: ((draft: Draft) => Draft)[] = [
    (draft) => updateTable(openTable(schema, draft, 'sale'), 1, (entry) => addColumn(entry, 1)),
    (draft) => fill(schema, draft, sale('new_column'), { expression: "CONCAT('no. ', id)" }),
    (draft) => fill(schema, draft, sale('note'), { expression: 'total * 2' }),
    (draft) => moveMember(schema, draft, sale('state'), { from: 'lost' }),
    (draft) => moveMember(schema, draft, sale('tags'), { from: 'rush', to: 'gift' }),
    (draft) => rename(schema, draft, [{ kind: 'column', table: 'sale', from: 'note', to: 'remark' }]),
    (draft) =>
      withOwnStep(schema, draft, {
        table: 'log',
        summary: 'Greet',
        when: 'after',
        up: "INSERT INTO log VALUES ('hi');",
        down: 'DELETE FROM log',
      }),
  ];
  const plan = draftPlan(
    schema,
    edits.reduce((draft, edit) => edit(draft), EMPTY_DRAFT),
  );
  expect(ResolvedPlan.of(plan).changes.flatMap(lossesOf)).toEqual([
    "The rows whose sale.state holds 'lost' become NULL. Down brings the member back, but not its rows.",
    "The rows whose sale.tags holds 'rush' take 'gift'. Down brings the member back, but not its rows.",
    'Down allows NULL in sale.note again, but the rows keep what was filled in.',
  ]);
  const findings = await live.host.call(checkRows, { plan, target: live.target });
  expect(findings.filter(({ count, error }) => count > 0 || error)).toEqual([]);

  const settings = { format: 'ci4' } as const;
  const { migrations } = writeMigration({ plan, settings, now: new Date() });
  await runMigrations(live, migrations, settings, 'up');
  expect(await live.db.rows('SELECT * FROM sale')).toEqual([
    [1, 'no. 1', 1, 10, '20', 'paid', 'gift', '2020-01-01 00:00:00'],
    [2, 'no. 2', 2, 20, 'x', null, 'gift', null],
    [3, 'no. 3', 1, 5, '10', 'new', '', null],
  ]);
  expect(await live.db.rows('SELECT * FROM log')).toEqual([['hi']]);
  await runMigrations(live, migrations, settings, 'down');
  expect(await serverText(live.db)).toBe(start);
  expect(await live.db.rows('SELECT * FROM log')).toEqual([]);
});

test("a project's PHP is searched by file and line, without its migrations and its libraries", async () => {
  await using host = testApp();
  using dir = tempDir();
  const write = (path: string, text: string) => {
    mkdirSync(dirname(dir.join(path)), { recursive: true });
    writeFileSync(dir.join(path), text);
  };
  const php = "<?php\r\n$total = $this->total();\r\n$db->table('sale')->select('total');\r\n$subtotal = $row->total;";
  for (const path of ['app/Models/Sale.php', 'vendor/x/y.php', 'app/Database/Migrations/2020-01-01-000000_A.php'])
    write(path, php);
  write('spark', '<?php');
  write('app/Config/Paths.php', '<?php namespace Config; class Paths {}');
  const { mentions } = await host.call(findMentions, {
    projectDir: dir.path,
    names: [{ table: 'sale', column: 'total' }],
  });
  expect(mentions.map(({ file, line }) => `${file}:${line}`)).toEqual([
    'app/Models/Sale.php:3',
    'app/Models/Sale.php:4',
  ]);
});

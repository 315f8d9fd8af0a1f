import { MigrationFormat } from '@shared/codegen/migrations/settings';
import { writeMigration } from '@shared/codegen/migrations/write';
import { applyPlan } from '@shared/contract/changes';
import { rehearseMigrations } from '@shared/contract/migrations';
import type { PlannedStep } from '@shared/schema/model';
import { describeChange, invertChanges, ResolvedPlan, updateSql } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import { describe, expect, test } from 'vitest';
import { serverIs } from '../../support/mariadb';
import { runMigrations } from '../../support/run-migrations';
import { liveSchema, runChanges, serverText } from '../../support/schemas';

const now = new Date();
const SEEN = 'seen TIMESTAMP NULL ON UPDATE CURRENT_TIMESTAMP';
const WATCHED = `CREATE TABLE app_log (n INT);
  CREATE TRIGGER watch AFTER UPDATE ON app_t FOR EACH ROW INSERT INTO app_log VALUES (1)`;

describe.for(MigrationFormat.options)('%s', (format) => {
  const settings = { format, prefix: 'app_' };

  test('values that a plain ALTER would change are kept, up and down, and no trigger fires', async () => {
    const table = (columns: string) => `CREATE TABLE app_t (${columns}, ${SEEN}, UNIQUE (b)); ${WATCHED}`;
    await using live =
      await liveSchema(`${table(`id INT PRIMARY KEY, a ENUM('0','1') NOT NULL DEFAULT '1', b TINYINT NOT NULL,
        s SET('4','2','1'), y ENUM('2021','2020'), f BIT(1), m INT AS (b * 3) VIRTUAL`)};
      INSERT INTO app_t (id, a, b, s, y, f, seen) VALUES (0, '0', 1, '4', '2020', 1, '2020-01-01'), (5, '1', 2, '1', NULL, 0, NULL)`);
    const plan = await live.planTo(
      table(`id INT AUTO_INCREMENT PRIMARY KEY, a TINYINT(1) NOT NULL DEFAULT 1, b ENUM('0','1','2') NOT NULL,
        s INT, y YEAR, f ENUM('0','1'), m INT`),
    );
    const read = (f: string) =>
      live.db.rows(`SELECT CONCAT_WS('|', id, a, b, s, y, ${f}, m, seen) FROM app_t ORDER BY id`);
    const rows = [['0|0|1|4|2020|1|3|2020-01-01 00:00:00'], ['5|1|2|1|0|6']];
    const start = await serverText(live.db);
    const { migrations } = writeMigration({ plan, settings, now });

    await runMigrations(live, migrations, settings, 'up');
    expect(await read('f')).toEqual(rows);
    await runMigrations(live, migrations, settings, 'down');
    expect(await read('f + 0')).toEqual(rows);
    expect(await serverText(live.db)).toBe(start);
    expect(await live.db.value('SELECT COUNT(*) FROM app_log')).toBe('0');
  });

  test("a plan's own steps run with the table prefix, split or not, and disturb nothing else", async () => {
    const table = (member: string, more = '') =>
      `CREATE TABLE app_t (id INT PRIMARY KEY, state ENUM('draft','${member}'), ${SEEN}${more}); ${WATCHED}`;
    await using live = await liveSchema(table('live'));
    await live.db.run("INSERT INTO app_t VALUES (1, 'live', '2020-01-01'), (2, 'draft', NULL)");
    const bare = await live.planTo(table('public', ', twice INT'));
    const old = bare.before.tables.find(({ name }) => name === 'app_t')!;
    const state = old.columns[1]!;
    const move = (from: string, to: string) => [updateSql(old, { state: `'${to}'` }, `state = '${from}'`)];
    const steps: PlannedStep[] = [
      {
        table: 'app_t',
        summary: 'Rename live to public',
        when: 'before',
        interim: [{ ...state, type: { name: 'enum', values: ['draft', 'live', 'public'] } }],
        up: move('live', 'public'),
        down: move('public', 'live'),
        columns: ['state'],
        quiet: true,
      },
      {
        table: 'app_t',
        summary: 'Fill twice',
        when: 'after',
        up: [updateSql(old, { twice: 'id * 2' })],
        down: [],
        columns: ['twice'],
      },
    ];
    const plan = { ...bare, steps };
    const start = await serverText(live.db);
    for (const split of [false, true]) {
      const { migrations } = writeMigration({ plan, settings, split, now });
      if (format !== 'sql') expect(migrations[0]!.files[0]!.text).toContain('UPDATE `{$prefix}t`');
      const request = { plan, settings, migrations, scratchConnectionId: live.target.connectionId };
      expect(await live.host.call(rehearseMigrations, request)).toMatchObject({ verdict: 'passed' });
      await runMigrations(live, migrations, settings, 'up');
      expect(await live.db.rows('SELECT * FROM app_t')).toEqual([
        [1, 'public', '2020-01-01 00:00:00', 2],
        [2, 'draft', null, 4],
      ]);
      await runMigrations(live, migrations, settings, 'down');
      expect(await live.db.rows('SELECT * FROM app_t')).toEqual([
        [1, 'live', '2020-01-01 00:00:00'],
        [2, 'draft', null],
      ]);
      expect(await serverText(live.db)).toBe(start);
    }
    expect(await live.db.value('SELECT COUNT(*) FROM app_log')).toBe('0');
  });
});

test('Apply keeps values and runs a step, and nothing is said to be lost', async () => {
  await using live = await liveSchema(`CREATE TABLE t (id INT PRIMARY KEY, a ENUM('0','1'), m INT AS (id + 3) VIRTUAL);
    INSERT INTO t (id, a) VALUES (0, '0'), (5, '1')`);
  const bare = await live.planTo('CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, a TINYINT, n INT)', [
    { kind: 'column', table: 't', from: 'm', to: 'n' },
  ]);
  const step = {
    table: 't',
    summary: 'Add one',
    when: 'after',
    up: ['UPDATE t SET n = n + 1'],
    down: ['UPDATE t SET n = n - 1'],
  } as const;
  const plan = { ...bare, steps: [step] };
  const { changes } = ResolvedPlan.of(plan);
  expect(changes.flatMap(lossesOf)).toEqual([]);
  expect(describeChange(invertChanges(changes)[0]!)).toBe('Undo in the rows of t: Add one');
  expect((await live.host.call(applyPlan, { plan, target: live.target })).failure).toBeUndefined();
  expect(await live.db.rows('SELECT * FROM t')).toEqual([
    [0, 0, 4],
    [5, 1, 9],
  ]);
  expect(() => ResolvedPlan.of({ ...bare, steps: [{ ...step, table: 'u' }] }).changes).toThrow('needs the table u');
});

test('virtual columns keep their values whatever they read, while what they read is renamed or dropped', async () => {
  await using live =
    await liveSchema(`CREATE TABLE t (c CHAR(3), d DATE, n INT, label VARCHAR(9) AS (CONCAT(c, '!')) VIRTUAL,
    y CHAR(4) AS (DATE_FORMAT(d, '%Y')) VIRTUAL, half INT AS (n DIV 2) VIRTUAL, more INT AS (half + 1) VIRTUAL);
    INSERT INTO t (c, d, n) VALUES ('a', '2020-01-01', 8), ('b', '2021-01-01', 20)`);
  const goal = 'CREATE TABLE t (code CHAR(3), n INT, label VARCHAR(9), y CHAR(4), half INT, more INT)';
  const { changes } = ResolvedPlan.of(await live.planTo(goal, [{ kind: 'column', table: 't', from: 'c', to: 'code' }]));
  const read = () => live.db.rows("SELECT CONCAT_WS(' ', label, y, half, more) FROM t ORDER BY n");
  await runChanges(live.db, changes);
  expect(await read()).toEqual([['a! 2020 4 5'], ['b! 2021 10 11']]);
  await runChanges(live.db, invertChanges(changes));
  expect(await read()).toEqual([['a! 4 5'], ['b! 10 11']]);
});

test('undoing a virtual column leaves its values, not NULLs', async () => {
  await using live = await liveSchema('CREATE TABLE t (id INT, m INT); INSERT INTO t VALUES (1, 3)');
  const { changes } = ResolvedPlan.of(await live.planTo('CREATE TABLE t (id INT, m INT AS (id * 3) VIRTUAL)'));
  await runChanges(live.db, [...changes, ...invertChanges(changes)]);
  expect(await live.db.rows('SELECT * FROM t')).toEqual([[1, 3]]);
});

test('a system-versioned table is altered with its history', async ({ skip }) => {
  skip(await serverIs('mysql'), 'MySQL has no system versioning');
  const table = (columns: string) => `CREATE TABLE t (id INT PRIMARY KEY, ${columns}) WITH SYSTEM VERSIONING`;
  await using live = await liveSchema(`${table('a INT')}; INSERT INTO t VALUES (1, 1); UPDATE t SET a = 2`);
  const plan = await live.planTo(table('a BIGINT, b INT WITHOUT SYSTEM VERSIONING'));
  for (const format of MigrationFormat.options) {
    const { migrations } = writeMigration({ plan, settings: { format }, now });
    const request = { plan, settings: { format }, migrations, scratchConnectionId: live.target.connectionId };
    expect(await live.host.call(rehearseMigrations, request)).toMatchObject({ verdict: 'passed' });
    for (const direction of ['up', 'down'] as const) {
      await runMigrations(live, migrations, { format }, direction);
      expect(await live.db.value('SELECT GROUP_CONCAT(a ORDER BY a) FROM t FOR SYSTEM_TIME ALL')).toBe('1,2');
    }
  }
});

import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { projectSeeders, rehearseSquash, saveSquash } from '@shared/contract/project-squash';
import { findDrift, projectStatus, runMigrations } from '@shared/contract/projects';
import type { RunCommand } from '@shared/projects/model';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { scratchDatabase, urlParts } from '../../support/mariadb';
import {
  CI4_MIGRATIONS,
  ci3DatabaseConfig,
  ci3Migration,
  ci4DatabaseConfig,
  ci4Migration,
  createsTable,
  writeFiles,
} from '../../support/projects';
import { tempDir } from '../../support/temp';

const query = (sql: string) => `$this->db->query(<<<'SQL'\n${sql}\nSQL\n);`;
const version = (day: number) => `2025-01-0${day}-000000`;
const SQUASHED = `${CI4_MIGRATIONS}/${version(3)}_SquashedHistory.php`;

function ci4Project(...bodies: string[][]) {
  const files = bodies.map(([up = '', ...rest], index) => [
    `${CI4_MIGRATIONS}/${version(index + 1)}_M${index + 1}.php`,
    ci4Migration(`M${index + 1}`, up, ...rest),
  ]);
  return { 'app/Config/Database.php': ci4DatabaseConfig(), ...Object.fromEntries(files) };
}

const THREE = ci4Project(
  createsTable('a'),
  [`$this->db->table('a')->insert(['title' => 'first']);`],
  createsTable('b'),
  createsTable('c'),
);

function projectOf(files: Record<string, string>, answer = true) {
  const host = testApp({ answer: () => answer });
  const dir = tempDir();
  const held: AsyncDisposable[] = [];
  writeFiles(dir.path, files);
  async function database() {
    const db = await scratchDatabase();
    held.push(db);
    const target = {
      connectionId: host.app.connections.addTransient({ ...urlParts(db.url), name: 'Test' }),
      database: db.name,
    };
    const where = { dir: dir.path, target };
    async function run(command: RunCommand) {
      const { steps } = await host.call(runMigrations, { ...where, command, mode: 'run' });
      return steps.map(
        (step) => step.failure?.error.message ?? step.problem?.message ?? `${step.direction} ${step.name}`,
      );
    }
    const rehearse = (to?: string) =>
      host.call(rehearseSquash, { ...where, to, scratchConnectionId: target.connectionId });
    return {
      db,
      where,
      run,
      rehearse,
      squash: async (to?: string) => host.call(saveSquash, { dir: dir.path, squash: await rehearse(to) }),
      states: async () => (await host.call(projectStatus, where)).entries.map(({ name, state }) => `${state} ${name}`),
    };
  }
  return {
    host,
    dir,
    database,
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      for (const db of held) await db[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

const AWKWARD = [
  `CREATE TABLE p_t (id INT AUTO_INCREMENT PRIMARY KEY, up INT, s VARCHAR(60) CHARACTER SET utf8mb4, l VARCHAR(9) CHARACTER SET latin1,
    b BLOB, bits BIT(9), f FLOAT, d DECIMAL(30,12), at DATETIME, g POINT, j JSON, twice INT AS (f * 2), FOREIGN KEY (up) REFERENCES p_t (id))`,
  'CREATE TABLE p_log (note VARCHAR(20))',
  "CREATE TRIGGER noted AFTER INSERT ON p_t FOR EACH ROW INSERT INTO p_log VALUES ('added')",
  'CREATE VIEW p_v AS SELECT id FROM p_t',
  `INSERT INTO p_t (s, l, b, bits, f, d, at, g, j) VALUES (CONCAT('it''s $a {$b} \\\\ ? :x: ?> "\\nSQL;', _utf8mb4 X'F09F9880'), _latin1 X'E9',
    X'00FF27', b'100000001', 1.2345678, 123456789012345678.000000000010, '0000-00-00', POINT(1, 2), '{"n": 9007199254740993}')`,
  "INSERT INTO p_t (s) VALUES (''), ('gone')",
  "DELETE FROM p_t WHERE s = 'gone'",
  'UPDATE p_t SET up = 2, id = 0 WHERE id = 1',
];
const [FIRST, SECOND] = [AWKWARD.slice(0, 4), AWKWARD.slice(4)];
const queries = (statements: string[]) => statements.map(query).join('\n');

test.for(
  Object.entries({
    'CodeIgniter 4': {
      ...ci4Project([queries(FIRST)], [queries(SECOND)]),
      'app/Config/Database.php': ci4DatabaseConfig("'DBPrefix' => 'p_'"),
    },
    'CodeIgniter 3': {
      'application/config/database.php': ci3DatabaseConfig("'dbprefix' => 'p_'"),
      'application/migrations/001_one.php': ci3Migration('One', queries(FIRST)),
      'application/migrations/002_two.php': ci3Migration('Two', queries(SECOND)),
    },
    'SQL files': {
      '001_one.up.sql': FIRST.join(';\n'),
      '002_two.up.sql': `SET sql_mode = '';\n${SECOND.join(';\n')}`,
    },
  }),
)('a squashed file of %s builds the same tables, rows and counters', async ([, files]) => {
  await using project = projectOf(files);
  const [old, fresh] = [await project.database(), await project.database()];
  await old.run({ action: 'up' });
  await old.squash();
  expect(await fresh.run({ action: 'up' })).toEqual([expect.stringMatching(/^up squashed_?history$/i)]);
  expect(await old.run({ action: 'up' })).toEqual([]);

  const values =
    'SELECT id, up, HEX(s), HEX(l), HEX(b), bits + 0, f + 0e0, d, at, HEX(g), j, twice FROM p_t ORDER BY id';
  for (const sql of [values, 'SELECT * FROM p_log', 'SELECT * FROM p_v', 'SHOW CREATE TABLE p_t'])
    expect(await fresh.db.rows(sql)).toEqual(await old.db.rows(sql));
  await fresh.db.run("INSERT INTO p_t (s) VALUES ('next')");
  expect(await fresh.db.value('SELECT COUNT(*) FROM p_log')).toBe('4');
  await old.run({ action: 'reset' });
  expect(await old.db.tables()).toEqual([expect.stringMatching(/migrations$/)]);
});

test('a database that ran the old files goes on, and one that is part-way catches up', async () => {
  await using project = projectOf(THREE, false);
  const [old, behind] = [await project.database(), await project.database()];
  await behind.run({ action: 'up', to: version(1) });
  for (const day of [1, 3]) await old.run({ action: 'up', to: version(day) });
  await expect(behind.squash(version(3))).rejects.toThrow(/part-way.*M2/);
  await old.squash(version(3));

  expect(await old.states()).toEqual(['applied SquashedHistory', 'pending M4']);
  expect(await old.run({ action: 'up' })).toEqual(['up M4']);
  expect(await old.run({ action: 'rollback' })).toEqual(['down M4']);
  // Before the squash this would have undone M2 and M3 alone.
  await expect(old.run({ action: 'rollback' })).rejects.toMatchObject({ code: 'cancelled' });
  const drift = await project.host.call(findDrift, {
    ...old.where,
    scratchConnectionId: old.where.target.connectionId,
  });
  expect(drift.warnings).toEqual([]);

  await old.run({ action: 'up' });
  await old.squash();
  expect(await old.states()).toEqual(['applied SquashedHistory2']);
  await expect(behind.run({ action: 'up' })).rejects.toThrow(/part-way.*lacks 2025-01-02-000000 M2 and 2 more/);
  expect(await behind.run({ action: 'up', catchUp: true })).toEqual(['up M2', 'up M3', 'up M4']);
  expect(await behind.states()).toEqual(['applied SquashedHistory2']);
  expect(await old.run({ action: 'refresh' })).toEqual(['down SquashedHistory2', 'up SquashedHistory2']);
  expect(await old.db.rows('SELECT title, (SELECT COUNT(*) FROM migrations) FROM a')).toEqual([['first', '1']]);
});

test("under the framework's runner the file takes over the old rows, or refuses", async () => {
  await using project = projectOf(THREE);
  const [old, behind] = [await project.database(), await project.database()];
  await behind.run({ action: 'up', to: version(2) });
  for (const day of [1, 3]) await old.run({ action: 'up', to: version(day) });
  await old.squash(version(3));
  // Without the mark and the constant, our runner treats the file as the framework's does.
  const text = readFileSync(project.dir.join(SQUASHED), 'utf8');
  writeFileSync(project.dir.join(SQUASHED), text.replace('Squashed by', '').replace("'TABLESMITH'", "'OTHER'"));
  const up: RunCommand = { action: 'up', to: version(3) };

  expect(await behind.run(up)).toEqual([expect.stringMatching(/part-way.*lacks 2025-01-03.*--catch-up/)]);
  expect(await old.run(up)).toEqual(['up SquashedHistory']);
  const rows = "SELECT CONCAT(SUBSTRING_INDEX(class, CHAR(92), -1), ' ', batch) FROM migrations ORDER BY id";
  expect((await old.db.rows(rows)).flat()).toEqual(['M1 0', 'M2 0', 'SquashedHistory 2', 'M3 0', 'SquashedHistory 3']);
  await old.run({ action: 'rollback' });
  expect(await old.db.rows('SELECT title FROM a')).toEqual([['first']]);

  await old.run({ action: 'force', file: version(4) });
  writeFileSync(project.dir.join(SQUASHED), text);
  expect(await old.states()).toEqual(['applied SquashedHistory', 'applied M4']);
});

test('an interrupted squash is finished by the next, and a changed file stops it', async () => {
  await using project = projectOf(THREE);
  const { dir } = project;
  const { rehearse, run, db } = await project.database();
  const squash = await rehearse(version(3));
  const third = `${CI4_MIGRATIONS}/${version(3)}_M3.php`;
  writeFiles(dir.path, { [third]: `${THREE[third]}// edited` });
  await expect(project.host.call(saveSquash, { dir: dir.path, squash })).rejects.toThrow('has changed');
  expect(existsSync(dir.join(SQUASHED))).toBe(false);

  writeFiles(dir.path, { [third]: THREE[third] });
  await project.host.call(saveSquash, { dir: dir.path, squash });
  renameSync(dir.join(squash.archive, `${version(3)}_M3.php`), dir.join(third));
  expect(await run({ action: 'up' })).toEqual(['up SquashedHistory', 'up M4']);
  const again = await runCli(['migrate', 'squash', '--project', dir.path, '--db', db.url]);
  expect(again.stdout).toBe(`moved 1 migration to ${squash.archive}\n`);
  expect(readdirSync(dir.join(squash.archive))).toHaveLength(3);
});

test("a namespace is squashed over another one's tables, and a file of another group stays", async () => {
  await using project = projectOf({
    ...ci4Project(
      [`$this->forge->addColumn('users', ['age' => ['type' => 'INT', 'null' => true]]);`],
      [...createsTable('far'), "protected $DBGroup = 'tests';"],
      [`$this->db->table('users')->insert(['title' => 'admin', 'age' => 7]);`],
    ),
    'composer.json': '{"autoload": {"psr-4": {"Auth\\\\": "auth"}}}',
    'auth/Database/Migrations/2020-01-01-000000_Users.php': ci4Migration('Users', ...createsTable('users')).replace(
      'App',
      'Auth',
    ),
  });
  const { squash, run, db } = await project.database();
  await squash();
  expect(readdirSync(project.dir.join(CI4_MIGRATIONS))).toEqual([
    `${version(2)}_M2.php`,
    `${version(3)}_SquashedHistory.php`,
  ]);
  await run({ action: 'up', all: true });
  expect(await db.rows('SELECT title, age FROM users')).toEqual([['admin', 7]]);
});

const ci4Seeder = (name: string, body: string) => ({
  [`app/Database/Seeds/${name}.php`]: `<?php namespace App\\Database\\Seeds;
class ${name} extends \\CodeIgniter\\Database\\Seeder { public function run() { ${body} } }`,
});

test('seeds alone or after a refresh, and starts nothing that it cannot finish', async () => {
  await using project = projectOf({
    ...ci4Project(createsTable('a')),
    ...ci4Seeder('All', "$this->call('One'); $this->call(One::class);"),
    ...ci4Seeder('One', "$this->db->table('a')->insert(['title' => 'seeded']);"),
    ...ci4Seeder('Late', "$this->call('One'); if ($this->db->table('a')->countAll()) $this->call('Shell');"),
    ...ci4Seeder('Shell', '`ls`;'),
  });
  const { run, db } = await project.database();
  const count = () => db.value('SELECT COUNT(*) FROM a');
  expect(await project.host.call(projectSeeders, { dir: project.dir.path })).toEqual(['All', 'Late', 'One', 'Shell']);
  await run({ action: 'up' });
  const cli = await runCli(['migrate', 'seed', 'All', '--project', project.dir.path, '--db', db.url]);
  expect(cli.stdout).toBe('seeded app/Database/Seeds/All.php\n');
  expect(await run({ action: 'seed', seed: 'Late' })).toEqual([expect.stringContaining('a shell command')]);
  await expect(run({ action: 'refresh', seed: 'Late' })).rejects.toThrow(/Nothing was run.*Shell.php/);
  await expect(run({ action: 'refresh', seed: '../Config/Database' })).rejects.toThrow('no seeder called');
  expect(await count()).toBe('2');
  expect(await run({ action: 'refresh', seed: 'One' })).toEqual(['down M1', 'up M1', 'up One']);
  expect([await count(), await db.value('SELECT COUNT(*) FROM migrations')]).toEqual(['1', '1']);
});

const table = (name: string) => ci3Migration(name, query(`CREATE TABLE ${name} (id INT)`), query(`DROP TABLE ${name}`));

test("follows Sprint's auto_migrate, and runs its seeders", async () => {
  await using project = projectOf({
    'application/config/database.php': ci3DatabaseConfig(),
    'application/config/migration.php':
      "<?php $config['migration_paths'] = ['app' => APPPATH . 'database/migrations/'];",
    'application/config/application.php': "<?php $config['auto_migrate'] = ['app'];",
    'application/database/migrations/001_a.php': table('a'),
    'application/modules/blog/migrations/001_b.php': table('b'),
    'application/database/seeds/All.php': `<?php class All extends Seeder { function run() { $this->db->insert('a', ['id' => 1]); $this->call('More'); } }`,
    'application/database/seeds/More.php': `<?php class More extends Seeder { function run() { $this->ci->db->insert('a', ['id' => 2]); } }`,
  });
  const { run, db, where } = await project.database();
  await project.host.call(runMigrations, { ...where, command: { action: 'up' }, mode: 'auto' });
  expect(await db.tables()).toEqual(['a', 'migrations']);
  await run({ action: 'seed', seed: 'All' });
  expect(await db.rows('SELECT id FROM a')).toEqual([[1], [2]]);
  const preview = await project.host.call(runMigrations, {
    ...where,
    command: { action: 'rollback' },
    mode: 'dry-run',
  });
  expect(preview.warnings).toEqual([expect.stringContaining('again on its next request')]);
});

test("keeps FUEL's modules apart, and does not guess once FUEL has overwritten their numbers", async () => {
  await using project = projectOf({
    'fuel/application/config/database.php': ci3DatabaseConfig(),
    'fuel/application/migrations/001_a.php': table('a'),
    'fuel/application/migrations/002_b.php': table('b'),
    'fuel/modules/blog/migrations/001_c.php': table('c'),
  });
  const { run, db } = await project.database();
  expect(await run({ action: 'up', all: true })).toEqual(['up a', 'up b', 'up c']);
  expect((await db.rows('SELECT version, module FROM migrations')).flat()).toEqual(['2', '', '1', 'blog']);
  await db.run("UPDATE migrations SET version = 2, module = ''");
  await expect(run({ action: 'up', set: 'blog' })).rejects.toThrow('not known how far blog has run');
  await run({ action: 'record', file: '001_c' });
  expect(await run({ action: 'up', all: true })).toEqual([]);
});

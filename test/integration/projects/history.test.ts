import { readFileSync } from 'node:fs';
import { checkHistory, findDrift } from '@shared/contract/projects';
import { expect, test } from 'vitest';
import { scratchDatabase } from '../../support/mariadb';
import { ci4Files, projectOf, query } from '../../support/migration-project';
import { ci3DatabaseConfig, ci3Migration, createsTable, writeFiles } from '../../support/projects';

test('a late CodeIgniter 3 file shows as never run until it is forced, and Refinery is told the version', async () => {
  const file = (version: string, name: string) => ({
    [`application/migrations/${version}_${name}.php`]: ci3Migration(
      name,
      query(`CREATE TABLE ${name} (n INT)`),
      query(`DROP TABLE ${name}`),
      '\\Rougin\\Refinery\\Migration',
    ),
  });
  const config = "<?php\n$config['migration_type'] = 'timestamp';\n$config['migration_version'] = 0; // é\n";
  await using p = await projectOf({
    'refinery.yml': 'app_path: application',
    'application/config/migration.php': config,
    ...file('20250301000000', 'c'),
  });
  await p.run();
  expect(readFileSync(p.dir.join('application/config/migration.php'), 'utf8')).toBe(
    config.replace('= 0', '= 20250301000000'),
  );
  writeFiles(p.dir.path, file('20250201000000', 'b'));
  expect((await p.status()).entries.map(({ state }) => state)).toEqual(['late', 'applied']);
  await p.run({ action: 'force', file: '20250201000000' });
  expect((await p.status()).entries.map(({ state }) => state)).toEqual(['applied', 'applied']);
  expect(await p.db.tables()).toEqual(['b', 'c', 'migrations']);
  expect(await p.cli('up', '--to', '0')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/undoes every migration.*--yes/s),
  });
});

const made = (name: string, parent?: string) =>
  ci3Migration(name, query(`CREATE TABLE ${name} (n INT)`), query(`DROP TABLE ${name}`), parent);

test.for<[string, Record<string, string>, string, unknown[][]]>([
  [
    'Sprint',
    {
      'application/config/migration.php':
        "<?php $config['migration_paths'] = ['app' => APPPATH . 'database/migrations'];",
      'application/database/migrations/001_a.php': made('a'),
      'application/modules/blog/migrations/001_b.php': made('b'),
    },
    'SELECT alias, version FROM migrations',
    [
      ['app', '1'],
      ['mod:blog', '1'],
    ],
  ],
  [
    'Bonfire',
    {
      'application/config/database.php': ci3DatabaseConfig(),
      'bonfire/migrations/001_a.php': made('a', 'Migration'),
      'application/db/migrations/001_b.php':
        "<?php class Migration_B extends Migration { public $migration_type = 'sql'; function up() { return 'CREATE TABLE b LIKE a; DO 1;'; } function down() { return 'DROP TABLE b'; } }",
    },
    'SELECT type, version FROM schema_version',
    [
      ['app_', 1],
      ['core', 1],
    ],
  ],
  [
    'FUEL',
    {
      'fuel/application/config/config.php': '',
      'fuel/install/schema.sql': 'CREATE TABLE a (n INT);\r\nCREATE TABLE b (n INT);\r\n',
      'fuel/application/migrations/001_install.php': ci3Migration(
        'install',
        "$this->db->load_sql(APPPATH . '../install/schema.sql');",
        query('DROP TABLE a, b'),
      ),
    },
    'SELECT version, module FROM migrations',
    [['1', '']],
  ],
  [
    'an ExpressionEngine add-on',
    {
      'addon.setup.php': '',
      'database/migrations/2025_01_02_030405_make_two.php':
        "<?php class MakeTwo extends \\ExpressionEngine\\Service\\Migration\\Migration { function up() { ee()->db->query('CREATE TABLE a (n INT)'); ee('db')->query('CREATE TABLE b (n INT)'); } function down() { ee()->db->query('DROP TABLE a, b'); } }",
    },
    'SELECT migration, migration_group FROM exp_migrations',
    [['2025_01_02_030405_make_two', 1]],
  ],
  [
    'SQL files',
    {
      '20250102030405_two.up.sql':
        'CREATE TABLE a (n INT);\nDELIMITER //\nCREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW BEGIN SET NEW.n = 1; END//\nDELIMITER ;\nCREATE TABLE b (n INT)',
      '20250102030405_two.down.sql': 'DROP TABLE a, b;',
    },
    'SELECT version, class, batch FROM tablesmith_migrations',
    [['20250102030405', 'two', 1]],
  ],
])('%s keeps its own kind of history', async ([, files, sql, history]) => {
  await using p = await projectOf(files);
  await p.run({ action: 'up', all: true });
  expect((await p.db.tables()).slice(0, 2)).toEqual(['a', 'b']);
  expect(await p.db.rows(sql)).toEqual(history);
  await p.run({ action: 'reset', all: true });
  expect(await p.db.tables()).toHaveLength(1);
  expect(new Set((await p.status()).entries.map(({ state }) => state))).toEqual(new Set(['pending']));
});

test("another framework's history table is refused, not written to", async () => {
  await using p = await projectOf({ '001_a.php': made('a') });
  await p.db.run('CREATE TABLE migrations (id INT, migration TEXT, batch INT)');
  await expect(p.run()).rejects.toMatchObject({ code: 'foreign-history' });
});

test('drift is measured against the applied files only', async () => {
  await using p = await projectOf(ci4Files(createsTable('a'), createsTable('b')));
  await p.run({ action: 'up', to: '2025-01-01-000000' });
  const { plan } = await p.host.call(findDrift, { ...p.where, ...p.scratch });
  expect(plan.after.tables).toEqual(plan.before.tables);
  await p.db.run('ALTER TABLE a ADD extra INT');
  expect(await p.cli('drift', '--scratch', p.db.url)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^ALTER TABLE `a`\s+ADD COLUMN `extra`/),
  });
});

test('check history judges each file on its own, and lets none out of the scratch database', async () => {
  await using real = await scratchDatabase();
  await real.run('CREATE TABLE kept (n INT)');
  const add = (column: string) => query(`ALTER TABLE a ADD ${column} INT`);
  await using p = await projectOf(
    ci4Files(
      createsTable('a'),
      [add('x'), query('ALTER TABLE a DROP x')],
      [add('y'), ''],
      [add('z'), query('DROP TABLE absent')],
      [query(`DROP TABLE \`${real.name}\`.kept`)],
      [query(`USE ${real.name}`)],
      [query('DROP TABLE absent')],
    ),
  );
  const { findings } = await p.host.call(checkHistory, { dir: p.dir.path, ...p.scratch });
  expect(findings.map(({ name, kind }) => `${name.slice(-6, -4)} ${kind}`)).toEqual([
    'M3 not-undone',
    'M4 down-fails',
    'M5 not-checked',
    'M6 not-checked',
    'M7 up-fails',
  ]);
  expect(findings.filter(({ message }) => message.includes('may follow from')).map(({ kind }) => kind)).toEqual([
    'up-fails',
  ]);
  expect([await real.tables(), await p.db.tables()]).toEqual([['kept'], []]);
});

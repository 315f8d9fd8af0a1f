import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runMigrations } from '@shared/contract/projects';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { scratchDatabase } from '../../support/mariadb';
import {
  CI4_MIGRATIONS,
  ci3DatabaseConfig,
  ci3Migration,
  ci4DatabaseConfig,
  ci4Migration,
  writeFiles,
} from '../../support/projects';
import { tempDir } from '../../support/temp';

/** Migrates the project on a new database, and reads the `value` column of its `results` table. */
async function migrated(dir: string) {
  await using host = testApp();
  await using db = await scratchDatabase();
  const target = { connectionId: await host.connect(db.url), database: db.name };
  const { steps } = await host.call(runMigrations, { dir, target, mode: 'run', command: { action: 'up' } });
  const tables = (await db.rows('SHOW TABLES')).flatMap((row) => Object.values(row));
  const rows = tables.includes('results') ? await db.rows('SELECT value FROM results ORDER BY id') : [];
  return { steps, tables, values: rows.map((row) => Object.values(row)[0]) };
}

const RESULTS = "$this->db->query('CREATE TABLE results (id SERIAL, value TEXT)');";

test('models, Time and helpers give what CodeIgniter 4.7 gave for the same file', async () => {
  using dir = tempDir();
  const fixture = new URL('../../fixtures/php-models/', import.meta.url);
  cpSync(fixture, dir.path, { recursive: true });
  writeFiles(dir.path, { 'app/Config/Database.php': ci4DatabaseConfig() });
  const { steps, values } = await migrated(dir.path);
  expect(steps).toMatchObject([{ outcome: 'done' }]);
  expect(values).toEqual(readFileSync(new URL('results.txt', fixture), 'utf8').trim().split(/\r?\n/));
  expect(steps[0]?.warnings.join('\n')).toMatch(
    /email breaks the rule is_unique.*application's cache.*application's log/s,
  );
});

test.for([
  ["protected $returnType = 'App\\Entities\\User';", 'findAll()', 'rows of a model as the class'],
  ["protected $validationRules = ['a' => 'own_rule'];", "insert(['a' => 1])", 'the validation rule own_rule'],
  ["protected $afterUpdate = ['tell']; function tell($e) { mail('a', 'b', 'c'); }", "save(['a' => 1])", 'mail()'],
])('a model that needs PHP stops its file before the first statement: %s', async ([members, call, reason]) => {
  using dir = tempDir();
  const up = `${RESULTS} if ($this->db->tableExists('other')) model('M')->${call};`;
  writeFiles(dir.path, {
    'app/Models/M.php': `<?php namespace App\\Models; class M extends \\CodeIgniter\\Model { protected $table = 'results'; ${members} }`,
    [`${CI4_MIGRATIONS}/2025-01-01-000000_A.php`]: ci4Migration('A', up),
  });
  const { steps, tables } = await migrated(dir.path);
  expect(steps).toMatchObject([{ outcome: 'blocked', problem: { message: expect.stringContaining(reason!) } }]);
  expect(tables).not.toContain('results');
});

test('a log file is passed over with a note, and any other file needs PHP', async () => {
  using dir = tempDir();
  const writing = (folder: string) =>
    `$dir = WRITEPATH . '${folder}'; if (!is_dir($dir)) mkdir($dir); file_put_contents("$dir/" . date('Y'), 'a', FILE_APPEND);`;
  writeFiles(dir.path, {
    [`${CI4_MIGRATIONS}/2025-01-01-000000_A.php`]: ci4Migration('A', writing('logs')),
    [`${CI4_MIGRATIONS}/2025-01-02-000000_B.php`]: ci4Migration('B', writing('logs/../uploads')),
  });
  expect((await migrated(dir.path)).steps).toMatchObject([
    { outcome: 'done', warnings: [expect.stringContaining("application's log")] },
    { outcome: 'blocked', problem: { needsPhp: true } },
  ]);
  expect(existsSync(join(dir.path, 'writable'))).toBe(false);
});

test("CodeIgniter 3 finds the project's classes, config files, models and data, also after a dump turned autocommit off", async () => {
  using dir = tempDir();
  writeFiles(dir.path, {
    'config.php': "<?php\nclass Config { const LANGUAGE = 'dutch'; }",
    'config-sample.php': "<?php\nclass Config { const LANGUAGE = 'english'; }",
    'index.php': "<?php\ndate_default_timezone_set('Asia/Jakarta');",
    'one/twice.php': '<?php class Twice { const A = 1; }',
    'two/twice.php': '<?php class Twice { const A = 2; }',
    'application/config/config.php': '<?php',
    'application/config/database.php': ci3DatabaseConfig(),
    'application/config/autoload.php': "<?php $autoload['model'] = ['result_model' => 'always'];",
    'application/config/auth.php': "<?php $config['tables']['users'] = 'members';",
    'application/models/Result_model.php':
      "<?php class Result_model extends CI_Model { function add($value) { $this->db->insert('results', ['value' => $value]); } }",
    'application/migrations/rows.csv': 'a,"b\r\nc"\r\n',
    'application/migrations/001_a.php': ci3Migration('A', `$this->db->query('SET AUTOCOMMIT = 0'); ${RESULTS}`),
    'application/migrations/002_b.php': ci3Migration(
      'B',
      `$this->load->model('result_model', 'results');
      $this->load->config('auth', TRUE);
      $this->results->add(Config::LANGUAGE . (defined('Config::ABSENT') ? Config::ABSENT : '!'));
      $this->always->add($this->config->item('tables', 'auth')['users']);
      $this->results->add(date('H:i', 0));
      $file = fopen(__DIR__ . '/rows.csv', 'r');
      while (($row = fgetcsv($file)) !== FALSE) get_instance()->results->add(implode('|', $row));`,
    ),
    'application/migrations/003_c.php': ci3Migration('C', 'echo Twice::A;'),
  });
  const { steps, values } = await migrated(dir.path);
  expect(steps).toMatchObject([
    { outcome: 'done' },
    { outcome: 'done' },
    { outcome: 'blocked', problem: { message: expect.stringContaining('the class Twice') } },
  ]);
  expect(values).toEqual(['dutch!', 'members', '07:00', 'a|b\r\nc']);
});

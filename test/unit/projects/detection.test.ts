import { symlinkSync } from 'node:fs';
import { openProject, publicInfo } from '@main/projects/detect';
import { inspectFile, listMigrations } from '@main/projects/files';
import { expect, test } from 'vitest';
import {
  CI4_MIGRATIONS,
  ci3DatabaseConfig,
  ci3Migration,
  ci4DatabaseConfig,
  ci4Migration,
  writeFiles,
} from '../../support/projects';
import { tempDir } from '../../support/temp';

function folderOf(files: Record<string, string | Buffer>) {
  const dir = tempDir();
  writeFiles(dir.path, files);
  return dir;
}

async function problemOfFirst(dir: string) {
  const project = await openProject(dir);
  const [file] = (await listMigrations(project)).files;
  return (await inspectFile(project, file!, 'up', async () => {})).problem;
}

test('CodeIgniter 4: .env wins over the class, modules and packages are found, and no password is shown', async () => {
  using dir = folderOf({
    '.env':
      "\ufeff# local\r\ndatabase.default.database = shop\r\ndatabase.default.username='dev'\r\ndatabase.default.password = p#ss # note\r\ndatabase_default_port=3307\r\ndatabase.default.DBPrefix = s_\r\n",
    'app/Config/Database.php': ci4DatabaseConfig(
      '',
      "public $reports = ['database' => 'r', 'DBPrefix' => 'r_']; public $tests = ['database' => ':memory:'];",
    ),
    'app/Config/Autoload.php':
      "<?php namespace Config; class Autoload extends \\CodeIgniter\\Config\\AutoloadConfig { public $psr4 = ['Blog' => ROOTPATH . 'modules/Blog']; }",
    'modules/Blog/Database/Migrations/.keep': '',
    'vendor/composer/installed.json': JSON.stringify({
      packages: [{ name: 'acme/auth', autoload: { 'psr-4': { 'Acme\\Auth\\': 'src/' } } }],
    }),
    'vendor/acme/auth/src/Database/Migrations/.keep': '',
    spark: '',
  });
  const project = await openProject(dir.path);
  expect(project).toMatchObject({ kind: 'ci4', prefix: 's_', strict: false, usualCommand: 'php spark migrate --all' });
  expect(project.sets.map(({ name }) => name)).toEqual(['App', 'Acme\\Auth', 'Blog']);
  expect(project.databases[0]).toEqual({ group: 'default', address: 'dev@localhost:3307', database: 'shop' });
  expect(project.groups.map(({ name, prefix }) => [name, prefix])).toEqual([
    ['default', 's_'],
    ['reports', 'r_'],
  ]);
  expect(project.groups[0].login?.password).toBe('p#ss');
  expect(JSON.stringify(publicInfo(project))).not.toContain('p#ss');
  expect((await openProject(dir.join('modules/Blog/Database/Migrations'))).dir).toBe(dir.path);
});

test('CodeIgniter 3: environment folders, branches and variables are followed, and the files settle the numbering', async () => {
  using dir = folderOf({
    '.env': 'DB_NAME=club',
    'application/config/database.php': ci3DatabaseConfig(
      "'database' => getenv('DB_NAME'), 'username' => $_ENV['DB_USER'] ?? 'root', 'db_debug' => mystery()",
    ),
    'application/config/development/database.php':
      "<?php if (ENVIRONMENT === 'development') $db['default']['dbprefix'] = 'dev_';",
    'application/config/migration.php':
      "<?php $config['migration_type'] = 'timestamp'; $config['migration_version'] = 2; $config['migration_path'] = APPPATH . 'db/';",
    'application/db/001_first.php': ci3Migration('First', ''),
  });
  expect(await openProject(dir.path)).toMatchObject({
    kind: 'ci3',
    prefix: 'dev_',
    numbering: 'sequential',
    configuredVersion: '2',
    databases: [{ address: 'root@localhost:3306', database: 'club' }],
    notes: [expect.stringContaining('the files are sequential')],
  });
});

test.for([
  ci3DatabaseConfig("'dbprefix' => tenant_prefix()"),
  `${ci3DatabaseConfig()} if (gethostname() === 'live') { $db['default']['dbprefix'] = 'live_'; }`,
  '<?php $db = [',
])('a prefix that cannot be read is never guessed: %#', async (config) => {
  using dir = folderOf({ 'application/config/database.php': config });
  expect((await openProject(dir.path)).groups[0].prefix).toBeUndefined();
  expect((await openProject(dir.path, { prefix: '' })).groups[0].prefix).toBe('');
});

test.for<[string, string[], Record<string, string>]>([
  [
    'sprint',
    ['app', 'extra', 'mod:blog'],
    {
      'application/config/migration.php':
        "<?php $config['migration_paths'] = ['app' => APPPATH . 'database/migrations/', 'extra' => FCPATH . 'extra'];",
      'application/modules/blog/migrations/.keep': '',
    },
  ],
  [
    'bonfire',
    ['app_', 'core', 'blog_'],
    {
      'application/config/config.php': '',
      'bonfire/migrations/.keep': '',
      'application/modules/blog/migrations/.keep': '',
    },
  ],
  ['refinery', ['app'], { 'refinery.yml': 'app_path: %%CURRENT_DIRECTORY%%/site', 'site/config/config.php': '' }],
  ['fuel', ['app'], { 'fuel/application/config/config.php': '' }],
  [
    'ee',
    ['ExpressionEngine', 'shop'],
    { 'system/user/config/config.php': '', 'system/user/addons/shop/database/migrations/.keep': '' },
  ],
  [
    'ci4',
    ['Acme\\Auth'],
    { 'composer.json': '{"autoload": {"psr-4": {"Acme\\\\Auth\\\\": "src"}}}', 'src/Database/Migrations/.keep': '' },
  ],
  ['ci4', ['App'], { '2025-01-01-000000_A.php': ci4Migration('A', '') }],
  ['ci3', ['app'], { '001_a.php': ci3Migration('A', '') }],
  ['sql', ['app'], { '001_a.up.sql': '' }],
])('recognises %s with %j', async ([kind, sets, files]) => {
  using dir = folderOf(files);
  const project = await openProject(dir.path);
  expect([project.kind, project.sets.map(({ name }) => name)]).toEqual([kind, sets]);
});

test('a template stands in for a missing config.php, and says so', async () => {
  using dir = folderOf({
    'application/config/config.sample.php': "<?php $config['log_table'] = 'log';",
    'application/migrations/001_a.php': ci3Migration('A', "$this->dbforge->drop_table(config_item('log_table'));"),
  });
  expect(await problemOfFirst(dir.path)).toBeUndefined();
  expect((await openProject(dir.path)).notes[0]).toContain('config.sample.php');
});

test('an empty folder needs its framework named', async () => {
  using dir = tempDir();
  await expect(openProject(dir.path)).rejects.toMatchObject({ code: 'not-a-project' });
  expect((await openProject(dir.path, { framework: 'ee' })).kind).toBe('ee');
});

test.for([
  "'/etc/hostname'",
  "ROOTPATH . '../outside.txt'",
  "ROOTPATH . 'link.txt'",
  "'http://localhost/'",
  "'php://stdin'",
  "implode('/', ['..', 'outside.txt'])",
])('a migration cannot read %s', async (path, { skip }) => {
  skip(process.platform === 'win32', 'only an administrator may make a link on Windows');
  using dir = folderOf({
    'outside.txt': 'secret',
    [`site/${CI4_MIGRATIONS}/2025-01-01-000000_A.php`]: ci4Migration('A', `file_get_contents(${path});`),
  });
  symlinkSync(dir.join('outside.txt'), dir.join('site/link.txt'));
  expect(await problemOfFirst(dir.join('site'))).toMatchObject({
    needsPhp: true,
    line: 6,
    message: expect.stringContaining("outside the project's folder"),
  });
});

test('a construct in a helper is reported against the helper', async () => {
  using dir = folderOf({
    'app/Helpers/seed_helper.php': "<?php\nif (! function_exists('seed')) {\n  function seed() { curl_init(); }\n}",
    [`${CI4_MIGRATIONS}/2025-01-01-000000_A.php`]: ci4Migration('A', "helper('seed'); seed();"),
  });
  expect(await problemOfFirst(dir.path)).toMatchObject({ file: 'app/Helpers/seed_helper.php', line: 3 });
});

import { guessFromName, migrationFromName } from '@shared/codegen/migrations/from-name';
import { settingsLike } from '@shared/codegen/migrations/infer-settings';
import { parseRenames } from '@shared/codegen/migrations/renames';
import { sessionsMigration } from '@shared/codegen/migrations/sessions-preset';
import { MigrationFormat } from '@shared/codegen/migrations/settings';
import { writeMigration } from '@shared/codegen/migrations/write';
import { parseSchema } from '@shared/schema/parse';
import { describe, expect, test } from 'vitest';

const now = new Date('2030-01-02T03:04:05Z');
const schema = (sql: string) => parseSchema(sql).schema;
const planOf = (before: string, after: string, renames: any[] = []) => ({
  before: schema(before),
  after: schema(after),
  renames,
});
const write = (request: any) => writeMigration({ now, plan: planOf('', ''), ...request });
const firstFile = (request: any) => write(request).migrations[0]!.files[0]!;
const textOf = (settings: any, before: string, after: string, renames: any[] = []) =>
  firstFile({ settings, plan: planOf(before, after, renames) }).text;

const BLOG = `CREATE TABLE blog (
  id INT UNSIGNED NOT NULL AUTO_INCREMENT PRIMARY KEY, title VARCHAR(100) NOT NULL DEFAULT 'new', body TEXT, KEY title (title)
)`;

describe('what Forge can say', () => {
  test('a CodeIgniter 4 file reads as if written by hand', () => {
    expect(firstFile({ plan: planOf('', BLOG), settings: { format: 'ci4' } })).toEqual({
      fileName: '2030-01-02-030405_CreateBlogTable.php',
      text: `<?php

namespace App\\Database\\Migrations;

use CodeIgniter\\Database\\Migration;

class CreateBlogTable extends Migration
{
    public function up(): void
    {
        $this->forge->addField([
            'id'    => ['type' => 'INT', 'unsigned' => true, 'null' => false, 'auto_increment' => true],
            'title' => ['type' => 'VARCHAR', 'constraint' => 100, 'null' => false, 'default' => 'new'],
            'body'  => ['type' => 'TEXT', 'null' => true],
        ]);
        $this->forge->addPrimaryKey('id');
        $this->forge->addKey('title');
        $this->forge->createTable('blog');
    }

    public function down(): void
    {
        $this->forge->dropTable('blog');
    }
}
`,
    });
  });

  test.for(['ci3', 'ci4', 'ee', 'refinery', 'sprint'])(
    '%s has no raw SQL for a plain table or a plain change',
    (format) => {
      const changed = BLOG.replace('body TEXT', 'text MEDIUMTEXT, views INT NOT NULL DEFAULT 0');
      const rename = { kind: 'column', table: 'blog', from: 'body', to: 'text' };
      expect(textOf({ format }, '', BLOG) + textOf({ format }, BLOG, changed, [rename])).not.toMatch(/query\(|`/);
    },
  );

  test('only the clause that Forge lacks is raw', () => {
    const text = textOf({ format: 'ci4' }, '', BLOG.replace('KEY title (title)', 'FULLTEXT KEY words (body)'));
    expect(text.match(/^.*`.*$/gm)).toEqual(["            'FULLTEXT KEY `words` (`body`)',"]);
  });

  test("a collation that only repeats the table's is no reason for raw SQL", () => {
    const sql = 'CREATE TABLE t (a TEXT COLLATE utf8_unicode_ci, b TEXT COLLATE utf8_bin) COLLATE utf8mb3_unicode_ci';
    expect(textOf({ format: 'ci4' }, '', sql).match(/`\w+`/g)).toEqual(['`b`']);
  });

  test('CodeIgniter 4 takes onUpdate before onDelete', () => {
    const note =
      'CREATE TABLE note (blog_id INT UNSIGNED, CONSTRAINT fk FOREIGN KEY (blog_id) REFERENCES blog (id) ON DELETE CASCADE)';
    expect(textOf({ format: 'ci4' }, BLOG, `${BLOG};${note}`)).toContain(
      "addForeignKey('blog_id', 'blog', 'id', '', 'CASCADE', 'fk')",
    );
  });

  test('the prefix is left to the framework, in raw SQL too', () => {
    const before = BLOG.replace('blog', 'app_blog');
    const after = `${before.replace('body TEXT', 'body TEXT, n INT')}; CREATE VIEW app_v AS SELECT id FROM app_blog`;
    const text = textOf({ format: 'ci3', prefix: 'app_' }, before, after);
    expect(text).not.toContain('app_');
    expect(text).toContain("add_column('blog'");
    expect(text).toContain('CREATE VIEW `{$prefix}v` AS SELECT id FROM {$prefix}blog');
  });

  test('a table without the prefix keeps its name, with a warning', () => {
    const { migrations, warnings } = write({ plan: planOf('', BLOG), settings: { format: 'ci4', prefix: 'app_' } });
    expect(migrations[0]!.files[0]!.text).toContain('CREATE TABLE `blog`');
    expect(warnings).toEqual([expect.stringContaining('prefix app_ before blog')]);
    const twice = write({ plan: planOf('', BLOG.replace('blog', 'exp_blog')), settings: { format: 'ee' } });
    expect(twice.warnings).toEqual([expect.stringContaining('Set the prefix to exp_')]);
  });
});

test.for(MigrationFormat.options)('a %s down that cannot bring data back says so', (format) => {
  const downOf = (before: string, after: string) =>
    write({ plan: planOf(before, after), settings: { format } }).migrations[0]!.files.at(-1)!.text;
  expect(downOf(BLOG, BLOG.replace('body TEXT,', ''))).toMatch(/cannot bring back data.*\n.*body/);
  expect(downOf('', BLOG)).not.toContain('cannot bring back');
});

test('one file per table keeps parents first and breaks a cycle', () => {
  const cycle = `SET foreign_key_checks = 0;
    CREATE TABLE c (b_id INT, FOREIGN KEY (b_id) REFERENCES b (id));
    CREATE TABLE a (id INT PRIMARY KEY, b_id INT, FOREIGN KEY (b_id) REFERENCES b (id));
    CREATE TABLE b (id INT PRIMARY KEY, a_id INT, FOREIGN KEY (a_id) REFERENCES a (id))`;
  const { migrations } = write({
    plan: planOf('', cycle),
    split: true,
    settings: { format: 'ci3', numbering: 'sequential' },
  });
  const names = migrations.map(({ name }) => name);
  expect(migrations.map(({ version }) => version)).toEqual(['001', '002', '003', '004']);
  expect(names.indexOf('create_b_table')).toBeLessThan(names.indexOf('create_c_table'));
  expect(names[3]).toMatch(/^add_foreign_keys_in_[ab]_table$/);
});

test('a replaced view shares a file with the table that its old form needs back', () => {
  const sql = (column: string) => `CREATE TABLE a (${column} INT); CREATE VIEW v AS SELECT ${column} FROM a`;
  const { migrations } = write({ plan: planOf(sql('x'), sql('y')), split: true, settings: { format: 'sql' } });
  expect(migrations.map(({ files }) => files[1]!.text)).toEqual([expect.stringMatching(/ADD COLUMN `x`.*VIEW/s)]);
});

describe('numbers and names', () => {
  const nameOf = (settings: any, name: string, fileNames: string[] = [], classNames: string[] = []) =>
    firstFile({ settings, name, existing: { fileNames, classNames } }).fileName;

  test.for([
    [{ format: 'ci3', numbering: 'sequential' }, 'Add café', ['001_a.php', '009_b.php'], '010_add_cafe.php'],
    [{ format: 'ci3' }, 'a', ['20290101000000_A.php'], '20300102030405_a_2.php'],
    [{ format: 'ci3' }, 'b', ['20311231235959_a.php'], '20320101000000_b.php'],
    [{ format: 'ci3' }, 'b', ['20310230999999_a.php'], '20310303000000_b.php'],
    [{ format: 'ci4', timestampFormat: 'YmdHis_' }, 'list', [], '20300102030405_ListMigration.php'],
    [{ format: 'ci4' }, '2fa', ['2030_01_02_030405_A.php'], '2030-01-02-030406_Migration2fa.php'],
    [{ format: 'ee' }, 'AddURLField', [], '2030_01_02_030405_add_url_field.php'],
    [{ format: 'sprint' }, 'add x', [], '20300102030405_Add_x.php'],
    [{ format: 'sql', numbering: 'sequential' }, 'x', ['0999_a.up.sql'], '1000_x.up.sql'],
  ] as const)('%j %s', ([settings, name, fileNames, expected]) => {
    expect(nameOf(settings, name, [...fileNames])).toBe(expected);
  });

  test('a class that an unlike-named file declares is taken', () => {
    expect(nameOf({ format: 'ci4' }, 'add_x', [], ['ADDX'])).toBe('2030-01-02-030405_AddX2.php');
  });

  test('what cannot be written is refused with the reason', () => {
    expect(() => nameOf({ format: 'ci3', numbering: 'sequential' }, 'x', ['999_a.php'])).toThrow('only up to 999');
    expect(() => nameOf({ format: 'ci4' }, '?!')).toThrow('needs a name');
    expect(() => nameOf({ format: 'ci4', namespace: 'App; exit' }, 'x')).toThrow('not a PHP namespace');
  });

  test.for(MigrationFormat.options)('a folder of %s files is recognised again', (format) => {
    expect(settingsLike(firstFile({ settings: { format }, name: 'x' }))?.format).toBe(format);
  });
});

describe('from a name', () => {
  const made = (name: string, database?: string) => {
    const settings = { format: 'ci3' } as const;
    const content = migrationFromName(name, settings, database === undefined ? undefined : schema(database));
    return firstFile({ ...content, name, settings }).text.split('function down');
  };

  test('the last "in" divides column from table', () => {
    expect(guessFromName('add_logged_in_at_in_users_table')).toEqual({
      action: 'add',
      table: 'users',
      column: 'logged_in_at',
    });
    expect(guessFromName('CreateSignInTokensTable')).toEqual({ action: 'create', table: 'sign_in_tokens' });
    expect(guessFromName('add_firstName_to_Users_table')).toEqual({
      action: 'add',
      table: 'Users',
      column: 'firstName',
    });
    expect(guessFromName('constructor_x_in_y_table')).toBeUndefined();
  });

  test.for([
    ['create_users_table', "create_table('users')", "drop_table('users')"],
    ['add_name_in_users_table', "add_column('users'", "drop_column('users', 'name')"],
    ['modify_name_in_users_table', "modify_column('users'", "modify_column('users'"],
    ['delete_name_in_users_table', "drop_column('users', 'name')", "add_column('users'"],
    ['seed_roles', '// Make the change', '// Undo the change'],
  ])('%s', ([name, up, down]) => {
    expect(made(name!)).toEqual([expect.stringContaining(up!), expect.stringContaining(down!)]);
  });

  test('a database supplies the definition, its position and its keys', () => {
    const [up, down] = made('delete_title_in_blog_table', BLOG);
    expect(up).toContain("drop_column('blog', 'title')");
    expect(down).toMatch(/'default' => 'new',\s+'after' => 'id'.*ADD KEY `title`/s);
    expect(() => made('add_nope_in_blog_table', BLOG)).toThrow('no column nope in blog');
  });

  test('the sessions table has the time column that each version expects', () => {
    const text = (format: 'ci3' | 'ci4') =>
      firstFile({ ...sessionsMigration({ format }, true), settings: { format } }).text;
    expect(text('ci3')).toMatch(
      /'timestamp' => array\(\s+'type' => 'INT'.*add_key\(array\('id', 'ip_address'\), TRUE\)/s,
    );
    expect(text('ci4')).toMatch(/use CodeIgniter\\Database\\RawSql;.*new RawSql\('CURRENT_TIMESTAMP'\)/s);
  });
});

test('--rename finds the table or column that it means', () => {
  const { before, after } = planOf(
    'CREATE TABLE a (x INT, y INT); CREATE TABLE k (y INT)',
    'CREATE TABLE b (p INT, q INT); CREATE TABLE k (q INT)',
  );
  expect(parseRenames(['x:p', 'a:b', 'a.y:q'], before, after)).toEqual([
    { kind: 'column', table: 'b', from: 'x', to: 'p' },
    { kind: 'table', from: 'a', to: 'b' },
    { kind: 'column', table: 'b', from: 'y', to: 'q' },
  ]);
  expect(() => parseRenames(['a:b', 'y:q'], before, after)).toThrow('more than one');
  expect(() => parseRenames(['nope:b'], before, after)).toThrow('matches no');
});

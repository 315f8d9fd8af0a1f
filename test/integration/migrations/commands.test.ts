import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { samplePath } from '@main/core/paths';
import { inspectDestination, saveMigrations } from '@shared/contract/migrations';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { scratchDatabase } from '../../support/mariadb';
import { tempDir } from '../../support/temp';

const read = (path: string) => readFileSync(path.trim(), 'utf8');

test('generate writes SQL that the mariadb client runs up and down, keeping the rows of a renamed column', async () => {
  await using db = await scratchDatabase();
  using dir = tempDir();
  await db.run("CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(40)); INSERT INTO post VALUES (1, 'kept')");
  const original = await db.showCreate('post');
  writeFileSync(
    dir.join('goal.sql'),
    `CREATE TABLE post (id INT PRIMARY KEY, headline VARCHAR(40));
     DELIMITER //
     CREATE PROCEDURE two() BEGIN SELECT 1; SELECT 'é'; END//`,
  );
  const args = [
    'generate',
    '--from',
    db.url,
    '--to',
    dir.join('goal.sql'),
    '--format',
    'sql',
    '--name',
    'Rename title',
    '--out',
    dir.join('out'),
  ];

  const offered = await runCli([...args, '--dry-run']);
  expect(offered.stderr).toMatch(/Can lose data.*--rename post.title:headline.*Not rehearsed/s);
  expect(readdirSync(dir.path)).toEqual(['goal.sql']);

  const { code, stdout, stderr } = await runCli([...args, '--rename', 'post.title:headline', '--rehearse', db.url]);
  expect([code, stderr]).toEqual([0, expect.stringContaining('Rehearsal passed')]);
  const [up, down] = stdout.trim().split('\n');
  const run = (path: string) =>
    execFileSync('mariadb', [...db.client.args, db.name], { env: db.client.env, input: read(path) });
  run(up!);
  expect(await db.value('SELECT headline FROM post')).toBe('kept');
  run(down!);
  expect(await db.showCreate('post')).toBe(original);
});

test('generate reports the rows that would be cut, and writes nothing after a failed rehearsal', async () => {
  await using db = await scratchDatabase();
  using dir = tempDir();
  await db.run("CREATE TABLE post (title VARCHAR(40)); INSERT INTO post VALUES ('far too long')");
  writeFileSync(dir.join('goal.sql'), "CREATE TABLE post (title VARCHAR(3) DEFAULT 'does not fit')");
  const goal = ['--to', dir.join('goal.sql'), '--format', 'ci4', '--out', dir.path];
  const { code, stderr } = await runCli(['generate', '--from', db.url, ...goal, '--check-rows', '--rehearse', db.url]);
  expect(code).toBe(2);
  expect(stderr).toMatch(/post: 1 .*cut.*far too long.*strict mode off.*nothing was written/is);
  expect(readdirSync(dir.path)).toEqual(['goal.sql']);
});

test('a second file takes the format of the first, the next number and another class', async () => {
  using dir = tempDir();
  const args = ['generate', '--to', samplePath('schema.sql'), '--name', 'init', '--out', dir.path];
  expect(await runCli(args)).toMatchObject({ code: 2, stderr: expect.stringContaining('Add --format') });
  await runCli([...args, '--format', 'ci3', '--sequential']);
  await runCli(args);
  expect(readdirSync(dir.path)).toEqual(['001_init.php', '002_init_2.php']);
  expect(read(dir.join('002_init_2.php'))).toContain('class Migration_Init_2 extends CI_Migration');
});

test('make writes into a project in its format, with the real definition if asked', async () => {
  await using db = await scratchDatabase();
  using dir = tempDir();
  cpSync(samplePath('project'), dir.path, { recursive: true });
  await db.run("CREATE TABLE members (id INT PRIMARY KEY, name VARCHAR(33) COMMENT 'real')");
  const args = ['make', 'add_name_in_members_table', '--project', dir.path];

  const guessed = await runCli(args);
  expect(guessed.stdout).toMatch(/app.Database.Migrations.[\d_-]+_AddNameInMembersTable\.php\n$/);
  expect(read(guessed.stdout)).toContain("'constraint' => 100");
  const real = await runCli([...args, '--from-database', '--db', db.url]);
  expect(read(real.stdout)).toMatch(/class AddNameInMembersTable2 .*'constraint' => 33.*'comment' => 'real'/s);
  const suffixed = await runCli([...args, '--suffix', '--dry-run']);
  expect(suffixed.stdout).toMatch(/class AddNameInMembersTableMigration .*'constraint' => 100/s);
});

test('saving replaces nothing, and leaves nothing behind when it stops', async () => {
  await using host = testApp();
  using dir = tempDir();
  writeFileSync(dir.join('002_b.php'), 'theirs');
  const save = (names: string[], seenFileNames: string[]) =>
    host.call(saveMigrations, {
      dir: dir.path,
      seenFileNames,
      migrations: names.map((fileName) => ({ version: fileName.slice(0, 3), files: [{ fileName, text: 'ours' }] })),
    });
  await expect(save(['001_a.php', '002_b.php'], ['002_b.php'])).rejects.toMatchObject({ code: 'file-exists' });
  await expect(save(['002_a.php'], [])).rejects.toMatchObject({ code: 'folder-changed' });
  await expect(host.call(inspectDestination, { dir: dir.join('002_b.php') })).rejects.toThrow('is a file');
  await expect(save(['../003_a.php'], [])).rejects.toMatchObject({ code: 'bad-input' });
  expect([readdirSync(dir.path), read(dir.join('002_b.php'))]).toEqual([['002_b.php'], 'theirs']);
});

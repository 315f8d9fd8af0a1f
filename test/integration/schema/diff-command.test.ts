import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { samplePath } from '@main/core/paths';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { type ScratchDatabase, scratchDatabase } from '../../support/mariadb';
import { serverText } from '../../support/schemas';
import { tempDir } from '../../support/temp';

const client = (db: ScratchDatabase, input: string) =>
  execFileSync('mariadb', [...db.client.args, db.name], { env: db.client.env, input });

const SAME = 'CREATE TABLE same (id INT)';
const CHILD = 'CREATE TABLE child (code VARCHAR(5), FOREIGN KEY (code) REFERENCES parent (code))';

test('the script turns the first database into the second, and --down turns it back', async () => {
  await using from = await scratchDatabase();
  await using to = await scratchDatabase();
  await from.run(`CREATE TABLE parent (code VARCHAR(5) PRIMARY KEY, title TEXT); ${CHILD}; ${SAME}`);
  await to.run(`CREATE TABLE parent (code CHAR(5) PRIMARY KEY, heading TEXT); ${CHILD}; ${SAME}; CREATE VIEW v AS SELECT id FROM same;
    CREATE TRIGGER t BEFORE INSERT ON same FOR EACH ROW BEGIN SET NEW.id = 1; SET @a = '//'; END`);
  const start = await serverText(from);

  const [up, down] = await Promise.all([
    runCli(['diff', from.url, to.url]),
    runCli(['diff', from.url, to.url, '--down']),
  ]);

  expect(up.code).toBe(1);
  expect(up.stdout).not.toMatch(new RegExp(`DEFINER|${to.name}`));
  expect(up.stderr).toMatch(/Loses data: The values of parent.title.*--rename parent.title:heading/s);
  client(from, up.stdout);
  expect(await serverText(from)).toBe(await serverText(to));
  expect(await runCli(['diff', from.url, to.url])).toMatchObject({ code: 0, stdout: '', stderr: '' });
  client(from, down.stdout);
  expect(await serverText(from)).toBe(start);
  const renamed = await runCli(['diff', from.url, to.url, '--rename', 'parent.title:heading']);
  expect(renamed.stdout).toContain('CHANGE COLUMN `title` `heading`');
});

test('the sample, a database made from it, and its dumps are all the same', async () => {
  using dir = tempDir();
  await using db = await scratchDatabase();
  client(db, ['schema.sql', 'data.sql'].map((name) => readFileSync(samplePath(name), 'utf8')).join('\n'));
  expect(await runCli(['diff', db.url, samplePath('schema.sql')])).toMatchObject({ code: 0, stdout: '', stderr: '' });

  await db.run(`CREATE TABLE bytes (b BLOB); INSERT INTO bytes VALUES (x'ff00fe27'); CREATE EVENT e ON SCHEDULE EVERY 1 DAY DISABLE DO SET @a = 1;
    CREATE FUNCTION f() RETURNS VARCHAR(3) DETERMINISTIC BEGIN /* why */ RETURN 'é;'; END`);
  const dump = execFileSync('mariadb-dump', [...db.client.args, '--routines', '--events', '--databases', db.name], {
    env: db.client.env,
  });
  const path = join(dir.path, 'dump.sql.gz');
  writeFileSync(path, gzipSync(dump));
  expect(await runCli(['diff', path, db.url])).toMatchObject({ code: 0, stdout: '', stderr: '' });
});

test('bad sources exit with 2 and say what is wrong, without a password', async () => {
  using dir = tempDir();
  await using db = await scratchDatabase();
  const path = join(dir.path, 'bad.sql');
  writeFileSync(path, 'CREATE TABLE a (id INT);\r\nCREATE TABLE b (\r\n  id INTT\r\n);');
  const results = await Promise.all(
    [path, `${db.url}_none`, 'mysq://me:secret@127.0.0.1/db'].map((source) => runCli(['diff', source, db.url])),
  );
  expect(results).toMatchObject([
    { code: 2, stderr: expect.stringContaining('bad.sql: Expected a column type, but found INTT (line 3, column 6)') },
    { code: 2, stderr: expect.stringContaining(`There is no database named ${db.name}_none`) },
    { code: 2, stderr: expect.not.stringContaining('secret') },
  ]);
});

test('a client in Latin-1 runs the script unharmed, and an unnamed character set comes back', async () => {
  using dir = tempDir();
  await using db = await scratchDatabase();
  const [from, to] = [dir.join('from.sql'), dir.join('to.sql')];
  writeFileSync(from, 'CREATE TABLE t (id INT);');
  writeFileSync(
    to,
    `CREATE TABLE t (id INT, city VARCHAR(9) DEFAULT 'Köln') CHARSET latin1;
    CREATE PROCEDURE p() SELECT /* why */ 1;`,
  );
  // MySQL has no word for the database's default, so down gives the usual collation of utf8mb4.
  await db.run(`ALTER DATABASE CHARACTER SET utf8mb4; ${readFileSync(from, 'utf8')}`);
  const start = await db.showCreate('t');
  const [up, down] = await Promise.all([runCli(['diff', from, to]), runCli(['diff', from, to, '--down'])]);

  client(db, `SET NAMES latin1; ${up.stdout}`);
  expect(await db.showCreate('t')).toContain("DEFAULT 'Köln'");
  expect(up.stderr).toContain('mariadb --comments');
  expect(down.stdout).toContain('/*!80000 utf8mb4 */');
  client(db, down.stdout);
  expect(await db.showCreate('t')).toBe(start);
});

import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, spawnCli } from '../../support/cli';
import { scratchDatabase } from '../../support/mariadb';
import { tempDir } from '../../support/temp';
import { NUMBERS, workbench } from './workbench';

test('tsv is byte for byte what the mariadb client prints', async () => {
  await using db = await scratchDatabase();
  await db.run(`${NUMBERS} CREATE TABLE t (b BLOB, bits BIT(10), f FLOAT);
    INSERT INTO t VALUES (X'${Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)).toString('hex')}', 513, 1.2345678), (NULL, NULL, NULL)`);
  const sql = String.raw`SELECT * FROM t; SELECT 1 FROM t WHERE 0; DO 1; SELECT 'a\tb\nc\\😀' AS ${'`x\ty\\`'}, '', 'NULL', 7 id, 8 id;
    SELECT a.i, NULL, REPEAT('\\', b.i) FROM n a, n b WHERE a.i < 3 ORDER BY 1, b.i; SELECT REPEAT('\n', 300000) AS big;
    SELECT CONCAT(REPEAT('é', i % 5), CHAR(i % 256), REPEAT('x', i % 7)) AS each_byte FROM n`;
  const theirs = execFileSync('mariadb', [...db.client.args, '--batch', db.name, '-e', sql], {
    env: db.client.env,
    maxBuffer: 1e8,
  });
  const { bytes, code } = await runCli(['query', db.url, '--format', 'tsv', '-e', sql]);
  expect(bytes.subarray(0, 600).toString('latin1')).toBe(theirs.subarray(0, 600).toString('latin1'));
  expect([code, bytes.equals(theirs)]).toEqual([0, true]);
});

test('json, csv and table keep values exact and harmless', async () => {
  await using db = await scratchDatabase();
  const sql = "SELECT 7 AS id, 9007199254740993 AS id, NULL AS n, :text AS t, X'FF00' AS b";
  const print = async (format: string) =>
    (await runCli(['query', db.url, '-e', sql, '--format', format, '--param', 't=unused', '--param', "text==1\x1b'"]))
      .stdout;
  const [json, csv, table] = await Promise.all(['json', 'csv', 'table'].map(print));
  expect(JSON.parse(json!)).toEqual([{ id: 7, id_2: '9007199254740993', n: null, t: "=1\x1b'", b: '0xFF00' }]);
  expect(csv).toBe("id,id,n,t,b\n7,9007199254740993,,'=1\x1b',0xFF00\n");
  expect(table!.split('\n')[3]).toBe("|  7 | 9007199254740993 | NULL | =1\\x1b' | 0xFF00 |");
});

test('a script from standard input stops at the line that fails, unless forced', async () => {
  await using db = await scratchDatabase();
  const input = 'SELECT 1 a;\n\nSELECT nope;\nSELECT 2 b';
  const [stopped, forced] = await Promise.all(
    [[], ['--force']].map((flags) => runCli(['query', db.url, ...flags], { input })),
  );
  expect(stopped).toMatchObject({
    code: 2,
    stdout: 'a\n1\n',
    stderr: expect.stringMatching(/Line 3: Unknown column 'nope'/),
  });
  expect(forced).toMatchObject({ code: 2, stdout: 'a\n1\nb\n2\n' });
});

test('a Windows file reads like a clean one, and an open transaction is not left unsaid', async () => {
  await using db = await scratchDatabase();
  using dir = tempDir();
  const path = join(dir.path, 'a.sql');
  writeFileSync(path, Buffer.from("\ufeffDELIMITER //\r\nBEGIN//\r\nSELECT 'é\r\n' AS v//\r\n", 'utf16le'));
  expect(await runCli(['query', db.url, path])).toMatchObject({
    code: 0,
    stdout: 'v\né\\n\n',
    stderr: expect.stringContaining('rolled back'),
  });
});

test('a reader that leaves ends the query on the server', async () => {
  await using bench = await workbench(NUMBERS);
  const child = spawnCli(['query', bench.db.url, '-e', 'SELECT a.i AS many FROM n a, n b, n c'], {
    home: bench.host.dataDir,
  });
  await once(child.stdout, 'readable');
  expect(await bench.running('many')).toBe(1);
  child.stdout.destroy();
  expect((await once(child, 'exit'))[0]).toBe(0);
  await expect.poll(() => bench.running('many'), { timeout: 30_000 }).toBe(0);
});

test('\\G prints rows as the mariadb client does, except in a format named for a program', async () => {
  await using db = await scratchDatabase();
  const sql = String.raw`SELECT 1 AS id, 'a\nb' AS longer UNION SELECT NULL, ''\G SELECT 2 AS plain`;
  const theirs = execFileSync('mariadb', [...db.client.args, '--batch', '-e', sql], { env: db.client.env });
  expect((await runCli(['query', db.url, '-e', sql])).stdout).toBe(theirs.toString());
  expect((await runCli(['query', db.url, '-e', 'SELECT 1 AS a\\G', '--format', 'csv'])).stdout).toBe('a\n1\n');
});

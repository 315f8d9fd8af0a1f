import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { closeSession } from '@shared/contract/query';
import { exportRows } from '@shared/contract/transfer';
import { expect, test } from 'vitest';
import { workbench } from './workbench';

const SETUP = `CREATE TABLE t (i INT PRIMARY KEY); INSERT t VALUES (1); CREATE TABLE calls (i INT);
  CREATE FUNCTION noted() RETURNS INT DETERMINISTIC BEGIN INSERT calls VALUES (1); RETURN 1; END;
  CREATE VIEW noting AS SELECT noted() AS i`;

type Bench = Awaited<ReturnType<typeof workbench>>;

/** Runs a script, and gives what exports its last result over an old file: the error's code, and the file. */
async function exporter(bench: Bench, script: string) {
  const { sql, revision, sessionBound, rows } = (await bench.run(script)).results.at(-1);
  const origin = { sessionId: 'tab', revision, sessionBound, hadRows: rows.length > 0 };
  const path = join(bench.host.dataDir, 'out.csv');
  return async () => {
    writeFileSync(path, 'old');
    const request = { ...bench.place, sql, origin, path, format: 'csv' as const, header: false };
    const code = await bench.host.call(exportRows, request).then(
      () => 'done',
      (error) => error.code,
    );
    return [code, readFileSync(path, 'utf8').trim().split(/\s+/).join(' ')];
  };
}

test("an export sees the tab's variables, temporary tables and transaction, and leaves them be", async () => {
  await using bench = await workbench(SETUP);
  const start = await exporter(
    bench,
    `SET @a = 5; CREATE TEMPORARY TABLE mine SELECT 7 AS i; BEGIN; INSERT t VALUES (2);
     SELECT i FROM t UNION SELECT @a UNION SELECT i FROM mine ORDER BY 1`,
  );
  expect([await start(), await start()]).toEqual([
    ['done', '1 2 5 7'],
    ['done', '1 2 5 7'],
  ]);
  expect(await bench.run('SELECT COUNT(*) FROM t')).toMatchObject({ rows: [['2']], state: { transaction: 'open' } });
  expect(await bench.db.value('SELECT COUNT(*) FROM t')).toBe('1');
});

test('a session that has moved on or ended is exported only where any session would see the same', async () => {
  await using bench = await workbench(SETUP);
  const plain = await exporter(bench, 'SELECT i FROM t');
  const changed = await exporter(bench, 'SET @a = 1; SELECT i FROM t WHERE i = @a; SET @a = 2');
  expect(await changed()).toEqual(['session-changed', 'old']);
  const closed = await exporter(bench, 'SELECT @a');
  await bench.host.call(closeSession, { sessionId: 'tab' });
  expect([await closed(), await plain()]).toEqual([
    ['session-changed', 'old'],
    ['done', '1'],
  ]);
  await bench.db.run('DELETE FROM t');
  expect(await plain()).toEqual(['rows-gone', 'old']);
});

test("a stored function's write is not repeated, and the tab can still write", async () => {
  await using bench = await workbench(SETUP);
  expect(await (await exporter(bench, 'SELECT noted()'))()).toEqual([expect.stringMatching(/READ_ONLY/), 'old']);
  expect(await (await exporter(bench, 'BEGIN; SELECT noted()'))()).toEqual(['not-a-query', 'old']);
  expect(await (await exporter(bench, 'SELECT i FROM noting'))()).toEqual(['done', '1']);
  await bench.run('COMMIT');
  expect(await bench.db.value('SELECT COUNT(*) FROM calls')).toBe('3');
});

test('binary values that hold text are exported as text on request, but never in SQL', async () => {
  await using bench = await workbench(`CREATE TABLE page (title VARBINARY(20), token BINARY(4));
    INSERT page VALUES ('Zürich, CH', 'ab'), (X'FF00', NULL), ('=1', '')`);
  const path = join(bench.host.dataDir, 'out');
  async function exported(format: 'csv' | 'sql', bytesAsText?: boolean) {
    await bench.host.call(exportRows, { ...bench.place, table: 'page', path, format, header: false, bytesAsText });
    return readFileSync(path, 'utf8');
  }
  expect(await exported('csv', true)).toBe(`"Zürich, CH",ab\n0xFF00,\n'=1,""\n`);
  expect(await exported('csv')).toContain('0x3D31,0x00000000');
  expect(await exported('sql', true)).toContain("(X'3D31', X'00000000')");
});

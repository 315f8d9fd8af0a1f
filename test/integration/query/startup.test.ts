import { expect, test } from 'vitest';
import { workbench } from './workbench';

test("start-up SQL sets up a tab's session, again after a drop, and never one of ours", async () => {
  const startupSql = "SET time_zone = '+05:00', sql_select_limit = 1;\nSET @who = 'me'; USE information_schema";
  await using bench = await workbench('CREATE TABLE t (i INT PRIMARY KEY); INSERT t VALUES (1), (2)', {
    profile: { startupSql },
  });
  const look = () => bench.run('SELECT @who, @@time_zone, DATABASE(), CONNECTION_ID() FROM t');
  const expected = [['me', '+05:00', bench.db.name, expect.any(String)]];
  const before = await look();
  expect(before).toMatchObject({ rows: expected, state: { timeZone: '+05:00' } });

  await bench.db.run(`KILL ${before.rows[0][3]}`);
  await expect.poll(async () => (await look()).rows?.[0][3] ?? before.rows[0][3]).not.toBe(before.rows[0][3]);
  expect((await look()).rows).toEqual(expected);
  expect(await bench.browse('t')).toMatchObject({ rows: [['1'], ['2']], timeZone: 'SYSTEM' });
});

test.for([
  [{ startupSql: 'SET @a = 1;\nSET no_such_variable = 1' }, /Line 2 .* failed: Unknown system variable/],
  [{ startupSql: 'DROP TABLE t' }, /more than the session/],
  [{ startupSql: 'SET @a = 1, @@global.no_such_variable = 1' }, /more than the session/],
  [{ startupSql: 'SET SESSION TRANSACTION READ WRITE', readOnly: true }, /not allowed on a read-only/],
] as const)('nothing runs after the start-up SQL of %o', async ([profile, message]) => {
  await using bench = await workbench('CREATE TABLE t (i INT)', { profile });
  await expect(bench.run('INSERT t VALUES (1)')).rejects.toThrow(message);
  expect(await bench.db.value('SELECT COUNT(*) FROM t')).toBe('0');
});

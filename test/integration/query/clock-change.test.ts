import { expect, test, vi } from 'vitest';
import { startMariaDb } from '../../support/mariadb';
import { workbench } from './workbench';

test('in the hour that repeats, paging by a TIMESTAMP shows each row once and no edit finds the wrong one', async () => {
  vi.stubEnv('TZ', 'CET-1CEST,M3.5.0,M10.5.0/3');
  await using server = await startMariaDb();
  vi.unstubAllEnvs();
  await using bench = await workbench(
    `CREATE TABLE t (id INT PRIMARY KEY, seen TIMESTAMP NOT NULL, KEY (seen));
    SET time_zone = '+00:00';
    INSERT INTO t SELECT seq, '2025-10-26 00:00:00' + INTERVAL seq * 15 MINUTE FROM seq_1_to_8;
    CREATE TABLE by_time (seen TIMESTAMP NOT NULL PRIMARY KEY) SELECT seen FROM t`,
    { server: server.url },
  );
  const ids: unknown[] = [];
  let cursor;
  do {
    const sort = [{ column: 'seen', descending: false }];
    const page = await bench.browse('t', { sort, size: 2, page: { backwards: false, cursor } });
    ids.push(...page.rows.map(([id]) => id));
    cursor = page.after;
  } while (cursor !== undefined && ids.length < 20);
  expect(ids.join()).toBe('1,2,3,4,5,6,7,8');

  const { blank } = await bench.sheetOf('by_time');
  await expect(bench.save({ ...blank, deletes: [['2025-10-26 02:30:00']] })).rejects.toMatchObject({
    code: 'ambiguous-key',
  });
  await bench.save({ ...blank, deletes: [['2025-10-26 03:00:00']] });
  expect(await bench.db.value('SELECT COUNT(*) FROM by_time')).toBe('7');
});

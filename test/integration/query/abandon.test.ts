import { abandonSession } from '@shared/contract/query';
import { expect, test } from 'vitest';
import { workbench } from './workbench';

test('a tab that drops its connection is told of the lost transaction, and then goes on', async () => {
  await using bench = await workbench('CREATE TABLE t (i INT)');
  const { finished } = bench.start('SET autocommit = 0; INSERT t VALUES (1); SELECT SLEEP(5); COMMIT');
  await expect.poll(() => bench.running('SLEEP(5)'), { timeout: 20_000 }).toBe(1);
  await bench.host.call(abandonSession, { sessionId: 'tab' });
  expect(await finished).toMatchObject({ stoppedEarly: true, state: { transaction: 'lost' } });
  await expect(bench.run('COMMIT')).rejects.toMatchObject({ code: 'transaction-lost' });
  expect(await bench.run('SELECT COUNT(*) FROM t')).toMatchObject({ rows: [['0']], state: { autocommit: false } });
});

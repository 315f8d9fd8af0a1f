import { listProcesses } from '@shared/contract/admin';
import { expect, test, vi } from 'vitest';
import { workbench } from '../query/workbench';

test.for([
  ['a password', "'hunter2' AS password"],
  ['a key', 'AES_ENCRYPT(\'x\', "hunter2")'],
  ['a comment', '1 /* password: hunter2 */'],
  ['a value that is cut short', `1 AS password, 'hunter2${'x'.repeat(11_000)}'`],
  ['a comment that is cut short', `1 /* password: hunter2${'x'.repeat(11_000)} */`],
])('the process list masks %s', async ([, selected]) => {
  await using bench = await workbench();
  const { connectionId, database } = bench.place;
  const lock = `'${database}'`;
  await bench.db.run(`DO GET_LOCK(${lock}, 0)`);
  const { finished } = bench.start(`SELECT GET_LOCK(${lock}, 30), ${selected}`);
  const statement = await vi.waitFor(
    async () => {
      const { processes } = await bench.host.call(listProcesses, { connectionId });
      const found = processes.find((each) => each.database === database && each.statement.includes('GET_LOCK'));
      expect(found).toBeDefined();
      return found!.statement;
    },
    { interval: 100, timeout: 15_000 },
  );
  await bench.db.run(`DO RELEASE_LOCK(${lock})`);
  await finished;
  expect(statement).not.toContain('hunter2');
});

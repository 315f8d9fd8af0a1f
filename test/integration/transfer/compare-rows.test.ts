import { compareRows } from '@shared/contract/transfer';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AWKWARD, awkwardTable, createAwkwardTable, createNumbers, fingerprint } from '../../support/awkward-data';
import { type TransferSetup, transferSetup } from '../../support/transfer';

const compare = (t: TransferSetup, table: string, key?: string[]) =>
  t.call(compareRows, { from: { ...t.otherPlace, table }, to: { ...t.place, table }, key });

test('only the chunks that differ are read, and the script brings the table in step', async () => {
  await using t = await transferSetup();
  for (const db of [t.db, t.other]) await createNumbers(db, 14);
  expect(await compare(t, 'numbers')).toMatchObject({ same: 2 ** 14, differentChunks: 0, script: '' });
  await t.other.run(
    "DELETE FROM numbers WHERE id = 2000; UPDATE numbers SET label = 'One' WHERE id = 1; INSERT INTO numbers VALUES (99999, 'x')",
  );

  const result = await compare(t, 'numbers');

  expect(result).toMatchObject({
    counts: { insert: 1, update: 1, delete: 1 },
    same: 2 ** 14 - 2,
    chunks: 9,
    differentChunks: 2,
  });
  expect(result.differences).toContainEqual({
    action: 'update',
    key: '1',
    cells: [{ column: 'label', from: 'One', to: 'one' }],
  });
  await t.other.run(result.script!);
  expect(await t.other.rows('SELECT * FROM numbers')).toEqual(await t.db.rows('SELECT * FROM numbers'));
});

test('every type is inserted and updated exactly, down to the last bit of a FLOAT', async () => {
  await using t = await transferSetup();
  for (const db of [t.db, t.other]) await createAwkwardTable(db);
  await t.other.run(
    `SET sql_mode = ''; DELETE FROM ${awkwardTable} WHERE id IN (0, 2); UPDATE ${awkwardTable} SET fl = 1.2345679 WHERE id = 1; UPDATE ${awkwardTable} SET ch = '' WHERE id = 3`,
  );
  const first = await compare(t, AWKWARD);
  expect(first.counts).toEqual({ insert: 2, update: 2, delete: 0 });
  await t.other.run(first.script!);
  await t.other.run(`DELETE FROM ${awkwardTable} WHERE id = 1; INSERT INTO ${awkwardTable} (id) VALUES (1)`);
  await t.other.run((await compare(t, AWKWARD)).script!);
  expect(await fingerprint(t.other)).toEqual(await fingerprint(t.db));
});

test.for(['utf8mb4_general_ci', 'utf8mb4_bin'])(
  'a two-part key in %s is followed across chunks when one side is far denser',
  async (collation) => {
    await using t = await transferSetup();
    for (const db of [t.db, t.other]) {
      await createNumbers(db, 13);
      await db.run(`CREATE TABLE pair (name VARCHAR(9) COLLATE ${db === t.db ? 'utf8mb4_general_ci' : collation}, id INT, PRIMARY KEY (name, id))
      SELECT ELT(id % 3 + 1, 'a', 'B', 'é\\\\') AS name, id FROM numbers WHERE ${db === t.db ? 'id % 4 = 0' : 'id % 100 <> 0'}`);
    }
    const { counts, same, chunks } = await compare(t, 'pair');
    expect([counts, same]).toEqual([{ insert: 81, update: 0, delete: 6144 }, 2048 - 81]);
    expect(chunks).toBeGreaterThan(2);
  },
);

test('any two small tables are brought in step, ON UPDATE columns included', async () => {
  await using t = await transferSetup();
  for (const db of [t.db, t.other]) {
    await db.run(
      "CREATE TABLE item (code VARCHAR(2) PRIMARY KEY, a TEXT, b VARCHAR(9), at TIMESTAMP NULL DEFAULT '2020-01-01' ON UPDATE CURRENT_TIMESTAMP)",
    );
  }
  const value = fc.constantFrom(null, '', ' ', '-', ',', "'\\", 'a', 'A', 'NULL');
  const rows = fc.uniqueArray(fc.tuple(fc.constantFrom('a', 'A', 'b', 'c'), value, value), {
    selector: ([code]) => code.toLowerCase(),
    minLength: 1,
  });
  await fc.assert(
    fc.asyncProperty(rows, rows, async (wanted, old) => {
      await t.db.run('DELETE FROM item; INSERT INTO item (code, a, b) VALUES ?', [wanted]);
      await t.other.run('DELETE FROM item; INSERT INTO item (code, a, b) VALUES ?', [old]);
      await t.other.run((await compare(t, 'item')).script || 'DO 0');
      expect(await t.other.rows('SELECT * FROM item')).toEqual(await t.db.rows('SELECT * FROM item'));
    }),
    { seed: 8, numRuns: 25 },
  );
});

test('without a usable key it says so', async () => {
  await using t = await transferSetup();
  for (const db of [t.db, t.other])
    await db.run('CREATE TABLE log (a INT, b INT); INSERT INTO log VALUES (1, 1), (1, 2)');
  await expect(compare(t, 'log')).rejects.toMatchObject({ code: 'no-key' });
  await expect(compare(t, 'log', ['a'])).rejects.toThrow('repeats');
  expect(await compare(t, 'log', ['b'])).toMatchObject({ same: 2 });
});

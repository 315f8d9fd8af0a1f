import { applyRows, compareAllRows } from '@shared/contract/compare-rows';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { type TransferSetup, transferSetup } from '../../support/transfer';

const sides = (t: TransferSetup) => ({ source: t.place, target: t.otherPlace });
const apply = (t: TransferSetup, more = {}) => t.call(applyRows, { ...sides(t), ...more });
const contents = (db: TransferSetup['db'], ...tables: string[]) =>
  Promise.all(tables.map((name) => db.rows(`SELECT * FROM ${name} ORDER BY 1, 2`)));
async function onBoth(t: TransferSetup, ...scripts: string[]) {
  for (const sql of scripts) await Promise.all([t.db.run(sql), t.other.run(sql)]);
}

const FAMILY = `CREATE TABLE team (id INT PRIMARY KEY, lead_id INT NOT NULL);
  CREATE TABLE member (id INT PRIMARY KEY, team_id INT NOT NULL, boss_id INT,
    FOREIGN KEY (team_id) REFERENCES team (id) ON DELETE CASCADE, FOREIGN KEY (boss_id) REFERENCES member (id) ON DELETE SET NULL);
  ALTER TABLE team ADD FOREIGN KEY (lead_id) REFERENCES member (id);
  CREATE TABLE log (n INT, line TEXT);
  SET foreign_key_checks = 0;
  INSERT INTO team VALUES (1, 1), (2, 2); INSERT INTO member VALUES (1, 1, NULL), (2, 2, 1), (3, 2, 2);
  INSERT INTO log VALUES (1, 'a'), (1, 'a'), (1, 'a'), (2, NULL)`;
const REORGANISE = `DELETE FROM team WHERE id = 2; DELETE FROM member WHERE id = 2; INSERT INTO team VALUES (3, 5);
  INSERT INTO member VALUES (4, 3, 5), (5, 3, 4); UPDATE member SET team_id = 3, boss_id = 4 WHERE id = 3;
  DELETE FROM log WHERE n = 1 LIMIT 2; INSERT INTO log VALUES (2, NULL)`;

test('the command compares and applies a whole database, with a cycle, a self-reference and a table without a key', async () => {
  await using t = await transferSetup();
  await onBoth(t, FAMILY);
  await t.db.run(`${REORGANISE}; CREATE TABLE extra (id INT)`);
  const command = ['compare-rows', t.other.url, t.db.url];
  const { code, stderr } = await runCli(command);
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/no such table: extra[\s\S]*4 rows to insert, 1 to update and 4 to delete/),
  ]);
  expect(await runCli([...command, '--apply'])).toMatchObject({ code: 2, stderr: expect.stringContaining('--yes') });
  expect(await runCli([...command, '--apply', '--yes'])).toMatchObject({ code: 0 });
  expect(await contents(t.other, 'team', 'member', 'log')).toEqual(await contents(t.db, 'team', 'member', 'log'));
});

test('a choice that would orphan a row, or whose rows have changed since, changes nothing', async () => {
  await using t = await transferSetup();
  await onBoth(t, FAMILY);
  await t.db.run(REORGANISE);
  const before = await contents(t.other, 'team', 'member', 'log');
  for (const action of ['delete', 'update'])
    await expect(apply(t, { actions: [action] })).rejects.toMatchObject({ code: 'would-orphan' });
  expect(await contents(t.other, 'team', 'member', 'log')).toEqual(before);

  const { tables } = await t.call(compareAllRows, sides(t));
  await t.other.run('UPDATE member SET boss_id = 1 WHERE id = 3');
  for (const chosen of [
    tables.map(({ table, digest }) => ({ table, digest })),
    tables.map(({ table, differences }) => ({ table, only: differences.map(({ id }) => id) })),
  ])
    await expect(apply(t, { chosen })).rejects.toMatchObject({ code: 'rows-changed' });
  expect((await apply(t, { actions: ['insert'] })).counts).toEqual({ insert: 4, update: 0, delete: 0 });
});

test('a row that changes while the question is open is not overwritten', async () => {
  await using t: TransferSetup = await transferSetup({
    answer: () => t.other.run('UPDATE item SET n = 3').then(() => true),
  });
  await onBoth(t, 'CREATE TABLE item (id INT PRIMARY KEY, n INT); INSERT INTO item VALUES (1, 1)');
  await t.db.run('UPDATE item SET n = 2');
  await expect(apply(t)).rejects.toMatchObject({ code: 'rows-changed' });
  expect(await t.other.value('SELECT n FROM item')).toBe(3);
});

test('unique values of any kind may swap and shift, and children stay', async () => {
  await using t = await transferSetup();
  await onBoth(
    t,
    `CREATE TABLE seat (id INT PRIMARY KEY, place INT NOT NULL UNIQUE, name VARCHAR(20) NOT NULL UNIQUE, tag CHAR(1) UNIQUE);
     CREATE TABLE grade (id INT PRIMARY KEY, mark ENUM('a', 'b', 'c', 'd', 'e') NOT NULL UNIQUE, n INT NOT NULL CHECK (n < 6), twice INT AS (n * 2) STORED UNIQUE);
     CREATE TABLE child (id INT PRIMARY KEY, grade_id INT, FOREIGN KEY (grade_id) REFERENCES grade (id) ON DELETE CASCADE)`,
  );
  const order = fc.shuffledSubarray([1, 2, 3, 4, 5], { minLength: 4, maxLength: 4 });
  const deal = fc.tuple(order, order, order);
  async function put(db: TransferSetup['db'], [a, b, c]: number[][], letters: string) {
    await db.run(
      'DELETE FROM seat; DELETE FROM grade; INSERT INTO seat VALUES ?; INSERT INTO grade (id, mark, n) VALUES ?; INSERT INTO child SELECT id, id FROM grade',
      [a!.map((n, id) => [id, n, letters[b![id]!], c![id]]), a!.map((n, id) => [id, n, b![id]])],
    );
  }
  await fc.assert(
    fc.asyncProperty(deal, deal, async (wanted, old) => {
      await Promise.all([put(t.db, wanted, '_abcde'), put(t.other, old, '_ABCDÉ')]);
      await apply(t);
      expect(await contents(t.other, 'seat', 'grade', 'child')).toEqual(await contents(t.db, 'seat', 'grade', 'child'));
    }),
    { seed: 20, numRuns: 8, endOnFailure: true },
  );
});

test('triggers may do what was chosen, and more only when allowed', async () => {
  await using t = await transferSetup();
  await onBoth(
    t,
    `CREATE TABLE stock (id INT PRIMARY KEY, left_over INT); INSERT INTO stock VALUES (1, 10);
     CREATE TABLE sale (id INT PRIMARY KEY, stock_id INT, at DATETIME(6), FOREIGN KEY (stock_id) REFERENCES stock (id));
     CREATE TABLE audit (id INT PRIMARY KEY, at DATETIME(6))`,
    'CREATE TRIGGER stamp BEFORE INSERT ON sale FOR EACH ROW SET NEW.at = NOW(6)',
    `CREATE TRIGGER sell AFTER INSERT ON sale FOR EACH ROW BEGIN
       UPDATE stock SET left_over = left_over - 1 WHERE id = NEW.stock_id; INSERT INTO audit VALUES (NEW.id, NOW(6)); END`,
  );
  await t.db.run('INSERT INTO sale (id, stock_id) VALUES (1, 1), (2, 1)');
  await expect(apply(t, { skipTables: ['audit'] })).rejects.toThrow('The trigger sell would change rows of audit');
  expect(await t.other.value('SELECT COUNT(*) FROM sale')).toBe('0');
  await apply(t);
  expect(await contents(t.other, 'stock', 'sale', 'audit')).toEqual(await contents(t.db, 'stock', 'sale', 'audit'));

  await t.db.run('INSERT INTO sale (id, stock_id) VALUES (3, 1)');
  const { notes } = await apply(t, { chosen: [{ table: 'sale' }], allowTriggers: true });
  expect(notes).toContain('Triggers changed other rows of stock.');
});

test('a table that cannot roll back is refused, and a failure takes every table back', async () => {
  await using t = await transferSetup();
  await onBoth(
    t,
    'CREATE TABLE a (id INT PRIMARY KEY); CREATE TABLE b (id INT PRIMARY KEY); CREATE TABLE c (id INT PRIMARY KEY) ENGINE=MyISAM',
  );
  await t.db.run('INSERT INTO a VALUES (1); INSERT INTO b VALUES (1); INSERT INTO c VALUES (1)');
  await t.other.run('ALTER TABLE b ADD CHECK (id > 1)');
  await expect(apply(t)).rejects.toMatchObject({ code: 'cannot-roll-back' });
  await expect(apply(t, { skipTables: ['c'] })).rejects.toThrow(/Changing b failed.*Nothing was changed/);
  expect(await t.other.value('SELECT COUNT(*) FROM a')).toBe('0');
});

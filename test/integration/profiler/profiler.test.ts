import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure } from '@main/profiler/measure';
import { listRuns, nameRun, profileStatement, tryIndexes } from '@shared/contract/profiler';
import { addIndexSql, describeIndex } from '@shared/profiler/propose';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { type ScratchDatabase, scratchDatabase, urlParts } from '../../support/mariadb';
import { SHOP, SLOW_JOIN } from '../../support/slow-join';

let db: ScratchDatabase;
beforeAll(async () => {
  db = await scratchDatabase();
  await db.run(SHOP);
});
afterAll(() => db[Symbol.asyncDispose]());

function profiler({ agrees = true, settings = {} } = {}) {
  const database = db.name;
  const state = { agrees };
  const host = testApp({ answer: () => state.agrees });
  const connectionId = host.app.connections.addTransient({ ...urlParts(db.url), database, ...settings });
  const scratchConnectionId = host.connect(db.url);
  const run = (sql: string, more = {}, options = {}) =>
    host.call(profileStatement, { connectionId, database, sql, ...more }, options);
  async function trials(sql: string, sampleRows = 500) {
    const { id } = await run(sql);
    return (await host.call(tryIndexes, { connectionId, database, sql, runId: id, sampleRows, scratchConnectionId }))
      .trials!;
  }
  return { host, state, run, trials, [Symbol.asyncDispose]: host[Symbol.asyncDispose] };
}

test('an account with only SELECT on one database finds the missing index of a join, and the real table agrees', async () => {
  const user = `u_${db.name}`;
  await db.run(`CREATE USER ${user} IDENTIFIED BY 'pw'; GRANT SELECT ON ${db.name}.* TO ${user}`);
  try {
    await using tool = profiler({ settings: { user, password: 'pw', readOnly: true } });
    const slow = await tool.run(SLOW_JOIN);
    expect(slow).toMatchObject({ rows: 4, wrote: false, notes: [], counts: { scanned: 6001 } });
    expect(slow.stages.reduce((sum, { ms }) => sum + ms, 0)).toBeCloseTo(slow.ms, 0);

    const { before, tried, sample } = await tool.trials(SLOW_JOIN.replace('JOIN orders', `JOIN ${db.name}.orders`));
    expect(tried.map(({ indexes, verdict }) => [indexes.map(describeIndex), verdict])).toEqual([
      [['orders (customer_id)'], 'best'],
    ]);
    // A twelfth of the orders are in the sample, and yet all four of this customer's.
    expect([before.rows, tried[0]!.after!.rows]).toEqual([4, 4]);
    expect(sample.find(({ table }) => table === 'orders')!.rows).toBeLessThan(600);
    expect(before.counts.read).toBeGreaterThan(500);
    expect(tried[0]!.after!.counts.read).toBeLessThan(10);
    expect(await db.showCreate('orders')).not.toContain('KEY `');

    await db.run(addIndexSql(tried[0]!.indexes[0]!));
    const fast = await tool.run(SLOW_JOIN, { measurePlan: true });
    await db.run(`ALTER TABLE orders DROP INDEX ${tried[0]!.indexes[0]!.name}`);
    expect([fast.counts.read < 10, fast.proposals]).toEqual([true, []]);
    expect(JSON.stringify(fast.plan)).toContain('"actualRows":4');
  } finally {
    await db.run(`DROP USER ${user}`);
  }
});

test('every sampled row keeps the row that it joins, through a view too', async () => {
  await db.run('CREATE VIEW sold AS SELECT o.total, c.city FROM orders o JOIN customer c ON c.id = o.customer_id');
  await using tool = profiler();
  const { before, sample } = await tool.trials('SELECT * FROM sold', 200);
  expect(before.rows).toBe(sample.find(({ table }) => table === 'orders')!.rows);
  expect(sample.map(({ rows }) => rows < 500)).toEqual([true, true]);
});

test('indexes that help as a pair are tried together', async () => {
  await using tool = profiler();
  const { tried } = await tool.trials(
    "SELECT o.id FROM customer c JOIN orders o ON o.customer_id = c.id WHERE c.city = 'City 7'",
    1000,
  );
  expect(tried[0]!.indexes.map(describeIndex).sort()).toEqual(['customer (city)', 'orders (customer_id)']);
  expect(tried[0]!.verdict).toBe('best');
});

test('the two sides of an OR get an index each', async () => {
  await using tool = profiler();
  const { tried } = await tool.trials("SELECT * FROM orders WHERE customer_id = 9 OR placed = '2024-03-03'", 1000);
  expect(tried.map(({ indexes, verdict }) => `${indexes.length} ${verdict}`)).toEqual([
    '2 best',
    '1 unused',
    '1 unused',
  ]);
});

test('sorts and temporary tables are counted, and a statement without them shows none', async () => {
  await using tool = profiler();
  const grouped = await tool.run('SELECT total, COUNT(*) FROM orders GROUP BY total ORDER BY 2');
  expect(grouped).toMatchObject({ rows: 97, counts: { temporaryTables: 1, sorts: 1, sortedRows: 97 } });
  expect(Object.values((await tool.run('SELECT 1;')).counts).filter(Boolean)).toEqual([]);
});

test('a write is asked about, rolled back, and tried on the copy alone', async () => {
  await using tool = profiler({ agrees: false });
  const sql = `DELETE FROM ${db.name}.orders WHERE customer_id = 5`;
  await expect(tool.run(sql)).rejects.toMatchObject({ code: 'cancelled' });
  tool.state.agrees = true;
  expect(await tool.run(sql)).toMatchObject({ wrote: true, rows: 4 });
  expect((await tool.trials(sql)).tried[0]).toMatchObject({ verdict: 'best', after: { rows: 4 } });
  expect(await db.value('SELECT COUNT(*) FROM orders')).toBe('6000');

  await using readOnly = profiler({ settings: { readOnly: true } });
  await expect(readOnly.run(sql)).rejects.toMatchObject({ code: 'read-only' });
  expect(readOnly.host.questions).toEqual([]);
});

test('a write that hides in a function is asked about, and one that cannot be rolled back is refused', async () => {
  await db.run(`CREATE TABLE log (n INT); CREATE TABLE plain (n INT) ENGINE = MyISAM;
    CREATE FUNCTION noted() RETURNS INT DETERMINISTIC BEGIN INSERT INTO log VALUES (1); RETURN 1; END`);
  await using tool = profiler();
  expect(await tool.run('SELECT noted()')).toMatchObject({ wrote: true, rows: 1, stages: [] });
  expect(tool.host.questions).toMatchObject([
    { message: expect.stringContaining('writes to plain cannot be rolled back') },
  ]);
  await expect(tool.run('INSERT INTO plain VALUES (1)')).rejects.toMatchObject({ code: 'cannot-roll-back' });
  await expect(tool.run('INSERT plain VALUES (1)')).rejects.toMatchObject({ code: 'cannot-roll-back' });
  await expect(tool.run('REPLACE LOW_PRIORITY plain SET n = 1')).rejects.toMatchObject({ code: 'cannot-roll-back' });
  expect(await db.rows('SELECT * FROM log UNION ALL SELECT * FROM plain')).toEqual([]);
});

test('production rows leave their server only with consent, and a write needs the name typed', async () => {
  await using tool = profiler({ agrees: false, settings: { production: true } });
  await expect(tool.trials(SLOW_JOIN)).rejects.toMatchObject({ code: 'cancelled' });
  await expect(tool.run('UPDATE orders SET total = 0 WHERE id = 1')).rejects.toMatchObject({ code: 'cancelled' });
  expect(tool.host.questions).toMatchObject([{ detail: 'customer\norders' }, { typeToConfirm: 'orders' }]);
});

test('a cancelled statement leaves no run', async () => {
  await using tool = profiler();
  await expect(tool.run('SELECT SLEEP(30)', {}, { signal: AbortSignal.timeout(300) })).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect(await tool.host.call(listRuns, {})).toEqual([]);
});

test('a statement that runs out of time still gives what it has read', async () => {
  await using host = testApp();
  const link = await host.app.connections.link(host.connect(db.url));
  await using session = await link.openSession({ database: db.name });
  const options = { mayWrite: false, limitMs: 800, signal: new AbortController().signal };
  const stopped = await measure(
    session,
    'SELECT SUM(a.total * b.total * c.total) FROM orders a, orders b, orders c',
    options,
  );
  expect([stopped.stopped, stopped.counts.read > 0, session.inTransaction]).toEqual([true, true, false]);
});

test('runs survive a restart, without the values of parameters and secrets', async () => {
  await using tool = profiler();
  const first = await tool.run('SELECT id FROM customer WHERE city = :city', {
    parameters: [{ name: 'city', type: 'text', value: 'hunter2' }],
  });
  await tool.run("SELECT id AS password FROM customer WHERE city = 'hunter2'");
  await tool.host.call(nameRun, { id: first.id, name: 'Before' });
  expect(first.planText).toContain('hunter2');
  expect(readFileSync(join(tool.host.dataDir, 'profiler-runs.json'), 'utf8')).not.toContain('hunter2');
  await using later = testApp({ dataDir: tool.host.dataDir });
  expect(await later.call(listRuns, {})).toMatchObject([
    { masked: true },
    { name: 'Before', counts: first.counts, sql: first.sql },
  ]);
});

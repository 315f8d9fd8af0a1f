import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listReports, runReport, saveReport } from '@shared/contract/reports';
import { listingOf } from '@shared/reports/listing';
import { Report } from '@shared/reports/report';
import { type Rows, View } from '@shared/reports/view';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { scratchDatabase } from '../../support/mariadb';

test("a pivot table's cells and totals are the server's own", async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const amount = fc.option(
    fc.bigInt(-(10n ** 24n), 10n ** 24n).map((units) => `${units} / 1000`),
    { nil: 'NULL' },
  );
  const rows = fc.sample(fc.tuple(fc.nat(4), fc.nat(2), amount), { seed: 3, numRuns: 200 });
  await db.run(
    `CREATE TABLE t (k INT, s INT, v DECIMAL(30,3)); INSERT INTO t VALUES ${rows.map((row) => `(${row})`).join()}`,
  );
  const calls = {
    sum: 'SUM(',
    average: 'AVG(',
    min: 'MIN(',
    max: 'MAX(',
    count: 'COUNT(',
    distinct: 'COUNT(DISTINCT ',
  };
  for (const [aggregate, call] of Object.entries(calls)) {
    const cells = [...[0, 1, 2].map((s) => `${call}IF(s = ${s}, v, NULL))`), `${call}v)`].join();
    const queries = [
      'SELECT * FROM t',
      `SELECT k, ${cells} FROM t GROUP BY k ORDER BY k`,
      `SELECT 'Total', ${cells} FROM t`,
    ];
    const { answers } = await host.call(runReport, {
      connectionId: host.connect(db.url),
      database: db.name,
      queries,
      parameters: [],
    });
    const [all, grouped, total] = answers as unknown as [Rows, Rows, Rows];
    const view = View.parse({ kind: 'pivot', by: ['k'], split: 's', values: ['v'], order: 'label', aggregate });
    const listing = listingOf(all, view, 100);
    expect([...listing.rows, listing.totals], aggregate).toEqual([...grouped.rows, ...total.rows]);
  }
});

test('a report changes nothing, keeps parameters as text, and stops at its limit', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(
    `CREATE TABLE t (i INT) ENGINE=MyISAM; INSERT INTO t VALUES ${Array.from({ length: 50 }, (_, i) => `(${i})`).join()}`,
  );
  await db.run('CREATE FUNCTION wipe() RETURNS INT READS SQL DATA BEGIN DELETE FROM t; RETURN 1; END');
  const value = "\\'; DELETE FROM t; -- :p";
  const refused = [
    'DELETE FROM t',
    'COMMIT',
    'SELECT 1; DELETE FROM t',
    '/*!50000 DELETE FROM t */',
    'SELECT * FROM t FOR UPDATE',
  ];
  const many = 'SELECT a.i FROM t a, t b, t c';
  const { answers } = await host.call(runReport, {
    connectionId: host.connect(db.url),
    database: db.name,
    queries: [...refused, 'SELECT wipe()', many, `${many}, t d LIMIT 5000000`, 'SELECT :p, COUNT(*) FROM t'],
    parameters: [{ name: 'p', type: 'text', value }],
  });
  expect(
    answers.map((each) => ('error' in each ? (each.error.errno ?? each.error.code) : [each.rows.length, each.partial])),
  ).toEqual([...refused.map(() => 'not-a-query'), 1792, [100_000, true], [100_000, true], [1, false]]);
  expect(answers.at(-1)).toMatchObject({ rows: [[value, '50']] });

  const slow = { connectionId: host.connect(db.url), database: db.name, queries: ['SELECT SLEEP(60)'], parameters: [] };
  await expect(host.call(runReport, slow, { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
    code: 'cancelled',
  });
});

test('saving asks before it replaces a version that was not the one edited', async () => {
  await using host = testApp();
  const version = (text: string) => Report.parse({ title: 'Sales', sections: [{ text }] });
  await host.call(saveReport, { report: version('one') });
  await host.call(saveReport, { report: version('two'), base: version('one') });
  await expect(host.call(saveReport, { report: version('three'), base: version('one') })).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect(await host.call(listReports, {})).toEqual([version('two')]);
});

test('the command writes a saved report or a definition, and nothing when a section fails', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const home = host.dataDir;
  const section = {
    title: 'Sums',
    sql: "SELECT 'Zoë' AS k, :n + 0.1 AS v",
    view: { kind: 'pie', by: ['k'], values: ['v'] },
  };
  const report = Report.parse({
    title: 'Sales',
    parameters: [{ name: 'n', type: 'number', value: '1' }],
    sections: [section],
  });
  await host.call(saveReport, { report });
  const [file, out] = [join(home, 'sales.json'), join(home, 'sales.html')];
  writeFileSync(
    file,
    `\ufeff${JSON.stringify({ version: 1, data: report }, null, 1).replaceAll('\n', '\r\n')}`,
    'utf16le',
  );
  const run = (...args: string[]) => runCli(['report', db.url, '--read-only', ...args], { home });

  expect((await run('Sales', '--param', 'n=1 OR 1', '--out', out)).stderr).toContain(
    'Sums: The value of :n is not a number.',
  );
  expect((await run('Sales', '--param', 'm=1', '--out', out)).stderr).toContain('no parameter m');
  expect(existsSync(out)).toBe(false);
  await run('Sales', '--param', 'n=9007199254740993', '--out', out);
  expect(readFileSync(out, 'utf8')).toContain('9007199254740993.1');
  const dated = { sql: "SELECT :since AS since, 'x' + 0 AS warned" };
  await host.call(saveReport, { report: Report.parse({ title: 'Dated', sections: [dated] }) });
  const { stdout, stderr } = await run('Dated', '--param', 'since=today-30');
  expect(stdout).toMatch(/since: \d{4}-\d\d-\d\d.*The server warned: Truncated incorrect/s);
  expect(stderr).toContain('Section 1: The server warned');
  expect((await run(file)).stdout).toContain('Zoë: 1.1 (100%)');
});

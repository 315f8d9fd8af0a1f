import { scratchLedger } from '@main/changes/scratch/ledger';
import { describeProgram, stopRun } from '@shared/contract/debugger';
import { instrument } from '@shared/debugger/instrument';
import { deadlineSql, LAST_RESORT_SECONDS, startSql } from '@shared/debugger/probes';
import { firstStop, move } from '@shared/debugger/stepping';
import { parseWatch } from '@shared/debugger/watch';
import { parseObject } from '@shared/schema/parse';
import { printObject } from '@shared/schema/print';
import { parseFlavor } from '@shared/sql/flavor';
import { createConnection } from 'mysql2/promise';
import { expect, test } from 'vitest';
import { failureOf } from '../../support/connections';
import { debugBench } from '../../support/debugger';
import { driverLogin, scratchDatabase, serverIs } from '../../support/mariadb';

const SHOP = `
  CREATE TABLE stock (id INT AUTO_INCREMENT PRIMARY KEY, qty INT NOT NULL, note VARCHAR(20));
  CREATE TABLE diary (what TEXT) ENGINE = MyISAM;
  INSERT INTO stock (qty) VALUES (5), (1), (9); DELETE FROM stock WHERE id = 3;
  CREATE FUNCTION twice(n INT) RETURNS INT DETERMINISTIC RETURN n * 2;
  CREATE FUNCTION four(n INT) RETURNS INT DETERMINISTIC RETURN twice(twice(n));
  CREATE TRIGGER no_debt BEFORE UPDATE ON stock FOR EACH ROW BEGIN
    IF NEW.qty < 0 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'No stock'; END IF;
    SET NEW.note = 'seen';
  END;
  CREATE PROCEDURE take(IN item INT, OUT got INT) BEGIN
    DECLARE EXIT HANDLER FOR SQLEXCEPTION SET got = -1;
    SET got = four(1) + twice(0);
    UPDATE stock SET qty = qty - got WHERE id = item;
  END;
  CREATE PROCEDURE commits() BEGIN INSERT INTO stock (qty) VALUES (7); COMMIT; SELECT LAST_INSERT_ID(); END;
  CREATE VIEW doubled AS SELECT twice(qty) AS n FROM stock;
  CREATE PROCEDURE sums() BEGIN CREATE TEMPORARY TABLE t SELECT n FROM doubled; SELECT SUM(n) FROM t; END;
  CREATE PROCEDURE logs() BEGIN INSERT INTO diary VALUES ('x'); DROP TABLE stock; END`;
const STOCK = [
  [1, 5, null],
  [2, 1, null],
];

test('a run is stepped through its functions and its trigger, and the real rows and routine stay', async () => {
  await using bench = await debugBench(SHOP);
  const definition = await bench.db.rows('SHOW CREATE PROCEDURE take');
  const run = await bench.debug('procedure take', { item: '1' }, { after: 'SELECT qty, note FROM stock WHERE id = 1' });
  expect(run.path).toEqual([
    'SET got = four(1) + twice(0)',
    ' RETURN twice(twice(n))',
    '  RETURN n * 2',
    '  RETURN n * 2',
    ' RETURN n * 2',
    'UPDATE stock SET qty = qty - got WHERE id = item',
    ' IF NEW.qty < 0',
    " SET NEW.note = 'seen'",
    ' END',
    'END',
  ]);
  expect(run.valuesAt(3).n).toBe('2');
  expect(run.valuesAt(8)).toMatchObject({ 'OLD.qty': '5', 'NEW.qty': '1', 'OLD.note': null, 'NEW.note': 'seen' });
  expect(run.recording.stackAt(3)).toEqual([3, 1, 0]);
  expect(run.recording.nextChange(0, 'got')).toBe(5);
  expect(
    ['N = 2', 'new.note IS NOT NULL', 'got > 4'].map((text) => run.recording.nextMatch(0, parseWatch(text)!)),
  ).toEqual([3, 8, undefined]);
  expect(run.outcome.outputs).toEqual([{ name: 'got', value: '4' }]);
  expect(run.outcome.results.map(({ rows }) => rows)).toEqual([[['1', 'seen']]]);

  const { steps } = run.recording;
  const [none, inTrigger] = [new Set<string>(), new Set(['trigger no_debt:3'])];
  const moves = [move(steps, 0, 'over', none), move(steps, 2, 'out', none), move(steps, 9, 'back over', none)];
  expect(moves).toEqual([5, 4, 5]);
  expect([
    firstStop(steps, inTrigger),
    move(steps, 5, 'over', inTrigger),
    move(steps, 10, 'reverse', inTrigger),
  ]).toEqual([7, 7, 7]);
  expect(move(steps, 7, 'continue', inTrigger)).toBe(10);

  const caught = await bench.debug('procedure take', { item: '2' });
  const raising = caught.recording.steps.findIndex(({ raised }) => raised);
  expect(caught.path[raising]).toMatch(/^ SIGNAL/);
  expect(caught.recording.steps[raising + 1]?.caught).toEqual({ errno: 1644, message: 'No stock', origin: raising });
  expect(caught.valuesAt(-1).got).toBe('-1');

  const statement = `UPDATE ${bench.db.name}.stock SET qty = qty - 2 ORDER BY id`;
  const failed = await bench.debug('trigger no_debt', {}, { statement });
  expect(failed.outcome.error?.message).toBe('No stock');
  expect(failed.path[move(failed.recording.steps, 0, 'continue', none)]).toMatch(/^SIGNAL/);
  const described = await bench.host.call(describeProgram, { ...bench.place, kind: 'trigger', name: 'no_debt' });
  expect((await bench.debug('trigger no_debt', {}, { statement: described.statement })).path).toHaveLength(3);

  expect(await bench.db.rows('SELECT * FROM stock')).toEqual(STOCK);
  expect(await bench.db.rows('SHOW CREATE PROCEDURE take')).toEqual(definition);
  expect(await scratchLedger(bench.host.dataDir).read()).toEqual([]);
});

test('what a rollback cannot undo runs on a copy, and is refused on the real rows', async () => {
  await using bench = await debugBench(SHOP);
  expect((await bench.debug('procedure commits')).outcome.results[0]?.rows).toEqual([['4']]);
  expect((await bench.debug('procedure logs')).outcome.error).toBeUndefined();
  const cut = await bench.debug('procedure take', { item: '1' }, { mostRows: 1 });
  expect(cut.outcome.notes.join()).toContain('first 1 row of stock');

  const rows = 'real';
  const real = await bench.debug('procedure take', { item: '1' }, { rows, after: 'SELECT qty, note FROM stock' });
  expect(real.outcome.results[0]?.rows[0]).toEqual(['1', 'seen']);
  expect((await bench.debug('procedure sums', {}, { rows })).outcome.results[0]?.rows).toEqual([['12']]);
  expect((await bench.debug('procedure commits', {}, { rows })).outcome.error?.hint).toContain('on a copy');
  expect((await failureOf(bench.debug('procedure logs', {}, { rows }))).code).toBe('needs-copy');
  expect(await bench.db.rows('SELECT * FROM stock')).toEqual(STOCK);
  expect(await bench.db.rows('SELECT * FROM diary')).toEqual([]);
});

test('a write to another database needs consent, typed in production, and is refused when read-only', async () => {
  await using other = await scratchDatabase();
  await other.run('CREATE TABLE audit (n INT)');
  const sql = `${SHOP}; CREATE PROCEDURE tell() INSERT INTO ${other.name}.audit VALUES (1)`;
  await using production = await debugBench(sql, { production: true });
  expect((await failureOf(production.debug('procedure tell'))).code).toBe('cancelled');
  expect(production.host.questions).toMatchObject([
    { typeToConfirm: 'tell', detail: expect.stringContaining('line 2') },
  ]);

  await using readOnly = await debugBench(sql, { readOnly: true });
  expect((await failureOf(readOnly.debug('procedure tell'))).code).toBe('read-only');
  expect((await failureOf(readOnly.debug('procedure take', { item: '1' }, { rows: 'real' }))).code).toBe('read-only');
  expect((await readOnly.debug('procedure take', { item: '1' })).outcome.outputs[0]?.value).toBe('4');
  expect(await other.rows('SELECT * FROM audit')).toEqual([]);

  production.consent.given = true;
  await production.debug('procedure tell');
  expect(await other.rows('SELECT * FROM audit')).toEqual([[1]]);
  await production.debug('procedure take', { item: '1' }, { rows: 'real' });
  expect(production.host.questions.at(-1)).toMatchObject({ typeToConfirm: 'take' });
});

test('production rows leave their server only with consent, which is asked for once', async () => {
  await using bench = await debugBench(SHOP, { production: true });
  const take = () => bench.debug('procedure take', { item: '1' });
  expect((await failureOf(take())).code).toBe('cancelled');
  expect(bench.host.questions).toMatchObject([{ detail: expect.stringContaining('stock') }]);
  bench.consent.given = true;
  expect((await take()).unlike).toBeUndefined();
  await take();
  expect(bench.host.questions).toHaveLength(2);
});

test('where only another kind of server can take the copy, it runs there and says so', async () => {
  await using bench = await debugBench(SHOP, { readOnly: true });
  const { flavor } = await bench.host.app.connections.link(bench.place.connectionId);
  Object.assign(flavor, { lowerCaseTableNames: flavor.lowerCaseTableNames ? 0 : 1 });
  const run = await bench.debug('procedure take', { item: '1' });
  expect([run.outcome.outputs[0]?.value, run.unlike]).toEqual(['4', expect.stringContaining('may answer differently')]);
});

const SPIN = `CREATE PROCEDURE spin() BEGIN DECLARE i BIGINT DEFAULT 0;
  DECLARE CONTINUE HANDLER FOR SQLEXCEPTION BEGIN END; LOOP SET i = i + 1; UPDATE t SET n = i; END LOOP; END`;

test('past its deadline a loop ends with no help from the app', async () => {
  await using db = await scratchDatabase();
  const flavor = parseFlavor(await db.value('SELECT VERSION()'));
  await db.run(printObject(instrument(parseObject(SPIN), { programs: [], points: [], scopes: [] }, { flavor })));
  const connection = await createConnection({ ...driverLogin(db.url), database: db.name, multipleStatements: true });
  connection.on('error', () => undefined);
  await connection.query(`${startSql(10)}; ${deadlineSql(-LAST_RESORT_SECONDS - 1)}`);
  await expect(connection.query('CALL spin()')).rejects.toThrow(/killed|lost|interrupted/i);
  connection.destroy();
});

test('an endless loop that catches every error is stopped, and its steps are kept', async () => {
  await using bench = await debugBench(`CREATE TABLE t (n INT); INSERT INTO t VALUES (0); ${SPIN}`);
  const onProgress = (text: string) =>
    text === 'Running…' && setTimeout(() => bench.host.call(stopRun, { runId: 'spin' }), 200);
  const stopped = await bench.debug('procedure spin', {}, { runId: 'spin', mostSteps: 21 }, { onProgress });
  expect(stopped.stopped).toBe('by the user');
  const timed = await bench.debug('procedure spin', {}, { seconds: 1, mostSteps: 21 });
  expect([timed.stopped, timed.recording.isWhole, timed.valuesAt(-1).i]).toEqual(['by the time limit', false, '6']);
  expect(await scratchLedger(bench.host.dataDir).read()).toEqual([]);
});

test('values of every kind, recursion, and the mode and collation that a routine was written in', async () => {
  await using bench = await debugBench(`
    CREATE PROCEDURE down(n INT) IF n > 0 THEN CALL down(n - 1); DO n; END IF;
    SET collation_connection = utf8mb4_bin;
    CREATE FUNCTION alike() RETURNS INT DETERMINISTIC RETURN 'a' = 'A';
    SET sql_mode = 'ANSI_QUOTES,PIPES_AS_CONCAT,NO_BACKSLASH_ESCAPES,STRICT_ALL_TABLES';
    CREATE PROCEDURE kinds(OUT "it's" TEXT) BEGIN
      DECLARE bytes BLOB DEFAULT X'FF00'; DECLARE bits BIT(4) DEFAULT 5; DECLARE spot POINT DEFAULT POINT(1, 2);
      DECLARE latin CHAR(1) CHARACTER SET latin1 DEFAULT 'é'; DECLARE doc JSON DEFAULT '[1]';
      DECLARE big DECIMAL(30, 2) DEFAULT 12345678901234567890.1; DECLARE end TEXT DEFAULT REPEAT('😀', 600);
      DECLARE EXIT HANDLER FOR SQLWARNING SET "it's" = 'warned';
      SET "it's" = 'a\\' || @given; SET @given = X'FF';
    END`);
  const run = await bench.debug('procedure kinds', {}, { before: "SET @given = ';,'" });
  expect(run.valuesAt(-1)).toMatchObject({
    ...{ "it's": 'a\\;,', bytes: '0xFF00', bits: '101', spot: 'POINT(1 2)', latin: 'é', doc: '[1]' },
    ...{ big: '12345678901234567890.10', end: `${'😀'.repeat(500)}…`, '@given': '0xFF' },
  });
  expect((await bench.debug('function alike')).outcome.outputs[0]?.value).toBe('0');
  const deep = await bench.debug('procedure down', { n: '2' }, { before: 'SET max_sp_recursion_depth = 5' });
  const seen = deep.path.flatMap((text, at) => (/IF n|DO n/.test(text) ? `${text}: ${deep.valuesAt(at).n}` : []));
  expect(seen).toEqual(['IF n > 0: 2', ' IF n > 0: 1', '  IF n > 0: 0', ' DO n: 1', 'DO n: 2']);
});

test("MariaDB's rows, anchored types and sequences", async ({ skip }) => {
  skip(await serverIs('mysql'), 'MySQL has none of them');
  await using bench = await debugBench(`${SHOP}; CREATE SEQUENCE ticket NOCACHE; DO NEXTVAL(ticket);
    CREATE FUNCTION total() RETURNS INT BEGIN
      DECLARE sum TYPE OF stock.qty DEFAULT NEXTVAL(ticket);
      FOR one IN (SELECT qty FROM stock ORDER BY id) DO SET sum = sum + one.qty; END FOR;
      RETURN sum;
    END`);
  const run = await bench.debug('function total');
  expect(run.valuesAt(run.path.lastIndexOf('SET sum = sum + one.qty'))).toMatchObject({ sum: '7', 'one.qty': '1' });
  expect(run.outcome.outputs[0]?.value).toBe(String(await bench.db.value('SELECT total()')));
});

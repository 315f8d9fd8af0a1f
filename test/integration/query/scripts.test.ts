import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { infileFor } from '@main/query/local-infile';
import { disconnect } from '@shared/contract/connections';
import * as query from '@shared/contract/query';
import { errorSpan } from '@shared/sql/error-position';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempDir } from '../../support/temp';
import { NUMBERS, workbench } from './workbench';

const POST = 'CREATE TABLE post (id INT PRIMARY KEY, n INT); INSERT INTO post VALUES (1, 0), (2, 0), (3, 0);';
const TEN_MILLION = 'SELECT a.i, b.i AS many FROM n a, n b, n c WHERE c.i <= 10';
const patiently = { timeout: 30_000 };
const tab = { sessionId: 'tab' };
const count = ({ db }) => db.value('SELECT COUNT(*) FROM post');

test('a trigger inside DELIMITER, and a procedure without, each go as one statement', async () => {
  await using bench = await workbench(POST);
  const { error, results } = await bench.run(`DELIMITER //
    CREATE TRIGGER t BEFORE INSERT ON post FOR EACH ROW BEGIN SET NEW.n = 1; SET NEW.n = NEW.n + 1; END//
    DELIMITER ;
    CREATE PROCEDURE p() BEGIN IF 1 THEN SELECT ';'; END IF; SELECT n FROM post WHERE id = 4; END;
    INSERT INTO post VALUES (4, 0); CALL p(); # don't
    SELECT 5--2`);
  expect(error).toBeUndefined();
  expect(results.map(({ rows }) => rows)).toEqual([[[';']], [['2']], [['7']]]);
  expect(bench.host.events.map(({ name }) => name)).toContain('app.schemaChanged');
});

test('any nesting of blocks in a procedure without DELIMITER reaches the server whole', async () => {
  await using bench = await workbench();
  let labels = 0;
  const simple = fc.constantFrom(
    "DO IF(1, ';', REPEAT('END;', 2))",
    'DO CASE WHEN 1 THEN IF(1, 2, 3) ELSE CASE 1 WHEN 2 THEN 3 END END',
    'SELECT begin, t.end, end FROM t FOR UPDATE',
    'DROP TABLE IF EXISTS t /* END; */',
    'BEGIN END',
  );
  const { statement } = fc.letrec<{ statement: string }>((tie) => {
    const two = fc.tuple(tie('statement'), tie('statement'));
    const blocks: ((parts: string[]) => string)[] = [
      ([a, b]) => `BEGIN DECLARE CONTINUE HANDLER FOR NOT FOUND, SQLSTATE '23000' ${a}; ${b}; END`,
      ([a, b]) => `IF (1) THEN ${a}; ELSEIF CASE WHEN 1 THEN 2 END THEN ${b}; ELSE DO 1; END IF`,
      ([a, b]) => `CASE 1 WHEN 1 THEN ${a}; ELSE ${b}; END CASE`,
      ([a, b]) => `l${++labels}: LOOP ${a}; ${b}; END LOOP l${labels}`,
      ([a, b]) => `WHILE IF(1, 0, 0) DO ${a}; ${b}; END WHILE`,
      ([a, b]) => `REPEAT ${a}; ${b}; UNTIL CASE WHEN 1 THEN 1 END END REPEAT`,
    ];
    return { statement: fc.oneof({ maxDepth: 3 }, simple, ...blocks.map((block) => two.map(block))) };
  });
  const bodies = fc.sample(statement, { seed: 4, numRuns: 60 });
  const { error, outcomes } = await bench.run(
    bodies.map((body, index) => `CREATE PROCEDURE p${index}() ${body};`).join('\n'),
  );
  expect([error, outcomes.length]).toEqual([undefined, 60]);
});

test('a version comment is a write: it asks, it runs, and read-only refuses it', async () => {
  await using bench = await workbench(POST, { answer: () => true });
  await using readOnly = await workbench(POST, { profile: { readOnly: true } });
  await bench.run('/*!50000 DELETE FROM post */');
  expect((await readOnly.run('/*!50000 DELETE FROM post */')).error.code).toBe('read-only');
  expect([bench.host.questions.length, await count(bench), await count(readOnly)]).toEqual([1, '0', '3']);
});

test('declining a write without WHERE runs none of the script', async () => {
  await using bench = await workbench(POST);
  const run = await bench.run('DELETE FROM post\n\nWHERE id = 3; DELETE FROM post; DROP TABLE post', {
    continueOnError: true,
  });
  expect([run.stoppedEarly, bench.host.questions.length, await count(bench)]).toEqual([true, 1, '3']);
});

test('production asks for the name of what a statement destroys', async () => {
  await using bench = await workbench(POST, { profile: { production: true } });
  for (const sql of [
    'DROP TABLE IF EXISTS post',
    'TRUNCATE post',
    'ALTER TABLE post DROP n',
    'DELETE FROM post WHERE id = 1',
  ])
    await bench.run(sql);
  await bench.run('UPDATE post SET n = 1 WHERE id = 1');
  expect(bench.host.questions.map((question: any) => question.typeToConfirm)).toEqual([
    'post',
    'post',
    'post',
    'post',
    undefined,
  ]);
  expect(await bench.db.rows('SELECT COUNT(*), SUM(n) FROM post')).toEqual([['3', '0']]);
});

test('a script that changes sql_mode is split by the new mode', async () => {
  await using bench = await workbench();
  const { results, state } = await bench.run(
    String.raw`SET sql_mode = 'NO_BACKSLASH_ESCAPES'; SELECT 'a\'; SELECT 'b'`,
  );
  expect([results.map(({ rows }) => rows[0][0]), state.mode.noBackslashEscapes]).toEqual([['a\\', 'b'], true]);
});

test('errors stop or are passed, with warnings and affected rows for each statement', async () => {
  await using bench = await workbench(POST);
  const script = "UPDATE post SET n = 1 WHERE id < 3; INSERT INTO post VALUES (1, 1); SELECT CAST('x' AS SIGNED)";
  expect(await bench.run(script)).toMatchObject({
    stoppedEarly: true,
    outcomes: [{ affectedRows: 2 }, { error: { code: 'ER_DUP_ENTRY', errno: 1062, sqlState: '23000' } }],
  });
  expect((await bench.run(script, { continueOnError: true })).outcomes[2].warnings).toMatchObject([{ code: '1292' }]);
});

test.for([
  ['SELECT id\nFROM post\nWHERE id = = 1', '='],
  [`SELECT id FORM post WHERE '😀' = '${'x'.repeat(200)}'`, 'post'],
  ['SELECT p.id, p.nope FROM post p', 'nope'],
  ['SELECT * FROM post JOIN `no such`', '`no such`'],
])('the error in %s is placed', async ([sql, culprit]) => {
  await using bench = await workbench(POST);
  const { start, end } = errorSpan(sql!, (await bench.run(sql!)).error.message, DEFAULT_SQL_MODE);
  expect([start, end]).toEqual([sql!.lastIndexOf(culprit! + (culprit === '=' ? ' 1' : '')), start + culprit!.length]);
});

test('a no-break space is named when it breaks a statement, and not when it is in a string', async () => {
  await using bench = await workbench(POST);
  expect((await bench.run('SELECT 1\nFROM\u00a0post p')).error.hint).toMatch(/Line 2.*U\+00A0/);
  expect((await bench.run("SELECT '\u00a0', nope")).error.hint).toBeUndefined();
});

test('a tab keeps one session across runs, and another tab has its own', async () => {
  await using bench = await workbench(POST);
  expect((await bench.run('BEGIN')).state.transaction).toBe('open');
  await bench.run('SET @a = 1; DELETE FROM post WHERE id > 0');
  const other = { target: { ...bench.target, sessionId: 'other' } };
  expect((await bench.run('SELECT @a, COUNT(*) FROM post', other)).rows).toEqual([[null, '3']]);
  const control = (action) => bench.host.call(query.controlSession, { target: bench.target, action });
  await expect(control({ kind: 'autocommit', on: true })).rejects.toMatchObject({ code: 'transaction-open' });
  expect((await control({ kind: 'rollback' })).transaction).toBe('none');
  expect((await bench.run('SELECT @a, COUNT(*) FROM post')).rows).toEqual([['1', '3']]);

  await control({ kind: 'autocommit', on: false });
  await bench.run('DELETE FROM post WHERE id = 1');
  await control({ kind: 'commit' });
  await bench.run('DELETE FROM post WHERE id = 2');
  await bench.host.call(query.closeSession, tab);
  expect(await bench.db.value('SELECT COUNT(*) FROM post FOR UPDATE')).toBe('2');
});

test('cancel kills the statement and the rest of the script, and the transaction stays', async () => {
  await using bench = await workbench(POST);
  const { finished } = bench.start('BEGIN; DELETE FROM post WHERE id = 1; SELECT SLEEP(600); COMMIT');
  await expect.poll(() => bench.running('SLEEP(600)'), patiently).toBe(1);
  await expect(bench.run('SELECT 1')).rejects.toMatchObject({ code: 'session-busy' });
  await bench.host.call(query.cancelRun, tab);
  expect(await finished).toMatchObject({
    stoppedEarly: true,
    // On MySQL an interrupted SLEEP returns 1 instead of failing.
    outcomes: { length: 3 },
    state: { transaction: 'open' },
  });
  expect([await bench.running('SLEEP(600)'), (await bench.run('SELECT COUNT(*) FROM post')).rows]).toEqual([
    0,
    [['2']],
  ]);
});

test('ten million rows are held back, fetched on request, and killed by the next run', async () => {
  await using bench = await workbench(NUMBERS);
  const { events, soFar, finished } = bench.start(TEN_MILLION);
  const holds = () => events.filter(({ kind }) => kind === 'waiting').length;
  await expect.poll(holds, patiently).toBe(1);
  expect([soFar().rows.length, await bench.running('many')]).toEqual([1000, 1]);
  expect(await bench.host.call(query.searchHistory, { search: 'many' })).toHaveLength(1);
  await bench.host.call(query.fetchMore, { ...tab, rows: 500 });
  await expect.poll(holds, patiently).toBe(2);

  expect((await bench.run('SELECT 1')).rows).toEqual([['1']]);
  const { results, error } = await finished;
  expect([results[0].rows.length, results[0].cut, error, await bench.running('many')]).toEqual([
    1500,
    true,
    undefined,
    0,
  ]);
});

test('fetching in steps loses no row, and exactly one fetch is not called cut', async () => {
  await using bench = await workbench(NUMBERS);
  const { events, finished } = bench.start('SELECT i FROM n ORDER BY i', { rows: 300 });
  await expect.poll(() => events.at(-1)?.kind, patiently).toBe('waiting');
  await bench.host.call(query.fetchMore, { ...tab, rows: 700 });
  const [{ rows, cut }] = (await finished).results;
  expect([rows.flat().map(Number), cut]).toEqual([Array.from({ length: 1000 }, (_, i) => i + 1), false]);
});

test('the window is never sent more than its limit', async () => {
  await using bench = await workbench(NUMBERS);
  const [{ rows, cut, full }] = (await bench.run(TEN_MILLION, { rows: query.MAX_RESULT_ROWS })).results;
  expect([rows.length, cut, full, await bench.running('many')]).toEqual([query.MAX_RESULT_ROWS, true, true, 0]);
});

test('a long read in a script is cut, but a procedure is never stopped for its rows', async () => {
  await using bench = await workbench(
    `${NUMBERS} ${POST} CREATE PROCEDURE p() BEGIN SELECT a.i FROM n a, n b; DELETE FROM post; END`,
  );
  const { results, error } = await bench.run(`${TEN_MILLION}; CALL p()`, { rows: 10 });
  expect(results.map(({ rows, cut }) => [rows.length, cut])).toEqual([
    [10, true],
    [query.MAX_RESULT_ROWS - 10, true],
  ]);
  expect([error, await count(bench)]).toEqual([undefined, '0']);
});

test('LOAD DATA LOCAL reads the file that the statement names and no other', async ({ skip }) => {
  await using bench = await workbench(POST);
  skip(!Number(await bench.db.value('SELECT @@local_infile')), 'the server has local_infile off');
  using dir = tempDir();
  writeFileSync(join(dir.path, 'a.csv'), '7,1\n8,2\n');
  const load = (name: string) => `LOAD DATA LOCAL INFILE '${name}' INTO TABLE post FIELDS TERMINATED BY ','`;
  const beside = { path: join(dir.path, 'script.sql') };
  expect((await bench.run(load('missing.csv'), beside)).error.message).toContain('no such file');
  expect((await bench.run(load('a.csv'), beside)).outcomes[0].affectedRows).toBe(2);
  const session = { mode: DEFAULT_SQL_MODE } as any;
  expect(() => infileFor(load('a.csv'), session, dir.path)!('b.csv')).toThrow('does not name');
  expect(() => infileFor('SELECT 1', session, dir.path)!('a.csv')).toThrow('does not name');
});

test('after a drop the transaction is reported lost, the database is restored and no write is replayed', async () => {
  await using bench = await workbench(POST);
  const elsewhere = { target: { ...bench.target, database: undefined } };
  const thread = async () => (await bench.run('SELECT CONNECTION_ID()')).rows[0][0];
  await bench.run(`USE ${bench.db.name}; BEGIN; DELETE FROM post WHERE id = 1`, elsewhere);
  await bench.db.run(`KILL ${await thread()}`);
  await expect.poll(async () => (await bench.host.call(query.sessionState, tab))?.transaction, patiently).toBe('lost');
  await expect(bench.run('DELETE FROM post WHERE id = 2; COMMIT')).rejects.toMatchObject({ code: 'transaction-lost' });
  expect((await bench.run('SELECT DATABASE(), COUNT(*) FROM post')).rows).toEqual([[bench.db.name, '3']]);

  const id = await thread();
  const { finished } = bench.start('INSERT INTO post SELECT 9, SLEEP(600); INSERT INTO post VALUES (10, 0)', {
    continueOnError: true,
  });
  await expect.poll(() => bench.running('SLEEP(600)'), patiently).toBe(1);
  await bench.db.run(`KILL ${id}`);
  expect(await finished).toMatchObject({ stoppedEarly: true, error: { code: 'connection-lost' } });
  // On MySQL the KILL can wake the SLEEP in time for its own row to be written. A replay would sleep again.
  expect((await bench.run('SELECT COUNT(*) FROM post WHERE id <> 9')).rows).toEqual([['3']]);
});

test('a COMMIT after the user disconnects is refused, not passed to a new session', async () => {
  await using bench = await workbench(POST, { answer: () => true });
  await bench.run('SET autocommit = 0; DELETE FROM post WHERE id = 1');
  await bench.host.call(disconnect, { connectionId: bench.target.connectionId });
  await expect(bench.run('COMMIT')).rejects.toMatchObject({ code: 'transaction-lost' });
  expect((await bench.run('SELECT COUNT(*), @@autocommit FROM post')).rows).toEqual([['3', '0']]);
});

test('a plan executes nothing unless asked to, and has rows and a cost', async () => {
  await using bench = await workbench(`${POST} ${NUMBERS}`);
  const explain = async (sql: string, analyse = false) =>
    (await bench.host.call(query.explainStatement, { target: bench.target, sql, analyse })).plan;
  const steps = (step) => [step, ...step.children.flatMap(steps)];
  const plan = await explain(
    "EXPLAIN SELECT n, COUNT(*) FROM post WHERE CONCAT(n) <> 'a\"\\\\\n' GROUP BY n ORDER BY 2",
  );
  expect(
    steps(plan)
      .flatMap(({ concerns }) => concerns)
      .sort(),
  ).toEqual(['filesort', 'full-scan', 'temporary']);
  expect([steps(plan).at(-1).rows, plan.cost! > 0]).toEqual([3, true]);
  const nested = await explain(
    'SELECT i FROM n WHERE i IN (SELECT MAX(n) FROM post GROUP BY id) UNION SELECT id FROM post WHERE id = 1',
  );
  expect(steps(nested).map(({ title }) => title)).toEqual(
    expect.arrayContaining([expect.stringMatching(/^Union/), 'n', 'post']),
  );

  await explain('ANALYZE DELETE FROM post WHERE n = 0');
  await expect(explain('DELETE FROM post', true)).rejects.toMatchObject({ code: 'cancelled' });
  await expect(explain('DROP TABLE post', true)).rejects.toMatchObject({ code: 'not-explainable' });
  expect(steps(await explain('SELECT * FROM post', true)).at(-1).actualRows).toBe(3);
});

test('history is searchable and never holds a secret', async () => {
  await using bench = await workbench(POST);
  await bench.run("SELECT n FROM post WHERE id = :id OR 'kept' = 1", {
    parameters: [{ name: 'id', type: 'text', value: 'hunter2' }],
  });
  await bench.run("ALTER USER 'nobody'@'nowhere' IDENTIFIED BY 'hunter2' -- was hunter2");
  await bench.run("SET @sql = 'CREATE USER x IDENTIFIED BY ''hunter2'''");
  await bench.run(`DELETE FROM post WHERE n IN (${'77,'.repeat(9000)}7)`);
  const search = async (text: string) =>
    (await bench.host.call(query.searchHistory, { search: text })).map(({ sql }) => sql);
  expect(await search('user NOBODY')).toEqual(["ALTER USER 'nobody'@'nowhere' IDENTIFIED BY '***';"]);
  expect(await search('kept')).toHaveLength(1);
  expect((await search('delete'))[0]).toMatch(/^-- Too long.*\n-- DELETE[^\n]*$/);
  expect(readFileSync(join(bench.host.dataDir, 'query-history.json'), 'utf8')).not.toContain('hunter2');
  await bench.host.call(query.clearHistory, {});
  expect(await search('')).toEqual([]);
});

test('a saved query or a changed file is not replaced without a yes', async () => {
  await using bench = await workbench();
  const { call } = bench.host;
  await call(query.saveQuery, { name: 'a', sql: 'SELECT 1' });
  await expect(call(query.saveQuery, { name: 'a', sql: 'SELECT 2' })).rejects.toMatchObject({ code: 'cancelled' });
  expect(await call(query.listSavedQueries, {})).toEqual([{ name: 'a', sql: 'SELECT 1' }]);

  const path = join(bench.host.dataDir, 'a.sql');
  const bytes = Buffer.from("\ufeffSELECT 'é'\r\n", 'utf16le');
  writeFileSync(path, bytes);
  const { text, file } = await call(query.readScript, { path });
  expect(text).toBe("SELECT 'é'\n");
  const saved = await call(query.writeScript, { text, file });
  utimesSync(path, 1, 1);
  await expect(call(query.writeScript, { text: 'x', file: saved })).rejects.toMatchObject({ code: 'cancelled' });
  expect(readFileSync(path)).toEqual(bytes);
});

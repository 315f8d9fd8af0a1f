import { writeFileSync } from 'node:fs';
import { CellCursor } from '@main/connections/protocol/cells';
import { createConnection } from 'mysql2/promise';
import { describe, expect, test, vi } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { failureOf, linkTo } from '../../support/connections';
import { driverLogin, scratchDatabase, testServerUrl } from '../../support/mariadb';

async function setUp(profile = {}, answer?: () => unknown) {
  const db = await scratchDatabase();
  await db.run("CREATE TABLE t (id INT PRIMARY KEY, v TEXT); INSERT INTO t VALUES (1, 'one')");
  const host = testApp({ answer });
  const link = await linkTo(host, profile);
  const session = await link.openSession({ database: db.name });
  const dispose = async () => {
    await host[Symbol.asyncDispose]();
    await db[Symbol.asyncDispose]();
  };
  return { db, host, link, session, [Symbol.asyncDispose]: dispose };
}

const ENDLESS =
  'SELECT 1 FROM information_schema.COLLATIONS a, information_schema.COLLATIONS b, information_schema.COLLATIONS c';

describe('values', () => {
  test('cells are the exact text, and columns describe themselves as mysql2 has it', async () => {
    await using it = await setUp();
    const sql = `SELECT 9007199254740993 AS id, 123456789012345678.000000000010 AS id, '😀' AS e, NULL AS n, '' AS blank, X'FF00' AS raw, v FROM t AS alias`;
    const { columns, rows } = await it.session.query(sql);
    expect(rows[0]!.slice(0, 5)).toEqual(['9007199254740993', '123456789012345678.000000000010', '😀', null, '']);
    expect((await it.session.batchBytes([sql]))[0]!.rows[0]![5]).toEqual(Buffer.of(255, 0));
    expect(columns.filter(({ binary }) => binary).map(({ name }) => name)).toContain('raw');
    await using theirs = await createConnection({
      ...driverLogin(it.db.url),
      database: it.db.name,
      charset: 'utf8mb4',
    });
    const [, fields] = await theirs.query(sql);
    const describeColumn = ({ name, orgName, table, orgTable, type, flags, decimals }: any) => ({
      name,
      orgName,
      table,
      orgTable,
      type,
      flags,
      decimals,
    });
    expect(columns.map(describeColumn)).toEqual(fields.map(describeColumn));
  });

  test.for(['', 'NO_BACKSLASH_ESCAPES', 'ANSI'])('quotes text exactly under sql_mode "%s"', async (mode) => {
    await using it = await setUp();
    await it.session.run(`SET sql_mode = '${mode}'`);
    const text = 'C:\\tmp\\o\'neil "x" \0\n';
    expect(await it.session.rows(`SELECT ${it.session.quote(text)} AS v`)).toEqual([[text]]);
    expect(it.session.mode.ansiQuotes).toBe(mode === 'ANSI');
  });

  test('follows SET NAMES instead of storing garbled text', async () => {
    await using it = await setUp();
    await it.session.batch(['SET NAMES latin1', "UPDATE t SET v = 'café €'"]);
    expect(await it.db.value('SELECT v FROM t')).toBe('café €');
    expect(await it.session.rows('SELECT v FROM t')).toEqual([['café €']]);
    expect((await failureOf(it.session.run("UPDATE t SET v = '😀'"))).code).toBe('charset-mismatch');
  });
});

describe('statements', () => {
  test('a batch stops at its first failure and says which it was', async () => {
    await using it = await setUp();
    const inserts = [2, 3, 1, 4].map((id) => `INSERT INTO t (id) VALUES (${id}) -- row ${id}`);
    expect(await failureOf(it.session.batch(['SET @a = 1', ...inserts]))).toMatchObject({
      code: 'ER_DUP_ENTRY',
      details: { index: 3 },
    });
    expect((await it.db.rows('SELECT id FROM t')).flat()).toEqual([1, 2, 3]);
    expect((await failureOf(it.session.run('SELECT 1; DELETE FROM t'))).code).toBe('ER_PARSE_ERROR');
  });

  test('a statement longer than the server takes is refused without losing the transaction', async () => {
    await using it = await setUp();
    const limit = Number(await it.db.value('SELECT @@max_allowed_packet'));
    const ofLength = (bytes: number) => `DO 1 /*${'x'.repeat(bytes - 9)}*/`;
    await it.session.run('BEGIN');
    await it.session.run(ofLength(limit - 2));
    expect((await failureOf(it.session.run(ofLength(limit - 1)))).errno).toBe(1153);
    expect(it.session.inTransaction).toBe(true);
  });

  test('an error whose number means a closed connection to the other vendor leaves the session open', async () => {
    await using it = await setUp();
    const trigger = 'CREATE TRIGGER late BEFORE INSERT ON t FOR EACH ROW FOLLOWS missing SET @a = 1';
    expect((await failureOf(it.session.run(trigger))).message).toMatch(/^Referenced trigger/);
    expect(await it.session.rows('SELECT 1')).toEqual([['1']]);
  });

  test('a CALL in a batch gives one result, like any other statement', async () => {
    await using it = await setUp();
    await it.db.run('CREATE PROCEDURE p() BEGIN SELECT 1; SELECT 2; END');
    const results = await it.session.batch(['SELECT 0', 'CALL p()', 'SELECT 3', 'SELECT 4']);
    expect(results.map(({ rows }) => rows[0]![0])).toEqual(['0', '1', '3', '4']);
  });

  test('rows wait for a slow reader, and cancelling keeps the session and its transaction', async () => {
    await using it = await setUp();
    await it.session.batch(['BEGIN', "UPDATE t SET v = 'pending'"]);
    const stop = new AbortController();
    const seen: string[] = [];
    const onRow = (buffer: Buffer, start: number) => {
      if (seen.push(new CellCursor().reset(buffer, start).nextText()) < 3) return undefined;
      setTimeout(() => stop.abort(), 50);
      return new Promise(() => undefined);
    };
    expect((await failureOf(it.session.stream(ENDLESS, { onRow, signal: stop.signal }))).code).toBe('cancelled');
    expect(seen).toEqual(['1', '1', '1']);
    expect([await it.session.rows('SELECT v FROM t'), it.session.inTransaction]).toEqual([[['pending']], true]);
  });

  test("a reader's own failure stops the statement and comes back unchanged", async () => {
    await using it = await setUp();
    const full = new Error('disk full');
    await expect(it.session.stream(ENDLESS, { onPause: () => Promise.reject(full) })).rejects.toBe(full);
    expect(await it.session.rows('SELECT 1')).toEqual([['1']]);
  });

  test('LOAD DATA LOCAL reads only what the caller offers, and a source that fails loads nothing', async ({ skip }) => {
    await using it = await setUp();
    skip(!Number(await it.db.value('SELECT @@local_infile')), 'the server has local_infile off');
    const load = `LOAD DATA LOCAL INFILE '${import.meta.filename}' INTO TABLE t`;
    expect((await failureOf(it.session.run(load))).message).toContain('not offered');
    expect(await it.session.load(load, Buffer.from('2\ttwo\n'))).toMatchObject({ affectedRows: 1 });
    function* failing() {
      yield '3\tthree\n';
      throw new Error('unreadable');
    }
    expect((await failureOf(it.session.stream(load, { infile: failing }))).message).toBe('unreadable');
    expect((await it.db.rows('SELECT id FROM t FOR UPDATE')).flat()).toEqual([1, 2]);
  });

  test('a lent session carries nothing over from its last user', async () => {
    await using it = await setUp();
    const options = { database: it.db.name };
    const threadOf = (sql: string) =>
      it.link.withSession(options, (session) => session.run(sql).then(() => session.threadId));
    expect(await threadOf('SELECT 1 INTO @a')).toBe(await threadOf('BEGIN'));
    await it.link.withSession(options, async (session) => {
      await session.batch([
        "SET @a = 1, foreign_key_checks = 0, sql_mode = 'ANSI', NAMES latin1",
        'BEGIN',
        'DELETE FROM t',
      ]);
    });
    await it.link.withSession(options, async (session) => {
      const state = await session.rows('SELECT @a, @@foreign_key_checks, @@character_set_client, id FROM t');
      expect([session.mode.ansiQuotes, state]).toEqual([false, [[null, '1', 'utf8mb4', '1']]]);
    });
    expect(await it.link.withSession({}, (session) => session.rows('SELECT DATABASE()'))).toEqual([[null]]);
  });

  test('cancelling stops a procedure that outlives the first KILL', async () => {
    await using it = await setUp();
    // A SLEEP that is killed returns 1, and the loop would go on.
    await it.db.run(`CREATE PROCEDURE stubborn() BEGIN
      DECLARE CONTINUE HANDLER FOR 1317 SET @caught = 1;
      DO SLEEP(600);
      DO SLEEP(600);
    END`);
    const stop = new AbortController();
    const work = it.session.stream('CALL stubborn()', { signal: stop.signal }).catch(() => undefined);
    const sleeping = "SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE DB = ? AND INFO LIKE 'DO SLEEP%'";
    await vi.waitUntil(async () => (await it.db.value(sleeping, [it.db.name])) === '1', 10_000);
    stop.abort();
    await work;
    expect([await it.db.value(sleeping, [it.db.name]), await it.session.rows('SELECT 1')]).toEqual(['0', [['1']]]);
  });

  test('aborting a lent session kills its statement on the server', async () => {
    await using it = await setUp();
    const stop = new AbortController();
    const running = () =>
      it.db.value("SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE DB = ? AND INFO LIKE 'UPDATE%'", [
        it.db.name,
      ]);
    const work = it.link.withSession({ database: it.db.name, signal: stop.signal }, (session) =>
      session.run('UPDATE t SET v = SLEEP(600)'),
    );
    await vi.waitUntil(async () => (await running()) === '1', 10_000);
    stop.abort();
    expect((await failureOf(work)).code).toBe('cancelled');
    expect([await running(), await it.db.value('SELECT v FROM t')]).toEqual(['0', 'one']);
  });
});

describe('read-only mode', () => {
  test('sends none of the statements that get past a read-only server session', async () => {
    await using it = await setUp({ readOnly: true });
    await it.db.run('CREATE PROCEDURE wipe() BEGIN SET SESSION TRANSACTION READ WRITE; DELETE FROM t; END');
    for (const sql of [
      'SET STATEMENT tx_read_only=0 FOR INSERT INTO t VALUES (2, 2)',
      'CALL wipe()',
      '/*!50000 DELETE FROM t */',
      'START TRANSACTION READ WRITE',
      Buffer.from('DELETE FROM t'),
    ]) {
      expect((await failureOf(it.session.run(sql))).code).toBe('read-only');
    }
    expect((await failureOf(it.session.batch(['SELECT 1', 'DELETE FROM t']))).code).toBe('read-only');
    expect(await it.session.rows('SELECT id FROM t')).toEqual([['1']]);
  });

  test('a stored function cannot write, even after another has cleared the flag', async () => {
    await using it = await setUp({ readOnly: true });
    const flag = it.link.flavor.vendor === 'mariadb' ? 'tx_read_only' : 'transaction_read_only';
    await it.db.run(`CREATE FUNCTION unlock_it() RETURNS INT DETERMINISTIC BEGIN SET SESSION ${flag} = 0; RETURN 1; END;
      CREATE FUNCTION wipe() RETURNS INT DETERMINISTIC BEGIN DELETE FROM t; RETURN 1; END`);
    await it.session.run('SELECT unlock_it()').catch(() => undefined);
    expect((await failureOf(it.session.run('SELECT wipe()'))).errno).toBe(1792);
    expect((await failureOf(it.session.run('SELECT unlock_it(), wipe()'))).errno).toBeDefined();
    expect(await it.db.value('SELECT COUNT(*) FROM t')).toBe('1');
  });

  test('covers the command line', async () => {
    await using it = await setUp();
    const result = await runCli(['query', it.db.url, '--read-only', '--yes', '-e', 'DELETE FROM t']);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('read-only') });
    expect(await it.db.value('SELECT COUNT(*) FROM t')).toBe('1');
  });
});

test("production mode asks for the object's name, and other connections do not", async () => {
  const answers = [false, true];
  await using it = await setUp({ production: true }, () => answers.shift());
  expect((await failureOf(it.link.confirmDestructive('post'))).code).toBe('cancelled');
  await it.link.confirmDestructive('post', 'DROP TABLE post');
  await (await linkTo(it.host)).confirmDestructive('post');
  expect(it.host.questions).toMatchObject([
    { typeToConfirm: 'post' },
    { typeToConfirm: 'post', detail: 'DROP TABLE post' },
  ]);
});

test('the command line takes the password from a file or the environment, and never echoes one', async () => {
  await using it = await setUp();
  const url = new URL(testServerUrl());
  url.password = '';
  const query = (target: string, env = {}, ...more: string[]) =>
    runCli(['query', target, '-e', 'SELECT 1', ...more], { env, input: '' });
  const file = `${it.host.dataDir}/password`;
  writeFileSync(file, `\uFEFF${it.db.password}\r\n`);
  const [fromFile, fromEnvironment, none, mistyped] = await Promise.all([
    query(url.href, {}, '--password-file', file),
    query(url.href, { TABLESMITH_PASSWORD: it.db.password }),
    query(url.href),
    query('mysq://root:hunter2@127.0.0.1/x'),
  ]);
  expect([fromFile.code, fromEnvironment.code, none.code, mistyped.code]).toEqual([0, 0, 2, 2]);
  expect(none.stderr).toContain('TABLESMITH_PASSWORD');
  expect(mistyped.stderr).not.toContain('hunter2');
});

import { callRoutine, describeRoutine } from '@shared/contract/routines';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { failureOf, linkTo } from '../../support/connections';
import { scratchDatabase } from '../../support/mariadb';

async function setUp(profile = {}, answer = false) {
  const db = await scratchDatabase();
  await db.run(`CREATE TABLE t (id INT);
    CREATE PROCEDURE echo(IN a TEXT, INOUT \`n o\` DECIMAL(30, 2), OUT b TEXT, INOUT bytes VARBINARY(4), INOUT flags BIT(8), OUT day DATE)
      BEGIN SET b = a, \`n o\` = \`n o\` + 1, day = '2024-02-29'; SELECT a; SELECT 1 AS x UNION SELECT 2; END;
    CREATE PROCEDURE fails() BEGIN SELECT 7; SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'No stock'; END;
    CREATE PROCEDURE begins() BEGIN START TRANSACTION; INSERT INTO t VALUES (1); END;
    CREATE PROCEDURE many() BEGIN
      WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40) SELECT a.i FROM n a, n b; INSERT INTO t VALUES (1); END;
    CREATE PROCEDURE slow() DO SLEEP(60);
    CREATE FUNCTION echo(n INT) RETURNS INT DETERMINISTIC RETURN n * 2;
    CREATE FUNCTION writes() RETURNS INT DETERMINISTIC BEGIN INSERT INTO t VALUES (1); RETURN 1; END`);
  const host = testApp({ answer: () => answer });
  const place = { connectionId: (await linkTo(host, profile)).profile.id, database: db.name };
  return {
    ...{ db, host, place },
    count: async () => Number(await db.value('SELECT COUNT(*) FROM t')),
    run: (kind: 'procedure' | 'function', name: string, values = {}, signal?: AbortSignal) =>
      host.call(
        callRoutine,
        { ...place, kind, name, values: Object.entries<any>(values).map(([name, value]) => ({ name, value })) },
        { signal },
      ),
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}

test('values go in and come out exactly, beside the result sets', async () => {
  await using it = await setUp();
  const { parameters } = await it.host.call(describeRoutine, { ...it.place, kind: 'procedure', name: 'echo' });
  expect(parameters.map(({ direction }) => direction).join()).toBe('IN,INOUT,OUT,INOUT,INOUT,OUT');
  const a = "it's \\ 😀'); DROP TABLE t; --";
  const full = await it.run('procedure', 'echo', {
    a,
    'n o': '12345678901234567890.25',
    bytes: '0x00FF',
    flags: '110001',
  });
  expect(full.outputs.map(({ value }) => value)).toEqual([
    '12345678901234567891.25',
    a,
    '0x00FF',
    '110001',
    '2024-02-29',
  ]);
  expect(full.results.map(({ rows }) => rows)).toEqual([[[a]], [['1'], ['2']]]);
  const empty = await it.run('procedure', 'echo', { a: '', 'n o': null, bytes: null, flags: null });
  expect(empty.outputs.map(({ value }) => value)).toEqual([null, '', null, null, '2024-02-29']);
  expect((await it.run('function', 'echo', { n: '21' })).outputs).toEqual([{ name: 'echo', value: '42' }]);
  expect((await failureOf(it.run('function', 'echo', { n: '1.5' }))).code).toBe('bad-value');
  expect((await failureOf(it.run('function', 'echo', { other: '1' }))).code).toBe('routine-changed');
  expect(await it.run('procedure', 'fails')).toMatchObject({
    results: [{ rows: [['7']] }],
    error: { message: expect.stringContaining('No stock') },
  });
  const [many] = (await it.run('procedure', 'many')).results;
  expect([many!.rows.length, many!.total, await it.count()]).toEqual([1000, 1600, 1]);
  expect((await failureOf(it.run('procedure', 'slow', {}, AbortSignal.timeout(400)))).code).toBe('cancelled');
});

test.for([true, false])('a transaction that is left open is committed only if the answer is %s', async (answer) => {
  await using it = await setUp({}, answer);
  await it.run('procedure', 'begins');
  expect([it.host.questions.length, await it.count()]).toEqual([1, Number(answer)]);
});

test('read-only mode runs only functions that read, and production mode asks first', async () => {
  await using reader = await setUp({ readOnly: true });
  expect((await failureOf(reader.run('procedure', 'many'))).code).toBe('read-only');
  expect((await reader.run('function', 'writes')).error?.errno).toBe(1792);
  expect((await reader.run('function', 'echo', { n: '1' })).outputs[0]?.value).toBe('2');
  await using live = await setUp({ production: true });
  await failureOf(live.run('procedure', 'many'));
  await failureOf(live.run('function', 'writes'));
  expect(live.host.questions).toMatchObject([{ typeToConfirm: 'many' }, { typeToConfirm: 'writes' }]);
  expect([await reader.count(), await live.count()]).toEqual([0, 0]);
});

import { expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { saveConnection } from '../../support/profiles';
import { tempDir } from '../../support/temp';
import { NUMBERS, workbench } from './workbench';

const production = { production: true };
const BUMP = 'CREATE FUNCTION bump() RETURNS INT DETERMINISTIC BEGIN DELETE FROM n WHERE i = 1; RETURN 1; END';

test('production asks about all that is not known to only read, and about nothing else', async () => {
  await using bench = await workbench(`${NUMBERS} ${BUMP}`, { profile: production });
  const asked = async (sql: string) => {
    const before = bench.host.questions.length;
    await bench.run(sql);
    return [sql, bench.host.questions.length - before];
  };
  for (const sql of [
    'UPDATE n SET i = -i WHERE 1=1',
    'REPLACE n VALUES (1)',
    'RENAME TABLE n TO m',
    'ALTER TABLE n ADD j INT',
    'SET GLOBAL no_such_variable = 1',
    'CALL p()',
    "PREPARE s FROM 'DELETE FROM n'; EXECUTE s",
    '/*!50000 INSERT n VALUES (0) */',
    'SELECT bump()',
    `USE information_schema; SET @a = ${bench.db.name}.BUMP()`,
  ])
    expect(await asked(sql)).toEqual([sql, 1]);
  const reads = "SET @a = 1; BEGIN; SELECT COUNT(*), TO_BASE64('a') FROM n; SHOW TABLES; EXPLAIN DELETE FROM n; COMMIT";
  expect(await asked(reads)).toEqual([reads, 0]);
  expect(await bench.db.rows('SELECT COUNT(*), MIN(i) FROM n')).toEqual([['1000', 1]]);
});

test('the one question comes first, with rows and without secrets', async () => {
  let rowsWhenAsked: unknown;
  async function answer() {
    rowsWhenAsked = await bench.db.value('SELECT COUNT(*) FROM n');
    return true;
  }
  await using bench = await workbench(NUMBERS, { profile: production, answer });
  const { error } = await bench.run(
    `INSERT n VALUES (2001), (2002);
     SET sql_mode = 'NO_BACKSLASH_ESCAPES'; SELECT 'a\\';
     DELETE FROM n WHERE i % 10 = :digit;
     ALTER TABLE n ADD j TEXT;
     UPDATE n a, n b SET a.j = MD5('password hunter2') WHERE a.i = 1 AND b.i = 2;
     INSERT n (i) SELECT -1 FROM n a, n b WHERE a.i + b.i = 2`,
    { parameters: [{ name: 'digit', type: 'number', value: '3' }] },
  );
  const [question, second] = bench.host.questions;
  expect([error, second, rowsWhenAsked, question.typeToConfirm]).toEqual([undefined, undefined, '1000', 'n']);
  expect(question.detail.match(/^-- .*/gm)).toEqual([
    '-- Line 1: 2 rows',
    '-- Line 3: 100 rows',
    '-- Line 4: the table has 1,000 rows',
    '-- Line 5: 1 row',
    expect.stringMatching(/^-- Line 6: about [\d,]+ rows$/),
  ]);
  expect(question.detail).not.toContain('hunter2');
  expect(await bench.db.value('SELECT COUNT(*) FROM n')).toBe('903');
});

test('a DROP is listed however many statements come before it', async () => {
  await using bench = await workbench(NUMBERS, { profile: production });
  await bench.run(`${'INSERT n VALUES (0);\n'.repeat(200)}DROP TABLE n`);
  expect(bench.host.questions[0].detail).toMatch(/DROP TABLE n;\n\n-- and 150 more statements$/);
});

test('a write that a computed sql_mode hid is not sent', async () => {
  await using bench = await workbench(NUMBERS, { profile: production, answer: () => true });
  const { error } = await bench.run(
    String.raw`SET @m = 'NO_BACKSLASH_ESCAPES'; SET sql_mode = @m; SELECT 'a\'; DELETE FROM n; -- '`,
    { continueOnError: true },
  );
  expect([error.code, await bench.db.value('SELECT COUNT(*) FROM n')]).toEqual(['not-confirmed', '1000']);
});

test('with nobody to ask, the command stops before a script that destroys, unless --yes is given', async () => {
  await using bench = await workbench(NUMBERS);
  using home = tempDir();
  await saveConnection(home.path, bench.db.url, { name: 'live', ...production });
  const env = { TABLESMITH_HOME: home.path, TABLESMITH_PASSWORD: bench.db.password };
  const run = async (sql: string, ...flags: string[]) => [
    (await runCli(['query', 'live', '-e', sql, ...flags], { env })).code,
    await bench.db.value('SELECT COUNT(*) FROM n'),
  ];
  expect(await run('INSERT n VALUES (0)')).toEqual([0, '1001']);
  expect(await run('INSERT n VALUES (-1); DELETE FROM n WHERE i > 5')).toEqual([2, '1001']);
  expect(await run('INSERT n VALUES (-1); DELETE FROM n WHERE i > 5', '--yes')).toEqual([0, '7']);
});

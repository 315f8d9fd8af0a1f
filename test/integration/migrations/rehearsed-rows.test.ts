import { readdirSync, writeFileSync } from 'node:fs';
import { writeMigration } from '@shared/codegen/migrations/write';
import { rehearse } from '@shared/contract/changes';
import { rehearseMigrations } from '@shared/contract/migrations';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { serverIs } from '../../support/mariadb';
import { liveSchema } from '../../support/schemas';
import { tempDir } from '../../support/temp';

/** Rehearses the files of a change, or the SQL in `scripts` instead of them. */
async function rehearsed(start: string, goal: string, format: 'ci4' | 'sql', scripts?: { up: string; down: string }) {
  await using live = await liveSchema(start);
  const plan = await live.planTo(goal);
  const files = Object.entries(scripts ?? {}).map(([way, text]) => ({ fileName: `1_x.${way}.sql`, text }));
  const migrations = scripts
    ? [{ version: '1', files }]
    : writeMigration({ plan, settings: { format }, now: new Date() }).migrations;
  const { target } = live;
  const request = { plan, settings: { format }, migrations, target, scratchConnectionId: target.connectionId };
  return await live.host.call(rehearseMigrations, request);
}

const flags = (type: string) => `CREATE TABLE t (a ${type})`;

test.for([
  [
    'converts by position',
    'ALTER TABLE t MODIFY a TINYINT',
    "ALTER TABLE t MODIFY a ENUM('0','1')",
    {
      column: 'a',
      after: 'up',
      examples: [
        { before: '0', after: '1' },
        { before: '1', after: '2' },
      ],
    },
  ],
  [
    'is wrong on the way down',
    'ALTER TABLE t MODIFY a CHAR(1); ALTER TABLE t MODIFY a TINYINT',
    "UPDATE t SET a = 2; ALTER TABLE t MODIFY a ENUM('0','1')",
    { column: 'a', after: 'down' },
  ],
  [
    'deletes rows',
    'DELETE FROM t; ALTER TABLE t MODIFY a TINYINT',
    "ALTER TABLE t MODIFY a ENUM('0','1')",
    { after: 'up', examples: [] },
  ],
  [
    'makes the table afresh',
    `DROP TABLE t; ${flags('TINYINT')}`,
    `DROP TABLE t; ${flags("ENUM('0','1')")}`,
    { after: 'up', examples: [] },
  ],
] as const)('a file that reaches the goal but %s fails', async ([, up, down, change]) => {
  const result = await rehearsed(flags("ENUM('0','1')"), flags('TINYINT'), 'sql', { up, down });
  expect(result).toMatchObject({ verdict: 'failed', rows: { changes: [{ table: 't', named: false, ...change }] } });
});

test('a narrowing passes with its losses shown where the runner is lax, and its refusal where it is strict', async () => {
  const table = (length: number) => `CREATE TABLE t (id INT PRIMARY KEY, title VARCHAR(${length}) NOT NULL, n INT)`;
  expect(await rehearsed(table(50), table(45), 'ci4')).toMatchObject({
    verdict: 'passed',
    rows: { changes: [{ column: 'title', named: true, count: 2 }], notes: [] },
  });
  const { verdict, rows } = await rehearsed(table(50), table(45), 'sql');
  expect([verdict, rows.changes, rows.incomplete]).toEqual(['passed', [], true]);
  expect(rows.notes).toEqual([
    expect.stringMatching(/^The way up stops at some of them: .*'title'/),
    expect.stringContaining('t.title untried'),
  ]);
  expect(rows.tried).toBeGreaterThan(10);
});

test.for([
  ['sql', 'a INT, b DATETIME(3)', 'a INT NOT NULL, b DATETIME', 't.b'],
  ['sql', 'a DECIMAL(9,4)', 'a DECIMAL(5,2)', 't.a'],
  ['ci4', 'a VARCHAR(3) PRIMARY KEY, b INT', 'a INT PRIMARY KEY, b INT NOT NULL', 't.a, t.b'],
  ['sql', 'a INT', 'a INT NOT NULL', undefined],
] as const)('in %s, a refusal hides no change of value from (%s) to (%s)', async ([format, start, goal, untried]) => {
  const { rows } = await rehearsed(`CREATE TABLE t (${start})`, `CREATE TABLE t (${goal})`, format);
  expect(rows.notes[0]).toMatch(/^The way up stops/);
  expect([rows.incomplete, rows.notes[1]]).toEqual(
    untried ? [true, `That left the values at risk in ${untried} untried.`] : [undefined, undefined],
  );
});

test('rows meet checks, keys, foreign keys and partitions', async () => {
  const tables = (type: string) => `
    CREATE TABLE p (code VARCHAR(9) PRIMARY KEY CHECK (code LIKE 'x%'), n INT, CHECK (n BETWEEN 100 AND 200));
    CREATE TABLE c (id INT PRIMARY KEY, code VARCHAR(9) NOT NULL, boss INT NOT NULL, a DATE NOT NULL, b DATE NOT NULL, v ${type},
      twice BIGINT AS (id * 2) STORED, CHECK (a < b), FOREIGN KEY (code) REFERENCES p (code), FOREIGN KEY (boss) REFERENCES c (id));
    CREATE TABLE parts (k INT NOT NULL, v ${type}) PARTITION BY LIST (k) (PARTITION one VALUES IN (77))`;
  const { rows } = await rehearsed(tables('INT'), tables('TINYINT'), 'ci4');
  const cut = {
    column: 'v',
    examples: [
      { before: '2147483647', after: '127' },
      { before: '-2147483648', after: '-128' },
    ],
  };
  expect(rows).toMatchObject({
    notes: [],
    changes: [
      { table: 'c', ...cut },
      { table: 'parts', ...cut },
    ],
  });
});

test('a column that differs at every reading is no changed value', async ({ skip }) => {
  skip(await serverIs('mysql'), 'MySQL allows no such column');
  const table = (type: string) =>
    `CREATE TABLE t (n ${type}, dice DOUBLE AS (RAND()) VIRTUAL, twice DOUBLE AS (dice * 2) VIRTUAL)`;
  expect(await rehearsed(table('INT'), table('BIGINT'), 'sql')).toMatchObject({
    verdict: 'passed',
    rows: { changes: [] },
  });
});

test('a data step that names a real database is not rehearsed beside it', async () => {
  await using live = await liveSchema('CREATE TABLE t (n INT); INSERT INTO t VALUES (1)');
  const step = {
    table: 't',
    summary: 'Reset',
    when: 'after',
    up: [`UPDATE ${live.db.name}.t SET n = 0`],
    down: [],
  } as const;
  const plan = { ...(await live.planTo('CREATE TABLE t (n INT)')), steps: [step] };
  const result = await live.host.call(rehearse, { plan, scratchConnectionId: live.target.connectionId });
  expect(result).toMatchObject({
    verdict: 'not-rehearsed',
    message: expect.stringContaining('names the real database'),
  });
  expect(await live.db.value('SELECT n FROM t')).toBe(1);
});

test('between two databases, generate still builds the unchanged tables that a change leans on', async () => {
  const schema = (
    type: string,
    column: string,
  ) => `CREATE TABLE p (id INT PRIMARY KEY); CREATE TABLE other (a INT, b INT);
    CREATE TABLE t (p_id INT, n ${type}, FOREIGN KEY (p_id) REFERENCES p (id)); CREATE VIEW v AS SELECT ${column} FROM other`;
  await using from = await liveSchema(schema('INT', 'a'));
  await using to = await liveSchema(schema('BIGINT', 'b'));
  using dir = tempDir();
  const args = [
    '--from',
    from.db.url,
    '--to',
    to.db.url,
    '--out',
    dir.path,
    '--format',
    'ci4',
    '--rehearse',
    to.db.url,
  ];
  const { code, stderr } = await runCli(['generate', ...args]);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^Rehearsal passed\. /)]);
});

test('generate keeps the schema, the made-up rows and the real rows apart, and writes a narrowing', async () => {
  await using live = await liveSchema(
    `CREATE TABLE t (id INT PRIMARY KEY, a ENUM('0','1'), n INT); INSERT INTO t VALUES (1, '0', 300)`,
  );
  const generate = async (type: string) => {
    using dir = tempDir();
    writeFileSync(dir.join('goal.sql'), `CREATE TABLE t (id INT PRIMARY KEY, a TINYINT, n ${type})`);
    const { url } = live.db;
    const args = ['--from', url, '--to', dir.join('goal.sql'), '--out', dir.path, '--format', 'ci4', '--rehearse', url];
    const { code, stderr } = await runCli(['generate', ...args, '--check-rows']);
    expect([code, readdirSync(dir.path).length], stderr).toEqual([0, 2]);
    return stderr;
  };
  expect(await generate('BIGINT')).toMatch(
    /^No row is in the way\.\nRehearsal passed\. .*\n {2}Made-up rows: \d+ values tried, and all read the same.*\n {2}Real rows: 2 values tried, and none in the way/,
  );
  const narrowed = await generate('TINYINT');
  expect(narrowed).toContain(
    '\nt: 1 row whose n is outside the range of tinyint\n  id = "1", n = "300" (becomes "127")',
  );
  expect(narrowed).toContain('Rehearsal passed for the schema, but real rows are in the way.');
  expect(narrowed).toContain('"2147483647" becomes "127"');
});

import { spawnSync } from 'node:child_process';
import { findProgram } from '@main/core/programs';
import { assessRisk, checkRows } from '@shared/contract/changes';
import { diffSchemas } from '@shared/schema/plan';
import { expect, test } from 'vitest';
import { serverIs } from '../../support/mariadb';
import { liveSchema } from '../../support/schemas';

const onMariaDb = await serverIs('mariadb');

const assess = async (live, goal: string) =>
  live.host.call(assessRisk, {
    plan: await live.planTo(goal),
    target: live.target,
    scratchConnectionId: live.target.connectionId,
  });

test('the server says which changes are instant, online or blocking', async () => {
  const tables = (a = '', b = '', type = 'INT', more = '') =>
    `CREATE TABLE a (id INT PRIMARY KEY${a}); CREATE TABLE b (id INT PRIMARY KEY, n INT${b}); CREATE TABLE c (n ${type});
     CREATE TABLE d (n INT) PARTITION BY RANGE (n) (PARTITION p0 VALUES LESS THAN (5)${more});
     CREATE VIEW v AS SELECT n FROM c`;
  await using live = await liveSchema(`${tables()}; INSERT INTO c VALUES (1), (2); ANALYZE TABLE c`);
  const { changes, server } = await assess(
    live,
    tables(', n INT', ', KEY (n)', 'SMALLINT', ', PARTITION p1 VALUES LESS THAN (9)'),
  );
  expect(changes.map(({ object, lock, losses }) => [object.name, lock.level, losses.length])).toEqual([
    ['a', 'instant', 0],
    ['b', 'online', 0],
    ['c', 'blocks-writes', 1],
    ['d', onMariaDb ? 'unknown' : 'online', 0],
  ]);
  expect(changes[2]).toMatchObject({ size: { rows: 2 }, lock: { reason: expect.stringMatching(/column type/i) } });
  expect(changes[2].onlineCommands).toBeUndefined();
  expect(server).toMatch(/\d/);
});

test('dropping a column that a view uses is warned of', async () => {
  const view = 'CREATE VIEW v AS SELECT n FROM t';
  await using live = await liveSchema(`CREATE TABLE t (id INT, n INT); ${view}`);
  const { changes } = await assess(live, `CREATE TABLE t (id INT); ${view}`);
  expect(changes).toMatchObject([
    { losses: ['The values of t.n are deleted.'], warnings: [expect.stringContaining('view v seems to use t.n')] },
  ]);
});

// Old type, new type, a value that is kept, a value that is not, and the kind of finding.
const CONVERSIONS = [
  ['VARCHAR(9)', 'VARCHAR(3)', "'äöü'", "'abcd'", 'cut'],
  ['VARCHAR(9)', 'CHAR(9)', "'a'", "'a '", 'cut'],
  ['TEXT', 'TINYTEXT', "REPEAT('a', 255)", "REPEAT('é', 128)", 'cut'],
  ['VARBINARY(9)', 'BINARY(2)', "x'0102'", "x'01'", 'cut'],
  ['VARCHAR(9)', 'VARCHAR(9) CHARSET latin1', "'é'", "'名'", 'not-convertible'],
  ['VARCHAR(9)', 'VARCHAR(9) CHARSET utf8', "'名'", "'😀'", 'not-convertible'],
  ['VARBINARY(9)', 'VARCHAR(9)', "x'c3a9'", "x'ff'", 'not-convertible'],
  ['INT', 'TINYINT', '-128', '128', 'cut'],
  ['BIGINT', 'BIGINT UNSIGNED', '9223372036854775807', '-1', 'cut'],
  ['BIGINT UNSIGNED', 'BIGINT', '9223372036854775807', '9223372036854775808', 'cut'],
  ['INT', 'VARCHAR(2)', '99', '100', 'cut'],
  ['DECIMAL(6,2)', 'DECIMAL(5,2)', '999.99', '1000', 'cut'],
  ['DECIMAL(6,2)', 'DECIMAL(6,1)', '1.5', '1.55', 'cut'],
  ['DOUBLE', 'FLOAT', '0.5', '0.1', 'cut'],
  ['BIGINT', 'DOUBLE', '1024', '9007199254740993', 'cut'],
  ['VARCHAR(9)', 'INT', "'12'", "'12a'", 'not-convertible'],
  ['VARCHAR(20)', 'DATE', "'2020-01-31'", "'soon'", 'not-convertible'],
  ['VARCHAR(20)', 'DATE', "'2020-01-31'", "'2020-01-31 10:00:00'", 'not-convertible'],
  ['VARCHAR(9)', 'JSON', "'[1]'", "'[1'", 'not-convertible'],
  ['DATETIME', 'DATE', "'2020-01-31'", "'2020-01-31 10:00:00'", 'cut'],
  ['DATETIME(3)', 'DATETIME', "'2020-01-31'", "'2020-01-31 00:00:00.5'", 'cut'],
  ['DATETIME', 'TIMESTAMP', "'2020-01-31'", "'1950-01-01'", 'cut'],
  ["ENUM('a','it''s')", "ENUM('a','b')", "'a'", "'it''s'", 'not-convertible'],
  ["SET('a','b','c')", "SET('a','b')", "'a,b'", "'a,c'", 'not-convertible'],
  ['INT', 'INT NOT NULL', '0', 'NULL', 'null'],
];

test('the real rows that a new type would harm are counted and shown', async () => {
  const tables = (side: number) =>
    CONVERSIONS.map((types, at) => `CREATE TABLE t${at} (id INT PRIMARY KEY, v ${types[side]})`).join(';');
  const rows = CONVERSIONS.map(([, , kept, harmed], at) => `INSERT INTO t${at} VALUES (1, ${kept}), (2, ${harmed})`);
  await using live = await liveSchema([tables(0), ...rows].join(';'));
  const findings = await live.host.call(checkRows, { plan: await live.planTo(tables(1)), target: live.target });
  for (const [at, [from, to, , , kind]] of CONVERSIONS.entries()) {
    const found = findings.filter(({ table, count, error }) => table === `t${at}` && (count > 0 || error));
    expect
      .soft(found, `${from} to ${to}`)
      .toMatchObject([{ kind, count: 1, examples: { columns: ['id', 'v'], rows: [{ 0: '2' }] } }]);
  }
});

test('duplicates, orphans, failed checks and dropped values are found, through a rename and on a read-only connection', async () => {
  await using live = await liveSchema(`CREATE TABLE p (id INT PRIMARY KEY); CREATE TABLE gone (id INT);
    CREATE TABLE t (id INT PRIMARY KEY, mail VARCHAR(9) COLLATE utf8mb4_bin UNIQUE, owner INT, note TEXT);
    INSERT INTO p VALUES (1); INSERT INTO gone VALUES (1), (2), (3), (4), (5), (6);
    INSERT INTO t VALUES (1, 'a', 1, 'x'), (2, 'A', 7, NULL), (3, NULL, NULL, NULL)`);
  const plan = await live.planTo(
    `CREATE TABLE p (id INT PRIMARY KEY);
     CREATE TABLE t (id INT PRIMARY KEY, mail VARCHAR(9) COLLATE utf8mb4_general_ci UNIQUE, p_id INT REFERENCES p (id) CHECK (p_id > 1), slug CHAR(3) NOT NULL UNIQUE)`,
    [{ kind: 'column', table: 't', from: 'owner', to: 'p_id' }],
  );
  const connectionId = live.host.app.connections.addTransient(live.db.url, { readOnly: true });
  const findings = await live.host.call(checkRows, { plan, target: { ...live.target, connectionId } });
  expect(findings.map(({ kind, count, examples, error }) => [kind, error ?? count, examples.rows.length])).toEqual([
    ['dropped', 6, 5],
    ['dropped', 1, 1],
    ['duplicate', 2, 1],
    ['duplicate', 3, 1],
    ['orphan', 1, 1],
    ['check', 1, 1],
  ]);
  expect(findings[4].examples).toEqual({ columns: ['id', 'owner'], rows: [['2', '7']] });
});

test('a row check can be cancelled while its query waits', async () => {
  await using live = await liveSchema('CREATE TABLE t (n INT)');
  const plan = await live.planTo('CREATE TABLE t (n TINYINT)');
  await live.db.run('LOCK TABLES t WRITE');
  const stop = new AbortController();
  const onProgress = () => setTimeout(() => stop.abort(), 100);
  await expect(
    live.host.call(checkRows, { plan, target: live.target }, { signal: stop.signal, onProgress }),
  ).rejects.toMatchObject({ code: 'cancelled' });
  await live.db.run('UNLOCK TABLES');
});

test.runIf(findProgram('pt-online-schema-change'))(
  'the pt-online-schema-change command for a large table works (skipped without percona-toolkit)',
  async () => {
    const table = (type: string) => `CREATE TABLE big (id INT PRIMARY KEY, n ${type} COMMENT 'it''s $HOME; é')`;
    await using live = await liveSchema(
      `${table('INT')}; INSERT INTO big WITH RECURSIVE s (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM s WHERE n < 399)
       SELECT a.n * 400 + b.n, a.n * 400 + b.n FROM s a, s b WHERE a.n < 300; ANALYZE TABLE big`,
    );
    const [{ onlineCommands }] = (await assess(live, table('BIGINT'))).changes;
    expect(onlineCommands.ghOst).toContain(
      `--database=${live.db.name} --table=big '--alter=MODIFY COLUMN \`n\` bigint`,
    );

    // With no terminal to ask on, the password comes from the environment. It must look for no replica and no update.
    const command = onlineCommands.ptOnlineSchemaChange.replace(
      '--ask-pass',
      '--no-version-check --recursion-method=none',
    );
    const { status, stderr } = spawnSync('sh', ['-c', command], { env: live.db.client.env, encoding: 'utf8' });

    expect(status, stderr).toBe(0);
    const { before, after } = await live.planTo(table('BIGINT'));
    expect(diffSchemas(before, after)).toEqual([]);
    expect(await live.db.value('SELECT COUNT(*) FROM big WHERE n = id')).toBe('120000');
  },
);

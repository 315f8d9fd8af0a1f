import { parseConnectionUrl } from '@shared/connections/url';
import { checkRows } from '@shared/contract/changes';
import { expect, test } from 'vitest';
import { serverIs } from '../../support/mariadb';
import { liveSchema } from '../../support/schemas';

async function found(live, goal: string, connectionId = live.target.connectionId, scratchConnectionId?: string) {
  const request = { plan: await live.planTo(goal), target: { ...live.target, connectionId }, scratchConnectionId };
  return (await live.host.call(checkRows, request)).filter(({ count, error }) => count > 0 || error);
}

test('a finding shows what each value becomes, and its query lists the rows', async () => {
  await using live = await liveSchema(`CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(9), e ENUM('a','b'));
    INSERT INTO t VALUES (1, '12', NULL), (2, '007', 'b'), (3, '007', NULL), (4, 'é', NULL)`);
  const findings = await found(live, 'CREATE TABLE t (id INT PRIMARY KEY, v INT, e INT)');
  expect(findings).toMatchObject([
    { count: 3, tried: 4, becomes: ['7', '7', '0'], examples: { columns: ['id', 'v'] } },
    { count: 1, becomes: ['2'], examples: { rows: [['2', 'b']] } },
  ]);
  expect((await live.db.rows(findings[0].sql)).map(([id]) => id)).toEqual([2, 3, 4]);
});

test('the rows that the server refuses are found among many', async () => {
  const rows = Array.from({ length: 300 }, (_, id) => `(${id}, '${id === 17 || id === 250 ? '[1' : '[1]'}')`);
  await using live = await liveSchema(`CREATE TABLE t (id INT PRIMARY KEY, v TEXT); INSERT INTO t VALUES ${rows}`);
  const goal = 'CREATE TABLE t (id INT PRIMARY KEY, v JSON)';
  const [finding] = await found(live, goal);
  expect(finding).toMatchObject({ count: 2, becomes: [false, false], examples: { rows: [{ 0: '17' }, { 0: '250' }] } });
  expect(finding.atLeast).toBeUndefined();
  await live.db.run("UPDATE t SET v = 'x'");
  expect(await found(live, goal)).toMatchObject([{ atLeast: true }]);
});

test.for([
  ['RANGE (n) (PARTITION a VALUES LESS THAN (5), PARTITION b VALUES LESS THAN (9))', [9]],
  ['RANGE (n * 2) (PARTITION a VALUES LESS THAN (5), PARTITION b VALUES LESS THAN MAXVALUE)', []],
  ['RANGE COLUMNS (n, m) (PARTITION a VALUES LESS THAN (4, MAXVALUE))', [9]],
  ['RANGE COLUMNS (n, m) (PARTITION a VALUES LESS THAN (4, 1))', [4, 9]],
  ['LIST (n) (PARTITION a VALUES IN (1, NULL), PARTITION b VALUES IN (9))', [4]],
  ['LIST COLUMNS (n, m) (PARTITION a VALUES IN ((1, 1), (4, 2)))', [4, 9, null]],
] as const)('rows outside %s', async ([partitions, outside]) => {
  const table = 'CREATE TABLE t (n INT, m INT)';
  await using live = await liveSchema(`${table}; INSERT INTO t VALUES (1, 1), (4, 1), (9, 1), (NULL, 1)`);
  const findings = await found(live, `${table} PARTITION BY ${partitions}`);
  expect(findings.flatMap(({ error, examples }) => error ?? examples.rows.map(([n]) => n && Number(n)))).toEqual(
    outside,
  );
  const altered = await live.db.run(`ALTER TABLE t PARTITION BY ${partitions}`).then(
    () => true,
    () => false,
  );
  expect(altered).toBe(outside.length === 0);
});

test.for(['STORED', 'VIRTUAL'])('a column that becomes %s lists the rows whose value it changes', async (kind) => {
  await using live = await liveSchema(`CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT);
    INSERT INTO t VALUES (1, 1, 2), (2, 1, 7), (3, 1, NULL), (4, NULL, NULL)`);
  const [{ examples }] = await found(live, `CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT AS (a * 2) ${kind})`);
  expect(examples.rows.map(([id]) => id)).toEqual(['2', '3']);
});

test('another expression lists the rows whose value it changes', async () => {
  const table = (factor: number) => `CREATE TABLE t (a INT PRIMARY KEY, b INT AS (a * ${factor}) STORED)`;
  await using live = await liveSchema(`${table(2)}; INSERT INTO t (a) VALUES (0), (2)`);
  expect(await found(live, table(3))).toMatchObject([{ kind: 'lost', examples: { rows: [['2', '4']] } }]);
});

test.for(['BLACKHOLE', 'MEMORY'])('every row is in the way of the %s engine', async (engine) => {
  await using live = await liveSchema('CREATE TABLE t (n INT); INSERT INTO t VALUES (1), (2)');
  expect(await found(live, `CREATE TABLE t (n INT) ENGINE=${engine}`)).toMatchObject([{ kind: 'lost', count: 2 }]);
});

test('a NULL that AUTO_INCREMENT would number is listed', async () => {
  await using live = await liveSchema('CREATE TABLE t (n INT, KEY (n)); INSERT INTO t VALUES (NULL), (2)');
  expect(await found(live, 'CREATE TABLE t (n INT AUTO_INCREMENT NULL, KEY (n))')).toMatchObject([{ count: 1 }]);
});

test('the history of a versioned table counts as rows', async ({ skip }) => {
  skip(await serverIs('mysql'), 'MySQL has no system versioning');
  await using live = await liveSchema(`CREATE TABLE t (n INT) WITH SYSTEM VERSIONING;
    INSERT INTO t VALUES (NULL), (5); UPDATE t SET n = 1 WHERE n IS NULL`);
  expect(await found(live, 'CREATE TABLE t (n INT NOT NULL)')).toMatchObject([{ kind: 'lost', count: 1 }]);
  expect(await found(live, 'CREATE TABLE t (n INT NOT NULL) WITH SYSTEM VERSIONING')).toMatchObject([
    { kind: 'null', count: 1 },
  ]);
});

test('a new NOT NULL shape has no value for the rows that are there', async () => {
  await using live = await liveSchema('CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (1), (2)');
  expect(await found(live, 'CREATE TABLE t (id INT PRIMARY KEY, p POINT NOT NULL)')).toMatchObject([{ count: 2 }]);
});

test('a wrong SRID, and a multi-valued index over the wrong type', async ({ skip }) => {
  skip(await serverIs('mariadb'), 'MariaDB enforces no SRID and has no multi-valued indexes');
  await using live = await liveSchema(`CREATE TABLE t (id INT PRIMARY KEY, p POINT, j JSON);
    INSERT INTO t VALUES (1, ST_SRID(POINT(1, 2), 4326), '["a"]'), (2, POINT(1, 2), '[1]')`);
  const goal =
    "CREATE TABLE t (id INT PRIMARY KEY, p POINT SRID 4326, j JSON, KEY tags ((CAST(j->'$[*]' AS UNSIGNED ARRAY))))";
  expect(await found(live, goal)).toMatchObject([
    { count: 1, description: expect.stringContaining('SRID 4326'), examples: { rows: [{ 0: '2' }] } },
    { count: 1, description: expect.stringContaining('index tags'), examples: { rows: [['1', '["a"]']] } },
  ]);
});

test('the check does not wait for a row that a writer holds', async () => {
  await using live = await liveSchema('CREATE TABLE t (id INT PRIMARY KEY, v INT); INSERT INTO t VALUES (1, 300)');
  await live.db.run('BEGIN; UPDATE t SET v = 1');
  expect(await found(live, 'CREATE TABLE t (id INT PRIMARY KEY, v TINYINT)')).toMatchObject([{ count: 1 }]);
  await live.db.run('ROLLBACK');
});

const MIXED = `CREATE TABLE t (id BINARY(2) PRIMARY KEY, v VARCHAR(9) CHARSET latin1, f FLOAT, e ENUM('1','0'), w INT);
  INSERT INTO t VALUES (x'FF00', 'é''\\\\', 1.2345678, '0', 1), (x'0001', 'é', 1.5, '1', 2)`;
const MIXED_GOAL = 'CREATE TABLE t (id BINARY(2) PRIMARY KEY, v VARCHAR(1), f DECIMAL(9,5), e BIT(1), w BIGINT)';
const MIXED_FINDINGS = [
  { count: 1, examples: { rows: [['FF00', "é'\\"]] }, becomes: ['é'] },
  { count: 1, examples: { rows: [{ 0: 'FF00' }] } },
];

test('an account without temporary tables has its values converted on the scratch server', async () => {
  await using live = await liveSchema(MIXED);
  const { db, host, target } = live;
  const user = `'${db.name}'@'%'`;
  await db.run(`CREATE USER ${user} IDENTIFIED BY 'pw'; GRANT SELECT ON ${db.name}.* TO ${user}`);
  try {
    const reader = host.connect(Object.assign(new URL(db.url), { username: db.name, password: 'pw' }).href);
    const findings = await found(live, MIXED_GOAL, reader, target.connectionId);
    expect(findings).toMatchObject(MIXED_FINDINGS);
    expect(findings[0].note).toContain('may not create temporary tables');
  } finally {
    await db.run(`DROP USER ${user}`);
  }
});

test.for([true, false])('values leave a read-only production server only with consent: %s', async (agrees) => {
  await using live = await liveSchema(MIXED, { answer: () => agrees });
  const { db, host, target } = live;
  const { settings, password } = parseConnectionUrl(db.url);
  const production = host.app.connections.addTransient({ ...settings, password, readOnly: true, production: true });
  const findings = await found(live, MIXED_GOAL, production, target.connectionId);
  expect(host.questions).toMatchObject([{ title: expect.stringContaining('Copy values'), detail: 't.id\nt.v\nt.f' }]);
  const refused = { count: 0, error: expect.stringMatching(/is read-only\. Copying them .* was not allowed/) };
  expect(findings).toMatchObject(agrees ? MIXED_FINDINGS : [refused, refused]);
});

import { schemaOfCopy } from '@shared/profiler/copy-schema';
import { countsBetween, describeChange, stagesOf } from '@shared/profiler/figures';
import { describeIndex, proposeIndexes, remarksOn } from '@shared/profiler/propose';
import { soleStatement, statementFromDigest } from '@shared/profiler/statement';
import { withoutOldRuns } from '@shared/profiler/stored-run';
import { usageOf } from '@shared/profiler/usage';
import { judgeTrials } from '@shared/profiler/verdicts';
import { parseSchema } from '@shared/schema/parse';
import { expect, test } from 'vitest';

const { schema } = parseSchema(`
  CREATE TABLE customer (id INT PRIMARY KEY, email VARCHAR(60) NOT NULL UNIQUE, city VARCHAR(40), zip VARCHAR(9), boss INT, bio TEXT) CHARSET utf8mb4;
  CREATE TABLE orders (id INT PRIMARY KEY, customer_id INT, state CHAR(1), placed DATE, total INT, zip VARCHAR(9), KEY (total)) CHARSET latin1;
  CREATE TABLE line (customer_id INT, qty INT) ENGINE = FEDERATED CONNECTION = 'elsewhere';
  CREATE VIEW open_orders AS SELECT o.id, o.placed AS day FROM orders o WHERE o.state = 'o';`);
const proposed = (sql: string) => proposeIndexes(usageOf(sql, schema)).map(describeIndex).sort();

test.for([
  ['SELECT * FROM customer c JOIN orders o ON o.customer_id = c.id', ['orders (customer_id)']],
  [
    "SELECT * FROM customer c, orders WHERE (c.id = customer_id) AND state = 'o'",
    ['orders (customer_id)', 'orders (customer_id, state)', 'orders (state)'],
  ],
  ['SELECT * FROM orders JOIN line USING (customer_id)', ['line (customer_id)', 'orders (customer_id)']],
  ['SELECT * FROM customer a JOIN customer b ON b.boss = a.id WHERE a.id = 4', ['customer (boss)']],
  [
    "SELECT * FROM orders WHERE placed BETWEEN '2024-01-01' AND '2024-02-01' AND state IN ('a', 'b')",
    ['orders (state, placed)'],
  ],
  ["SELECT * FROM orders WHERE state = 'o' ORDER BY placed DESC LIMIT 5", ['orders (state)', 'orders (state, placed)']],
  ['SELECT * FROM orders ORDER BY state, placed DESC LIMIT 5', ['orders (state, placed DESC)']],
  ["SELECT * FROM customer WHERE city = 'a' OR zip LIKE '1%'", ['customer (city)', 'customer (zip)']],
  ['SELECT * FROM customer WHERE id IN (SELECT customer_id FROM orders)', ['orders (customer_id)']],
  [
    'SELECT * FROM customer c WHERE NOT EXISTS (SELECT 1 FROM orders o WHERE o.customer_id = c.id)',
    ['orders (customer_id)'],
  ],
  ["WITH late AS (SELECT id FROM orders WHERE '2024-01-01' < placed) SELECT * FROM late", ['orders (placed)']],
  ["SELECT * FROM open_orders WHERE day = '2024-01-01'", ['orders (placed)', 'orders (state)']],
  ["UPDATE customer SET city = 'a' WHERE bio = 'x'", ['customer (bio(191))']],
  ['DELETE FROM orders WHERE placed IS NULL', ['orders (placed)']],
  ["SELECT * FROM customer WHERE email = 'a' AND city = 'b'", []],
  ["SELECT * FROM orders WHERE state = 'a' AND id > 3", ['orders (state)']],
  ['SELECT * FROM orders WHERE total = 3 ORDER BY id', []],
  [
    "SELECT * FROM orders WHERE state <> 'a' AND placed IS NOT NULL AND customer_id NOT IN (1) AND id = customer_id",
    [],
  ],
] as const)('proposes what %s lacks', ([sql, expected]) => {
  expect(proposed(sql)).toEqual(expected);
});

test.for([
  ['SELECT * FROM orders WHERE YEAR(placed) = 2024', /orders.placed stands inside an expression/],
  ["SELECT * FROM customer WHERE city LIKE '%a'", /begins with a wildcard/],
  ['SELECT * FROM customer WHERE zip = 123', /compared with a number/],
] as const)('says why no index serves %s', ([sql, remark]) => {
  expect(remarksOn(usageOf(sql, schema))).toEqual([expect.stringMatching(remark)]);
  expect(proposed(sql)).toEqual([]);
});

test('a join across character sets is remarked on once', () => {
  expect(remarksOn(usageOf('SELECT 1 FROM customer JOIN orders USING (zip)', schema))).toEqual([
    expect.stringContaining('different character sets'),
  ]);
});

test('filters become SQL for their table alone, and other databases are noticed', () => {
  const { mentions, outside } = usageOf(
    "SELECT 1 FROM orders o, x.y WHERE (o.state='a' OR YEAR(o.placed) = 1) -- c\n AND o.total > y.n",
    schema,
  );
  expect([mentions.map(({ filters }) => filters), outside]).toEqual([[["`state`='a' OR YEAR(`placed`) = 1"]], ['x']]);
});

test('the copy of a table whose rows are elsewhere holds its own', () => {
  expect(schemaOfCopy(usageOf('SELECT * FROM line', schema)).tables[0]?.options).toEqual({ engine: 'InnoDB' });
});

test('any run of words gives proposals on real columns', () => {
  const words =
    "o.state c.id o.customer_id placed = < ( ) ( ) AND OR NOT IN BETWEEN LIKE IS NULL 'a' 1 , CASE END SELECT FROM orders".split(
      ' ',
    );
  let seed = 7;
  const next = () => (seed = (seed * 48271) % 2147483647);
  for (let round = 0; round < 300; round++) {
    const condition = Array.from({ length: next() % 12 }, () => words[next() % words.length]).join(' ');
    for (const index of proposed(`SELECT 1 FROM customer c, orders o WHERE ${condition}`))
      expect(index, condition).toMatch(/^orders \((?:(?:state|customer_id|placed)(?:, )?)+\)$/);
  }
});

test('a digest becomes a statement with parameters', () => {
  expect(
    statementFromDigest('SELECT COUNT ( * ) , `o` . `a?` FROM `t` `o` WHERE `b` IN (...) AND `c` >= ? LIMIT ?'),
  ).toBe('SELECT COUNT(*), `o`.`a?` FROM `t` `o` WHERE `b` IN (:value1) AND `c` >= :value2 LIMIT :value3');
});

test.for([
  '',
  'SELECT 1; SELECT 2',
  'DELIMITER //\nSELECT 1; COMMIT//',
  'CALL p()',
  'TRUNCATE t',
  "SELECT 1 INTO OUTFILE 'a'",
])('refuses what a rollback could not take back: %j', (sql) =>
  expect(() => soleStatement(sql, {})).toThrow(/profile|file/),
);

test('what reading the status costs is taken off', () => {
  const status = (scanned: number) => new Map([['Handler_read_rnd_next', scanned]]);
  expect(countsBetween(status(10), status(30), status(150))).toMatchObject({ read: 100, scanned: 100, lookedUp: 0 });
});

test('stages are summed by name, and the time that the server forgot is shown', () => {
  const steps = [
    { name: 'executing', ms: 1 },
    { name: 'end', ms: 1 },
    { name: 'executing', ms: 2 },
  ];
  expect(stagesOf(steps, 10).map(Object.values)).toEqual([
    ['Not itemised by the server', 6],
    ['Executing', 3],
    ['End', 1],
  ]);
  expect([describeChange(1200, 100), describeChange(100, 130), describeChange(5, 5)]).toEqual([
    '12 times fewer',
    '30% more',
    '',
  ]);
});

test('the smaller index wins unless the larger reads clearly less', () => {
  const run = (read: number): any => ({ counts: { read } });
  const trial = (columns: number, read: number): any => ({ indexes: [{ parts: Array(columns) }], after: run(read) });
  const verdicts = (...trials: any[]) =>
    judgeTrials(run(1000), trials).map(({ verdict, after }) => [verdict, after?.counts.read]);
  expect(verdicts(trial(1, 900), trial(2, 95), trial(1, 100))).toEqual([
    ['best', 100],
    ['helps', 95],
    ['no-gain', 900],
  ]);
  expect(verdicts(trial(1, 100), trial(2, 20))[0]).toEqual(['best', 20]);
});

test('a named run outlasts any number of later ones', () => {
  const kept = withoutOldRuns([...Array(60).fill({}), { name: 'old' }]);
  expect([kept.length, kept.at(-1)?.name]).toEqual([51, 'old']);
});

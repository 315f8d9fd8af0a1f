import { listDifferences, selectDifferences, withRequired } from '@shared/schema/checklist';
import { renameColumn } from '@shared/schema/model';
import { parseSchema, parseTable } from '@shared/schema/parse';
import { changesToSql, diffSchemas, invertChanges, likelyRenames, ResolvedPlan } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import { describe, expect, test } from 'vitest';

const schema = (sql: string) => parseSchema(sql).schema;
const plan = (before: string, after: string, renames = []) => ({
  before: schema(before),
  after: schema(after),
  renames,
});
const sql = (before: string, after: string) => changesToSql(diffSchemas(schema(before), schema(after)));
const table = (definition: string) => `CREATE TABLE t (a INT, b INT, ${definition}) CHARSET=utf8mb4`;
const MYSQL = '-- Server version\t8.4.5\n';

describe('spellings', () => {
  test.for([
    ['c int(11)', 'c INTEGER'],
    ['c tinyint(1)', 'c BOOL'],
    ['c decimal(10,0) DEFAULT 5', "c NUMERIC DEFAULT '5.0'"],
    ['c char(3) COLLATE utf8_general_ci', 'c char(3) CHARACTER SET utf8mb3 COLLATE utf8mb3_general_ci'],
    ['c char(3) COLLATE utf8mb4_bin', 'c char(3) BINARY'],
    ['c text DEFAULT NULL', 'c TEXT(1000)'],
    ["c text DEFAULT 'x'", "c text DEFAULT (_utf8mb4'x')"],
    ["c char(3) DEFAULT '😀'", 'c char(3) DEFAULT 0xF09F9880'],
    ['c year(4)', 'c year'],
    [
      'c datetime DEFAULT current_timestamp() ON UPDATE now()',
      'c DATETIME(0) DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP',
    ],
    ['c json', 'c longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin CHECK (json_valid(`c`))'],
    ['c int AS (((`a` * 2) + `b`))', 'c int AS (a * 2 + b) VIRTUAL'],
    ['CONSTRAINT k CHECK (((`a` >= 1) and (`a` is not null)))', 'CONSTRAINT k CHECK (a >= 1 AND a IS NOT NULL)'],
    ['CONSTRAINT t_chk_1 CHECK ((`a` <> 0))', 'CONSTRAINT CONSTRAINT_1 CHECK (a != 0)'],
    ['KEY x (a), KEY y (b)', 'INDEX y (b ASC), INDEX x (a)'],
    ['FOREIGN KEY (a) REFERENCES p (id) ON DELETE RESTRICT', 'FOREIGN KEY (a) REFERENCES p (id) ON UPDATE NO ACTION'],
  ])('%s is %s', ([a, b]) => {
    expect([...sql(table(a), table(b)), ...sql(table(b), table(a))]).toEqual([]);
  });

  test.for([
    ['c int(5)', 'c int'],
    ['c tinyint(1)', 'c tinyint'],
    ["c char(3) DEFAULT 'a'", "c char(3) DEFAULT 'A'"],
    ["c char(4) DEFAULT 'NULL'", 'c char(4) DEFAULT NULL'],
    ["c char(4) NOT NULL DEFAULT ''", 'c char(4) NOT NULL'],
    ['c bigint DEFAULT 9007199254740993', 'c bigint DEFAULT 9007199254740992'],
    ['c char(3) COLLATE utf8mb4_unicode_ci', 'c char(3)'],
    ["c enum('a','b')", "c enum('b','a')"],
    ['c int AS ((a + b) * 2)', 'c int AS (a + b * 2)'],
    ['c int AS (a - (b - 1))', 'c int AS (a - b - 1)'],
    ['c int AS (-(a + b))', 'c int AS (-a + b)'],
    ['c int AS (a / -(b * 2))', 'c int AS (a / -b * 2)'],
    ['CONSTRAINT k CHECK (NOT (a AND b))', 'CONSTRAINT k CHECK (NOT a AND b)'],
    ['CONSTRAINT k CHECK (a BETWEEN 1 AND (b AND 2))', 'CONSTRAINT k CHECK (a BETWEEN 1 AND b AND 2)'],
    ["CONSTRAINT k CHECK (a = 'x')", "CONSTRAINT k CHECK (a = 'X')"],
    ['KEY x (a, b)', 'KEY x (b, a)'],
  ])('%s is not %s', ([a, b]) => {
    expect(sql(table(a), table(b))).toHaveLength(1);
  });

  test("MySQL 8's missing widths and hoisted checks are no difference, but tinyint(1) is", () => {
    const mysql = MYSQL + table('c int, CONSTRAINT t_chk_1 CHECK ((`c` > 0))');
    const mariadb = table('c int(5) CHECK (`c` > 0)');
    expect([...sql(mysql, mariadb), ...sql(mariadb, mysql)]).toEqual([]);
    expect(sql(MYSQL + table('c tinyint'), table('c tinyint(1)'))).toHaveLength(1);
  });

  test('a goal that names no engine or character set keeps those it finds', () => {
    expect(sql('CREATE TABLE t (s TEXT) ENGINE=MyISAM CHARSET=latin1', 'CREATE TABLE t (s TEXT)')).toEqual([]);
  });

  test.for([
    [
      'select `p`.`id` AS `id`,count(0) AS `n` from (`post` `p` join `tag` `t` on(`t`.`id` = `p`.`id`)) where `p`.`id` > 1',
      'SELECT p.id, COUNT(*) n FROM post AS p INNER JOIN tag t ON t.id = p.id WHERE (p.id > 1)',
      0,
    ],
    ['select `t`.`a` AS `a`,`t`.`b` AS `b`,`t`.`c` AS `c` from `t`', 'SELECT * FROM t', 0],
    ['select `t`.`a` AS `a`,`t`.`b` AS `b` from `t`', 'SELECT * FROM t', 1],
    ['select `t`.`a` AS `a` from `t`', 'SELECT a AS b FROM t', 1],
    [
      "select group_concat(`t`.`a` separator ',') AS `n` from `t` order by group_concat(`t`.`a` separator ',') desc",
      'SELECT GROUP_CONCAT(a) AS n FROM t ORDER BY n DESC',
      0,
    ],
    ['select `t`.`a` AS `a` from `t`', 'SELECT a FROM other.t', 1],
    ['select `x`.`a` AS `a` from x, y', 'SELECT y.a FROM x, y', 1],
  ])('the view %s against %s has %i differences', ([stored, written, count]) => {
    const view = (body) => `${table('c INT')}; CREATE VIEW v AS ${body}`;
    expect(sql(view(stored), view(written))).toHaveLength(count);
  });
});

test('a cycle of foreign keys is closed last and opened first', () => {
  const up = diffSchemas(
    schema(''),
    schema(
      'CREATE TABLE a (id INT PRIMARY KEY, b_id INT REFERENCES b (id)); CREATE TABLE b (id INT PRIMARY KEY, a_id INT REFERENCES a (id))',
    ),
  );
  const openings = (changes) => changesToSql(changes).map((statement) => statement.split(/\s+/).slice(0, 4).join(' '));
  expect(openings(up)).toEqual(['CREATE TABLE `b` (', 'CREATE TABLE `a` (', 'ALTER TABLE `b` ADD']);
  expect(openings(invertChanges(up))).toEqual(['ALTER TABLE `b` DROP', 'DROP TABLE `a`', 'DROP TABLE `b`']);
});

test('moving one column restates only that one, and a renamed index is not rebuilt', () => {
  expect(sql(table('c INT, d INT, KEY x (a)'), 'CREATE TABLE t (b INT, c INT, d INT, a INT, KEY y (a))')).toEqual([
    'ALTER TABLE `t`\n  RENAME KEY `x` TO `y`,\n  MODIFY COLUMN `a` int AFTER `d`',
  ]);
});

test('hiding an index does not rebuild it, and each server reads its own word', () => {
  expect(sql(table('KEY k (a)'), table('KEY k (a) INVISIBLE'))).toEqual([
    'ALTER TABLE `t` ALTER INDEX `k` /*!80000 INVISIBLE */ /*M!100600 IGNORED */',
  ]);
});

test('the prefix hook reaches tables in bodies, and not columns or text that share a name', () => {
  const after = schema(`CREATE TABLE post (id INT PRIMARY KEY, post INT REFERENCES post (id));
    CREATE TRIGGER t AFTER DELETE ON post FOR EACH ROW BEGIN
      SELECT post, EXTRACT(DAY FROM post) INTO @a, post FROM (post JOIN other.post o), post p WHERE post.post = 'post';
      INSERT IGNORE INTO post (post) VALUES (1) ON DUPLICATE KEY UPDATE post = 2; END`);
  const [create, trigger] = changesToSql(diffSchemas(schema(''), after), {
    tableName: (name) => `x_${name}`,
    knownTables: new Set(['post']),
  });
  expect(create).toMatch(/^CREATE TABLE `x_post`.*`post` int.*REFERENCES `x_post`/s);
  expect(trigger).toBe(`CREATE TRIGGER \`t\` AFTER DELETE ON \`x_post\` FOR EACH ROW BEGIN
      SELECT post, EXTRACT(DAY FROM post) INTO @a, post FROM (x_post JOIN other.post o), x_post p WHERE x_post.post = 'post';
      INSERT IGNORE INTO x_post (post) VALUES (1) ON DUPLICATE KEY UPDATE post = 2; END`);
});

test('renaming a column leaves keywords, units and text of the same spelling alone', () => {
  const start = parseTable(
    "CREATE TABLE t (day INT, CHECK (day > 0 or day(now() + INTERVAL day day) = EXTRACT(day FROM 'day')))",
  );
  const renamed = renameColumn(renameColumn(start, 'day', 'or'), 'or', 'n');
  expect(renamed.checks[0].expression).toBe("`n` > 0 or day(now() + INTERVAL `n` day) = EXTRACT(day FROM 'day')");
});

test.for([
  ['VARCHAR(5)', 'VARCHAR(6)', 0],
  ['VARCHAR(255)', 'TEXT', 0],
  ['INT UNSIGNED', 'BIGINT', 0],
  ['INT', 'DECIMAL(12,2)', 0],
  ['DATE', 'DATETIME', 0],
  ["ENUM('a')", "ENUM('b','a')", 0],
  ['TEXT CHARSET latin1', 'MEDIUMTEXT', 0],
  ['TEXT CHARSET latin1', 'TEXT', 1],
  ['INT UNSIGNED', 'INT', 1],
  ['INT', 'INT AS (a) STORED', 1],
  ['INT', 'INT AS (a) VIRTUAL', 1],
  ['POINT', 'POLYGON', 1],
])('%s to %s has %i ways to lose data', ([from, to, count]) => {
  expect(diffSchemas(schema(table(`c ${from}`)), schema(table(`c ${to}`))).flatMap(lossesOf)).toHaveLength(count);
});

test('likely renames are offered and not assumed', () => {
  const shape = '(id INT, name TEXT, born DATE)';
  const pair = plan(
    `CREATE TABLE user ${shape}; ${table('title TEXT, n INT')}`,
    `CREATE TABLE users ${shape}; CREATE TABLE other (x INT); ${table('heading TEXT, d DATE')}`,
  );
  const renames = likelyRenames(ResolvedPlan.of(pair));
  expect(renames).toEqual([
    { kind: 'table', from: 'user', to: 'users' },
    { kind: 'column', table: 't', from: 'title', to: 'heading' },
  ]);
  expect(listDifferences(ResolvedPlan.of(pair)).map(({ summary }) => summary)).toEqual(
    expect.arrayContaining(['Drop table user', 'Drop column title']),
  );
  expect(listDifferences(ResolvedPlan.of({ ...pair, renames })).map(({ summary }) => summary)).toEqual([
    'Add table other',
    'Drop column n',
    'Rename column title to heading',
    'Add column d',
    'Rename table user to users',
  ]);
});

test('ticking a foreign key brings its column, its index and its parent, and nothing else', () => {
  const pair = plan(
    table('c INT'),
    `CREATE TABLE p (id INT PRIMARY KEY); ${table('c BIGINT, p_id INT REFERENCES p (id)')}`,
  );
  const differences = listDifferences(ResolvedPlan.of(pair));
  const ticked = withRequired(differences, [differences.find(({ part }) => part?.kind === 'foreign-key').id]);
  expect(
    listDifferences(ResolvedPlan.of(selectDifferences(ResolvedPlan.of(pair), ticked))).map(({ summary }) => summary),
  ).toEqual(['Add table p', 'Add column p_id', 'Add index p_id', 'Add foreign key t_ibfk_1']);
});

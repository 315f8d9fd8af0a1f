import { writeMigration } from '@shared/codegen/migrations/write';
import { listDifferences } from '@shared/schema/checklist';
import { withoutHistory } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { changesToSql, diffSchemas, invertChanges, ResolvedPlan, standaloneScript } from '@shared/schema/plan';
import { explainServerRule } from '@shared/sql/server-rules';
import { describe, expect, test } from 'vitest';

// The statements here are those that MySQL 8.0.45 accepts; integration/schema/mysql.test.ts runs the same cases.

const from = (vendor, sql: string) => ({ ...parseSchema(sql).schema, vendor });
const oneLine = (changes, vendor = 'mysql') =>
  changesToSql(changes, { vendor }).map((sql) => sql.replace(/\s+/g, ' ').replaceAll('`', ''));

function steps(before: string, after: string, renames = []) {
  const changes = diffSchemas(from('mysql', before), parseSchema(after).schema, renames);
  return { up: oneLine(changes), down: oneLine(invertChanges(changes)) };
}

test('FULLTEXT keys are added one at a time, up and down', () => {
  const [plain, keyed] = ['', ', FULLTEXT a (a), FULLTEXT b (b)'].map(
    (keys) => `CREATE TABLE t (a TEXT, b TEXT${keys})`,
  );
  const adds = ['ALTER TABLE t ADD FULLTEXT KEY a (a)', 'ALTER TABLE t ADD FULLTEXT KEY b (b)'];
  expect(steps(plain, keyed).up).toEqual(adds);
  expect(steps(keyed, plain)).toEqual({ up: ['ALTER TABLE t DROP KEY a, DROP KEY b'], down: adds });
});

test('the columns of a FULLTEXT key are ticked together for a new collation', () => {
  const [before, after] = ['utf8mb4_bin', 'utf8mb4_0900_as_cs'].map((collation) =>
    from('mysql', `CREATE TABLE t (a TEXT, b TEXT, FULLTEXT ab (a, b)) COLLATE ${collation}`),
  );
  const differences = listDifferences(ResolvedPlan.of({ before, after, renames: [] }));
  const [a, b] = differences.filter(({ part }) => part?.kind === 'column');
  expect([a.requires, b.requires]).toEqual([[b.id], [a.id]]);
});

test('a spatial key is gone before its SRID changes', () => {
  const table = (srid: string) => `CREATE TABLE t (p POINT NOT NULL ${srid}, SPATIAL KEY p (p))`;
  expect(steps(table(''), table('SRID 4326'))).toEqual({
    up: [
      'ALTER TABLE t DROP KEY p',
      'ALTER TABLE t MODIFY COLUMN p point NOT NULL /*!80003 SRID 4326 */, ADD SPATIAL KEY p (p)',
    ],
    down: [
      'ALTER TABLE t DROP KEY p',
      'ALTER TABLE t MODIFY COLUMN p point NOT NULL',
      'ALTER TABLE t ADD SPATIAL KEY p (p)',
    ],
  });
});

test('a new shape becomes NOT NULL once its default has filled the rows', () => {
  const goal = 'CREATE TABLE t (n INT, p POINT NOT NULL DEFAULT (POINT(1, 2)), SPATIAL KEY p (p))';
  expect(steps('CREATE TABLE t (n INT)', goal).up).toEqual([
    'ALTER TABLE t ADD COLUMN p point DEFAULT (POINT(1, 2))',
    'ALTER TABLE t MODIFY COLUMN p point NOT NULL DEFAULT (POINT(1, 2)), ADD SPATIAL KEY p (p)',
  ]);
});

test.for([
  ['a TIMESTAMP(6) DEFAULT NOW(6)', 'a timestamp(6) NULL DEFAULT CURRENT_TIMESTAMP(6)'],
  [
    "a JSON, KEY k ((CAST(a->'$.n' AS SIGNED ARRAY)))",
    "a json, KEY k ((cast(json_extract(`a`,_utf8mb4'$.n') as signed array)))",
  ],
  ["a JSON, b TEXT AS (a->>'$.n')", "a json, b text AS (json_unquote(json_extract(`a`,_utf8mb4'$.n')))"],
  [
    'a INT, KEY k (a DESC), FOREIGN KEY (a) REFERENCES p (id)',
    'a int, KEY k (a DESC), KEY a (a), CONSTRAINT t_ibfk_1 FOREIGN KEY (a) REFERENCES p (id)',
  ],
])('%s is the same as what MySQL makes of it', ([written, served]) => {
  expect(steps(`CREATE TABLE t (${served})`, `CREATE TABLE t (${written})`).up).toEqual([]);
});

describe('the name of a check', () => {
  const tables = (a: string, b: string) => `CREATE TABLE a (n INT ${a}); CREATE TABLE b (n INT ${b})`;
  const check = (name: string) => `, CONSTRAINT ${name} CHECK (n > 0)`;

  test('is given up before another table takes it, up and down', () => {
    const [before, after] = [tables('', check('ok')), tables(check('ok'), '')];
    expect(steps(before, after)).toEqual({
      up: ['ALTER TABLE b DROP CHECK ok', 'ALTER TABLE a ADD CONSTRAINT ok CHECK (n > 0)'],
      down: ['ALTER TABLE a DROP CHECK ok', 'ALTER TABLE b ADD CONSTRAINT ok CHECK (n > 0)'],
    });
    const plan = ResolvedPlan.of({ before: from('mysql', before), after: from('mysql', after), renames: [] });
    const [added, dropped] = ['add', 'drop'].map((wanted) =>
      listDifferences(plan).find(({ action }) => action === wanted),
    );
    expect(added.requires).toEqual([dropped.id]);
  });

  test.for([
    ['CONSTRAINT_1', 'a_chk_1', 'b_chk_1'],
    ['ok', 'ok', 'b_ok'],
  ])('%s on two tables of MariaDB becomes %s and %s, once', ([shared, a, b]) => {
    const goal = tables(check(shared), check(shared));
    expect(steps(tables('', ''), goal).up).toEqual([
      `ALTER TABLE a ADD CONSTRAINT ${a} CHECK (n > 0)`,
      `ALTER TABLE b ADD CONSTRAINT ${b} CHECK (n > 0)`,
    ]);
    expect(steps(tables(check(a), check(b)), goal).up).toEqual([]);
    expect(oneLine(diffSchemas(from('mariadb', tables('', '')), from('mariadb', goal))).join()).not.toContain('b_');
  });

  test("follows its table's rename, and is still dropped with its column", () => {
    const before = from('mysql', 'CREATE TABLE a (id INT, n INT, CHECK (n > id))');
    const renames = [{ kind: 'table', from: 'a', to: 'b' }];
    const differences = listDifferences(
      ResolvedPlan.of({ before, after: from('mysql', 'CREATE TABLE b (id INT)'), renames }),
    );
    const [column, check] = ['column', 'check'].map((kind) => differences.find(({ part }) => part?.kind === kind));
    expect(column.requires).toContain(check.id);
  });

  test('stays with the table that has it', () => {
    expect(steps(tables('', check('ok')), tables(check('ok'), check('ok'))).up).toEqual([
      'ALTER TABLE a ADD CONSTRAINT a_ok CHECK (n > 0)',
    ]);
  });

  test('is numbered as the checks are written', () => {
    const served = 'CREATE TABLE t (n INT, CONSTRAINT t_chk_1 CHECK (n > 0), CONSTRAINT t_chk_2 CHECK (n < 9))';
    expect(steps(served, 'CREATE TABLE t (n INT CHECK (n > 0), CHECK (n < 9))').up).toEqual([]);
  });
});

describe('zero dates', () => {
  const script = (vendor, before: string, after: string) =>
    standaloneScript(diffSchemas(from(vendor, before), parseSchema(after).schema), { vendor });
  const newDate = ['CREATE TABLE t (n INT)', 'CREATE TABLE t (n INT, d DATE NOT NULL)'] as const;
  const rebuild = ['CREATE TABLE t (n INT, d DATE)', 'CREATE TABLE t (n BIGINT, d DATE)'] as const;
  const zeroDefault = ['', "CREATE TABLE t (d DATETIME DEFAULT '2020-00-00 00:00:00')"] as const;

  test.for([newDate, rebuild, zeroDefault])(
    'are allowed by a script for MySQL from "%s" to "%s"',
    ([before, after]) => {
      expect(script('mysql', before, after)).toMatch(/^SET @.*NO_ZERO_DATE.*TABLE.*SET sql_mode = @\w+;\n$/s);
      expect(script('mariadb', before, after)).not.toContain('sql_mode');
    },
  );

  test('are not mentioned where none can be met', () => {
    expect(script('mysql', rebuild[0], 'CREATE TABLE t (n INT, d DATE, e DATE, KEY (n))')).not.toContain('sql_mode');
  });

  test('are refused again before a trigger takes on the mode', () => {
    const trigger = 'CREATE TRIGGER x BEFORE INSERT ON t FOR EACH ROW SET @a = 1';
    expect(script('mysql', newDate[0], `${newDate[1]}; ${trigger}`)).toMatch(/SET sql_mode = @\w+;\s+CREATE TRIGGER/);
  });

  test('stay allowed while a later step copies the rows that got them', () => {
    const goal = 'CREATE TABLE t (n INT, d DATE NOT NULL, FOREIGN KEY (n) REFERENCES p (id))';
    expect(script(undefined, newDate[0], goal)).toMatch(/FOREIGN KEY.*SET sql_mode = @/s);
  });

  test('are allowed in PHP, for a project in strict mode', () => {
    const plan = { before: from('mysql', newDate[0]), after: from('mysql', newDate[1]), renames: [] };
    const { migrations } = writeMigration({ plan, settings: { format: 'ci4' }, now: new Date() });
    expect(migrations[0].files[0].text).toMatch(/NO_ZERO_DATE.*addColumn.*SET sql_mode = @/s);
  });
});

describe('a generated primary key', () => {
  const generated = (name: string, column: string, key = '`my_row_id`') => `CREATE TABLE \`${name}\` (
  \`my_row_id\` bigint unsigned NOT NULL AUTO_INCREMENT /*!80023 INVISIBLE */,
  \`${column}\` bigint NOT NULL,
  PRIMARY KEY (${key})
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_0900_ai_ci`;

  test('does not disguise the history table of CodeIgniter 3', () => {
    expect(withoutHistory(from('mysql', generated('migrations', 'version'))).tables).toEqual([]);
  });

  test('stays when the goal has no key', () => {
    expect(steps(generated('t', 'n'), 'CREATE TABLE t (n BIGINT NOT NULL, m INT)').up).toEqual([
      'ALTER TABLE t ADD COLUMN m int',
    ]);
  });

  test.for(['CREATE TABLE t (n BIGINT PRIMARY KEY)', generated('t', 'n', 'n'), generated('t', 'n', 'my_row_id, n')])(
    'makes way for a real one, and comes back: %#',
    (goal) => {
      expect(steps(generated('t', 'n'), goal)).toEqual({
        up: ['ALTER TABLE t DROP PRIMARY KEY, DROP COLUMN my_row_id, ADD PRIMARY KEY (n)'],
        down: [
          'ALTER TABLE t DROP PRIMARY KEY, ADD COLUMN my_row_id bigint unsigned NOT NULL AUTO_INCREMENT /*!80023 INVISIBLE */ FIRST, ADD PRIMARY KEY (my_row_id)',
        ],
      });
    },
  );
});

test('a column that follows its table is restated without a collation, and one with its own keeps it', () => {
  const table = (length: number) => `CREATE TABLE \`t\` (
  \`follows\` varchar(${length}) COLLATE utf8mb4_unicode_ci DEFAULT NULL,
  \`own\` varchar(${length}) CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci DEFAULT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_ci`;
  expect(steps(table(5), table(9)).up).toEqual([
    'ALTER TABLE t MODIFY COLUMN follows varchar(9) DEFAULT NULL, MODIFY COLUMN own varchar(9) CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci DEFAULT NULL',
  ]);
  expect(steps('', table(5)).up[0]).toContain('follows varchar(5) DEFAULT NULL');
});

test("Forge gives a table that names only utf8mb4 the server's own collation", () => {
  const plan = {
    before: from('mysql', ''),
    after: from(undefined, 'CREATE TABLE t (n INT) CHARSET utf8mb4'),
    renames: [],
  };
  const { migrations } = writeMigration({ plan, settings: { format: 'ci4' }, now: new Date() });
  expect(migrations[0].files[0].text).toContain('utf8mb4_0900_ai_ci');
});

test.for(['CHECK', 'CONSTRAINT'])('ALTER %s in a file switches a check off and on', (word) => {
  const table = `CREATE TABLE t (n INT, CONSTRAINT ok CHECK (n > 0)); ALTER TABLE t ALTER ${word} ok NOT ENFORCED;`;
  const checks = (sql: string) => parseSchema(sql).schema.tables[0].checks;
  expect(checks(table)).toEqual([{ name: 'ok', expression: 'n > 0', notEnforced: true }]);
  expect(checks(`${table} ALTER TABLE t ALTER ${word} OK ENFORCED`)).toEqual([{ name: 'ok', expression: 'n > 0' }]);
  expect(() => checks(`${table} ALTER TABLE t ALTER ${word} other ENFORCED`)).toThrow(/has no check other/);
});

test.for([
  ['-- Tablesmith dump, format 1\n-- Database: mariadb\n-- Server: MySQL 8.0.45\n', 'mysql'],
  ['-- Tablesmith dump, format 1\r\n-- Database: mysql\r\n-- Server: MariaDB 10.11.14\r\n', 'mariadb'],
  ['-- MariaDB dump 10.19  Distrib 10.11.14-MariaDB\n--\n-- Server version\t8.0.45\n', 'mysql'],
  ['-- Server: staging\n', undefined],
])('the header %j is from %s', ([header, vendor]) => {
  expect(parseSchema(`${header}CREATE TABLE t (n INT);`).schema.vendor).toBe(vendor);
});

test.for([
  ['ER_TABLE_WITHOUT_PK', '', /sql_require_primary_key/],
  ['ER_BINLOG_UNSAFE_SYSTEM_FUNCTION', '', /binary log.*UPDATE/],
  [
    'ER_NOT_SUPPORTED_YET',
    "This version of MySQL doesn't yet support 'existing primary key drop without adding a new primary key.",
    /sql_generate_invisible_primary_key/,
  ],
])('%s is explained', ([name, message, hint]) => {
  expect(explainServerRule(name, message)).toMatch(hint);
});

test.for([
  ['mysql', ['joined']],
  ['mariadb', []],
] as const)('on %s, a new character set restates the views %j after the tables, up and down', ([vendor, names]) => {
  const schema = (charset: string) => ({
    ...parseSchema(`CREATE TABLE a (n INT, x VARCHAR(3)) CHARSET ${charset}; CREATE TABLE b (y VARCHAR(3)) CHARSET ${charset};
      CREATE VIEW plain AS SELECT x FROM a; CREATE VIEW total AS SELECT SUM(n) AS s FROM a;
      CREATE VIEW joined AS SELECT CONCAT(x, y) AS c FROM a, b`).schema,
    vendor,
  });
  const up = diffSchemas(schema('utf8mb3'), schema('utf8mb4'));
  for (const changes of [up, invertChanges(up)])
    expect(changes.slice(2)).toMatchObject(names.map((name) => ({ kind: 'replace-object', after: { name } })));
});

test('for an unknown server, only MariaDB reads the check of a restated column', () => {
  const [before, after] = ['INT', 'BIGINT'].map((type) => from(undefined, `CREATE TABLE t (n ${type} CHECK (n > 0))`));
  expect(changesToSql(diffSchemas(before, after))).toEqual([
    expect.stringMatching(/bigint \/\*M! CHECK \(n > 0\) \*\/$/),
  ]);
});

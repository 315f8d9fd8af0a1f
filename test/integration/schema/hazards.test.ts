import { readSchema, readTables } from '@main/catalog/read-schema';
import { applyPlan } from '@shared/contract/changes';
import { applyRenames, EMPTY_SCHEMA } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { diffSchemas } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import { expect, test, vi } from 'vitest';
import { scratchDatabase, serverIs } from '../../support/mariadb';
import { liveSchema, runChanges, serverText } from '../../support/schemas';

const onMariaDb = await serverIs('mariadb');

/** Reads the database, changes one column of its first table as the designer would, and applies that. */
async function editColumn(live, name: string, patch: object) {
  const before = (await live.load()).schema;
  const [table] = before.tables;
  const columns = table.columns.map((column) => (column.name === name ? { ...column, ...patch } : column));
  const plan = { before, after: { ...before, tables: [{ ...table, columns }] }, renames: [] };
  expect((await live.host.call(applyPlan, { plan, target: live.target })).failure).toBeUndefined();
}

async function expectOnlyThisChanges(sql: string, column: string, patch: object, from: string, to: string) {
  await using live = await liveSchema(sql);
  const text = await live.db.showCreate('t');
  expect(text).toContain(from);
  await editColumn(live, column, patch);
  expect(await live.db.showCreate('t')).toBe(text.replace(from, to));
}

const varchar = (length: number) => ({ type: { name: 'varchar', length } });

test('widening a column changes only its length', () =>
  expectOnlyThisChanges(
    "CREATE TABLE t (code VARCHAR(8) COLLATE utf8mb4_bin NOT NULL DEFAULT 'x' COMMENT 'sku')",
    'code',
    varchar(16),
    '(8)',
    '(16)',
  ));

test('an inline check is kept through an edit', () =>
  expectOnlyThisChanges(
    'CREATE TABLE t (qty INT CHECK (qty > 0))',
    'qty',
    { type: { name: 'bigint' } },
    onMariaDb ? 'int(11)' : ' int ',
    onMariaDb ? 'bigint(20)' : ' bigint ',
  ));

test('an invisible column and an ignored index are kept', () =>
  expectOnlyThisChanges(
    `CREATE TABLE t (id INT, a VARCHAR(8) INVISIBLE, KEY k (a) ${onMariaDb ? 'IGNORED' : 'INVISIBLE'}, FULLTEXT f (a))`,
    'a',
    varchar(9),
    '(8)',
    '(9)',
  ));

test('an expression with a four-byte character is kept in a default, a generated column and a check', async () => {
  const sql = `CREATE TABLE t (a VARCHAR(8) DEFAULT (concat('a','😀')) CHECK (a <> '😀'), b VARCHAR(20) AS (concat(a,'😀')))`;
  await expectOnlyThisChanges(sql, 'a', varchar(9), '(8)', '(9)');
  await expectOnlyThisChanges(sql, 'b', varchar(21), '(20)', '(21)');
});

test('a rename keeps the default, ON UPDATE and the precision', async () => {
  await using live = await liveSchema(
    'CREATE TABLE t (seen TIMESTAMP(3) DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3))',
  );
  const text = await live.db.showCreate('t');
  const before = (await live.load()).schema;
  const renames = [{ kind: 'column', table: 't', from: 'seen', to: 'seen_at' }];
  await runChanges(live.db, diffSchemas(before, applyRenames(before, renames), renames));
  expect(await live.db.showCreate('t')).toBe(text.replace('`seen`', '`seen_at`'));
});

test('no default, NULL, a literal and an expression are four things', async () => {
  await using live =
    await liveSchema(`CREATE TABLE t (a CHAR(9) NOT NULL, b CHAR(9), c CHAR(9) DEFAULT 'it''s', d CHAR(9) DEFAULT '',
    e CHAR(9) DEFAULT 'NULL', f CHAR(36) DEFAULT (uuid()))`);
  expect((await live.load()).schema.tables[0].columns.map((column) => column.default)).toEqual([
    { kind: 'none' },
    { kind: 'null' },
    { kind: 'literal', value: "it's" },
    { kind: 'literal', value: '' },
    { kind: 'literal', value: 'NULL' },
    { kind: 'expression', sql: onMariaDb ? 'uuid()' : '(uuid())' },
  ]);
});

test('JSON, integer widths and the two spellings of utf8 give an empty second diff', async () => {
  const sql = 'CREATE TABLE t (meta JSON, n INT, s VARCHAR(5) COLLATE utf8_general_ci)';
  await using live = await liveSchema();
  await live.host.call(applyPlan, { plan: await live.planTo(sql), target: live.target });
  expect(await live.db.showCreate('t')).toMatch(
    onMariaDb ? /longtext.*json_valid.*int\(11\).*utf8mb3_general_ci/s : /json.* int .*utf8mb3_general_ci/s,
  );
  const { before, after } = await live.planTo(sql);
  expect([...diffSchemas(before, after), ...diffSchemas(after, before)]).toEqual([]);
});

test("MariaDB's own features are read in full and made again", async ({ skip }) => {
  skip(!onMariaDb, 'MySQL has no system versioning, periods, Aria or compressed columns');
  await using live = await liveSchema(`
    CREATE TABLE a (id INT PRIMARY KEY, c TEXT COMPRESSED DEFAULT 'it''s', u UUID, t TEXT, b BLOB DEFAULT x'ff00', z INT(4) ZEROFILL DEFAULT 3,
      p POINT NOT NULL, UNIQUE (t), SPATIAL (p), KEY k (z DESC) USING BTREE COMMENT 'x') MAX_ROWS=10 CHECKSUM=1 ROW_FORMAT=DYNAMIC PAGE_COMPRESSED=1;
    CREATE TABLE b (id INT, x INT WITHOUT SYSTEM VERSIONING) WITH SYSTEM VERSIONING PARTITION BY SYSTEM_TIME (PARTITION h HISTORY, PARTITION n CURRENT);
    CREATE TABLE c (id INT, s DATE, e DATE, PERIOD FOR p (s, e), UNIQUE (id, p WITHOUT OVERLAPS));
    CREATE TABLE d (id INT, day DATE) PARTITION BY RANGE COLUMNS (id, day) SUBPARTITION BY KEY (id)
      (PARTITION a VALUES LESS THAN (1, '2020-01-01') COMMENT 'it''s' (SUBPARTITION s0), PARTITION b VALUES LESS THAN (MAXVALUE, MAXVALUE) (SUBPARTITION s1));
    CREATE TABLE e (id INT) ENGINE=Aria PARTITION BY LIST (id) (PARTITION a VALUES IN (2, NULL) MAX_ROWS=5, PARTITION b DEFAULT);
    CREATE TABLE f (id INT, s TIMESTAMP(6) GENERATED ALWAYS AS ROW START, e TIMESTAMP(6) GENERATED ALWAYS AS ROW END,
      PERIOD FOR SYSTEM_TIME (s, e)) WITH SYSTEM VERSIONING`);
  await using copy = await scratchDatabase();
  const { schema, warnings } = await live.load();
  expect(warnings).toEqual([]);
  await runChanges(copy, diffSchemas(EMPTY_SCHEMA, schema));
  expect(await serverText(copy)).toBe(await serverText(live.db));
});

test('what SHOW CREATE TABLE hides is recovered, and survives a restatement', async () => {
  await using live = await liveSchema(`
    CREATE TABLE t (s VARCHAR(9) NOT NULL DEFAULT 'a😀?', e ENUM('😀', '?', '😎') COLLATE utf8mb4_bin NOT NULL DEFAULT '😎', m SET('a', '😀'),
      b VARBINARY(4) NOT NULL DEFAULT x'ff00fe', f FLOAT NOT NULL DEFAULT 1.2345678);
    INSERT INTO t (m) VALUES ('😀')`);
  for (const name of ['s', 'e', 'm', 'b', 'f']) await editColumn(live, name, { comment: 'restated' });
  await live.db.run("INSERT INTO t (m) VALUES ('😀')");
  const row = ['a😀?', '😎', '😀', 'FF00FE', Math.fround(1.2345678)];
  expect(await live.db.rows('SELECT s, e, m, HEX(b), f + 0e0 FROM t')).toEqual([row, row]);
});

test('in an empty table, a default that stays hidden is warned of before it is restated', async () => {
  await using live = await liveSchema(`CREATE TABLE t (s VARCHAR(9) NOT NULL DEFAULT '😀', n VARCHAR(9) DEFAULT '😀',
    b BINARY(2) NOT NULL DEFAULT x'ff41', f FLOAT NOT NULL DEFAULT 1.2345678, g FLOAT NOT NULL DEFAULT 0.5)`);
  const { schema, warnings } = await live.load();
  const [table] = schema.tables;
  // MySQL shows in hex what its text cannot hold.
  const hidden = onMariaDb ? ['s', 'f'] : ['f'];
  expect(warnings).toEqual(hidden.map((name) => expect.stringContaining(`t.${name} may not be exact`)));
  expect(table.columns.slice(1, 3).map((column) => column.default)).toEqual([
    onMariaDb ? { kind: 'literal', value: '😀' } : { kind: 'expression', sql: '0xF09F9880' },
    { kind: 'expression', sql: onMariaDb ? "x'ff41'" : '0xFF41' },
  ]);
  const columns = table.columns.map((column) => ({ ...column, comment: 'x' }));
  expect(diffSchemas(schema, { ...schema, tables: [{ ...table, columns }] }).flatMap(lossesOf)).toEqual(
    hidden.map((name) => expect.stringContaining(`Restating t.${name} may change it`)),
  );
});

test('an index that the server made for a foreign key keeps its name and its place', async () => {
  const schema = (type: string, more = '') =>
    `CREATE TABLE p (id ${type} PRIMARY KEY); CREATE TABLE t (id INT, p_id ${type}, ${more} FOREIGN KEY (p_id) REFERENCES p (id))`;
  for (const goal of [schema('BIGINT'), schema('INT', 'KEY p_id (p_id), KEY wide (p_id, id),')]) {
    await using live = await liveSchema(schema('INT'));
    await using expected = await liveSchema(goal);
    await runChanges(live.db, diffSchemas((await live.load()).schema, parseSchema(goal).schema));
    expect(await serverText(live.db)).toBe(await serverText(expected.db));
  }
});

test.for(['id INT, owner INT', 'owner BIGINT, id INT'])(
  'that index also keeps its name when its column is renamed, as in %s',
  async (columns) => {
    const parent = `CREATE TABLE p (id ${columns.includes('BIGINT') ? 'BIGINT' : 'INT'} PRIMARY KEY)`;
    const goal = `${parent}; CREATE TABLE t (${columns}, KEY p_id (owner), FOREIGN KEY (owner) REFERENCES p (id))`;
    await using live = await liveSchema(
      'CREATE TABLE p (id INT PRIMARY KEY); CREATE TABLE t (id INT, p_id INT, FOREIGN KEY (p_id) REFERENCES p (id))',
    );
    await using expected = await liveSchema(goal);
    const plan = await live.planTo(goal, [{ kind: 'column', table: 't', from: 'p_id', to: 'owner' }]);
    await live.host.call(applyPlan, { plan, target: live.target });
    expect(await serverText(live.db)).toBe(await serverText(expected.db));
  },
);

test("a session in ANSI mode reads the same schema, and keeps its mode; the database's name is left out", async () => {
  await using live =
    await liveSchema(`CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY) COMMENT 'kept'; CREATE VIEW v AS SELECT id FROM t;
    SET sql_mode = 'ANSI_QUOTES'; CREATE PROCEDURE "p"() SELECT "id" FROM "t"`);
  const link = await live.host.app.connections.link(live.target.connectionId);
  await using session = await link.openSession();
  await session.run("SET sql_mode = 'ANSI,NO_BACKSLASH_ESCAPES'");
  const { sqlMode } = session;
  const { schema } = await readSchema(session, live.db.name);
  expect(session.sqlMode).toBe(sqlMode);
  expect(schema).toEqual((await live.load()).schema);
  expect(schema.tables[0].options.comment).toBe('kept');
  expect([schema.views[0].body, schema.routines[0].body]).toEqual([
    'select `t`.`id` AS `id` from `t`',
    'SELECT `id` FROM `t`',
  ]);
});

test('requests do not grow with the tables, and single tables load on demand', async () => {
  const tables = (from: number, count: number) =>
    Array.from({ length: count }, (_, n) => `CREATE TABLE t${from + n} (id INT) ENGINE=MEMORY`).join(';');
  await using live = await liveSchema(`${tables(0, 2)}; CREATE VIEW v AS SELECT 1`);
  await using session = await (await live.host.app.connections.link(live.target.connectionId)).openSession();
  const [batch, stream] = [vi.spyOn(session, 'batch'), vi.spyOn(session, 'stream')];
  const requests = async () => {
    vi.clearAllMocks();
    const { schema } = await readSchema(session, live.db.name);
    return [schema.tables.length, batch.mock.calls.length + stream.mock.calls.length];
  };
  const [, few] = await requests();
  await live.db.run(tables(2, 98));
  expect(await requests()).toEqual([100, few]);
  expect((await readTables(session, live.db.name, ['t7', 'missing', 'v', 't9'])).map(({ name }) => name)).toEqual([
    't7',
    't9',
  ]);
});

test("a framework's history table is ignored, and a table that only shares its name is not", async () => {
  await using live = await liveSchema(`CREATE TABLE ci_migrations (version BIGINT NOT NULL);
    CREATE TABLE history (id INT, version TEXT, class TEXT, \`group\` TEXT, namespace TEXT, time INT, batch INT);
    CREATE TABLE bird_migrations (id INT, species TEXT)`);
  expect((await live.load()).schema.tables.map(({ name }) => name)).toEqual(['bird_migrations']);
});

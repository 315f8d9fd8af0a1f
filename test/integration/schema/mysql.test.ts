import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { runMigrationText } from '@main/migrations/execute';
import { MigrationFormat } from '@shared/codegen/migrations/settings';
import { writeMigration } from '@shared/codegen/migrations/write';
import { applyPlan, rehearse } from '@shared/contract/changes';
import { rehearseMigrations } from '@shared/contract/migrations';
import { parseSchema } from '@shared/schema/parse';
import { diffSchemas } from '@shared/schema/plan';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { type ScratchDatabase, scratchDatabase, serverIs, startServer } from '../../support/mariadb';
import { CI4_MIGRATIONS, ci4DatabaseConfig, ci4Migration, writeFiles } from '../../support/projects';
import { liveSchema, serverText } from '../../support/schemas';
import { tempDir } from '../../support/temp';

// Changes that MySQL refuses when they are written in the plainest way. Most also run on MariaDB.

const onMariaDb = await serverIs('mariadb');
const now = new Date();

const client = (db: ScratchDatabase, input: string) =>
  execFileSync('mariadb', [...db.client.args, db.name], { env: db.client.env, input, stdio: 'pipe' });

const rename = (from: string, to: string) => [{ kind: 'column', table: 't', from, to }];
const checked = (table: string, name?: string) =>
  `CREATE TABLE ${table} (n INT${name ? `, CONSTRAINT ${name} CHECK (n > 0)` : ''});`;
const used = (name: string, more = '') => `CREATE TABLE t (id INT PRIMARY KEY, ${name} INT, twice INT AS (${name} * 2),
  kept INT AS (${name} + 1) STORED, next INT DEFAULT (${name} + 1), CONSTRAINT ok CHECK (${name} > 0)${more})`;

const joined = (
  charset: string,
) => `CREATE TABLE a (x VARCHAR(3)) CHARSET ${charset}; CREATE TABLE b (y VARCHAR(3)) CHARSET ${charset};
  CREATE VIEW plain AS SELECT x AS z FROM a; CREATE VIEW direct AS SELECT CONCAT(x, y) AS c FROM a, b;
  CREATE VIEW stacked AS SELECT z FROM plain JOIN b ON z = y`;

const CASES = {
  'another character set under views that combine two tables': { start: joined('utf8mb3'), goal: joined('utf8mb4') },
  'three FULLTEXT keys': {
    start: 'CREATE TABLE t (a TEXT, b TEXT)',
    rows: "INSERT INTO t VALUES ('x', 'y')",
    goal: 'CREATE TABLE t (a TEXT, b TEXT, id INT AUTO_INCREMENT PRIMARY KEY, FULLTEXT a (a), FULLTEXT b (b), FULLTEXT ab (a, b))',
  },
  'FULLTEXT keys that come back on the way down, with their tables': {
    start: `CREATE TABLE t (a TEXT, b TEXT, FULLTEXT a (a), FULLTEXT b (b));
      CREATE TABLE u (a TEXT, b TEXT, FULLTEXT a (a), FULLTEXT b (b))`,
    goal: 'CREATE TABLE t (a TEXT, b TEXT)',
  },
  'another collation under FULLTEXT keys': {
    start: 'CREATE TABLE t (a TEXT, b TEXT, FULLTEXT a (a), FULLTEXT ab (a, b)) COLLATE utf8mb4_bin',
    goal: 'CREATE TABLE t (a TEXT, b TEXT, FULLTEXT a (a), FULLTEXT ab (a, b)) COLLATE utf8mb4_unicode_ci',
  },
  'an SRID under a spatial key': {
    lacking: 'MariaDB has no SRID attribute',
    start: 'CREATE TABLE t (p POINT NOT NULL, SPATIAL KEY p (p))',
    rows: 'INSERT INTO t VALUES (ST_SRID(POINT(1, 2), 4326))',
    goal: 'CREATE TABLE t (p POINT NOT NULL SRID 4326, SPATIAL KEY p (p))',
  },
  'a new shape that is NOT NULL, with a default': {
    start: 'CREATE TABLE t (n INT)',
    rows: 'INSERT INTO t VALUES (1)',
    goal: 'CREATE TABLE t (n INT, p POINT NOT NULL DEFAULT (POINT(1, 2)), SPATIAL KEY p (p))',
  },
  'checks that trade tables': {
    start: checked('a', 'one') + checked('b', 'two') + checked('c', 'three'),
    goal: checked('a', 'two') + checked('b', 'three') + checked('c') + checked('d', 'one'),
  },
  'a check named after the name that its table takes': {
    start: checked('a', 'b_chk_1'),
    goal: checked('b', 'b_chk_1'),
    renames: [{ kind: 'table', from: 'a', to: 'b' }],
  },
  'a new DATE NOT NULL column': {
    start: 'CREATE TABLE t (n INT)',
    rows: 'INSERT INTO t VALUES (1)',
    goal: 'CREATE TABLE t (n INT, day DATE NOT NULL, seen DATETIME NOT NULL)',
  },
  'a rebuild of a table with a zero date as a default': {
    start: "CREATE TABLE t (n INT, day DATE NOT NULL DEFAULT '0000-00-00')",
    rows: 'INSERT INTO t (n) VALUES (1)',
    goal: "CREATE TABLE t (n BIGINT, day DATE NOT NULL DEFAULT '0000-00-00')",
  },
  'a rename of a column that a check, generated columns and a default use': {
    start: used('n'),
    rows: 'INSERT INTO t (id, n) VALUES (1, 2)',
    goal: used('m'),
    renames: rename('n', 'm'),
  },
  'a rename of a column that a functional index uses': {
    lacking: 'MariaDB has no functional indexes',
    start: used('n', ', KEY f ((n % 3))'),
    rows: 'INSERT INTO t (id, n) VALUES (1, 2)',
    goal: used('m', ', KEY f ((m % 3))'),
    renames: rename('n', 'm'),
  },
};

test.for(Object.keys(CASES))('%s: up and down as a script and as PHP in strict mode', async (name, { skip }) => {
  const { start, rows = 'DO 0', goal, renames, lacking } = CASES[name];
  skip(onMariaDb && !!lacking, lacking);
  await using live = await liveSchema(start);
  await using expected = await liveSchema(goal);
  await live.db.run(rows);
  const texts = { up: await serverText(expected.db), down: await serverText(live.db) };
  const plan = await live.planTo(goal, renames);
  const link = await live.host.app.connections.link(live.target.connectionId);

  for (const format of ['sql', 'ci4'] as const) {
    const { files } = writeMigration({ plan, settings: { format }, now }).migrations[0]!;
    for (const direction of ['up', 'down'] as const) {
      const { text } = files.at(direction === 'up' ? 0 : -1)!;
      if (format === 'sql') client(live.db, text);
      else
        await link.withSession({ database: live.db.name }, (session) =>
          runMigrationText(session, text, direction, { framework: format, strict: true }),
        );
      expect(await serverText(live.db), text).toBe(texts[direction]);
    }
  }
});

test.for(['sql', 'ci4', 'ci3', 'ee'] as const)(
  'between two files, %s keeps the check of a column once',
  async (format) => {
    await using live = await liveSchema();
    const [before, after] = ['INT', 'BIGINT'].map(
      (type) => parseSchema(`CREATE TABLE t (n ${type} COMMENT 'x' CHECK (n > 0))`).schema,
    );
    const plan = { before, after, renames: [] };
    const { migrations } = writeMigration({ plan, settings: { format }, now });
    const request = { plan, settings: { format }, migrations, scratchConnectionId: live.target.connectionId };
    expect(await live.host.call(rehearseMigrations, request)).toMatchObject({ verdict: 'passed' });
    expect(await live.host.call(rehearse, { plan, scratchConnectionId: request.scratchConnectionId })).toMatchObject({
      verdict: 'passed',
    });
  },
);

test('a script copies rows that hold zero dates, and leaves the mode as it was', async () => {
  using dir = tempDir();
  await using db = await scratchDatabase();
  await db.run("CREATE TABLE t (n INT, day DATE); INSERT INTO t VALUES (1, '0000-00-00'), (2, '2020-00-15')");
  writeFileSync(dir.join('goal.sql'), 'CREATE TABLE t (n BIGINT, day DATE)');
  const { stdout } = await runCli(['diff', db.url, dir.join('goal.sql')]);
  expect(String(client(db, `${stdout} SELECT @@sql_mode = @@GLOBAL.sql_mode AS same`))).toBe('same\n1\n');
  expect(await db.showCreate('t')).toContain('bigint');
  expect(await db.rows('SELECT day FROM t')).toEqual([['0000-00-00'], ['2020-00-15']]);
});

test("MariaDB's CONSTRAINT_1 on two tables is applied, and a second comparison is empty", async () => {
  const goal = checked('a', 'CONSTRAINT_1') + checked('b', 'CONSTRAINT_1') + checked('c', 'ok') + checked('d', 'ok');
  await using live = await liveSchema(checked('a'));
  const { failure } = await live.host.call(applyPlan, { plan: await live.planTo(goal), target: live.target });
  expect(failure).toBeUndefined();
  for (const table of 'abcd')
    await expect(live.db.run(`INSERT INTO ${table} VALUES (0)`)).rejects.toThrow(/constraint/i);
  const { before, after } = await live.planTo(goal);
  expect(diffSchemas(before, after)).toEqual([]);
});

test('a restated or copied column gains no CHARACTER SET', async () => {
  await using live = await liveSchema(
    'CREATE TABLE t (a VARCHAR(5), b VARCHAR(5) COLLATE utf8mb4_unicode_ci) COLLATE utf8mb4_unicode_ci',
  );
  const text = await live.db.showCreate('t');
  const before = (await live.load()).schema;
  const [table] = before.tables;
  const columns = table.columns.map((column) => ({ ...column, type: { name: 'varchar', length: 9 } }));
  const after = {
    ...before,
    tables: [
      { ...table, columns },
      { ...table, name: 'u' },
    ],
  };
  await live.host.call(applyPlan, { plan: { before, after, renames: [] }, target: live.target });
  expect(await live.db.showCreate('t')).toBe(text.replaceAll('(5)', '(9)'));
  expect(await live.db.showCreate('u')).toBe(text.replace('`t`', '`u`'));
});

test('our own dump is the same as its database, and says whose it is', async () => {
  using dir = tempDir();
  await using live = await liveSchema("CREATE TABLE t (n INT CHECK (n > 0), s TEXT DEFAULT ('x'), j JSON)");
  const [dump, empty] = [dir.join('dump.sql'), dir.join('empty.sql')];
  expect((await runCli(['dump', live.db.url, '--out', dump])).code).toBe(0);
  expect(await runCli(['diff', dump, live.db.url])).toMatchObject({ code: 0, stdout: '' });
  writeFileSync(empty, 'CREATE TABLE t (n INT, KEY k (n) INVISIBLE)');
  expect((await runCli(['diff', dump, empty])).stdout).not.toContain('/*M!');
});

describe.skipIf(onMariaDb || !process.env.TABLESMITH_MYSQLD)(
  "MySQL's rules for keys and the binary log (MariaDB has none; they need a server from TABLESMITH_MYSQLD)",
  () => {
    let server: Awaited<ReturnType<typeof startServer>>;
    beforeAll(async () => {
      server = await startServer();
    }, 300_000);
    afterAll(() => server.stop());

    /** The tables are made under `settings`, which stay in force for every new session. */
    async function under(settings: Record<string, number>, sql: string) {
      const db = await scratchDatabase(server.url);
      const all = {
        sql_generate_invisible_primary_key: 0,
        sql_require_primary_key: 0,
        show_gipk_in_create_table_and_information_schema: 1,
        ...settings,
      };
      for (const [name, value] of Object.entries(all)) await db.run(`SET GLOBAL ${name} = ${value}`);
      await db.run(
        `SET SESSION sql_generate_invisible_primary_key = ${all.sql_generate_invisible_primary_key}; ${sql}`,
      );
      return liveSchema('', {}, db);
    }

    test('diff leaves generated keys and the history table alone', async () => {
      using dir = tempDir();
      await using live = await under(
        { sql_generate_invisible_primary_key: 1 },
        'CREATE TABLE migrations (version BIGINT NOT NULL); CREATE TABLE t (n INT)',
      );
      expect(await live.db.showCreate('t')).toContain('my_row_id');
      writeFileSync(dir.join('goal.sql'), 'CREATE TABLE t (n INT)');
      expect(await runCli(['diff', live.db.url, dir.join('goal.sql')])).toMatchObject({ code: 0, stdout: '' });
    });

    test.for([1, 0])('a real key is rehearsed in every format, applied and undone (shown: %i)', async (shown) => {
      await using live = await under(
        { sql_generate_invisible_primary_key: 1, show_gipk_in_create_table_and_information_schema: shown },
        'CREATE TABLE t (n INT NOT NULL); INSERT INTO t VALUES (7), (5)',
      );
      const start = await serverText(live.db);
      const plan = await live.planTo('CREATE TABLE t (n INT PRIMARY KEY); CREATE TABLE keyless (n INT)');
      const on = { target: live.target, scratchConnectionId: live.target.connectionId };
      for (const format of MigrationFormat.options) {
        const request = { plan, settings: { format } };
        const { migrations } = writeMigration({ ...request, now });
        const rehearsal = await live.host.call(rehearseMigrations, { ...request, migrations, ...on });
        expect(rehearsal, format).toMatchObject({ verdict: 'passed' });
      }
      const [up, down] = writeMigration({ plan, settings: { format: 'sql' }, now }).migrations[0]!.files;
      client(live.db, up!.text);
      expect(await live.db.showCreate('t')).toContain('PRIMARY KEY (`n`)');
      client(live.db, down!.text);
      expect(await serverText(live.db)).toBe(start);
      expect(await live.db.rows('SELECT n FROM t ORDER BY n')).toEqual([[5], [7]]);
    });

    test.for([
      [{ sql_require_primary_key: 1 }, 'id INT', 'DROP PRIMARY KEY', 'sql_require_primary_key on'],
      [
        { sql_generate_invisible_primary_key: 1 },
        'id INT',
        'DROP PRIMARY KEY',
        'sql_generate_invisible_primary_key on',
      ],
      [{}, 'id INT PRIMARY KEY, u CHAR(36) DEFAULT (uuid())', 'ADD u CHAR(36) DEFAULT (uuid())', 'binary log on'],
    ] as const)(
      'under %o, Apply, a rehearsal and Migrate explain why %s is refused',
      async ([settings, columns, clause, words]) => {
        using dir = tempDir();
        await using live = await under(settings, 'CREATE TABLE t (id INT PRIMARY KEY)');
        const plan = await live.planTo(`CREATE TABLE t (${columns})`);
        const { target } = live;
        const explained = { error: { hint: expect.stringContaining(words) } };
        expect(await live.host.call(applyPlan, { plan, target })).toMatchObject({ failure: explained });
        const rehearsal = await live.host.call(rehearse, { plan, target, scratchConnectionId: target.connectionId });
        expect(rehearsal).toMatchObject({ verdict: 'failed', ...explained });

        writeFiles(dir.path, {
          spark: '',
          'app/Config/Database.php': ci4DatabaseConfig(),
          [`${CI4_MIGRATIONS}/2024-01-01-000000_Change.php`]: ci4Migration(
            'Change',
            `$this->db->query('ALTER TABLE t ${clause}');`,
          ),
        });
        const { stderr } = await runCli(['migrate', 'up', '--project', dir.path, '--db', live.db.url, '--yes']);
        expect(stderr).toContain(words);
      },
    );
  },
);

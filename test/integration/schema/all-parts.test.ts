import { runMigrationText } from '@main/migrations/execute';
import { writeMigration } from '@shared/codegen/migrations/write';
import { applyPlan, rehearse } from '@shared/contract/changes';
import { listDifferences, selectDifferences, withRequired } from '@shared/schema/checklist';
import { EMPTY_SCHEMA, Schema } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { changesToSql, diffSchemas, invertChanges, ResolvedPlan } from '@shared/schema/plan';
import { expect, test } from 'vitest';
import { scratchDatabase, serverIs } from '../../support/mariadb';
import { liveSchema, runChanges } from '../../support/schemas';

const onMySql = await serverIs('mysql');
const MODES = `SELECT ROUTINE_NAME, SQL_MODE FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = DATABASE()
  UNION ALL SELECT TRIGGER_NAME, SQL_MODE FROM information_schema.TRIGGERS WHERE TRIGGER_SCHEMA = DATABASE()
  UNION ALL SELECT EVENT_NAME, SQL_MODE FROM information_schema.EVENTS WHERE EVENT_SCHEMA = DATABASE() ORDER BY 1`;

test('a sequence comes before the default that uses it, and goes after it', async ({ skip }) => {
  skip(onMySql, 'MySQL has no sequences');
  await using live = await liveSchema('CREATE TABLE t (id int PRIMARY KEY)');
  const goal =
    'CREATE SEQUENCE s START WITH 100; CREATE TABLE t (id int PRIMARY KEY, n bigint DEFAULT NEXT VALUE FOR s)';
  const plan = await live.planTo(goal);
  const differences = listDifferences(ResolvedPlan.of(plan));
  expect([...withRequired(differences, [differences[0]!.id])]).toContain('sequence:s');

  expect(await live.host.call(rehearse, { plan, scratchConnectionId: live.target.connectionId })).toMatchObject({
    verdict: 'passed',
  });
  expect((await live.host.call(applyPlan, { plan, target: live.target })).failure).toBeUndefined();
  await live.db.run('INSERT INTO t (id) VALUES (1)');
  expect(await live.db.rows('SELECT n + 0e0 FROM t')).toEqual([[100]]);
  expect(ResolvedPlan.of(await live.planTo(goal)).changes).toEqual([]);

  await runChanges(live.db, invertChanges(ResolvedPlan.of(plan).changes));
  expect(await live.db.rows('SHOW TABLES')).toEqual([['t']]);
});

test('a changed sequence keeps its position, and every spelling of one equals what the server makes', async ({
  skip,
}) => {
  skip(onMySql, 'MySQL has no sequences');
  const others = `CREATE SEQUENCE a INCREMENT -2; CREATE SEQUENCE b MINVALUE = 5 NO MAXVALUE NOCACHE CYCLE ENGINE=MyISAM;
    CREATE SEQUENCE c START 3 INCREMENT = 0 CACHE 7 NOMINVALUE MAXVALUE 99`;
  await using live = await liveSchema(`CREATE SEQUENCE s NOCACHE; DO NEXTVAL(s), NEXTVAL(s); ${others}`);
  const { changes } = ResolvedPlan.of(
    await live.planTo(`CREATE SEQUENCE s NOCACHE MAXVALUE 50 COMMENT 'ids'; ${others}`),
  );
  expect(changes).toMatchObject([{ kind: 'replace-object', after: { name: 's' } }]);
  await runChanges(live.db, changes);
  expect(await live.db.rows('SELECT NEXTVAL(s) + 0e0')).toEqual([[3]]);
  expect((await live.db.rows('SHOW CREATE SEQUENCE s'))[0]![1]).toMatch(/maxvalue 50 .*COMMENT='ids'/);
});

test("the database's own character set is changed first, and changed back", async () => {
  await using live = await liveSchema('ALTER DATABASE CHARACTER SET latin1');
  const collation = async () =>
    (
      await live.db.rows(
        'SELECT DEFAULT_COLLATION_NAME FROM information_schema.SCHEMATA WHERE SCHEMA_NAME = DATABASE()',
      )
    )[0]![0];
  const plan = ResolvedPlan.of(
    await live.planTo('ALTER DATABASE CHARACTER SET utf8mb4 COLLATE utf8mb4_bin; CREATE TABLE u (s varchar(9))'),
  );
  expect(await live.host.call(rehearse, { plan, scratchConnectionId: live.target.connectionId })).toMatchObject({
    verdict: 'passed',
  });
  expect(ResolvedPlan.of(selectDifferences(plan, ['table:u'])).changes).toMatchObject([{ kind: 'create-table' }]);
  expect(ResolvedPlan.of(selectDifferences(plan, ['database:defaults'])).changes).toMatchObject([
    { kind: 'alter-database' },
  ]);

  await live.host.call(applyPlan, { plan, target: live.target });
  expect(await live.db.showCreate('u')).toContain('COLLATE=utf8mb4_bin');
  expect(await collation()).toBe('utf8mb4_bin');
  await runChanges(live.db, invertChanges(plan.changes));
  expect(await collation()).toBe('latin1_swedish_ci');
  expect(ResolvedPlan.of(await live.planTo('CREATE DATABASE shop')).changes).toEqual([]);
});

const PROGRAMS = `CREATE TABLE t (a int);
  SET sql_mode = 'TRADITIONAL'; CREATE PROCEDURE p() SELECT 1; CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET @a = 1;
  SET sql_mode = ''; CREATE FUNCTION f() RETURNS int DETERMINISTIC RETURN 1;
  SET sql_mode = 'ANSI,NO_BACKSLASH_ESCAPES'; CREATE EVENT e ON SCHEDULE EVERY 1 DAY DISABLE DO SET @a = '\\' || 'b';
  SET sql_mode = DEFAULT; CREATE PROCEDURE q() SELECT 2`;

test("programs come back under their own modes through CodeIgniter's lax session", async () => {
  await using live = await liveSchema();
  for (const statement of PROGRAMS.split(';')) await live.db.run(statement);
  await using copy = await scratchDatabase();
  const plan = { before: EMPTY_SCHEMA, after: (await live.load()).schema, renames: [] };
  const { text } = writeMigration({ plan, settings: { format: 'ci4' }, now: new Date() }).migrations[0]!.files[0]!;
  const link = await live.host.app.connections.link(live.target.connectionId);
  await link.withSession({ database: copy.name }, async (session) => {
    await session.run("SET sql_mode = 'NO_ENGINE_SUBSTITUTION'");
    await runMigrationText(session, text, 'up', { framework: 'ci4' });
    expect(await session.rows('SELECT @@sql_mode')).toEqual([['NO_ENGINE_SUBSTITUTION']]);
  });
  expect(await copy.rows(MODES)).toEqual(await live.db.rows(MODES));
  expect(ResolvedPlan.of(await live.planTo(PROGRAMS)).changes).toEqual([]);
});

test('a differing mode is a difference, and a file that sets none keeps the one there is', async () => {
  await using live = await liveSchema(
    "SET sql_mode = 'STRICT_ALL_TABLES'; CREATE PROCEDURE p() SELECT 1; SET sql_mode = ''",
  );
  const changesTo = async (goal: string) => ResolvedPlan.of(await live.planTo(goal)).changes;
  expect(await changesTo('CREATE PROCEDURE p() SELECT 1')).toEqual([]);
  await runChanges(live.db, await changesTo('CREATE PROCEDURE p() SELECT 2'));
  expect(await live.db.rows(MODES)).toEqual([['p', 'STRICT_ALL_TABLES']]);

  // Each vendor lacks one of these.
  const goal =
    "SET sql_mode = 'NO_AUTO_CREATE_USER,TIME_TRUNCATE_FRACTIONAL,NO_ZERO_DATE'; CREATE PROCEDURE p() SELECT 2";
  await runChanges(live.db, await changesTo(goal));
  expect(await live.db.rows(MODES)).toEqual([
    ['p', `NO_ZERO_DATE,${onMySql ? 'TIME_TRUNCATE_FRACTIONAL' : 'NO_AUTO_CREATE_USER'}`],
  ]);
  expect(await changesTo(goal)).toEqual([]);
});

test('a schema that was stored without sequences is still one', () => {
  const stored = Schema.parse({ tables: [], views: [], triggers: [], routines: [], events: [] });
  expect(changesToSql(diffSchemas(stored, parseSchema('CREATE SEQUENCE s').schema))).toEqual([
    'CREATE SEQUENCE `s` START WITH 1 MINVALUE 1 MAXVALUE 9223372036854775806 INCREMENT BY 1 CACHE 1000 NOCYCLE',
  ]);
});

import { parseConnectionUrl } from '@shared/connections/url';
import { applyPlan } from '@shared/contract/changes';
import { expect, test } from 'vitest';
import { scratchDatabase } from '../../support/mariadb';
import { liveSchema, serverText } from '../../support/schemas';

const apply = (live, plan, options = {}) => live.host.call(applyPlan, { plan, target: live.target, ...options });

function connectAs(live, settings: object) {
  const { settings: base, password } = parseConnectionUrl(live.db.url);
  return { ...live.target, connectionId: live.host.app.connections.addTransient({ ...base, password, ...settings }) };
}

test('when the second of three statements fails, it says which ran, and cuts nothing', async () => {
  const schema = (length: number) =>
    ['a', 'b', 'c'].map((name) => `CREATE TABLE ${name} (s VARCHAR(${length})) ENGINE=MyISAM`).join(';');
  await using live = await liveSchema(`${schema(9)}; INSERT INTO b VALUES ('ok'), ('too long')`);
  const alter = (name: string) => `ALTER TABLE \`${name}\` MODIFY COLUMN \`s\` varchar(3)`;

  expect(await apply(live, await live.planTo(schema(3)))).toMatchObject({
    ran: [alter('a')],
    failure: {
      statement: alter('b'),
      notRun: [alter('c')],
      error: { hint: expect.stringContaining('Check the rows') },
    },
  });
  expect(await live.db.rows('SELECT s FROM b')).toEqual([['ok'], ['too long']]);
  expect(live.host.events).toContainEqual({ name: 'app.schemaChanged', payload: live.target });
});

test('the wait for a metadata lock is bounded, and the blocker is named', async () => {
  await using live = await liveSchema('CREATE TABLE t (id INT); INSERT INTO t VALUES (1)');
  const plan = await live.planTo('CREATE TABLE t (id INT, n INT)');
  await live.db.run('BEGIN; UPDATE t SET id = 2');

  const { ran, failure } = await apply(live, plan, { lockWaitSeconds: 1 });

  expect(ran).toEqual([]);
  expect(failure.error.message).toMatch(
    new RegExp(`1 s for the lock on t.*connection ${live.db.connection.threadId} .*idle in a transaction`),
  );
  await live.db.run('ROLLBACK');
});

test('cancelling stops the waiting statement and says that it did not run', async () => {
  await using live = await liveSchema('CREATE TABLE t (id INT)');
  const plan = await live.planTo('CREATE TABLE t (id INT, n INT)');
  await live.db.run('BEGIN; SELECT * FROM t');
  const stop = new AbortController();
  const onProgress = () => setTimeout(() => stop.abort(), 100);

  const result = await live.host.call(
    applyPlan,
    { plan, target: live.target, lockWaitSeconds: 60 },
    { signal: stop.signal, onProgress },
  );

  expect(result).toMatchObject({ ran: [], failure: { error: { code: 'cancelled' } } });
  await live.db.run('ROLLBACK');
  expect(await live.db.showCreate('t')).not.toContain('`n`');
});

test.for([
  ["ALTER TABLE t MODIFY s VARCHAR(5) COMMENT 'theirs'", 't has been changed'],
  ['DROP TABLE t', 't has been dropped'],
  ['CREATE TABLE fresh (id INT)', 'fresh has been created'],
])('nothing runs after someone else did %s', async ([theirs, message]) => {
  await using live = await liveSchema('CREATE TABLE t (s VARCHAR(5))');
  const plan = await live.planTo('CREATE TABLE t (s VARCHAR(9)); CREATE TABLE fresh (id INT)');
  await live.db.run(theirs);
  const text = await serverText(live.db);
  await expect(apply(live, plan)).rejects.toThrow(message);
  expect(await serverText(live.db)).toBe(text);
});

test('new rows, and changes to other tables, are no reason to refuse', async () => {
  const other = 'CREATE TABLE other (id INT)';
  await using live = await liveSchema(`CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY); ${other}`);
  const plan = await live.planTo(`CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, n INT); ${other}`);
  await live.db.run('INSERT INTO t VALUES (7); ALTER TABLE other ADD x INT');
  expect(await apply(live, plan)).toEqual({ ran: ['ALTER TABLE `t` ADD COLUMN `n` int'] });
});

const PROGRAMS = `CREATE TABLE t (id INT); CREATE TABLE u (id INT);
  CREATE VIEW v AS SELECT id FROM t;
  CREATE TRIGGER one BEFORE INSERT ON t FOR EACH ROW SET NEW.id = 1;
  CREATE TRIGGER two BEFORE INSERT ON t FOR EACH ROW SET NEW.id = 2;
  CREATE FUNCTION f() RETURNS INT DETERMINISTIC RETURN 3;
  CREATE EVENT e ON SCHEDULE EVERY 1 DAY STARTS '2037-01-01 00:00:00' DISABLE DO SET @a = 4`;

test.for([
  ['view', 'SELECT id FROM t', 'SELECT nothing FROM t'],
  ['trigger', 'NEW.id = 1', 'NEW.nothing = 1'],
  ['trigger that moves to another table', 'ON t FOR EACH ROW SET NEW.id = 1', 'ON u FOR EACH ROW SET NEW.nothing = 1'],
  ['view under a new name', 'v AS SELECT id', 'w AS SELECT nothing'],
  ['function', 'RETURN 3', 'RETURN RETURN'],
  ['event', 'EVERY 1 DAY', 'EVERY -1 DAY'],
])('a failed replacement of a %s leaves the old one', async ([, from, to]) => {
  await using live = await liveSchema(PROGRAMS);
  const text = await serverText(live.db);
  const { failure } = await apply(live, await live.planTo(PROGRAMS.replace(from, to)));
  expect(failure.error.errno).toBeGreaterThan(0);
  expect(await serverText(live.db)).toBe(text);
});

test('a replaced routine keeps its sql_mode, and a new one gets that of the server', async () => {
  await using live = await liveSchema();
  const serverMode = await live.db.value('SELECT @@GLOBAL.sql_mode');
  await live.db.run("SET sql_mode = 'NO_ZERO_DATE'; CREATE PROCEDURE old() SELECT 1");
  await apply(live, await live.planTo('CREATE PROCEDURE old() SELECT 2; CREATE PROCEDURE young() SELECT 3'));
  const modes =
    'SELECT ROUTINE_DEFINITION, SQL_MODE FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = DATABASE() ORDER BY 1';
  expect(await live.db.rows(modes)).toEqual([
    ['SELECT 2', 'NO_ZERO_DATE'],
    ['SELECT 3', serverMode],
  ]);
});

test('a read-only connection refuses', async () => {
  await using live = await liveSchema('CREATE TABLE t (id INT)');
  const target = connectAs(live, { readOnly: true });
  await expect(apply(live, await live.planTo(''), { target })).rejects.toMatchObject({ code: 'read-only' });
  expect(await live.db.tables()).toEqual(['t']);
});

test.for([false, true])('production asks for the name first (agreed: %s)', async (agreed) => {
  await using live = await liveSchema('CREATE TABLE t (id INT)', { answer: () => agreed });
  const target = connectAs(live, { production: true });
  await apply(live, await live.planTo(''), { target }).catch((error) => expect(error.code).toBe('cancelled'));
  expect(live.host.questions).toMatchObject([{ typeToConfirm: 't', detail: 'DROP TABLE `t`;\n' }]);
  expect(await live.db.tables()).toEqual(agreed ? [] : ['t']);
});

test('a foreign key to another database keeps its database', async () => {
  await using other = await scratchDatabase();
  await other.run('CREATE TABLE p (id INT PRIMARY KEY)');
  await using live = await liveSchema('CREATE TABLE t (p_id INT)');
  const goal = `CREATE TABLE t (p_id INT, FOREIGN KEY (p_id) REFERENCES ${other.name}.p (id))`;
  await apply(live, await live.planTo(goal));
  expect(await live.db.showCreate('t')).toContain(`REFERENCES \`${other.name}\`.\`p\``);
  expect(await apply(live, await live.planTo(goal))).toEqual({ ran: [] });
});

import { rehearsePlan } from '@main/changes/rehearsal';
import { SCRATCH_PREFIX, withScratchDatabase } from '@main/changes/scratch';
import { scratchLedger, sweepScratchDatabases } from '@main/changes/scratch/ledger';
import { parseConnectionUrl } from '@shared/connections/url';
import { rehearse } from '@shared/contract/changes';
import { EMPTY_SCHEMA } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { ResolvedPlan } from '@shared/schema/plan';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { liveSchema, serverText } from '../../support/schemas';

const START = `CREATE TABLE author (id INT PRIMARY KEY); CREATE TABLE unrelated (id INT);
  CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(40) COMMENT 'headline', author_id INT, FOREIGN KEY (author_id) REFERENCES author (id));
  CREATE VIEW titles AS SELECT title FROM post`;
const GOAL = `${START.replace('VARCHAR(40)', 'VARCHAR(80)')}; CREATE EVENT e ON SCHEDULE EVERY 1 DAY DISABLE DO SET @a = 1`;

const exists = async (db, name: string) => (await db.rows('SHOW DATABASES')).flat().includes(name);
const on = (live) => ({ scratchConnectionId: live.target.connectionId });

test('a sound plan passes, goes through every stage, and leaves nothing behind', async () => {
  await using live = await liveSchema(START);
  const text = await serverText(live.db);
  const stages: string[] = [];
  const result = await live.host.call(
    rehearse,
    { plan: await live.planTo(GOAL), ...on(live) },
    { onProgress: (stage) => stages.push(stage) },
  );
  expect(result).toMatchObject({ verdict: 'passed', server: expect.stringMatching(/^M\w+ \d/) });
  expect(stages).toEqual(['build', 'up', 'compare-up', 'down', 'compare-down']);
  expect(await scratchLedger(live.host.dataDir).read()).toEqual([]);
  expect(await serverText(live.db)).toBe(text);
});

test('a down that forgets a comment fails, with both texts', async () => {
  await using live = await liveSchema(START);
  const down = ({ session }) => session.batch(['ALTER TABLE post MODIFY title VARCHAR(40)', 'DROP EVENT e']);
  expect(
    await rehearsePlan(live.host.app, ResolvedPlan.of(await live.planTo(GOAL)), { ...on(live), down }),
  ).toMatchObject({
    verdict: 'failed',
    stage: 'compare-down',
    mismatches: [
      {
        object: { name: 'post' },
        expected: expect.stringContaining('headline'),
        actual: expect.not.stringContaining('headline'),
      },
    ],
  });
});

test('an up that does nothing fails', async () => {
  await using live = await liveSchema(START);
  const result = await rehearsePlan(live.host.app, ResolvedPlan.of(await live.planTo(GOAL)), {
    ...on(live),
    up: async () => undefined,
  });
  expect(result).toMatchObject({
    verdict: 'failed',
    stage: 'compare-up',
    message: expect.stringContaining('table post, event e differ'),
  });
});

test('a refused statement is named', async () => {
  await using live = await liveSchema(START);
  const plan = await live.planTo(START.replace('author_id INT', 'author_id BIGINT'));
  expect(await rehearsePlan(live.host.app, ResolvedPlan.of(plan), on(live))).toMatchObject({
    verdict: 'failed',
    stage: 'up',
    statement: expect.stringContaining('FOREIGN KEY'),
  });
});

test('a change that breaks a view fails, but a view that was already broken does not matter', async () => {
  await using live = await liveSchema(START);
  const before = (await live.load()).schema;
  const { after } = await live.planTo(START.replace('title VARCHAR', 'heading VARCHAR'));
  expect(await rehearsePlan(live.host.app, ResolvedPlan.of({ before, after, renames: [] }), on(live))).toMatchObject({
    verdict: 'failed',
    statement: expect.stringContaining('VIEW `titles`'),
  });

  await live.db.run('ALTER TABLE post DROP title');
  const broken = (await live.load()).schema;
  const tables = broken.tables.map((table) => ({ ...table, options: { ...table.options, comment: 'new' } }));
  expect(
    await rehearsePlan(
      live.host.app,
      ResolvedPlan.of({ before: broken, after: { ...broken, tables }, renames: [] }),
      on(live),
    ),
  ).toMatchObject({ verdict: 'passed' });
});

test.for([
  [{ production: true }, 'was not allowed', 1],
  [{ readOnly: true }, 'read-only', 0],
])('on %o it is not rehearsed unasked, and says so', async ([mode, reason, questions]) => {
  await using live = await liveSchema(START);
  const { settings, password } = parseConnectionUrl(live.db.url);
  const scratchConnectionId = live.host.app.connections.addTransient({ ...settings, password, ...mode });
  const result = await live.host.call(rehearse, { plan: await live.planTo(GOAL), scratchConnectionId });
  expect(result).toMatchObject({ verdict: 'not-rehearsed', message: expect.stringContaining(reason) });
  expect(live.host.questions).toHaveLength(questions);
});

test('by default it runs on the sandbox, where an event that could reach a real database is not started', async () => {
  await using host = testApp();
  const planFor = (body: string) => ({
    before: EMPTY_SCHEMA,
    after: parseSchema(`CREATE EVENT e ON SCHEDULE EVERY 1 DAY DO ${body}`).schema,
    renames: [],
  });
  const link = await host.app.connections.link(await host.app.sandbox.start());
  await link.withSession({}, (session) => session.run('SET GLOBAL event_scheduler = ON'));
  expect(await host.call(rehearse, { plan: planFor('SET @a = 1') })).toMatchObject({ verdict: 'passed' });
  expect(await host.call(rehearse, { plan: planFor('DELETE FROM sample.users') })).toMatchObject({
    verdict: 'not-rehearsed',
    message: expect.stringContaining('the real database sample'),
  });
});

test('a scratch database is dropped when its work is cancelled', async () => {
  await using live = await liveSchema();
  const stop = new AbortController();
  let name = '';
  const work = withScratchDatabase(
    live.host.app,
    { ...live.target, signal: stop.signal },
    async ({ session, database }) => {
      name = database;
      await session.run('CREATE TABLE t (id INT)');
      stop.abort();
      await session.run('DO SLEEP(600)');
    },
  );
  await expect(work).rejects.toMatchObject({ code: 'cancelled' });
  expect(await exists(live.db, name)).toBe(false);
});

test('after a crash only our own idle scratch databases are dropped', async () => {
  await using live = await liveSchema();
  const { app, dataDir } = live.host;
  await using crashing = testApp({ dataDir });
  const connectionId = crashing.connect(live.db.url);
  let orphan = '';
  await withScratchDatabase(crashing.app, { connectionId }, async ({ database }) => {
    orphan = database;
    await crashing.app.connections.removeTransient(connectionId);
  });
  expect(await exists(live.db, orphan)).toBe(true);
  const lookalike = `${SCRATCH_PREFIX}0000${live.db.name.slice(-12)}`;
  await live.db.run(`CREATE DATABASE ${lookalike}`);

  await withScratchDatabase(app, live.target, async ({ database: inUse }) => {
    const sweep = async () => {
      await sweepScratchDatabases(await app.connections.link(live.target.connectionId), dataDir);
      return exists(live.db, orphan);
    };
    await expect.poll(sweep, { timeout: 20_000 }).toBe(false);
    expect([await exists(live.db, inUse), await exists(live.db, lookalike)]).toEqual([true, true]);
  });
  await live.db.run(`DROP DATABASE ${lookalike}`);
});

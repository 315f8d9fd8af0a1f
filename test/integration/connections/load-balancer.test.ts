import { listProcesses, runAction } from '@shared/contract/admin';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { failureOf, linkTo } from '../../support/connections';
import { type ScratchDatabase, scratchDatabase, startServer, testServerUrl, urlParts } from '../../support/mariadb';
import { startRelay } from '../../support/relay';

const first = testServerUrl();
let second: string;
let other: Awaited<ReturnType<typeof startServer>>;

beforeAll(async () => {
  other = await startServer();
  await using db = await scratchDatabase(other.url);
  const { user, password } = urlParts(first);
  // One login must work on both.
  await db.run("CREATE USER IF NOT EXISTS ?@'%'", [user]);
  for (const [host] of await db.rows('SELECT Host FROM mysql.user WHERE User = ?', [user]))
    await db.run('ALTER USER ?@? IDENTIFIED BY ?', [user, host, password]);
  second = other.url;
});

afterAll(() => other.stop());

/** Several rows, so that MySQL reports the interruption instead of returning 1. */
const slow = (db: ScratchDatabase) => `SELECT SLEEP(30), '${db.name}' FROM (SELECT 1 UNION SELECT 2) AS two`;

async function idsRunning(db: ScratchDatabase) {
  return (await db.rows('SELECT ID FROM information_schema.PROCESSLIST WHERE INFO = ?', [slow(db)])).flat();
}

async function cancelThrough(host: ReturnType<typeof testApp>, profile: object, db: ScratchDatabase) {
  const session = await (await linkTo(host, profile)).openSession();
  const stop = new AbortController();
  const failure = failureOf(session.stream(slow(db), { signal: stop.signal }));
  await expect.poll(() => idsRunning(db)).toHaveLength(1);
  stop.abort();
  return { session, error: await failure };
}

test('Cancel goes on dialling until it is on the same server', async () => {
  await using relay = await startRelay({ route: (count) => (count % 3 === 0 ? first : second) });
  await using db = await scratchDatabase();
  await using host = testApp();
  const { session, error } = await cancelThrough(host, relay.profile, db);
  expect([error.code, await session.rows('SELECT 1')]).toEqual(['cancelled', [['1']]]);
  expect(relay.kills()).toEqual([{ server: first, sql: `KILL QUERY ${session.threadId}` }]);
});

test('Cancel kills nothing, and says so, if every other connection leads elsewhere', async () => {
  await using relay = await startRelay({ route: (count) => (count === 0 ? first : second) });
  await using db = await scratchDatabase();
  await using host = testApp();
  const { error } = await cancelThrough(host, relay.profile, db);
  expect(error).toMatchObject({ code: 'connection-lost', message: expect.stringContaining('could not be cancelled') });
  expect(JSON.stringify(host.events)).toContain('may still be running');
  expect(relay.kills()).toEqual([]);
  for (const id of await idsRunning(db)) await db.run(`KILL ${id}`).catch(() => undefined);
});

test("Cancel uses the server's id where a proxy greets with its own", async () => {
  await using relay = await startRelay({ renumber: true });
  await using db = await scratchDatabase();
  await using host = testApp();
  const { session, error } = await cancelThrough(host, relay.profile, db);
  const [[id]] = (await session.rows('SELECT CONNECTION_ID()')) as [[string]];
  expect([error.code, relay.kills()]).toEqual(['cancelled', [{ server: first, sql: `KILL QUERY (${id})` }]]);
});

test('the process list kills on the server that it listed, or not at all', async () => {
  let destination = first;
  await using relay = await startRelay({ route: () => destination });
  await using victim = await scratchDatabase();
  await using host = testApp();
  const link = await linkTo(host, relay.profile);
  const connectionId = link.profile.id;
  const { server } = await host.call(listProcesses, { connectionId });
  const id = String(await victim.value('SELECT CONNECTION_ID()'));
  const kill = (more = {}) =>
    host.call(runAction, { connectionId, action: { do: 'kill', id, statementOnly: false, ...more } });

  destination = second;
  const taken = [];
  do taken.push(await link.openSession());
  while (taken.at(-1)!.server === server);
  for (const more of [{ server }, {}]) expect((await failureOf(kill(more))).message).toContain('Nothing was killed');
  expect(relay.kills()).toEqual([]);

  await victim.run(`DROP DATABASE ${victim.name}`);
  destination = first;
  await kill({ server });
  expect(relay.kills()).toEqual([{ server: first, sql: `KILL CONNECTION ${id}` }]);
  await expect(victim.run('DO 1')).rejects.toThrow();
});

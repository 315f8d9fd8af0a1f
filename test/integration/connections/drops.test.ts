import { disconnect } from '@shared/contract/connections';
import { expect, test, vi } from 'vitest';
import { testApp } from '../../support/app';
import { failureOf, isolateHome, linkTo } from '../../support/connections';
import { type ScratchDatabase, scratchDatabase, startMariaDb } from '../../support/mariadb';
import { startSshd } from '../../support/sshd';

isolateHome();
const eventually = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 20_000, interval: 25 });
const notices = (host: ReturnType<typeof testApp>) =>
  host.events.flatMap(({ name, payload }) => (name === 'app.notice' ? payload.message : [])).join('\n');
const stateOf = (db: ScratchDatabase, thread: number) =>
  db.value('SELECT STATE FROM information_schema.PROCESSLIST WHERE ID = ?', [thread]);

test('sshd killed in the middle of a write: it is reported, never replayed, and the tab carries on', async () => {
  await using db = await scratchDatabase();
  await db.run('CREATE TABLE t (n INT)');
  await using sshd = await startSshd();
  await using host = testApp();
  const link = await linkTo(host, { ssh: sshd.settings });
  const session = await link.openSession({ reconnect: true });
  await session.run(`USE ${db.name}`);
  await db.run(`DO GET_LOCK('${db.name}', 0)`);
  const write = failureOf(session.run(`INSERT INTO t SELECT GET_LOCK('${db.name}', 60)`));
  await eventually(async () => (await stateOf(db, session.threadId)) === 'User lock');

  await sshd.kill();
  expect(await write).toMatchObject({ code: 'connection-lost', hint: expect.stringContaining('not sent again') });
  await db.run(`DO RELEASE_LOCK('${db.name}')`);
  await eventually(async () => link.state === 'reconnecting' && (await stateOf(db, session.threadId)) === undefined);
  const written = await db.value('SELECT COUNT(*) FROM t');
  expect(notices(host)).toContain('trying to reconnect');

  await sshd.restart();
  await eventually(() => link.state === 'connected');
  expect(await session.rows('SELECT DATABASE(), COUNT(*) FROM t')).toEqual([[db.name, written]]);
  expect(sshd.connectionCount()).toBe(2);
});

test('an idle timeout with a transaction open: the next statement is held back, and autocommit stays off', async () => {
  await using db = await scratchDatabase();
  await db.run('CREATE TABLE t (n INT)');
  await using host = testApp();
  const session = await (await linkTo(host)).openSession({ database: db.name, reconnect: true });
  await session.batch(['SET autocommit = 0', 'INSERT INTO t VALUES (1)', 'SET wait_timeout = 1']);
  await eventually(() => session.lost);
  expect(notices(host)).toContain('open transaction was lost');
  expect((await failureOf(session.run('COMMIT'))).code).toBe('transaction-lost');
  await session.run('INSERT INTO t VALUES (2)');
  expect([session.inTransaction, await db.value('SELECT COUNT(*) FROM t')]).toEqual([true, '0']);
});

test('a killed server: a job fails instead of going on with a new session, and the link comes back', async () => {
  await using server = await startMariaDb();
  await using host = testApp();
  const link = await linkTo(host, {}, server.url);
  const job = await link.openSession();
  await server.kill();
  await eventually(() => link.state === 'reconnecting');
  expect((await host.app.connections.list())[0]!.error?.code).toBe('connection-refused');
  await server.restart();
  await eventually(() => link.state === 'connected');
  expect((await failureOf(job.run('SELECT 1'))).code).toBe('connection-lost');
  expect(await link.withSession({}, (session) => session.rows('SELECT 1'))).toEqual([['1']]);
});

test('a tunnel that went silent during sleep is noticed on waking and replaced', async () => {
  await using sshd = await startSshd();
  await using host = testApp();
  const link = await linkTo(host, { ssh: sshd.settings });
  const session = await link.openSession({ reconnect: true });
  sshd.freeze();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  try {
    const checked = link.check();
    // The ping goes unanswered, and then so does the request for a new channel.
    await vi.advanceTimersByTimeAsync(25_000);
    await checked;
  } finally {
    vi.useRealTimers();
  }
  expect(await session.rows('SELECT 1')).toEqual([['1']]);
  expect([sshd.connectionCount(), link.state]).toEqual([2, 'connected']);
});

test('disconnecting asks before it rolls back a transaction', async () => {
  await using host = testApp();
  const link = await linkTo(host);
  const session = await link.openSession();
  await session.run('BEGIN');
  expect((await failureOf(host.call(disconnect, { connectionId: link.profile.id }))).code).toBe('cancelled');
  expect(session.inTransaction).toBe(true);
});

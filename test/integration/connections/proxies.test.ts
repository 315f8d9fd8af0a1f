import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli, spawnCli } from '../../support/cli';
import { failureOf, linkTo } from '../../support/connections';
import { scratchDatabase } from '../../support/mariadb';
import { startRelay } from '../../support/relay';
import { tempDir } from '../../support/temp';

const patiently = { timeout: 15_000 };

// These mostly wait, so they wait together.

test.concurrent.for(['drop', 'hang-up'] as const)(
  'falls back where pipelined commands meet a %s',
  async (pipelined) => {
    await using relay = await startRelay({ pipelined });
    await using db = await scratchDatabase();
    await using host = testApp();
    await db.run('CREATE TABLE t (n INT)');
    const link = await linkTo(host, relay.profile);
    const early = relay.seen.early;
    await using tab = await link.openSession({ database: db.name });
    for (const n of [1, 3]) {
      await link.withSession({ database: db.name }, async (session) => {
        await session.batch([`INSERT INTO t VALUES (${n})`, `INSERT INTO t VALUES (${n + 1})`]);
        expect((await failureOf(session.batch(['SELECT 1', 'SELECT * FROM missing']))).errno).toBe(1146);
      });
    }
    expect(await tab.rows('SELECT n FROM t ORDER BY n')).toEqual([['1'], ['2'], ['3'], ['4']]);
    expect(early).toBeGreaterThan(0);
    expect(relay.seen.early).toBe(early);
    expect(JSON.stringify(host.events)).toContain('one at a time');
  },
);

test.concurrent('the URL and the command line turn pipelining off from the start', async () => {
  await using relay = await startRelay({ pipelined: 'drop' });
  for (const args of [[`${relay.url}&pipelining=off`], [relay.url, '--no-pipelining', '--read-only']]) {
    expect(await runCli(['query', ...args, '-e', 'SELECT 7 AS n'])).toMatchObject({ stdout: 'n\n7\n', stderr: '' });
  }
  expect(relay.seen.early).toBe(0);
});

test.concurrent('gives up on a server that falls silent after the login', async () => {
  await using relay = await startRelay({ swallows: () => true });
  await using host = testApp();
  expect((await failureOf(linkTo(host, { ...relay.profile, pipelining: false }))).code).toBe('set-up-failed');
});

async function terminated(url: string, isStuck: () => boolean) {
  using home = tempDir();
  const child = spawnCli(['query', url, '-e', 'DO 42'], { home: home.path });
  const ended = Promise.all([text(child.stderr), once(child, 'close')]);
  await expect.poll(isStuck, patiently).toBe(true);
  child.kill('SIGTERM');
  const [stderr, [code]] = await ended;
  return { stderr, code };
}

test.concurrent('SIGTERM ends a wait for the greeting or for the set-up', async () => {
  const cancelled = { code: 2, stderr: 'Error: Cancelled.\n' };
  await using relay = await startRelay({ swallows: () => true });
  expect(await terminated(`${relay.url}&pipelining=off`, () => relay.commands.length > 0)).toEqual(cancelled);
  let reached = false;
  await using mute = createServer((socket) => {
    reached = Boolean(socket.resume());
  });
  await once(mute.listen(0, '127.0.0.1'), 'listening');
  expect(await terminated(`mysql://u@127.0.0.1:${(mute.address() as AddressInfo).port}`, () => reached)).toEqual(
    cancelled,
  );
});

test.concurrent('SIGTERM ends us even if the statement never answers', async () => {
  await using relay = await startRelay({ swallows: (sql) => sql === 'DO 42' });
  const { code, stderr } = await terminated(relay.url, () => relay.commands.some(({ sql }) => sql === 'DO 42'));
  expect([code, stderr]).toEqual([2, expect.stringContaining('may still be running')]);
});

test.concurrent('asks for exactly the form of the protocol that it reads, with the mysql2 that it was written for', async () => {
  await using relay = await startRelay();
  await using host = testApp();
  await linkTo(host, relay.profile);
  const relied = { foundRows: 1, localFiles: 7, protocol41: 9, transactions: 13, multiResults: 17, sessionTrack: 23 };
  const unread = { compress: 5, ignoreSpace: 8, multiStatements: 16, noEof: 24, noMetadata: 25, attributes: 27 };
  const asked = Object.entries({ ...relied, ...unread }).filter(([, bit]) => (relay.capabilities[0]! >>> bit) & 1);
  expect(Object.fromEntries(asked)).toEqual(relied);
  const manifest = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
  expect(manifest('package.json').devDependencies.mysql2).toBe(manifest('node_modules/mysql2/package.json').version);
});

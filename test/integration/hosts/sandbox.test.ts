import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { findServerProgram } from '@main/connections/sandbox/server-programs';
import { createConnection } from 'mysql2/promise';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { startBrowserHost } from '../../support/browser';
import { runCli, spawnCli } from '../../support/cli';
import { tempDir } from '../../support/temp';

async function countPosts(url: string) {
  const connection = await createConnection({ uri: url, allowPublicKeyRetrieval: true });
  const [[row]]: any = await connection.query('SELECT COUNT(*) AS posts FROM posts');
  await connection.end();
  return row.posts;
}

test.skipIf(!findServerProgram())(
  'the sandbox holds the sample, needs its password, and does not outlive a crash',
  async () => {
    using home = tempDir();
    const sandbox = (action: string) => runCli(['sandbox', action, '--yes'], { home: home.path });
    expect(await sandbox('url')).toMatchObject({ code: 2, stderr: expect.stringContaining('not running') });
    try {
      expect((await sandbox('start')).code).toBe(0);
      const url = new URL((await sandbox('url')).stdout.trim());
      expect(await countPosts(url.href)).toBe(8);
      await expect(countPosts(`mysql://root@${url.host}/sample`)).rejects.toThrow('Access denied');
      expect(statSync(home.join('sandbox', 'state.json')).mode & 0o077).toBe(0);

      // An app that only joined it leaves it running.
      await (await startBrowserHost(home.path)).stop();
      expect(await countPosts(url.href)).toBe(8);

      expect((await sandbox('stop')).code).toBe(0);
      await expect(countPosts(url.href)).rejects.toThrow('ECONNREFUSED');

      const sleeper = spawnCli(['query', 'sandbox', '-e', 'SELECT SLEEP(60)'], { home: home.path });
      await expect.poll(async () => (await sandbox('url')).code, { timeout: 60_000 }).toBe(0);
      sleeper.kill('SIGKILL');
      await once(sleeper, 'exit');
      await using _app = await startBrowserHost(home.path);
      await expect.poll(async () => (await sandbox('url')).code, { timeout: 60_000 }).toBe(2);
    } finally {
      await sandbox('stop');
    }
  },
);

test.skipIf(!findServerProgram())('quitting while the sandbox starts leaves no server', async () => {
  await using host = testApp();
  const starting = host.app.sandbox.start();
  await expect.poll(() => existsSync(join(host.dataDir, 'sandbox', 'tmp')), { timeout: 60_000 }).toBe(true);
  await host.app.shutdown();
  await starting;
  expect(await host.app.sandbox.status()).toEqual({ installed: true, running: false });
});

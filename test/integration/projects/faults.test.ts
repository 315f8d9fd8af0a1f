import { afterAll, expect, test, vi } from 'vitest';
import { runCli } from '../../support/cli';
import { scratchDatabase, startServer } from '../../support/mariadb';
import { writeFiles } from '../../support/projects';
import { startSshd } from '../../support/sshd';
import { tempDir } from '../../support/temp';

const server = await startServer();
afterAll(() => server.stop());

test.for([
  ['tunnel', '', /^(?!.*took effect:)/s],
  ['server', 'CREATE TABLE a (n INT);', /took effect:\s+CREATE TABLE a /],
] as const)('the %s is killed during a migration, and the user is told what ran', async ([victim, first, ran]) => {
  await using db = await scratchDatabase(server.url);
  await using sshd = await startSshd();
  using dir = tempDir();
  using home = tempDir();
  writeFiles(dir.path, {
    '001_a.up.sql': `${first} CREATE TABLE b SELECT GET_LOCK('gate', 100) AS n;`,
    '001_a.down.sql': 'DROP TABLE a, b;',
  });
  const where = ['--project', dir.path, '--framework', 'sql', '--db', db.url, ...sshd.cliArgs];
  const migrate = (action: string) => runCli(['migrate', action, ...where], { home: home.path });
  await db.run("DO GET_LOCK('gate', 0)");
  const running = migrate('up');
  await vi.waitUntil(() => db.value("SELECT ID FROM information_schema.PROCESSLIST WHERE STATE = 'User lock'"), {
    timeout: 60_000,
  });

  const killed = victim === 'tunnel' ? sshd : server;
  await killed.kill();
  const failed = await running;
  if (victim === 'tunnel') {
    await db.run("DO RELEASE_LOCK('gate')");
    const sessions = 'SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE DB = DATABASE()';
    await vi.waitUntil(async () => (await db.value(sessions)) === '1', { timeout: 60_000 });
  }
  await killed.restart();

  const status = await migrate('status');
  expect(failed).toMatchObject({ code: 2, stdout: '' });
  expect(status.stdout).toMatch(/^pending /m);
  for (const { stderr } of [failed, status]) {
    expect(stderr).toMatch(ran);
    expect(stderr).toMatch(/may have taken effect:\s+CREATE TABLE b /);
    expect(stderr).not.toContain('Nothing in the file took effect');
  }
});

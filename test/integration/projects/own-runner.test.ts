import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test, vi } from 'vitest';
import { spawnCli } from '../../support/cli';
import { ci4DatabaseConfig, writeFiles } from '../../support/projects';
import { tempDir } from '../../support/temp';

const STUBBORN = "process.on('SIGTERM', () => {});";

test.skipIf(process.platform === 'win32').concurrent.each([
  ['SIGKILL', ''],
  ['SIGTERM', STUBBORN],
] as const)("what the project's own runner started ends when the app gets %s", async (signal, lead) => {
  using dir = tempDir();
  // The closing of its socket shows that a process is gone, even if nobody reaps it.
  await using server = createServer().listen(dir.join('alive'));
  writeFiles(dir.path, {
    'app/Config/Database.php': ci4DatabaseConfig(),
    'stay.cjs': `${lead} require('node:net').connect('alive');`,
  });
  const command = `"${process.execPath}" stay.cjs; exit 0`;
  const app = spawnCli(['--yes', 'migrate', 'own', '--command', command], { home: dir.join('home'), cwd: dir.path });
  const appEnded = once(app, 'exit');
  const [socket] = await once(server, 'connection');
  socket.resume();
  try {
    app.kill(signal);
    await vi.waitFor(() => expect(socket.closed).toBe(true), { timeout: 15_000 });
  } finally {
    socket.destroy();
    await appEnded;
  }
});

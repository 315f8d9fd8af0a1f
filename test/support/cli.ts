import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { packageRoot } from '@main/core/paths';
import { tempDir } from './temp';

export const cliPath = join(packageRoot, 'build', 'tablesmith.js');

/** Keeps the product away from the developer's own data folder, ssh files, agent, keyring, crontab and servers. */
export function isolatedEnvironment(home: string, extra: NodeJS.ProcessEnv = {}) {
  const own = {
    TABLESMITH_HOME: home,
    HOME: home,
    SSH_AUTH_SOCK: undefined,
    TABLESMITH_KEYRING: 'off',
    TABLESMITH_SYSTEM_ROOT: home,
  };
  return { ...process.env, ...own, TABLESMITH_SCHEDULER: 'off', ...extra };
}

export function spawnCli(args: string[], { home, env, cwd }: { home: string; env?: NodeJS.ProcessEnv; cwd?: string }) {
  return spawn(process.execPath, [cliPath, ...args], { cwd, env: isolatedEnvironment(home, env) });
}

/** Runs the built `tablesmith` with no terminal, in a data folder of its own unless `home` is given. */
export async function runCli(
  args: string[],
  options: { home?: string; env?: NodeJS.ProcessEnv; cwd?: string; input?: string | Buffer } = {},
) {
  using fresh = tempDir();
  const child = spawnCli(args, { ...options, home: options.home ?? fresh.path });
  child.stdin.on('error', () => undefined).end(options.input);
  const [bytes, stderr, [code]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code: code as number, stdout: bytes.toString(), bytes, stderr };
}

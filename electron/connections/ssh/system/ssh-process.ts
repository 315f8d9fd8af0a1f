import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { SshSettings } from '@shared/connections/profile';
import { freePort } from '../../../core/free-port';
import { pathIsKnown } from '../../../core/login-path';
import { resolveUserPath } from '../../../core/paths';
import { childEnvironment, findProgram } from '../../../core/programs';
import { stageError } from '../../transport';
import { existingConfig } from '../hops';
import { type Destination, type Entrance, sshArguments } from './arguments';
import { type Answerer, type Askpass, scriptAskpass, windowsAskpass } from './askpass';

export interface SshProgram {
  path: string;
  /** OpenSSH 8.7 or later. */
  modern: boolean;
}

export interface SshProcess {
  child: ChildProcess;
  entrance: Entrance;
  askpass: Askpass;
  /** Ends ssh and all that it started, and removes its folder. */
  stop(): void;
}

const ON_WINDOWS = process.platform === 'win32';
/** Its input closes when we end, however we end. On Windows the system ends our children itself. */
const WATCHDOG = 'read -r _; kill -s TERM -- "-$1"; rm -rf "$2"';

export async function findSsh(): Promise<SshProgram> {
  await pathIsKnown();
  const path = findProgram('ssh');
  const said = path && (await promisify(execFile)(path, ['-V'], { windowsHide: true }).catch(() => undefined));
  const [, major, minor] = (said && /OpenSSH\D*(\d+)\.(\d+)/.exec(said.stderr)) || [];
  if (path && major) return { path, modern: Number(major) * 100 + Number(minor) >= 807 };
  const message = path ? `${path} is not OpenSSH.` : 'No ssh program was found.';
  throw stageError('ssh', 'no-ssh-program', message, "Install the OpenSSH client, or use Tablesmith's own SSH.");
}

/** A socket's path must be short, and ssh passes the config's path to a shell unquoted. */
function privateFolder(): Promise<string> {
  const parent = ON_WINDOWS || /^[\w/.+-]{1,70}$/.test(tmpdir()) ? tmpdir() : '/tmp';
  return mkdtemp(join(parent, 'tablesmith-ssh-'));
}

async function plainConfigPath(configFile: string, folder: string): Promise<string> {
  const path = configFile && (await existingConfig(configFile));
  if (!path || ON_WINDOWS) return path;
  await symlink(path, join(folder, 'config'));
  return join(folder, 'config');
}

function environment({ auth, agentSocket }: SshSettings, askpass: Askpass, modern: boolean): NodeJS.ProcessEnv {
  const agent = agentSocket.startsWith('~') ? resolveUserPath(agentSocket) : agentSocket;
  return {
    // An old ssh uses askpass only if it believes in a display.
    ...(!modern && { DISPLAY: ':0' }),
    ...childEnvironment(),
    ...(auth === 'agent' && agent && { SSH_AUTH_SOCK: agent }),
    ...askpass.env,
    SSH_ASKPASS_REQUIRE: 'force',
    SSH_ASKPASS_PROMPT: undefined,
  };
}

export async function startSsh(
  { path, modern }: SshProgram,
  ssh: SshSettings,
  destination: Destination,
  answer: Answerer,
  byPort = ON_WINDOWS,
): Promise<SshProcess> {
  const folder = await privateFolder();
  const removeFolder = (): Promise<void> =>
    rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
  try {
    const entrance = byPort ? { host: '127.0.0.1', port: await freePort() } : { path: join(folder, 'database') };
    const configFile = await plainConfigPath(ssh.configFile, folder);
    const args = sshArguments({ ...ssh, configFile }, entrance, destination, modern);
    const askpass = await (ON_WINDOWS ? windowsAskpass : scriptAskpass)(folder, answer);
    const child = spawn(path, args, {
      env: environment(ssh, askpass, modern),
      stdio: ['ignore', 'ignore', 'pipe'],
      // A group of its own can be ended as one, and has no terminal to prompt on.
      detached: !ON_WINDOWS,
      windowsHide: true,
    });
    const watchdog = ON_WINDOWS || !child.pid ? undefined : watch(child.pid, folder);
    const stop = (): void => {
      askpass.close();
      child.kill();
      if (watchdog) watchdog.stdin?.destroy();
      else void removeFolder();
    };
    return { child, entrance, askpass, stop };
  } catch (error) {
    await removeFolder();
    throw error;
  }
}

function watch(group: number, folder: string): ChildProcess {
  return spawn('/bin/sh', ['-c', WATCHDOG, 'tablesmith-ssh-watchdog', String(group), folder], {
    env: childEnvironment(),
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  }).on('error', () => undefined);
}

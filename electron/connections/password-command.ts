import { type ChildProcess, spawn } from 'node:child_process';
import { isatty } from 'node:tty';
import { type AppError, cancelledError } from '@shared/base/error';
import type { ProfileSettings } from '@shared/connections/profile';
import { describeAddress } from '@shared/connections/url';
import { pathIsKnown } from '../core/login-path';
import type { Platform } from '../core/platform';
import { childEnvironment } from '../core/programs';
import { decodeText } from '../core/text-file';
import { mayRunCommand } from './command-consent';
import { stageError } from './transport';

/** Long enough to unlock a password manager. */
const PATIENCE_SECONDS = 60;
const LARGEST_OUTPUT = 64 * 1024;

/** The consent covers where the password goes, or an imported connection could send a known command's output elsewhere. */
export async function approvePasswordCommand(profile: ProfileSettings, platform: Platform): Promise<void> {
  const { passwordCommand, ssh, tls, cleartext = false } = profile;
  const destination = `${describeAddress(profile)}${ssh ? ` through ${ssh.host}` : ''}`;
  const subject = JSON.stringify([passwordCommand, destination, ssh, tls, cleartext]);
  const allowed = await mayRunCommand(platform, subject, {
    title: 'Run this password command?',
    message: `What it prints is sent to ${destination} as the password. You will be asked again only if the command or the way to the server changes.`,
    detail: passwordCommand,
  });
  if (allowed) return;
  const hint = 'Connect again and allow it. On the command line, --yes allows it.';
  throw stageError('login', 'password-command-refused', 'The password command was not run.', hint);
}

/** Nothing that the command printed is repeated, on either stream, since any of it may be the secret. */
function failure(what: string): AppError {
  const hint = 'Run it in a terminal to see why. It must print the password as its first line.';
  return stageError('login', 'password-command-failed', `The password command ${what}.`, hint);
}

function end(child: ChildProcess, wholeGroup: boolean): void {
  child.stdout?.destroy();
  try {
    if (wholeGroup && child.pid) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
  } catch {
    // It has ended already.
  }
}

/** The first line that `command` prints. */
export async function runPasswordCommand(command: string, signal: AbortSignal): Promise<string> {
  await pathIsKnown();
  if (signal.aborted) throw cancelledError();
  // In a group of its own it can be ended with all that it started, but could not prompt on our terminal.
  const detached = process.platform !== 'win32' && !isatty(0);
  const child = spawn(command, {
    shell: true,
    detached,
    env: childEnvironment(),
    stdio: ['ignore', 'pipe', 'ignore'],
    windowsHide: true,
  });
  let output = Buffer.alloc(0);
  await new Promise<void>((resolve, reject) => {
    const settle = (error?: AppError): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', cancel);
      if (error) reject(error);
      else resolve();
    };
    const stop = (error: AppError): void => {
      end(child, detached);
      settle(error);
    };
    const cancel = (): void => stop(cancelledError());
    const timer = setTimeout(() => stop(failure(`took over ${PATIENCE_SECONDS} seconds`)), PATIENCE_SECONDS * 1000);
    signal.addEventListener('abort', cancel);
    child.stdout.on('data', (chunk: Buffer) => {
      output = Buffer.concat([output, chunk]);
      if (output.length > LARGEST_OUTPUT) stop(failure('printed far more than a password'));
    });
    child.on('error', (error) => settle(failure(`could not be started: ${error.message}`)));
    child.on('close', (code, killedBy) => {
      if (code === 0) settle();
      else settle(failure(code === 127 ? 'was not found' : `ended with ${killedBy ?? `status ${code}`}`));
    });
  });
  const [password] = decodeText(output, { name: "The password command's output" }).text.split(/[\r\n]/);
  if (!password) throw failure('printed no password');
  return password;
}

import { spawn } from 'node:child_process';
import { Duplex } from 'node:stream';
import { pathIsKnown } from '../../core/login-path';
import type { Platform } from '../../core/platform';
import { childEnvironment } from '../../core/programs';
import { mayRunCommand } from '../command-consent';
import { stageError } from '../transport';

async function approve(command: string, platform: Platform): Promise<void> {
  const allowed = await mayRunCommand(platform, command, {
    title: 'Run this ProxyCommand?',
    message: 'Your ssh config reaches this host by running a command. You will be asked again only if it changes.',
    detail: command,
  });
  if (allowed) return;
  const hint = 'Connect again and allow it. On the command line, --yes allows it.';
  throw stageError('ssh', 'proxy-command-refused', 'The ProxyCommand for this host was not run.', hint);
}

const KEPT_ERROR_OUTPUT = 500;

/** Runs a ProxyCommand, with the user's consent, and gives its input and output as one stream. */
export async function openProxyCommand(command: string, platform: Platform): Promise<Duplex> {
  await approve(command, platform);
  await pathIsKnown();
  const line = process.platform === 'win32' ? command : `exec ${command}`;
  const child = spawn(line, { shell: true, env: childEnvironment(), windowsHide: true });
  let complaints = '';
  const stream = new Duplex({
    read: () => void child.stdout.resume(),
    write: (chunk, _encoding, done) => void child.stdin.write(chunk, () => done()),
    destroy(error, done): void {
      child.stdin.destroy();
      child.kill();
      done(error);
    },
  });
  child.stdout.on('data', (chunk: Buffer) => stream.push(chunk) || child.stdout.pause());
  child.stderr.on('data', (chunk: Buffer) => {
    complaints = (complaints + chunk.toString()).slice(-KEPT_ERROR_OUTPUT);
  });
  child.stdin.on('error', () => undefined);
  child.on('error', (error) => stream.destroy(error));
  child.on('close', (code) =>
    stream.destroy(new Error(`its ProxyCommand ended with status ${code}. ${complaints.trim()}`)),
  );
  return stream.on('error', () => undefined);
}

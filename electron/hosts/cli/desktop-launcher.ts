import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../core/paths';
import { childEnvironment } from '../../core/programs';
import type { Cli } from './cli';
import { downloadElectron } from './electron-download';

const LOG_EVERY_MS = 5000;
/** A failure this early means that Electron cannot run here, as when Ubuntu blocks its sandbox. */
const STARTING_MS = 10_000;

/** Runs the desktop app until it is closed. Gives the reason, to follow "because", when it cannot run here. */
export async function runDesktopApp(cli: Cli): Promise<string | undefined> {
  const folder = electronPackage();
  if (!folder) return 'the electron package is not installed';
  const failure = binaryIn(folder) ? undefined : await download(folder, cli);
  if (cli.signal.aborted) return undefined;
  const binary = binaryIn(folder);
  if (!binary) return `Electron's binary could not be downloaded${failure ? ` (${failure})` : ''}`;

  // Editors built on Electron set this in their terminals, and it would turn ours into plain Node.
  const { ELECTRON_RUN_AS_NODE: _asNode, ...env } = childEnvironment();
  const started = Date.now();
  const child = spawn(binary, [packageRoot], { stdio: 'inherit', env });
  cli.signal.addEventListener('abort', () => child.kill());
  const [code, signal] = await once(child, 'exit').catch((error: Error) => [error.message]);
  if (code === 0 || cli.signal.aborted) return undefined;
  if (Date.now() - started < STARTING_MS) return `Electron stopped as it started (${code ?? signal})`;
  cli.setExitCode(2);
  return undefined;
}

async function download(folder: string, cli: Cli): Promise<string | undefined> {
  cli.warn('Downloading Electron, once. To use your browser instead, press Ctrl+C and start with --browser.');
  const { isTTY } = process.stderr;
  let shownAt = 0;
  function onProgress(bytes: number): void {
    if (!isTTY && Date.now() - shownAt < LOG_EVERY_MS) return;
    shownAt = Date.now();
    process.stderr.write(`${(bytes / 1e6).toFixed(1)} MB so far${isTTY ? '\r' : '\n'}`);
  }
  const failure = await downloadElectron(folder, { signal: cli.signal, onProgress });
  if (isTTY && shownAt > 0) cli.warn('');
  return failure;
}

function electronPackage(): string | undefined {
  try {
    return dirname(createRequire(join(packageRoot, 'package.json')).resolve('electron/package.json'));
  } catch {
    return undefined;
  }
}

/** Requiring the package would start a download with no time limit, so its record of the binary is read instead. */
function binaryIn(folder: string): string | undefined {
  const record = join(folder, 'path.txt');
  const binary = existsSync(record) ? join(folder, 'dist', readFileSync(record, 'utf8').trim()) : undefined;
  return binary && existsSync(binary) ? binary : undefined;
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../core/paths';
import { childEnvironment } from '../../core/programs';
import type { Cli } from './cli';

const DOWNLOAD_PATIENCE_MS = 90_000;
/** A failure this early means that Electron cannot run here, as when Ubuntu blocks its sandbox. */
const STARTING_MS = 10_000;

/** Runs the desktop app until it is closed. Gives the reason, to follow "because", when it cannot run here. */
export async function runDesktopApp(cli: Cli): Promise<string | undefined> {
  const folder = electronPackage();
  if (!folder) return 'the electron package is not installed';
  if (!binaryIn(folder)) {
    cli.warn('Downloading Electron, once.');
    const limits = { timeout: DOWNLOAD_PATIENCE_MS, signal: cli.signal };
    await once(spawn(process.execPath, [join(folder, 'install.js')], { stdio: 'ignore', ...limits }), 'exit');
  }
  const binary = binaryIn(folder);
  if (!binary) return "Electron's binary could not be downloaded";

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

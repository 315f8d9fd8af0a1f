import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { childEnvironment } from '../../core/programs';

export interface DownloadOptions {
  signal: AbortSignal;
  /** Called whenever more has arrived. */
  onProgress(bytes: number): void;
  /** How long it may go without progress. */
  patienceMs?: number;
}

const PATIENCE_MS = 30_000;
const LOOKS_PER_PATIENCE = 60;

async function bytesIn(folder: string): Promise<number> {
  const names = await readdir(folder, { recursive: true }).catch(() => []);
  const files = await Promise.all(names.map((name) => stat(join(folder, name)).catch(() => undefined)));
  return files.reduce((sum, file) => sum + (file?.isFile() ? file.size : 0), 0);
}

/**
 * Runs the installer of the electron package in `folder` for as long as it makes progress, and gives the reason if it
 * fails. The installer reports nothing, so it gets a temporary folder of its own, in which the download is seen to grow.
 */
export async function downloadElectron(folder: string, options: DownloadOptions): Promise<string | undefined> {
  const { signal, onProgress, patienceMs = PATIENCE_MS } = options;
  const temporary = await mkdtemp(join(tmpdir(), 'tablesmith-electron-'));
  const env = { ...childEnvironment(), TMPDIR: temporary, TEMP: temporary, ELECTRON_GET_NO_PROGRESS: '1' };
  const child = spawn(process.execPath, [join(folder, 'install.js')], { stdio: ['ignore', 'ignore', 'pipe'], env });
  let complaints = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => (complaints += text));
  const ended = once(child, 'close').then(
    () => true,
    () => true,
  );
  try {
    let last = { downloaded: 0, unpacked: 0, at: Date.now() };
    while (!(await Promise.race([ended, sleep(patienceMs / LOOKS_PER_PATIENCE, false)]))) {
      if (signal.aborted) return 'it was interrupted';
      const [downloaded, unpacked] = await Promise.all([bytesIn(temporary), bytesIn(join(folder, 'dist'))]);
      if (downloaded > last.downloaded) onProgress(downloaded);
      if (downloaded !== last.downloaded || unpacked !== last.unpacked) last = { downloaded, unpacked, at: Date.now() };
      else if (Date.now() - last.at > patienceMs) return `nothing arrived for ${patienceMs / 1000} seconds`;
    }
    if (child.exitCode === 0) return undefined;
    return (
      /^\w*Error\b.*?: (.+)/m.exec(complaints)?.[1] ?? `its installer ended with ${child.exitCode ?? child.signalCode}`
    );
  } finally {
    child.kill('SIGKILL');
    await ended;
    await rm(temporary, { recursive: true, force: true, maxRetries: 3 });
  }
}

import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { AppError } from '@shared/base/error';
import { hasErrorCode } from './files';

/** A lock that its holder has not refreshed for this long was left by a crash. */
const STALE_MS = 5000;
const RETRY_MS = 50;

const queues = new Map<string, Promise<unknown>>();

/** Runs `work` while no other caller, in this process or another, holds the lock on `path`. */
export function withFileLock<T>(path: string, work: () => Promise<T>, patienceMs = 20_000): Promise<T> {
  const turn = (queues.get(path) ?? Promise.resolve()).then(() => lockAcrossProcesses(path, work, patienceMs));
  const settled = turn
    .catch(() => undefined)
    .then(() => {
      if (queues.get(path) === settled) queues.delete(path);
    });
  queues.set(path, settled);
  return turn;
}

async function lockAcrossProcesses<T>(path: string, work: () => Promise<T>, patienceMs: number): Promise<T> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  const { default: lockfile } = await import('proper-lockfile');
  const release = await lockfile
    .lock(path, {
      realpath: false,
      stale: STALE_MS,
      retries: { retries: patienceMs / RETRY_MS, factor: 1, minTimeout: RETRY_MS },
      // The default throws from a timer after a sleep; writes are atomic, so carrying on is safe.
      onCompromised: () => undefined,
    })
    .catch((error: unknown) => {
      if (!hasErrorCode(error, 'ELOCKED')) throw error;
      throw new AppError('file-locked', `Another copy of Tablesmith is holding ${path}.`, {
        hint: 'Try again in a moment.',
      });
    });
  try {
    return await work();
  } finally {
    await release().catch(() => undefined);
  }
}

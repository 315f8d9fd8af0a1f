import { randomBytes } from 'node:crypto';
import { mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AppError } from '@shared/base/error';

export function hasErrorCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | null)?.code ?? '');
}

/** Resolves to `undefined` where the file or folder is not there; other failures still throw. */
export async function unlessMissing<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (hasErrorCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
    throw error;
  }
}

export async function exists(path: string): Promise<boolean> {
  return (await unlessMissing(stat(path))) !== undefined;
}

/** About five seconds in all. */
const RETRY_DELAYS_MS = [10, 20, 50, 100, 200, 400, 800, 1500, 2000];

/** Windows refuses to rename what a virus scanner, the indexer or another reader has open, usually for a moment. */
export async function renamePatiently(
  from: string,
  to: string,
  { attempt = rename, delays = process.platform === 'win32' ? RETRY_DELAYS_MS : [] } = {},
): Promise<void> {
  for (const delay of delays) {
    try {
      return await attempt(from, to);
    } catch (error) {
      if (!hasErrorCode(error, 'EPERM', 'EACCES', 'EBUSY')) throw error;
      await sleep(delay);
    }
  }
  await attempt(from, to);
}

async function createDurably(path: string, content: string | Uint8Array, mode: number): Promise<void> {
  const file = await open(path, 'wx', mode);
  try {
    await file.writeFile(content);
    await file.sync();
  } catch (error) {
    await file.close();
    await rm(path, { force: true });
    throw error;
  }
  await file.close();
}

/** Readers see the old content or the new, never a part. An existing file keeps its permissions unless `mode` is given. */
export async function writeAtomically(path: string, content: string | Uint8Array, mode?: number): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const temporary = join(dirname(path), `.${basename(path)}.${randomBytes(4).toString('hex')}.tmp`);
  await createDurably(temporary, content, mode ?? (await unlessMissing(stat(path)))?.mode ?? 0o666);
  try {
    await renamePatiently(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** Creates a file, and throws `file-exists` rather than replace one. */
export async function writeNewFile(path: string, content: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  try {
    await createDurably(path, content, 0o666);
  } catch (error) {
    if (!hasErrorCode(error, 'EEXIST')) throw error;
    throw new AppError('file-exists', `${path} already exists.`, { hint: 'Choose another name, or move that file.' });
  }
}

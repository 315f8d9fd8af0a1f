import { realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { AppError } from '@shared/base/error';
import type { ModelWrite } from '@shared/contract/models';
import { unlessMissing, writeAtomically, writeNewFile } from '../core/files';
import { resolveUserPath } from '../core/paths';
import { readTextFile } from '../core/text-file';

/** Line ends are evened out, so that a checkout on Windows does not differ on every line. */
export async function readModelFiles(dir: string, paths: readonly string[]): Promise<(string | null)[]> {
  const texts: (string | null)[] = [];
  for (const path of paths) {
    const file = await unlessMissing(readTextFile(join(resolveUserPath(dir), path)));
    texts.push(file ? file.text.replace(/\r\n?/g, '\n') : null);
  }
  return texts;
}

export async function writeModelFiles(dir: string, files: readonly ModelWrite[]): Promise<void> {
  const existing = await readModelFiles(
    dir,
    files.map(({ path }) => path),
  );
  const changed = files.find(({ replaces }, at) => replaces !== existing[at]);
  if (changed) {
    throw new AppError('file-changed', `${changed.path} has changed since it was compared, so nothing was written.`, {
      hint: 'Look at the difference again.',
    });
  }
  for (const { path, content, replaces } of files) {
    const full = join(resolveUserPath(dir), path);
    await (replaces === null ? writeNewFile(full, content) : writeAtomically(await realpath(full), content));
  }
}

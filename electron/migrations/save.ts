import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { AppError } from '@shared/base/error';
import type { MigrationFile } from '@shared/codegen/migrations/formats/format';
import { writeNewFile } from '../core/files';
import { listFileNames } from './folder';

/** Writes all of the files or none, and replaces nothing. Gives their paths. */
export async function saveMigrationFiles(
  dir: string,
  migrations: readonly { files: readonly MigrationFile[] }[],
  seenFileNames: readonly string[],
): Promise<string[]> {
  await mkdir(dir, { recursive: true });
  const known = new Set(seenFileNames);
  const written: string[] = [];
  try {
    for (const { fileName, text } of migrations.flatMap(({ files }) => files)) {
      await writeNewFile(join(dir, fileName), text);
      written.push(join(dir, fileName));
      known.add(fileName);
    }
    // Looking afterwards also catches somebody who is saving at this very moment, with the same number.
    const arrived = (await listFileNames(dir)).find((name) => !known.has(name));
    if (arrived !== undefined) {
      throw new AppError('folder-changed', `${arrived} was added to the folder meanwhile, so nothing was saved.`, {
        hint: 'Save again to take the next free number.',
      });
    }
  } catch (error) {
    await Promise.all(written.map((path) => rm(path, { force: true })));
    throw error;
  }
  return written;
}

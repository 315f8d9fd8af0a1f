import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { ExistingMigrations } from '@shared/codegen/migrations/naming';
import { unlessMissing } from '../core/files';

const MIGRATION_FILE = /^\d[\d_-]*_.+\.(php|sql)$/;
/** CodeIgniter 4 also runs what is in subfolders. The limit is for a user who names a home folder. */
const SUBFOLDER_DEPTH = 3;

async function listPaths(dir: string, depth: number): Promise<string[]> {
  const entries = (await unlessMissing(readdir(dir, { withFileTypes: true }))) ?? [];
  const paths = entries.filter(({ name }) => MIGRATION_FILE.test(name)).map(({ name }) => join(dir, name));
  for (const entry of entries) {
    if (depth > 0 && entry.isDirectory()) paths.push(...(await listPaths(join(dir, entry.name), depth - 1)));
  }
  return paths.sort();
}

function migrationPaths(dir: string): Promise<string[]> {
  return listPaths(dir, basename(dir) === 'Migrations' ? SUBFOLDER_DEPTH : 0);
}

export async function listFileNames(dir: string): Promise<string[]> {
  return (await migrationPaths(dir)).map((path) => basename(path));
}

interface FolderContents extends ExistingMigrations {
  /** The last migration, as an example of the folder's style. */
  newest?: { fileName: string; text: string };
}

export async function readFolder(dir: string): Promise<FolderContents> {
  const paths = await migrationPaths(dir);
  const classNames: string[] = [];
  let newest: FolderContents['newest'];
  for (const path of paths) {
    // Only ASCII is looked for, so the encoding does not matter.
    const text = path.endsWith('.php') ? await readFile(path, 'latin1') : '';
    for (const [, name = ''] of text.matchAll(/\bclass\s+(\w+)\s+extends\b/gi)) classNames.push(name);
    newest = { fileName: basename(path), text };
  }
  return { fileNames: paths.map((path) => basename(path)), classNames, newest };
}

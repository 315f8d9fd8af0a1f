import { mkdir, open, readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type Backup, BackupLabel } from '@shared/backups/backup';
import { AppError } from '@shared/base/error';
import { z } from 'zod';
import { exists, hasErrorCode, unlessMissing, writeAtomically } from '../core/files';

const LabelFile = z.object({ version: z.literal(1), data: BackupLabel });
const EXTENSION = '.sql.gz';

function labelPath(path: string): string {
  return `${path}.json`;
}

export async function makeFolder(dir: string): Promise<void> {
  await mkdir(dir, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    if (!hasErrorCode(error, 'EEXIST')) throw error;
    throw new AppError('not-a-folder', `${dir} is a file, not a folder.`, { hint: 'Choose a folder for the backups.' });
  });
}

/** A free name, such as `shop-20260301-023000Z.sql.gz`. It is in UTC, so that names sort by age all year. */
export async function newBackupPath(dir: string, database: string, at: number): Promise<string> {
  const name = [...database.replace(/[^\p{L}\p{N}_-]/gu, '_')].slice(0, 48).join('');
  const stamp = new Date(at)
    .toISOString()
    .replace(/[-:]|\.\d+/g, '')
    .replace('T', '-');
  for (let number = 1; ; number++) {
    const path = join(dir, `${name}-${stamp}${number > 1 ? `_${number}` : ''}${EXTENSION}`);
    if (!(await exists(path))) return path;
  }
}

export async function writeLabel({ path, ...data }: Backup): Promise<void> {
  await writeAtomically(labelPath(path), `${JSON.stringify({ version: 1, data }, null, 2)}\n`, 0o600);
}

/** Nothing for a file that is not as we left it, or whose label we cannot read. The folder is the user's. */
export async function readBackup(path: string): Promise<Backup | undefined> {
  try {
    const { data } = LabelFile.parse(JSON.parse(await readFile(labelPath(path), 'utf8')));
    return (await stat(path)).size === data.bytes ? { ...data, path } : undefined;
  } catch {
    return undefined;
  }
}

/** Newest first. */
export async function backupsIn(dir: string): Promise<Backup[]> {
  const backups: Backup[] = [];
  for (const name of (await unlessMissing(readdir(dir))) ?? []) {
    const backup = name.endsWith(EXTENSION) && (await readBackup(join(dir, name)));
    if (backup) backups.push(backup);
  }
  return backups.sort((a, b) => b.madeAt - a.madeAt);
}

export async function removeBackup({ path }: Backup): Promise<void> {
  await rm(path, { force: true });
  await rm(labelPath(path), { force: true });
}

/** Without this, a power cut could keep the removal of an old file and lose the new one's name. */
export async function syncFolder(dir: string): Promise<void> {
  // Windows and some network disks cannot sync a folder.
  const folder = await open(dir, 'r').catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

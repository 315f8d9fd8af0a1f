import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Backup, BackupLabel } from '@shared/backups/backup';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { DumpResult } from '@shared/transfer/results';
import type { App } from '../connections/app';
import { withFileLock } from '../core/file-lock';
import { dumpToFile } from '../transfer/dump/dump-database';
import { type Job, withOutcome } from '../transfer/job';
import { isStagingTable } from '../transfer/staging';
import { makeFolder, newBackupPath, syncFolder, writeLabel } from './folder';
import { readLiveTables } from './live-tables';

export interface WriteRequest extends DatabaseRef, Pick<BackupLabel, 'series' | 'before'> {
  dir: string;
  tables?: string[];
  /** Takes checksums, and labels the backup as not yet verified. */
  verify?: boolean;
}

/** Longer than it takes to see that a lock was left by a killed run. */
const LOCK_PATIENCE_MS = 8000;

/** One backup of a database into a folder at a time. The lock is not in that folder, whose disk may be full. */
export function aloneInFolder<T>(app: App, { dir, database }: WriteRequest, work: () => Promise<T>): Promise<T> {
  const key = createHash('sha256').update(`${dir}\n${database.toLowerCase()}`).digest('hex').slice(0, 16);
  let started = false;
  const begin = (): Promise<T> => {
    started = true;
    return work();
  };
  return withFileLock(join(app.platform.dataDir, `backup-${key}`), begin, LOCK_PATIENCE_MS).catch((error: unknown) => {
    if (started || toErrorInfo(error).code !== 'file-locked') throw error;
    throw new AppError('backup-running', `Another backup of ${database} into ${dir} is running.`, {
      hint: 'Wait for it to end.',
    });
  });
}

/** Dumps to a new dated file, and labels that once it is whole. */
export async function writeBackup(
  app: App,
  request: WriteRequest,
  job: Job,
): Promise<{ backup: Backup; dump: DumpResult }> {
  const { connectionId, database, dir, series, before, tables, verify } = request;
  const live = await readLiveTables(await app.connections.link(connectionId), database, job.signal);
  await makeFolder(dir);
  const madeAt = Date.now();
  const path = await newBackupPath(dir, database, madeAt);
  const dump = await dumpToFile(
    app,
    { connectionId, database, path, tables, contents: 'all', keepDefiners: true, checksums: verify },
    job,
    { isSecret: true },
  );
  const backup: Backup = {
    ...{ path, series, connectionId, database, madeAt, before },
    collation: live.collation,
    bytes: dump.bytes,
    rows: dump.rows,
    tables: tables ?? live.tables.map(({ name }) => name).filter((name) => !isStagingTable(name)),
    verified: verify ? false : undefined,
  };
  await writeLabel(backup).catch((error: unknown) => {
    throw withOutcome(error, `${path} is whole, but has no label, so it will not be listed or removed.`);
  });
  await syncFolder(dir);
  return { backup, dump };
}

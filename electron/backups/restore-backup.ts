import { AppError } from '@shared/base/error';
import type { BackupRestore } from '@shared/contract/backups';
import type { RestoreResult } from '@shared/contract/transfer';
import { isLike } from '@shared/sql/flavor';
import { dumpedFrom } from '@shared/transfer/dump-format';
import type { App } from '../connections/app';
import { openDump } from '../transfer/dump/dump-text';
import { restoreFile } from '../transfer/dump/restore/restore';
import type { Job } from '../transfer/job';
import { readBackup } from './folder';

export async function restoreFromBackup(app: App, request: BackupRestore, job: Job): Promise<RestoreResult> {
  const { connectionId, database, tables } = request;
  const backup = await readBackup(request.path);
  if (!backup) {
    throw new AppError('no-backup', `${request.path} is gone, or has changed since it was written.`, {
      hint: 'If it is there and you trust it, load it with "Restore a dump".',
    });
  }
  const link = await app.connections.link(connectionId);
  link.assertWritable();
  const existed = await link.withSession({ database, signal: job.signal }, async () => true).catch(() => false);
  const into = { connectionId, database, tables, createDatabase: !existed, ignoreUse: true, keepDefiners: true };
  // The mappings are shown, and agreed to, before anything runs.
  const source = dumpedFrom((await openDump(backup.path)).head);
  const translate = source && !isLike(link.flavor, source.vendor);
  return restoreFile(app, { ...into, path: backup.path, translate }, job, backup.collation);
}

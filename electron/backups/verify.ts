import { type Backup, checksumDifferences } from '@shared/backups/backup';
import { AppError } from '@shared/base/error';
import { type Ask, declined } from '@shared/contract/question';
import type { TableChecksum } from '@shared/transfer/results';
import { type ScratchServer, withScratchDatabase } from '../changes/scratch';
import type { App } from '../connections/app';
import { checksumDatabase } from '../transfer/dump/checksums';
import { restoreFile } from '../transfer/dump/restore/restore';
import type { Job } from '../transfer/job';

/** A trigger or a foreign key may name another database. Creating it changes nothing there. */
const agree = (async (question) => question.kind === 'confirm' || declined(question)) as Ask;

/**
 * Restores a backup's tables on a scratch server, and throws unless they hold what was dumped. Gives the server.
 * Events are left out because they would start to run, and views and routines because they may need other databases.
 */
export function verifyBackup(
  app: App,
  backup: Backup,
  dumped: readonly TableChecksum[],
  job: Job,
  scratchConnectionId?: string,
): Promise<ScratchServer> {
  const { path, tables } = backup;
  const { signal } = job;
  const target = { connectionId: backup.connectionId, database: backup.database };
  return withScratchDatabase(app, { target, connectionId: scratchConnectionId, signal }, async (scratch) => {
    const { connectionId, database, server, session } = scratch;
    // This session holds the claim on the scratch database, and is idle for as long as the restore takes.
    await session.run('SET wait_timeout = 86400');
    if (tables.length > 0) {
      const leniently = { keepDefiners: false, skipDenied: true, translate: server.weaker !== undefined };
      await restoreFile(
        { ...app, platform: { ...app.platform, ask: agree } },
        { connectionId, database, path, tables, ignoreUse: true, ...leniently },
        { signal, progress: (value) => job.progress({ ...value, step: `Verifying ${backup.database}` }) },
      );
    }
    const differences = checksumDifferences(dumped, await checksumDatabase(server.link, { database }, signal));
    if (differences.length === 0) return server;
    throw new AppError('backup-differs', `Restored on ${server.name}, the backup differs: ${differences.join(' ')}`, {
      hint: server.weaker ?? 'Do not rely on this file. Make the backup again.',
    });
  });
}

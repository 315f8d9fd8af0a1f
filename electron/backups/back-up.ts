import { type Backup, describeContents, surplusOf } from '@shared/backups/backup';
import { countOf } from '@shared/base/format';
import type { Noted } from '@shared/transfer/results';
import type { App } from '../connections/app';
import { type Job, withOutcome } from '../transfer/job';
import { backupsIn, removeBackup, writeLabel } from './folder';
import { aloneInFolder, type WriteRequest, writeBackup } from './write-backup';

export interface BackupRequest extends WriteRequest {
  /** How many of this series and database stay, the new one among them. Without it, all. */
  keep?: number | null;
  scratchConnectionId?: string;
}

export interface BackupResult extends Noted {
  backup: Backup;
  verifiedOn?: string;
  removed: number;
}

export function backupSummary({ backup, verifiedOn, removed }: BackupResult): string {
  return [
    `Backed up ${backup.database} (${describeContents(backup)}) to ${backup.path}.`,
    verifiedOn && `Verified on ${verifiedOn}.`,
    removed > 0 && `Removed ${countOf(removed, 'older backup')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

async function removeSurplus(backup: Backup, { dir, keep }: BackupRequest, notes: string[]): Promise<number> {
  if (!keep) return 0;
  const older = (await backupsIn(dir)).filter(
    ({ path, series, database }) => path !== backup.path && series === backup.series && database === backup.database,
  );
  const surplus = surplusOf(older, keep);
  // After an accident, nightly backups of nothing would push out the ones that are needed.
  if (backup.rows === 0 && surplus.some(({ rows }) => rows > 0)) {
    notes.push(`${backup.database} has no rows any more, so no older backup was removed.`);
    return 0;
  }
  for (const each of surplus) await removeBackup(each);
  return surplus.length;
}

/** Writes a backup, verifies it if asked, and only then removes older ones. */
export function backUp(app: App, request: BackupRequest, job: Job): Promise<BackupResult> {
  return aloneInFolder(app, request, async () => {
    const { backup, dump } = await writeBackup(app, request, job);
    const { notes, checksums = [] } = dump;
    let verifiedOn: string | undefined;
    if (request.verify) {
      try {
        const { verifyBackup } = await import('./verify');
        const server = await verifyBackup(app, backup, checksums, job, request.scratchConnectionId);
        verifiedOn = server.name;
        if (server.weaker) notes.push(server.weaker);
        backup.verified = true;
        await writeLabel(backup);
      } catch (error) {
        throw withOutcome(error, `${backup.path} was written but is not verified, so no older backup was removed.`);
      }
    }
    const removed = await removeSurplus(backup, request, notes).catch((error: unknown) => {
      throw withOutcome(error, `${backup.path} is whole, but an older backup could not be removed.`);
    });
    return { backup, verifiedOn, removed, notes };
  });
}

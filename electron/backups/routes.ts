import {
  backupOverview,
  backupsChanged,
  deleteBackupJob,
  deleteSafetyCopy,
  findAtRisk,
  listBackups,
  makeSafetyCopies,
  restoreBackup,
  runBackupJob,
  saveBackupJob,
} from '@shared/contract/backups';
import type { App } from '../connections/app';
import { resolveUserPath } from '../core/paths';
import type { Router } from '../core/router';
import { backupsIn } from './folder';
import { findJob, jobStatuses } from './job-store';
import { removeOldCopies, removeSafetyCopy, safetyFolder } from './safety-folder';

/** Every window asks for the overview, so whatever dumps or connects is loaded only when it is used. */
export function register(router: Router, app: App): void {
  const { dataDir } = app.platform;
  const announced = <T>(work: Promise<T>): Promise<T> => work.finally(() => app.emit(backupsChanged, null));
  // Once for each start, so that a copy is never removed while it is on offer.
  const tidied = removeOldCopies(dataDir).catch(() => undefined);

  router.handle(backupOverview, async () => {
    await tidied;
    return { jobs: await jobStatuses(dataDir), safetyCopies: await backupsIn(safetyFolder(dataDir)) };
  });
  router.handle(listBackups, ({ dir }) => backupsIn(resolveUserPath(dir)));
  router.handle(saveBackupJob, async (input, { signal }) =>
    announced((await import('./save-job')).saveJob(app, input, signal)),
  );
  router.handle(deleteBackupJob, async ({ id }) => announced((await import('./save-job')).deleteJob(dataDir, id)));
  router.handle(runBackupJob, async ({ id }, job) =>
    (await import('./run-job')).runJob(app, await findJob(dataDir, id), job),
  );
  router.handle(restoreBackup, async (request, job) =>
    (await import('./restore-backup')).restoreFromBackup(app, request, job),
  );
  router.handle(findAtRisk, async (threat, { signal }) => {
    const { existingTables, threatenedByFile } = await import('./safety-net');
    const places = 'file' in threat ? await threatenedByFile(app, threat.file, signal) : threat.places;
    return existingTables(app, places, signal);
  });
  router.handle(makeSafetyCopies, async (request, job) =>
    announced((await import('./safety-net')).copyTables(app, request, job)),
  );
  router.handle(deleteSafetyCopy, ({ path }) => announced(removeSafetyCopy(dataDir, path)));
}

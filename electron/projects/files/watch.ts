import { once } from 'node:events';
import { type FSWatcher, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { isFolder, type Project } from '../detect';
import { foldersOf } from './migration-files';

const SETTLE_MS = 200;
const MATTERS = /\.(?:php|sql|yml|json|env)$|^[^.]*$/i;

/** A folder that is not there yet is waited for in the nearest one that is. */
function nearestFolder(dir: string): string {
  return isFolder(dir) || dirname(dir) === dir ? dir : nearestFolder(dirname(dir));
}

/** Calls back after each burst of changes to a project's migrations or config, until `signal` aborts. */
export async function watchFolders(
  load: () => Promise<Project>,
  signal: AbortSignal,
  onChange: () => void,
): Promise<void> {
  let project = await load();
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  function changed(): void {
    clearTimeout(timer);
    timer = setTimeout(async () => {
      // While the project cannot be read, its last known folders are watched for the repair.
      project = await load().catch(() => project);
      if (signal.aborted) return;
      rewatch();
      onChange();
    }, SETTLE_MS);
  }

  /** A run rewrites Refinery's version file, and that must not set off auto-migrate after a rollback. */
  function matters(dir: string, name: string): boolean {
    return MATTERS.test(name) && join(dir, name) !== project.versionFile;
  }

  function rewatch(): void {
    for (const watcher of watchers) watcher.close();
    const wanted = [...project.configDirs, ...project.sets.flatMap(({ dir }) => foldersOf(project, dir))];
    watchers = [...new Set(wanted.map(nearestFolder))].flatMap((dir) => {
      try {
        return [watch(dir, (_, name) => matters(dir, name ?? '') && changed()).on('error', changed)];
      } catch {
        // The folder has just gone, or the system has no watches left. Refresh still works.
        return [];
      }
    });
  }

  if (signal.aborted) return;
  rewatch();
  await once(signal, 'abort');
  clearTimeout(timer);
  for (const watcher of watchers) watcher.close();
}

import { join } from 'node:path';
import { outsideArchive, packageRoot } from '../../core/paths';
import { findProgram } from '../../core/programs';

function program(): string[] {
  const cli = join(packageRoot, 'build', 'tablesmith.js');
  if (!process.versions.electron) return [process.execPath, cli];
  const isInstalled = outsideArchive(packageRoot) !== packageRoot;
  const node = isInstalled ? undefined : findProgram('node');
  if (node) return [node, cli];
  // An AppImage is mounted in a new place at each start, and a scheduler has no display.
  return [
    process.env.APPIMAGE ?? process.execPath,
    ...(isInstalled ? [] : [packageRoot]),
    ...(process.platform === 'linux' ? ['--ozone-platform=headless'] : []),
  ];
}

/** What a scheduler runs. Each value is joined to its flag, because Chromium may reorder arguments. */
export function commandFor(jobId: string, dataDir: string): string[] {
  return [...program(), 'backup', `--job=${jobId}`, '--scheduled', `--data-dir=${dataDir}`];
}

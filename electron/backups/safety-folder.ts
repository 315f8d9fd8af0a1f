import { join } from 'node:path';
import { backupsIn, removeBackup } from './folder';

/** A copy goes only when it is both this old and behind this many newer ones. */
const KEPT = { ms: 30 * 24 * 3600_000, copies: 20 };

export function safetyFolder(dataDir: string): string {
  return join(dataDir, 'safety-copies');
}

export async function removeSafetyCopy(dataDir: string, path: string): Promise<void> {
  const copy = (await backupsIn(safetyFolder(dataDir))).find((each) => each.path === path);
  if (copy) await removeBackup(copy);
}

export async function removeOldCopies(dataDir: string): Promise<void> {
  const behind = (await backupsIn(safetyFolder(dataDir))).slice(KEPT.copies);
  for (const copy of behind) if (copy.madeAt < Date.now() - KEPT.ms) await removeBackup(copy);
}

import { readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { FolderListing } from '@shared/contract/app';
import { unlessMissing } from '../core/files';
import { resolveUserPath } from '../core/paths';

/** Feeds the browser host's file dialog: a browser's own would show the wrong machine's files behind `ssh -L`. */
export async function listFolder(typed: string): Promise<FolderListing> {
  const path = resolveUserPath(typed);
  const found = await unlessMissing(stat(path));
  const kind = found ? (found.isDirectory() ? 'folder' : 'file') : 'missing';
  const folder = kind === 'folder' ? path : dirname(path);
  const children = (await unlessMissing(readdir(folder, { withFileTypes: true }))) ?? [];
  const entries = await Promise.all(
    children.map(async (child) => {
      const childPath = join(folder, child.name);
      const target = child.isSymbolicLink() ? await stat(childPath).catch(() => child) : child;
      return { name: child.name, path: childPath, isFolder: target.isDirectory() };
    }),
  );
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name));
  return { path, kind, folder, parent: dirname(folder), entries };
}

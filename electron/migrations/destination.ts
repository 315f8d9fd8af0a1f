import { settingsLike } from '@shared/codegen/migrations/infer-settings';
import type { Destination } from '@shared/contract/migrations';
import { resolveUserPath } from '../core/paths';
import { readFolder } from './folder';

export async function findDestination(path: string): Promise<Destination> {
  const dir = resolveUserPath(path);
  const { newest, ...existing } = await readFolder(dir);
  return { dir, existing, settings: newest && settingsLike(newest), folders: [] };
}

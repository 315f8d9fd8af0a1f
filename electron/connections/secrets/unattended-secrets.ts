import { join } from 'node:path';
import { z } from 'zod';
import { JsonStore } from '../../core/json-store';

type ByConnection = Record<string, Record<string, string>>;

/** Guarded by the file's permissions alone, so only ever written where the user has chosen that for a backup job. */
export function unattendedSecrets(dataDir: string): JsonStore<ByConnection> {
  const schema = z.record(z.string(), z.record(z.string(), z.string()));
  return new JsonStore({ path: join(dataDir, 'backup-secrets.json'), version: 1, schema, initial: {} });
}

export async function forgetUnattendedSecrets(
  dataDir: string,
  isGone: (connectionId: string) => boolean,
): Promise<void> {
  const store = unattendedSecrets(dataDir);
  if (!Object.keys(await store.read()).some(isGone)) return;
  await store.update((all) => Object.fromEntries(Object.entries(all).filter(([id]) => !isGone(id))));
}

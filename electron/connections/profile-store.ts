import { join } from 'node:path';
import { Profile } from '@shared/connections/profile';
import { z } from 'zod';
import { JsonStore } from '../core/json-store';

export function profileStore(dataDir: string): JsonStore<Profile[]> {
  return new JsonStore({ path: join(dataDir, 'connections.json'), version: 1, schema: z.array(Profile), initial: [] });
}

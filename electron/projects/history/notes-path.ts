import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Profile } from '@shared/connections/profile';
import type { Project } from '../detect';

export function runNotesPath(
  dataDir: string,
  project: Project,
  { host, port, socketPath, ssh, id }: Profile,
  database: string,
): string {
  const server = id === 'sandbox' ? id : [ssh?.host, socketPath || `${host}:${port}`];
  return join(
    dataDir,
    'project-runs',
    createHash('sha256')
      .update(JSON.stringify([project.dir, server, database]))
      .digest('hex')
      .slice(0, 24),
  );
}

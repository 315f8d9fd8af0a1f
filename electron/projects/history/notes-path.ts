import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Profile } from '@shared/connections/profile';
import type { Project } from '../detect';

/** What tells one server from another, whichever connection leads there. */
export function serverOf({ host, port, socketPath, ssh, id }: Profile): string | (string | undefined)[] {
  return id === 'sandbox' ? id : [ssh?.host, socketPath || `${host}:${port}`];
}

export function runNotesPath(dataDir: string, project: Project, profile: Profile, database: string): string {
  return join(
    dataDir,
    'project-runs',
    createHash('sha256')
      .update(JSON.stringify([project.dir, serverOf(profile), database]))
      .digest('hex')
      .slice(0, 24),
  );
}

import { homedir } from 'node:os';
import type { ProfileSettings } from '@shared/connections/profile';
import type { ConnectionSource, ImportReport } from '@shared/contract/connections';
import { exists } from '../../core/files';
import { resolveUserPath } from '../../core/paths';
import type { App } from '../app';
import { addConnections } from '../profile-files';
import { readSource, usualSources } from './sources';

/** The same for one account on one server, however each tool spells the way there. */
function identity({ host, port, socketPath, user, database, readOnly, ssh }: ProfileSettings): string {
  const server = socketPath || [/^(?:localhost|127\.0\.0\.1|::1)$/i.test(host) ? '' : host.toLowerCase(), port];
  return JSON.stringify([server, user, database, readOnly, ssh && [ssh.host.toLowerCase(), ssh.port ?? 22, ssh.jump]]);
}

async function missingFiles({ ssh, tls }: ProfileSettings): Promise<string[]> {
  const files = [ssh?.keyFile ?? '', tls.caFile, tls.certFile, tls.keyFile].filter(Boolean);
  const there = await Promise.all(files.map((file) => exists(resolveUserPath(file)).catch(() => false)));
  return files.filter((_, index) => !there[index]).map((file) => `${file} is not on this computer.`);
}

/** With a path, nothing is returned for a file of another kind. */
export async function findConnections(app: App, path: string | undefined): Promise<ConnectionSource[]> {
  const sources = path
    ? [(await readSource(resolveUserPath(path))) ?? []].flat()
    : await usualSources({ os: process.platform, home: homedir(), env: process.env });
  const saved = new Map((await app.connections.saved.read()).map((profile) => [identity(profile), profile.name]));
  const listed = new Map<string, string>();
  for (const { tool, connections } of sources) {
    for (const found of connections) {
      if (!found.settings) continue;
      const key = identity(found.settings);
      found.savedAs = saved.get(key);
      found.repeats = listed.get(key);
      if (!found.repeats) listed.set(key, `${found.name} in ${tool}`);
      found.notes.push(...(await missingFiles(found.settings)));
    }
  }
  return sources;
}

export function bringOver(app: App, chosen: readonly ProfileSettings[]): Promise<ImportReport> {
  const isThere = (settings: ProfileSettings, profiles: readonly ProfileSettings[]): boolean =>
    profiles.some((profile) => identity(profile) === identity(settings));
  return addConnections(
    app,
    chosen.map((settings) => ({ settings })),
    isThere,
  );
}

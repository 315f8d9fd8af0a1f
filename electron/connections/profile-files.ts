import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { AppError } from '@shared/base/error';
import { ProfileSettings } from '@shared/connections/profile';
import type { ParsedUrl } from '@shared/connections/url';
import type { ImportReport } from '@shared/contract/connections';
import { z } from 'zod';
import { writeAtomically } from '../core/files';
import { readTextFile } from '../core/text-file';
import type { App } from './app';
import { readOptionFile } from './option-file';
import { freeName, sameRoute, storeSecrets } from './profiles';

const FORMAT = 'tablesmith-connections';
const VERSION = 1;
const LARGEST_FILE = 8 * 1024 * 1024;

const ExportFile = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  connections: z.array(ProfileSettings),
});

export async function exportToFile(app: App, path: string): Promise<number> {
  const connections = (await app.connections.saved.read()).map(({ id: _id, ...settings }) => settings);
  await writeAtomically(path, `${JSON.stringify({ format: FORMAT, version: VERSION, connections }, null, 2)}\n`);
  return connections.length;
}

async function readConnections(path: string): Promise<ParsedUrl[]> {
  if (basename(path) === '.mylogin.cnf') {
    throw new AppError('bad-option-file', `${path} is an obfuscated login path file.`, {
      hint: 'Save the output of "mysql_config_editor print --all" as a [client] group and import that.',
    });
  }
  const { text } = await readTextFile(path, { maxBytes: LARGEST_FILE });
  if (!text.trimStart().startsWith('{')) return readOptionFile(path);
  try {
    return ExportFile.parse(JSON.parse(text)).connections.map((settings) => ({ settings }));
  } catch {
    throw new AppError('bad-export-file', `${path} is not a list of connections that this Tablesmith can read.`, {
      hint: 'Export it again, or update Tablesmith if a newer version wrote it.',
    });
  }
}

export async function importFromFile(app: App, path: string): Promise<ImportReport> {
  const found = await readConnections(path);
  if (found.length === 0) {
    throw new AppError('no-connections', `${path} describes no connection.`, {
      hint: 'Choose a .my.cnf with a [client] group that has a host or a user, or a file exported from Tablesmith.',
    });
  }
  const report: ImportReport = { added: [], skipped: [], unsavedPasswords: 0 };
  const added = new Map<string, string | undefined>();
  await app.connections.saved.update((existing) => {
    const profiles = [...existing];
    for (const { settings, password } of found) {
      if (existing.some((profile) => sameRoute(profile, settings) && profile.database === settings.database)) {
        report.skipped.push(settings.name);
        continue;
      }
      const profile = { ...settings, id: randomUUID(), name: freeName(settings.name || settings.host, profiles) };
      profiles.push(profile);
      report.added.push(profile.name);
      added.set(profile.id, password);
    }
    return profiles;
  });
  for (const [id, password] of added) {
    if (!(await storeSecrets(app, id, { password }))) {
      report.unsavedPasswords++;
      app.connections.handOver(id, { password });
    }
    app.connections.announce(id);
  }
  return report;
}

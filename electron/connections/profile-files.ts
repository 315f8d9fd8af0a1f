import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { AppError } from '@shared/base/error';
import { type Profile, ProfileSettings } from '@shared/connections/profile';
import type { ParsedUrl } from '@shared/connections/url';
import type { ImportReport } from '@shared/contract/connections';
import { z } from 'zod';
import { writeAtomically } from '../core/files';
import { warnUser } from '../core/notices';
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

/** The system's ssh runs a config's commands unasked, and an imported file could name any config. */
function withoutCommands(settings: ProfileSettings): ProfileSettings {
  if (!settings.ssh?.system || !settings.ssh.configFile) return settings;
  const { system: _system, ...ssh } = settings.ssh;
  warnUser(
    `${settings.name} names the ssh config ${ssh.configFile}. If you trust that file, tick "Use the system's ssh" again.`,
  );
  return { ...settings, ssh };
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
    return ExportFile.parse(JSON.parse(text)).connections.map((settings) => ({ settings: withoutCommands(settings) }));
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
      hint: "Choose DBeaver's data-sources.json, Workbench's connections.xml, HeidiSQL's exported settings, Sequel Ace's Favorites.plist, a .my.cnf with a [client] group, or a file exported from Tablesmith.",
    });
  }
  return addConnections(app, found, (settings, _profiles, before) =>
    before.some((profile) => sameRoute(profile, settings) && profile.database === settings.database),
  );
}

/** `isThere` is given the connections so far, and those from before this import. */
export async function addConnections(
  app: App,
  found: readonly ParsedUrl[],
  isThere: (settings: ProfileSettings, profiles: readonly Profile[], before: readonly Profile[]) => boolean,
): Promise<ImportReport> {
  const report: ImportReport = { added: [], skipped: [], unsavedPasswords: 0 };
  const added = new Map<string, string | undefined>();
  await app.connections.saved.update((existing) => {
    const profiles = [...existing];
    for (const { settings, password } of found) {
      if (isThere(settings, profiles, existing)) {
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

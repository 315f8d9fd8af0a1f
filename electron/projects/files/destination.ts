import { stat } from 'node:fs/promises';
import { AppError } from '@shared/base/error';
import { settingsLike } from '@shared/codegen/migrations/infer-settings';
import { type MigrationSettings, TimestampFormat } from '@shared/codegen/migrations/settings';
import type { Destination } from '@shared/contract/migrations';
import type { App } from '../../connections/app';
import { hasErrorCode, unlessMissing } from '../../core/files';
import { resolveUserPath } from '../../core/paths';
import { defaultGroup } from '../../migrations/execute';
import { readFolder } from '../../migrations/folder';
import { loadProject, type Project } from '../detect';

async function projectAt(app: App, dir: string): Promise<Project | undefined> {
  try {
    return await loadProject(app, dir);
  } catch (error) {
    if (hasErrorCode(error, 'not-a-project', 'no-such-folder')) return undefined;
    throw error;
  }
}

/** Where migrations go when the user names this path, and how those that are there are written. */
export async function findDestination(app: App, path: string): Promise<Destination> {
  const named = resolveUserPath(path);
  if ((await unlessMissing(stat(named)))?.isDirectory() === false) {
    throw new AppError('not-a-folder', `${named} is a file.`, { hint: 'Name the folder that migrations go into.' });
  }
  const project = await projectAt(app, named);
  const set = project?.sets.find((each) => each.dir === named) ?? project?.sets[0];
  const dir = set?.dir ?? named;
  const { newest, ...existing } = await readFolder(dir);
  const alike = newest && settingsLike(newest);
  if (!project) return { dir, existing, settings: alike, folders: [] };

  // A folder of files on its own has no configuration, and only they can tell the three CodeIgniter 3 styles apart.
  const style = project.dir === dir ? alike : undefined;
  const settings: MigrationSettings = {
    format: style?.format ?? project.format,
    numbering: project.numbering,
    timestampFormat: style?.timestampFormat ?? TimestampFormat.safeParse(project.timestampFormat).data,
    namespace: style?.namespace ?? set?.namespace,
    baseClass: project.kind === 'bonfire' ? 'Migration' : undefined,
    prefix: project.prefix,
    charset: project.charset,
    collation: project.collation,
    strict: project.strict === defaultGroup(project.application.framework).strict ? undefined : project.strict,
  };
  return { dir, existing, settings, projectDir: project.dir, folders: project.sets.map((each) => each.dir) };
}

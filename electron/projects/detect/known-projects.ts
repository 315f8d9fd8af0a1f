import { join } from 'node:path';
import { type Overrides, ProjectSettings } from '@shared/contract/projects';
import { z } from 'zod';
import type { App } from '../../connections/app';
import { JsonStore } from '../../core/json-store';
import { resolveUserPath } from '../../core/paths';
import type { Project } from './model';
import { openProject } from './open-project';

const KnownProject = z.object({ dir: z.string(), name: z.string(), settings: ProjectSettings });
type KnownProject = z.infer<typeof KnownProject>;

export type LoadedProject = Project & { settings: ProjectSettings };

/** The projects that have been opened, the latest first, each with what the user has set for it. */
export function knownProjects(app: App): JsonStore<KnownProject[]> {
  return new JsonStore({
    path: join(app.platform.dataDir, 'projects.json'),
    version: 1,
    schema: z.array(KnownProject),
    initial: [],
  });
}

/** `openProject` with the settings that the user has saved for it. */
export async function loadProject(app: App, path: string, overrides: Overrides = {}): Promise<LoadedProject> {
  const known = await knownProjects(app).read();
  const given = Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined));
  const settingsOf = (dir: string): ProjectSettings | undefined => known.find((each) => each.dir === dir)?.settings;
  const dir = resolveUserPath(path);
  const settings = { ...settingsOf(dir), ...given };
  const project = await openProject(dir, settings);
  return project.dir !== dir && settingsOf(project.dir)
    ? loadProject(app, project.dir, overrides)
    : { ...project, settings };
}

export async function remember(app: App, { dir, name }: Project, settings: ProjectSettings): Promise<void> {
  await knownProjects(app).update((known) => [{ dir, name, settings }, ...known.filter((each) => each.dir !== dir)]);
}

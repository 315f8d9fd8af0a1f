import { join } from 'node:path';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { ProjectLink } from '@shared/contract/project-links';
import { Plan } from '@shared/schema/model';
import { z } from 'zod';
import type { App } from '../../connections/app';
import { JsonStore } from '../../core/json-store';
import { resolveUserPath } from '../../core/paths';
import { isFolder, loadProject } from '../detect';
import { serverOf } from '../history';

const StoredLink = z.object({
  server: z.string(),
  database: z.string(),
  dir: z.string(),
  name: z.string(),
  folder: z.string(),
  models: z.record(z.string(), z.string()).optional(),
  /** Changes that were applied to the database and are in no file yet, oldest first. */
  unsaved: z.array(Plan).optional(),
});
type StoredLink = Omit<z.infer<typeof StoredLink>, 'unsaved'> & { unsaved?: Plan[] };
type Place = Pick<StoredLink, 'server' | 'database'>;

function links(app: App): JsonStore<StoredLink[]> {
  return new JsonStore<StoredLink[]>({
    path: join(app.platform.dataDir, 'project-links.json'),
    version: 1,
    schema: z.array(StoredLink),
    initial: [],
  });
}

/** By address, so that a connection that is pointed at another server does not take its links along. */
async function placeOf(app: App, { connectionId, database }: DatabaseRef): Promise<Place> {
  return { server: [serverOf(await app.connections.profile(connectionId))].flat().filter(Boolean).join(' '), database };
}

function isAt(link: Place, { server, database }: Place): boolean {
  return link.server === server && link.database === database;
}

export async function storedLink(app: App, target: DatabaseRef): Promise<StoredLink | undefined> {
  const place = await placeOf(app, target);
  return (await links(app).read()).find((link) => isAt(link, place));
}

export async function projectOf(app: App, target: DatabaseRef): Promise<ProjectLink | undefined> {
  const link = await storedLink(app, target);
  return link && { dir: link.dir, name: link.name, folder: link.folder, models: link.models };
}

/** Does nothing for a database that has no project. */
export async function updateLink(
  app: App,
  target: DatabaseRef,
  change: (link: StoredLink) => Partial<StoredLink>,
): Promise<void> {
  const place = await placeOf(app, target);
  await links(app).update((all) => all.map((link) => (isAt(link, place) ? { ...link, ...change(link) } : link)));
}

export async function setLink(app: App, target: DatabaseRef, path: string | null): Promise<void> {
  const place = await placeOf(app, target);
  const project = path === null ? undefined : await loadProject(app, path);
  const named = path && resolveUserPath(path);
  await links(app).update((all) => {
    const others = all.filter((link) => !isAt(link, place));
    if (!project) return others;
    const { dir, name, sets } = project;
    const old = all.find((link) => isAt(link, place));
    // A project that was moved is still owed what was applied without a file.
    const kept = old?.dir === dir ? old : { unsaved: old && !isFolder(old.dir) ? old.unsaved : undefined };
    return [...others, { ...kept, ...place, dir, name, folder: sets.find((set) => set.dir === named)?.dir ?? dir }];
  });
}

/** Links a database to the project that the user has just used on it, unless it has one that still exists. */
export async function learnLink(app: App, target: DatabaseRef, path: string): Promise<void> {
  const known = await storedLink(app, target);
  if (!known || !isFolder(known.dir)) await setLink(app, target, path);
}

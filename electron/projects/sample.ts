import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { schemaChanged } from '@shared/contract/app';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { App } from '../connections/app';
import { exists, renamePatiently } from '../core/files';
import { samplePath } from '../core/paths';

const DATABASE = 'sample_project';

/** By content alone, since the bundled files may be read-only. */
async function copyFolder(from: string, to: string): Promise<void> {
  await mkdir(to, { recursive: true });
  for (const entry of await readdir(from, { withFileTypes: true })) {
    const [source, copy] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) await copyFolder(source, copy);
    else await writeFile(copy, await readFile(source));
  }
}

/** The user's own copy of the bundled project. One that is there already is kept, with their changes. */
export async function sampleProjectDir(app: App): Promise<string> {
  const dir = join(app.platform.dataDir, 'sample-project');
  if (await exists(dir)) return dir;
  const partial = `${dir}.partial`;
  await rm(partial, { recursive: true, force: true });
  await copyFolder(samplePath('project'), partial);
  await renamePatiently(partial, dir);
  return dir;
}

/** A database on the sandbox for the sample's migrations, where a sandbox can be had. */
export async function sampleProjectDatabase(app: App): Promise<DatabaseRef | undefined> {
  if (!(await app.sandbox.program())) return undefined;
  const connectionId = await app.sandbox.start();
  const link = await app.connections.link(connectionId);
  await link.withSession({}, (session) =>
    session.run(`CREATE DATABASE IF NOT EXISTS ${DATABASE} CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci`),
  );
  app.emit(schemaChanged, { connectionId });
  return { connectionId, database: DATABASE };
}

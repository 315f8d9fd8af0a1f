import { projectStatus, runMigrations } from '@shared/contract/projects';
import type { RunCommand } from '@shared/projects/model';
import { testApp } from './app';
import { runCli } from './cli';
import { scratchDatabase, urlParts } from './mariadb';
import { CI4_MIGRATIONS, ci4Migration, writeFiles } from './projects';
import { tempDir } from './temp';

/** CodeIgniter 4 files, numbered in order, from their up, down and members. */
export function ci4Files(...bodies: string[][]) {
  return Object.fromEntries(
    bodies.map(([up = '', ...rest], index) => [
      `${CI4_MIGRATIONS}/2025-01-0${index + 1}-000000_M${index + 1}.php`,
      ci4Migration(`M${index + 1}`, up, ...rest),
    ]),
  );
}

/** `await using p = await projectOf(files)`: a project on a scratch database, with ways to run it. */
export async function projectOf(
  files: Record<string, string | Buffer>,
  { profile = {}, answer = (_: any): any => true } = {},
) {
  const host = testApp({ answer });
  const db = await scratchDatabase();
  const dir = tempDir();
  writeFiles(dir.path, files);
  const connectionId = host.app.connections.addTransient({ ...urlParts(db.url), name: 'Test', ...profile });
  const where = { dir: dir.path, target: { connectionId, database: db.name } };
  return {
    host,
    db,
    dir,
    where,
    scratch: { scratchConnectionId: connectionId },
    run: (command: RunCommand = { action: 'up' }, mode: 'run' | 'dry-run' | 'auto' = 'run', options = {}) =>
      host.call(runMigrations, { ...where, command, mode }, options),
    status: () => host.call(projectStatus, where),
    cli: (...args: string[]) =>
      runCli(['migrate', ...args, '--project', dir.path, '--db', db.url], { home: host.dataDir }),
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

export const query = (sql: string) => `$this->db->query("${sql}");`;

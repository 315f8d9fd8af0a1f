import { readdirSync } from 'node:fs';
import { inspectDestination } from '@shared/contract/migrations';
import { applyChange, linkProject, projectStanding, saveChange } from '@shared/contract/project-links';
import { runMigrations } from '@shared/contract/projects';
import type { RunCommand } from '@shared/projects/model';
import { keysChangedBy } from '@shared/projects/outcome';
import { pendingRule, rebasePlan, writeAfter } from '@shared/projects/standing';
import type { Plan } from '@shared/schema/model';
import { testApp } from './app';
import { scratchDatabase, urlParts } from './mariadb';
import {
  CI4_MIGRATIONS,
  ci3DatabaseConfig,
  ci3Migration,
  ci4DatabaseConfig,
  ci4Migration,
  writeFiles,
} from './projects';
import { tempDir } from './temp';

export const POST_SQL =
  'CREATE TABLE post (id smallint unsigned NOT NULL AUTO_INCREMENT PRIMARY KEY, title varchar(40) NULL) COLLATE utf8mb4_general_ci';
export const query = (sql: string) => `$this->db->query("${sql}");`;

const FIRST = [query(POST_SQL), query('DROP TABLE post')] as const;
const KINDS = {
  ci4: {
    folder: CI4_MIGRATIONS,
    files: {
      'app/Config/Database.php': ci4DatabaseConfig(),
      [`${CI4_MIGRATIONS}/2025-01-01-000000_Post.php`]: ci4Migration('Post', ...FIRST),
    },
  },
  ci3: {
    folder: 'application/migrations',
    files: {
      'application/config/database.php': ci3DatabaseConfig(
        "'char_set' => 'utf8mb4', 'dbcollat' => 'utf8mb4_general_ci'",
      ),
      'application/config/migration.php': "<?php $config['migration_type'] = 'sequential';",
      'application/migrations/001_post.php': ci3Migration('Post', ...FIRST),
    },
  },
  sql: {
    folder: '.',
    files: { '001_post.up.sql': `${POST_SQL};`, '001_post.down.sql': 'DROP TABLE post;' },
  },
};
export type Kind = keyof typeof KINDS;

/** A project with the table `post`, migrated and linked, and the calls that the window's dialogs make on it. */
export async function linkedProjectOn(kind: Kind = 'ci4', answer = (_: any): any => true) {
  const [db, dir, home] = [await scratchDatabase(), tempDir(), tempDir()];
  writeFiles(dir.path, KINDS[kind].files);
  const target = { connectionId: 'local', database: db.name };
  const connect = (profile = {}) =>
    host.app.connections.addTransient({ ...urlParts(db.url), scratchServer: 'local', ...profile }, { id: 'local' });
  let host = testApp({ dataDir: home.path, answer });
  connect();

  const standing = async () => (await host.call(projectStanding, { target }))!;
  const run = (command: RunCommand = { action: 'up' }, mode: 'run' | 'dry-run' | 'auto' = 'run', on = target) =>
    host.call(runMigrations, { dir: dir.path, target: on, command, mode });

  async function write(
    plan: Plan,
    earlier: Plan[],
    rest: { afterwards: 'nothing' | 'record' | 'run'; pending?: string[]; applied?: string[] },
  ) {
    const { dir: folder, existing, settings } = await host.call(inspectDestination, { dir: dir.path });
    const { warnings: _, ...files } = writeAfter(earlier, { plan, settings: settings!, existing, now: new Date() });
    return host.call(saveChange, {
      ...files,
      ...rest,
      target,
      dir: folder,
      seenFileNames: existing.fileNames,
      settings: settings!,
    });
  }

  /** `leave` unticks the pending files where the dialog lets one. */
  async function prepare(given: Plan, action: 'apply' | 'migrate', leave?: boolean) {
    const now = await standing();
    const plan = rebasePlan(given, now.schema);
    const { canLeave, runsByDefault } = pendingRule(now, plan, action);
    const runs = !canLeave || (leave === undefined ? runsByDefault : !leave);
    return { plan, unsaved: now.unsaved, pending: runs ? now.pending.map(({ id }) => id) : [] };
  }

  await run();
  return {
    db,
    dir,
    target,
    get host() {
      return host;
    },
    connect,
    standing,
    run,
    files: () => readdirSync(dir.join(KINDS[kind].folder)).sort(),
    link: (to: string | null) => host.call(linkProject, { target, dir: to }),
    async save(given: Plan, { migrate = false, leave = undefined as boolean | undefined } = {}) {
      const { plan, unsaved, pending } = await prepare(given, 'migrate', leave);
      return write(plan, unsaved, migrate ? { afterwards: 'run', pending } : { afterwards: 'nothing' });
    },
    async apply(given: Plan, leave?: boolean) {
      const { plan, pending } = await prepare(given, 'apply', leave);
      return host.call(applyChange, { plan, target, pending });
    },
    async saveApplied() {
      const { unsaved } = await standing();
      const plan = unsaved.at(-1);
      return plan && write(plan, unsaved.slice(0, -1), { afterwards: 'record', applied: [...keysChangedBy(plan)] });
    },
    async restart() {
      await host[Symbol.asyncDispose]();
      host = testApp({ dataDir: home.path, answer });
      connect();
    },
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
      home[Symbol.dispose]();
    },
  };
}

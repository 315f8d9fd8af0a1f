import { basename, dirname, join } from 'node:path';
import { AppError } from '@shared/base/error';
import type { Overrides } from '@shared/contract/projects';
import type { ConfiguredDatabase, ProjectInfo } from '@shared/projects/model';
import { resolveUserPath } from '../../core/paths';
import type { DatabaseGroup } from '../../migrations/execute';
import { detectBare } from './bare';
import { detectCi3 } from './ci3';
import { detectCi4 } from './ci4';
import { detectEe } from './ee';
import type { Detected, Project } from './model';
import { isFolder } from './project-files';

/** How far below a project's root its migrations can be: `system/user/addons/shop/database/migrations`. */
const MAX_DEPTH = 6;

async function detectAtRoot(dir: string): Promise<Detected | undefined> {
  return (await detectEe(dir)) ?? (await detectCi4(dir)) ?? detectCi3(dir);
}

/** The outermost project that has `dir` as one of its migration folders. */
async function detectAbove(dir: string): Promise<Detected | undefined> {
  let found: Detected | undefined;
  for (
    let [root, depth] = [dirname(dir), 1];
    depth <= MAX_DEPTH && root !== dirname(root);
    root = dirname(root), depth++
  ) {
    const project = await detectAtRoot(root).catch(() => undefined);
    if (project?.sets.some((set) => set.dir === dir)) found = project;
  }
  return found;
}

async function detect(dir: string, framework: Overrides['framework']): Promise<Detected | undefined> {
  const whole = (await detectAtRoot(dir)) ?? (/^migrations$/i.test(basename(dir)) ? await detectAbove(dir) : undefined);
  if (whole && (framework === undefined || framework === whole.application.framework)) return whole;
  const inner =
    framework === undefined && isFolder(dir, 'migrations') ? detectBare(join(dir, 'migrations'), undefined) : undefined;
  return detectBare(dir, framework) ?? inner;
}

function describeGroup({ name, login }: DatabaseGroup): ConfiguredDatabase {
  const place = login?.socketPath ?? `${login?.host}:${login?.port}`;
  return { group: name, address: login ? `${login.user}@${place}` : '', database: login?.database ?? '' };
}

/** Recognises a project's root, or a folder of migrations, and reads its settings. No PHP is executed. */
export async function openProject(path: string, overrides: Overrides = {}): Promise<Project> {
  const dir = resolveUserPath(path);
  if (!isFolder(dir)) throw new AppError('no-such-folder', `There is no folder ${dir}.`, { hint: 'Check the path.' });
  const found = await detect(dir, overrides.framework);
  if (!found) {
    throw new AppError('not-a-project', `${dir} is not a CodeIgniter project or a folder of migrations.`, {
      hint: "Choose the project's root. For an empty folder, name its framework (--framework ci3, ci4, ee or sql).",
    });
  }
  const [configured, ...others] = found.groups;
  const main: DatabaseGroup = {
    ...configured,
    prefix: overrides.prefix ?? configured.prefix,
    charset: overrides.charset || overrides.collation?.split('_')[0] || configured.charset,
    // The configured collation may not belong to another character set.
    collation:
      overrides.collation ??
      (overrides.charset && overrides.charset !== configured.charset
        ? `${overrides.charset}_general_ci`
        : configured.collation),
    strict: overrides.strict ?? configured.strict,
  };
  const { kind } = found;
  found.application.keepsEncoding = !/^(?:utf8|$)/i.test(main.charset);
  if (main.prefix === undefined)
    found.notes.push('The table prefix could not be read from the config. Nothing is run until you state it.');
  return {
    ...found,
    name: basename(/^migrations$/i.test(basename(found.dir)) ? dirname(found.dir) : found.dir),
    format: kind === 'bonfire' || kind === 'fuel' ? 'ci3' : kind,
    hasBatches: kind === 'ci4' || kind === 'ee' || kind === 'sql',
    groups: [main, ...others],
    databases: found.groups.map(describeGroup),
    prefix: main.prefix ?? '',
    charset: main.charset,
    collation: main.collation,
    strict: main.strict,
  };
}

/** What the window may see: no passwords. */
export function publicInfo({
  groups,
  application,
  configDirs,
  usesLockRow,
  versionFile,
  seedDirs,
  ...info
}: Project): ProjectInfo {
  return info;
}

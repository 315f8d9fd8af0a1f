import { join } from 'node:path';
import { declaredClass } from '@shared/codeigniter/migration';
import { byNumber, digitsOf, type MigrationFile } from '@shared/projects/history';
import type { MigrationSet } from '@shared/projects/model';
import { pacer } from '../../core/pacer';
import { foldersIn, idOf, isFile, namesIn, type Project, readSource } from '../detect';
import { leftoverWarning, withoutLeftovers, withReplaced } from './squashed-files';

const MAX_SUBFOLDER_DEPTH = 5;

function namePattern({ kind, numbering }: Project): RegExp {
  if (kind === 'sql') return /^(\d{4}[-_]\d\d[-_]\d\d[-_]\d{6}|\d{1,20})[-_](.+)\.up\.sql$/;
  if (kind === 'ci4') return /^(\d{4}[_-]?\d\d[_-]?\d\d[_-]?\d{6})_(\w+)\.php$/;
  if (kind === 'ee') return /^(\d{4}_\d\d_\d\d_\d{6})_(.+)\.php$/;
  return numbering === 'timestamp' ? /^(\d{14})_(\w+)\.php$/ : /^(\d{3})_(\w+)\.php$/;
}

/** A set's folder and, for CodeIgniter 4, those inside it. */
export function foldersOf(project: Project, dir: string, depth = 0): string[] {
  const nested = project.kind === 'ci4' && depth < MAX_SUBFOLDER_DEPTH ? foldersIn(dir) : [];
  return [dir, ...nested.flatMap((name) => foldersOf(project, join(dir, name), depth + 1))];
}

function classOf(path: string): string | undefined {
  try {
    return declaredClass(readSource(path));
  } catch {
    // Inspection meets the same failure, and reports it against the file.
    return undefined;
  }
}

function describe(project: Project, set: MigrationSet, path: string, version: string, name: string): MigrationFile {
  const file = {
    id: idOf(project.dir, path),
    path,
    set: set.name,
    version,
    number: digitsOf(version),
    name,
    identity: name,
  };
  if (project.kind === 'sql') return file;
  if (project.kind === 'ci4') return { ...file, identity: classOf(path) ?? name };
  if (project.kind !== 'ee') return { ...file, className: `Migration_${name}` };
  return { ...file, identity: `${version}_${name}`, className: name.replace(/[-_ ]/g, '') };
}

export interface Listing {
  /** In the order that they run. */
  files: MigrationFile[];
  /** Those that a squashed file replaces, but that have not been moved yet. */
  leftovers: MigrationFile[];
  warnings: string[];
}

export async function listMigrations(project: Project): Promise<Listing> {
  const pattern = namePattern(project);
  const pace = pacer();
  const files: MigrationFile[] = [];
  const warnings: string[] = [];
  for (const set of project.sets) {
    for (const dir of foldersOf(project, set.dir)) {
      for (const entry of namesIn(dir).filter((name) => /^\d.*\.(?:php|up\.sql)$/.test(name) && isFile(dir, name))) {
        const [, version, name] = pattern.exec(entry) ?? [];
        if (version && name) files.push(withReplaced(describe(project, set, join(dir, entry), version, name)));
        else warnings.push(`${entry} is passed over, as its name does not fit the project's numbering.`);
        await pace();
      }
    }
  }
  // ExpressionEngine runs its own migrations and then each add-on's.
  const rank = (file: MigrationFile): number =>
    project.kind === 'ee' ? project.sets.findIndex(({ name }) => name === file.set) : 0;
  const listed = withoutLeftovers(files.sort((a, b) => rank(a) - rank(b) || byNumber(a, b)));
  return { ...listed, warnings: [...warnings, ...leftoverWarning(listed.leftovers)] };
}

export function downPathOf(file: MigrationFile): string {
  return file.path.replace(/\.up\.sql$/, '.down.sql');
}

import { basename, dirname, join } from 'node:path';
import { toText } from '@shared/php/bytes';
import { labelOf, type MigrationFile } from '@shared/projects/history';
import { hasSquashedName, isReplacedBy, replacedIn } from '@shared/projects/squashed';
import { type Project, readSource } from '../detect';

/**
 * Where the files that a squashed one replaces are kept. That is beside the migrations, since CodeIgniter 4 looks in
 * their subfolders too, unless it would be outside the project.
 */
export function archiveOf(project: Project, set: string, squashedFileName: string): string {
  const dir = project.sets.find(({ name }) => name === set)?.dir ?? project.dir;
  const inside = dir === project.dir && project.kind !== 'ci4';
  const parent = inside ? join(dir, 'squashed') : join(dirname(dir), `${basename(dir)}_squashed`);
  return join(parent, squashedFileName.replace(/\.(?:php|up\.sql)$/, ''));
}

export function withReplaced(file: MigrationFile): MigrationFile {
  const replaces = hasSquashedName(file.name) ? replacedIn(toText(readSource(file.path))) : undefined;
  return replaces ? { ...file, replaces } : file;
}

/** Sets aside the files that a squashed one replaces but that are still in the folder, as after an interruption. */
export function withoutLeftovers(all: MigrationFile[]): { files: MigrationFile[]; leftovers: MigrationFile[] } {
  const squashed = all.filter(({ replaces }) => replaces);
  const isLeft = (file: MigrationFile): boolean => squashed.some((each) => isReplacedBy(each, file));
  return { files: all.filter((file) => !isLeft(file)), leftovers: all.filter(isLeft) };
}

export function leftoverWarning([first, ...more]: MigrationFile[]): string[] {
  if (!first) return [];
  const names = more.length > 0 ? `${labelOf(first)} and ${more.length} more are` : `${labelOf(first)} is`;
  return [`${names} squashed but still in the folder, where the framework would look. Squash again to finish.`];
}

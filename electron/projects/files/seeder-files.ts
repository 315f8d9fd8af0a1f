import { basename, dirname, join } from 'node:path';
import { declaredClass } from '@shared/codeigniter/migration';
import { seederClassName } from '@shared/codeigniter/seeders';
import { fromText, toText } from '@shared/php/bytes';
import { type MigrationFile, refusal } from '@shared/projects/history';
import { PROJECT_KINDS } from '@shared/projects/model';
import { foldersIn, idOf, isFile, namesIn, type Project, readSource } from '../detect';

const MAX_SUBFOLDER_DEPTH = 3;

function phpFilesIn(dir: string, depth: number): string[] {
  const own = namesIn(dir).filter((name) => name.endsWith('.php') && isFile(dir, name));
  const nested = depth > 0 ? foldersIn(dir).flatMap((name) => phpFilesIn(join(dir, name), depth - 1)) : [];
  return [...own.map((name) => join(dir, name)), ...nested];
}

/** The seeders of a project, each by the name that runs it. */
export function listSeeders({ kind, seedDirs = [] }: Project): string[] {
  return seedDirs
    .flatMap((dir) => phpFilesIn(dir, kind === 'ci4' ? MAX_SUBFOLDER_DEPTH : 0))
    .flatMap((path) => {
      const source = readSource(path, true);
      const name = /^\s*abstract\s+class\b/m.test(source) ? undefined : declaredClass(source);
      return name?.split('\\').at(-1) === basename(path, '.php') ? [name] : [];
    })
    .map((name) => name.replace(/^App\\Database\\Seeds\\(?=\w+$)/, ''));
}

/** A seeder, as a file that a run can take for one of its steps. */
export function findSeeder(project: Project, wanted: string | undefined): MigrationFile {
  const { application, kind, seedDirs } = project;
  if (!seedDirs) {
    throw refusal(
      `This is a project of ${PROJECT_KINDS[kind]} without seeders.`,
      'Seeders are run for CodeIgniter 4 and Sprint, from the root of the project.',
    );
  }
  const className = seederClassName(application, wanted ?? '');
  const located = /^[\p{L}\d_\\]+$/u.test(className) && application.locate('class', fromText(className));
  const path = located ? join(toText(located)) : undefined;
  if (!path || (kind === 'sprint' && !seedDirs.includes(dirname(path)))) {
    const known = listSeeders(project);
    throw refusal(
      wanted ? `The project has no seeder called ${wanted}.` : 'No seeder was named.',
      known.length > 0
        ? `Choose one of: ${known.join(', ')}.`
        : `Seeders are kept in ${idOf(project.dir, seedDirs[0] ?? project.dir)}.`,
    );
  }
  const name = basename(path, '.php');
  const id = idOf(project.dir, path);
  return { id, path, set: '', version: '', number: 0n, name, identity: className, className, seeder: true };
}

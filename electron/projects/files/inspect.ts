import type { Direction } from '@shared/base/direction';
import { toErrorInfo } from '@shared/base/error';
import { inspectMigration, type MigrationSource } from '@shared/codeigniter/migration';
import { fromText } from '@shared/php/bytes';
import type { MigrationFile } from '@shared/projects/history';
import type { FileProblem } from '@shared/projects/model';
import { splitStatements } from '@shared/sql/splitter';
import { parseAhead } from '../../migrations/execute';
import { idOf, isFile, type Project, phpPath, readSource, readText } from '../detect';
import { downPathOf } from './migration-files';

/** A file that has been read and decided on. What runs is this text, whatever happens to the file meanwhile. */
export interface Inspected {
  /** A PHP class, or the text of an SQL file. */
  code: MigrationSource | string;
  /** CodeIgniter 4's DBGroup. */
  group?: string;
  groups: string[];
  problem?: FileProblem;
}

/** The file in which a failure arose, which may be a helper or a parent class. */
export function fileOfFailure(project: Project, error: unknown, fallback: string): string {
  const path = (toErrorInfo(error).details as { file?: string } | undefined)?.file;
  return path ? idOf(project.dir, path) : fallback;
}

function problemOf(project: Project, file: MigrationFile, error: unknown): FileProblem {
  const { code, message, line } = toErrorInfo(error);
  return {
    message,
    line,
    needsPhp: code === 'php-beyond' || code === 'php-limit',
    file: fileOfFailure(project, error, file.id),
  };
}

export async function inspectFile(
  project: Project,
  file: MigrationFile,
  direction: Direction,
  pause: () => Promise<void>,
): Promise<Inspected> {
  await pause();
  try {
    if (project.kind === 'sql') {
      const path = direction === 'up' ? file.path : downPathOf(file);
      if (!isFile(path))
        return {
          code: '',
          groups: [],
          problem: { message: 'It has no .down.sql file.', needsPhp: false, file: file.id },
        };
      const text = readText(path);
      // With old Mac line ends, a comment at the top would swallow the whole file.
      const code = text.includes('\n') ? text : text.replaceAll('\r', '\n');
      splitStatements(code);
      return { code, groups: [] };
    }
    const { application, prefix, charset, collation } = project;
    const code = {
      source: readSource(file.path, application.keepsEncoding),
      path: phpPath(file.path),
      className: file.className,
      seeder: file.seeder,
    };
    await parseAhead(code.source);
    const { problem, ...found } = await inspectMigration(
      code,
      direction,
      { application, pause },
      { prefix: fromText(prefix), charset, collation },
    );
    return { code, ...found, problem: problem && problemOf(project, file, problem) };
  } catch (error) {
    if (toErrorInfo(error).code === 'cancelled') throw error;
    return { code: '', groups: [], problem: problemOf(project, file, error) };
  }
}

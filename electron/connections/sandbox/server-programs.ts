import { execFile } from 'node:child_process';
import { readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Flavor, parseFlavor } from '@shared/sql/flavor';
import { childEnvironment, findPrograms } from '../../core/programs';

export interface ServerProgram {
  path: string;
  flavor: Flavor;
}

export const SERVER_NAMES = ['mariadbd', 'mysqld'];
const VERSION_PATIENCE_MS = 20_000;
const run = promisify(execFile);

/** Homebrew and the Windows installers keep each series in a folder of its own, off the PATH. */
function seriesFolders(): string[] {
  const { ProgramFiles } = process.env;
  const parents = ProgramFiles
    ? [ProgramFiles, join(ProgramFiles, 'MySQL')]
    : ['/opt/homebrew/opt', '/usr/local/opt', '/usr/local'];
  return parents.flatMap((parent) => {
    try {
      const installed = readdirSync(parent).filter((name) => /^(?:mysql|mariadb)/i.test(name));
      return installed.map((name) => join(parent, name, 'bin'));
    } catch {
      return [];
    }
  });
}

export async function flavorOfProgram(path: string): Promise<Flavor> {
  const options = { env: childEnvironment(), windowsHide: true, timeout: VERSION_PATIENCE_MS };
  const { stdout } = await run(path, ['--no-defaults', '--version'], options);
  // The line begins with the program's path, which may hold a number or a vendor's name of its own.
  return parseFlavor(stdout.replace(/^.*\sVer\s/s, ''));
}

/** Every server program that is installed and runs, once each. */
export async function installedServerPrograms(): Promise<ServerProgram[]> {
  const paths = [...findPrograms(SERVER_NAMES), ...findPrograms(SERVER_NAMES, seriesFolders())];
  const realPaths = paths.map((path) => realpathSync(path));
  const distinct = paths.filter((_, at) => realPaths.indexOf(realPaths[at] as string) === at);
  const answers = await Promise.allSettled(
    distinct.map(async (path) => ({ path, flavor: await flavorOfProgram(path) })),
  );
  return answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value] : []));
}

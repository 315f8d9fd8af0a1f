import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { hasErrorCode } from './files';

/** An app started from the Dock lacks the shell's PATH, and a user's PATH often lacks the sbin folders. */
const USUAL_FOLDERS = [
  '/usr/local/bin',
  '/usr/local/sbin',
  '/usr/bin',
  '/usr/sbin',
  '/usr/libexec',
  '/opt/homebrew/bin',
  '/opt/local/bin',
  '/usr/local/mysql/bin',
];

/** The full path of the first of these programs that is installed. */
export function findProgram(...names: string[]): string | undefined {
  return findPrograms(names)[0];
}

/** The full path of every copy of these programs, by default on the PATH and in the usual folders. */
export function findPrograms(
  names: readonly string[],
  folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), ...USUAL_FOLDERS],
): string[] {
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix))).filter(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function isProcessAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return hasErrorCode(error, 'EPERM');
  }
}

/** Our environment without the password that the command line accepts through it. */
export function childEnvironment(): NodeJS.ProcessEnv {
  const { TABLESMITH_PASSWORD: _password, ...rest } = process.env;
  return rest;
}

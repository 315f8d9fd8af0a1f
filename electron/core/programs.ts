import { execFile } from 'node:child_process';
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { hasErrorCode } from './files';
import { bundleFolders } from './program-folders';

const ANSWER_PATIENCE_MS = 20_000;

/** A user's PATH often lacks the sbin folders, and a scheduled job's has little at all. */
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

function usualFolders(): string[] {
  return [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), ...USUAL_FOLDERS];
}

/** The full path of the first of these programs that is installed. One on the PATH wins over any bundle's. */
export function findProgram(...names: string[]): string | undefined {
  return findPrograms(names, usualFolders())[0] ?? findPrograms(names, bundleFolders())[0];
}

/** Every copy of these programs, in the order of `findProgram`. Links to one file count once. */
export function findEveryProgram(names: readonly string[]): string[] {
  const paths = [usualFolders(), bundleFolders()].flatMap((folders) => findPrograms(names, folders));
  const realPaths = paths.map((path) => realpathSync(path));
  return paths.filter((_, at) => realPaths.indexOf(realPaths[at] as string) === at);
}

export function findPrograms(names: readonly string[], folders: readonly string[]): string[] {
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix))).filter(isExecutable);
}

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The output of a program that answers at once, as when it is asked for its version. */
export async function printedBy(path: string, args: string[]): Promise<string> {
  const options = { env: childEnvironment(), windowsHide: true, timeout: ANSWER_PATIENCE_MS, maxBuffer: 2 ** 25 };
  return (await promisify(execFile)(path, args, options)).stdout;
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

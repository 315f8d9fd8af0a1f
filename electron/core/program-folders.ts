import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** What decides where programs are installed. `root` is the top of the system's disk. */
export interface Machine {
  platform: NodeJS.Platform;
  root: string;
  home: string;
  env: NodeJS.ProcessEnv;
}

export function thisMachine(): Machine {
  const { platform, env } = process;
  return { platform, root: platform === 'win32' ? `${env.SystemDrive ?? 'C:'}\\` : '/', home: homedir(), env };
}

const HOMEBREW = ['opt/homebrew', 'usr/local', 'home/linuxbrew/.linuxbrew'];
/** Homebrew links one series at most, and keeps the others, such as mysql@8.0, off the PATH. */
const KEGS = HOMEBREW.flatMap((prefix) => ['mariadb', 'mysql', 'php'].map((name) => `${prefix}/opt/${name}*/bin`));
const UNPACKED = ['usr/local/mysql*/bin', 'usr/local/mariadb*/bin'];

const ON_MACOS = [
  ...KEGS,
  ...UNPACKED,
  '~/Library/Application Support/Herd/bin',
  'Users/Shared/Herd/services/*/*/bin',
  'Users/Shared/DBngin/*/*/bin',
  'Applications/MAMP/Library/bin/mysql*/bin',
  'Applications/MAMP/Library/bin',
  'Applications/MAMP/bin/php/php*/bin',
  'Applications/XAMPP/xamppfiles/sbin',
  'Applications/XAMPP/xamppfiles/bin',
  'opt/local/lib/mariadb*/bin',
  'opt/local/lib/mysql*/bin',
];
const ON_WINDOWS = [
  '%ProgramFiles%/MariaDB*/bin',
  '%ProgramFiles%/MySQL/MySQL Server*/bin',
  '%ProgramFiles%/PHP/*',
  '%ProgramFiles%/PHP',
  '~/.config/herd/bin/services/*/*/bin',
  '~/.config/herd/bin/php*',
  '%LOCALAPPDATA%/com.tinyapp.DBngin/Binaries/*/*/bin',
  'laragon/bin/mysql/*/bin',
  'laragon/bin/php/*',
  'wamp*/bin/mariadb/*/bin',
  'wamp*/bin/mysql/*/bin',
  'wamp*/bin/php/*',
  'xampp/mysql/bin',
  'xampp/php',
  'MAMP/bin/mysql/bin',
  'MAMP/bin/php/*',
  'php',
];
const ON_LINUX = [...KEGS, ...UNPACKED, 'opt/lampp/sbin', 'opt/lampp/bin', '~/.config/herd-lite/bin'];

/** The entries of `folder` that match a name with one `*`, the highest version first. */
function matching(folder: string, pattern: string): string[] {
  const [start = '', end] = pattern.toLowerCase().split('*');
  if (end === undefined) return [pattern];
  try {
    return readdirSync(folder)
      .filter((name) => name.toLowerCase().startsWith(start) && name.toLowerCase().endsWith(end))
      .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  } catch {
    return [];
  }
}

function expand(pattern: string, { root, home, env }: Machine): string[] {
  const [first = '', ...rest] = pattern.split('/');
  const variable = /^%(.+)%$/.exec(first)?.[1];
  const top = variable ? env[variable] : first === '~' ? home : root;
  if (!top) return [];
  return (variable || first === '~' ? rest : [first, ...rest]).reduce(
    (folders, part) => folders.flatMap((folder) => matching(folder, part).map((name) => join(folder, name))),
    [top],
  );
}

/** Where installers and development bundles keep servers and PHP, off the PATH. Some of these may not exist. */
export function bundleFolders(machine: Machine = thisMachine()): string[] {
  const patterns = machine.platform === 'win32' ? ON_WINDOWS : machine.platform === 'darwin' ? ON_MACOS : ON_LINUX;
  return patterns.flatMap((pattern) => expand(pattern, machine));
}

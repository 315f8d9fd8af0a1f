import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

function findPackageRoot(folder: string): string {
  if (existsSync(join(folder, 'package.json')) || dirname(folder) === folder) return folder;
  return findPackageRoot(dirname(folder));
}

export const packageRoot: string = findPackageRoot(dirname(fileURLToPath(import.meta.url)));

export const rendererDir: string = join(packageRoot, 'out', 'renderer');

export function appVersion(): string {
  return JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')).version;
}

/** Where the packaged app keeps a file that was left out of its archive. */
export function outsideArchive(path: string): string {
  return path.replace(/app\.asar(?=$|[/\\])/, 'app.asar.unpacked');
}

/** A file of the bundled sample. It is outside the archive, so that it can be copied and streamed like any other. */
export function samplePath(...parts: string[]): string {
  return join(outsideArchive(packageRoot), 'build', 'sample', ...parts);
}

/** The built form of `<name>.worker.ts`, wherever that stands under electron/. */
export function workerPath(name: string): string {
  return join(packageRoot, 'out', 'node', `${name}.worker.js`);
}

/** The same folder for all three hosts, so that they share connections and history. */
export function defaultDataDir(env: NodeJS.ProcessEnv = process.env): string {
  if (env.TABLESMITH_HOME) return resolve(env.TABLESMITH_HOME);
  if (process.platform === 'win32') return join(env.APPDATA ?? join(homedir(), 'AppData', 'Roaming'), 'Tablesmith');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Tablesmith');
  return join(env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'tablesmith');
}

/** Makes a path absolute, reading a leading `~` as a shell would. */
export function resolveUserPath(path: string): string {
  return resolve(/^~(?:[/\\]|$)/.test(path) ? join(homedir(), path.slice(1)) : path);
}

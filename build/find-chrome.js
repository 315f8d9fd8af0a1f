// Finds the browser that the tests drive. Uses nothing but Node itself.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

const ON_PATH = ['chromium', 'google-chrome', 'chromium-browser'];
const MAC_APPS = ['Google Chrome', 'Chromium', 'Microsoft Edge'];
const WINDOWS_PROGRAMS = [
  'Google/Chrome/Application/chrome.exe',
  'Chromium/Application/chrome.exe',
  'Microsoft/Edge/Application/msedge.exe',
];

export function findChrome({ platform = process.platform, env = process.env, home = homedir() } = {}) {
  const within = (folders, names) => names.flatMap((name) => folders.filter(Boolean).map((at) => join(at, name)));
  const installed = {
    darwin: within(
      ['/Applications', join(home, 'Applications')],
      MAC_APPS.map((name) => `${name}.app/Contents/MacOS/${name}`),
    ),
    win32: within([env.ProgramFiles, env['ProgramFiles(x86)'], env.LOCALAPPDATA], WINDOWS_PROGRAMS),
  };
  const candidates = [...(installed[platform] ?? []), ...within((env.PATH ?? '').split(delimiter), ON_PATH)];
  return env.TABLESMITH_CHROMIUM || candidates.find((path) => existsSync(path));
}

/** Chromium without a browser's own windows, which cost more to open than many a test. */
export function findHeadlessShell(env = process.env) {
  const paths = (env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium-headless-shell'));
  return paths.find((path) => existsSync(path));
}

import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { writeAtomically } from '../../core/files';
import { childEnvironment, printedBy } from '../../core/programs';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

export function hasDisplay(): boolean {
  return process.platform in OPENERS || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/**
 * Where the browser can read a page. One from a Snap, as on Ubuntu, or from a Flatpak is kept out of hidden folders
 * such as the data folder, and has a folder of its own, whose name is in that of its desktop entry.
 */
export function pageFor(desktopEntry: string, dataDir: string, home = homedir()): string {
  const [, snap] = /^([a-z\d-]+)_[\w-]+\.desktop$/.exec(desktopEntry) ?? [];
  if (snap) return join(home, 'snap', snap, 'common', 'tablesmith-open.html');
  const flatpak = join(home, '.var', 'app', desktopEntry.replace(/\.desktop$/, ''));
  return desktopEntry && existsSync(flatpak)
    ? join(flatpak, 'cache', 'tablesmith-open.html')
    : join(dataDir, 'open.html');
}

/** Asking takes a moment, so it is done only where a browser may be confined. */
async function browserEntry(): Promise<string> {
  if (process.platform !== 'linux' || !['/var/lib/snapd', join(homedir(), '.var', 'app')].some(existsSync)) return '';
  return (await printedBy('xdg-mime', ['query', 'default', 'text/html']).catch(() => '')).trim();
}

/** Goes through a private file that redirects, because other users can read a process's arguments. */
export async function openInBrowser(url: string, dataDir: string): Promise<void> {
  const page = pageFor(await browserEntry(), dataDir);
  await writeAtomically(page, `<!doctype html><meta http-equiv="refresh" content="0;url=${url}">\n`, 0o600);
  spawn(OPENERS[process.platform] ?? 'xdg-open', [page], { detached: true, stdio: 'ignore', env: childEnvironment() })
    // The address has been printed, so a missing opener costs one click.
    .on('error', () => undefined)
    .unref();
}

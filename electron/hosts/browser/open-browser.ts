import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { writeAtomically } from '../../core/files';
import { childEnvironment } from '../../core/programs';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

export function hasDisplay(): boolean {
  return process.platform in OPENERS || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** Goes through a private file that redirects, because other users can read a process's arguments. */
export async function openInBrowser(url: string, dataDir: string): Promise<void> {
  const page = join(dataDir, 'open.html');
  await writeAtomically(page, `<!doctype html><meta http-equiv="refresh" content="0;url=${url}">\n`, 0o600);
  spawn(OPENERS[process.platform] ?? 'xdg-open', [page], { detached: true, stdio: 'ignore', env: childEnvironment() })
    // The address has been printed, so a missing opener costs one click.
    .on('error', () => undefined)
    .unref();
}

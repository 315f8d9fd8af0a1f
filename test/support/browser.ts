import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { findChrome } from '../../build/find-chrome.js';
import { spawnCli } from './cli';

export const chromiumOptions = {
  executablePath: findChrome(),
  // Chromium refuses to run its sandbox as root, and some systems forbid the namespaces that it needs.
  chromiumSandbox: false,
  args: [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ],
};

/** The built app in its browser host, on the data folder `home`. */
export async function startBrowserHost(home: string, env: NodeJS.ProcessEnv = {}) {
  const child = spawnCli(['open', '--browser', '--no-open'], { home, env });
  child.stderr.pipe(process.stderr);
  const exited = once(child, 'exit');
  const [url] = await Promise.race([once(createInterface(child.stdout), 'line'), exited]);
  if (typeof url !== 'string') throw new Error('The browser host ended before it printed its URL.');
  async function stop(signal: NodeJS.Signals = 'SIGTERM') {
    child.kill(signal);
    await exited;
  }
  return { url, pid: child.pid!, stop, [Symbol.asyncDispose]: () => stop() };
}

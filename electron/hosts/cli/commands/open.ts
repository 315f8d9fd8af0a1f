import { once } from 'node:events';
import { type Command, InvalidArgumentError } from 'commander';
import { defaultDataDir } from '../../../core/paths';
import { hasDisplay, openInBrowser } from '../../browser/open-browser';
import { serveWindow } from '../../browser/server';
import type { Hub } from '../../hub';
import type { Cli } from '../cli';
import { runDesktopApp } from '../desktop-launcher';

interface Options {
  browser?: boolean;
  port?: number;
  open: boolean;
}

export function define(command: Command, cli: Cli): void {
  command
    .description('start the app (the default command)')
    .option('--browser', 'serve the window to a browser instead of using Electron')
    .option('--port <number>', 'the loopback port for --browser; a free one by default', parsePort)
    .option('--no-open', 'print the address without opening a browser')
    .action(async (options: Options) => {
      if (!options.browser && options.port === undefined && options.open) {
        const obstacle = hasDisplay() ? await runDesktopApp(cli) : 'there is no display';
        if (obstacle === undefined) return;
        cli.warn(`Using the browser instead of the desktop window, because ${obstacle}.`);
      }
      await runBrowserHost(options, cli);
    });
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  return Number(text);
}

async function runBrowserHost({ port = 0, open }: Options, cli: Cli): Promise<void> {
  const dataDir = defaultDataDir();
  const server = await serveWindow(port);
  let hub: Hub | undefined;
  try {
    cli.out(`${server.url}\n`);
    if (open && hasDisplay()) await openInBrowser(server.url, dataDir);
    // Loaded only now, so that the services and the browser start side by side.
    hub = (await import('../../browser/browser-hub')).startHub(server, dataDir);
    if (!cli.signal.aborted) await once(cli.signal, 'abort');
  } finally {
    server.close();
    await hub?.shutdown();
  }
}

import { AppError } from '@shared/base/error';
import type { Command } from 'commander';
import type { Cli } from '../cli';

export function define(command: Command, cli: Cli): void {
  command.description('a private server in the data folder, with the sample loaded');

  command
    .command('start')
    .description('start it, and leave it running')
    .action(async () => {
      await (await cli.app()).sandbox.start({ keep: true });
      cli.warn(
        'The sandbox is running. Name it as `sandbox` in other commands; `tablesmith sandbox url` prints its URL.',
      );
    });

  command
    .command('stop')
    .description('stop it; its data stays')
    .action(async () => {
      await (await cli.app()).sandbox.stop();
      cli.warn('The sandbox is stopped.');
    });

  command
    .command('url')
    .description('print its URL, password included')
    .action(async () => {
      const url = await (await cli.app()).sandbox.url();
      if (!url)
        throw new AppError('sandbox-stopped', 'The sandbox is not running.', {
          hint: 'Run `tablesmith sandbox start`.',
        });
      cli.out(`${url}\n`);
    });
}

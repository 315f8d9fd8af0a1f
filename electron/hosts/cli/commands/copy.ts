import { contentsSummary } from '@shared/transfer/summaries';
import type { Command } from 'commander';
import { copyDatabase, copyScript } from '../../../transfer/dump/copy';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions } from '../database-argument';
import {
  addSelectionOptions,
  resolvePlace,
  runTransfer,
  type SelectionOptions,
  selectionOf,
} from '../transfer-support';

interface Options extends DatabaseOptions, SelectionOptions {
  replace?: boolean;
  createDatabase?: boolean;
  dryRun?: boolean;
  translate?: boolean;
}

export function define(command: Command, cli: Cli): void {
  command
    .description('copy tables or a whole database to another database or server')
    .argument('<from>', 'the source: a saved connection or a mysql:// URL')
    .argument('<to>', 'the target')
    .option('--replace', 'replace what the target has under the same names')
    .option('--create-database', 'create the target database if it is not there')
    .option(
      '--translate',
      "rewrite MySQL's definitions for MariaDB or MariaDB's for MySQL, and list each mapping first",
    )
    .option('--dry-run', 'print the SQL, with comments in place of the rows, and stop');
  addDatabaseOptions(addSelectionOptions(command)).action(async (source: string, target: string, options: Options) => {
    const { replace, createDatabase, translate } = options;
    const app = await cli.app();
    const [from, to] = [await resolvePlace(cli, source, options), await resolvePlace(cli, target, options)];
    const request = { from, to, ...selectionOf(options), replace, createDatabase, translate };
    if (options.dryRun) return cli.out(`${await copyScript(app, request, cli.signal)}\n`);
    const result = await runTransfer(cli, (job) => copyDatabase(app, request, job));
    cli.out(`Copied ${contentsSummary(result)} to ${to.database}.\n`);
  });
}

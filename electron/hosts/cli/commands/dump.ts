import { contentsSummary } from '@shared/transfer/summaries';
import type { Command } from 'commander';
import { dumpToFile } from '../../../transfer/dump/dump-database';
import { STANDARD_OUTPUT } from '../../../transfer/output-file';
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
  out: string;
  skipDefiners?: boolean;
}

export function define(command: Command, cli: Cli): void {
  command
    .description('write a database as SQL, from one consistent snapshot')
    .argument('<db>', 'a saved connection or a mysql:// URL')
    .requiredOption('--out <file>', 'gzipped if it ends in .gz; - is standard output')
    .option('--skip-definers', 'leave out the DEFINER of views, triggers, routines and events');
  addDatabaseOptions(addSelectionOptions(command)).action(async (db: string, options: Options) => {
    const app = await cli.app();
    const place = await resolvePlace(cli, db, options);
    const request = { ...place, ...selectionOf(options), path: options.out, keepDefiners: !options.skipDefiners };
    const result = await runTransfer(cli, (job) => dumpToFile(app, request, job));
    if (options.out !== STANDARD_OUTPUT) cli.out(`Dumped ${contentsSummary(result)} to ${options.out}.\n`);
  });
}

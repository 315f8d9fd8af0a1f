import { compareSummary, differenceCount } from '@shared/transfer/summaries';
import type { Command } from 'commander';
import { compareTables } from '../../../transfer/compare/compare-rows';
import { STANDARD_OUTPUT } from '../../../transfer/output-file';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions } from '../database-argument';
import { collect, resolvePlace, runTransfer } from '../transfer-support';

interface Options extends DatabaseOptions {
  table: string;
  toTable?: string;
  key?: string[];
  out: string;
}

export function define(command: Command, cli: Cli): void {
  command
    .description('print a script that makes the rows of the first table match the second; exits 1 if they differ')
    .argument('<from>', 'the database that the script is for: a saved connection or a mysql:// URL')
    .argument('<to>', 'the database to match')
    .requiredOption('--table <name>', 'the table to compare')
    .option('--to-table <name>', 'its name in <to>, if that differs')
    .option('--key <column>', 'match rows by this column instead of the primary key; may be repeated', collect)
    .option('--out <file>', 'write the script here', STANDARD_OUTPUT);
  addDatabaseOptions(command).action(async (first: string, second: string, options: Options) => {
    const { table, toTable = table, key, out: scriptPath } = options;
    const app = await cli.app();
    const from = { ...(await resolvePlace(cli, first, options)), table };
    const to = { ...(await resolvePlace(cli, second, options)), table: toTable };
    const result = await runTransfer(cli, (job) => compareTables(app, { from, to, key, scriptPath }, job));
    cli.warn(compareSummary(result));
    if (differenceCount(result) > 0) cli.setExitCode(1);
  });
}

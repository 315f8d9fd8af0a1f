import { RowAction, type RowsRequest } from '@shared/contract/compare-rows';
import { appliedSummary, compareSummary, differenceCount } from '@shared/transfer/summaries';
import { type Command, Option } from 'commander';
import { applyDifferences } from '../../../transfer/compare/apply-rows';
import { compareDatabases } from '../../../transfer/compare/compare-rows';
import { STANDARD_OUTPUT } from '../../../transfer/output-file';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions } from '../database-argument';
import { collect } from '../repeated-option';
import { resolvePlace, runTransfer } from '../transfer-support';

interface Options extends DatabaseOptions {
  table?: string;
  toTable?: string;
  key?: string[];
  skipTable?: string[];
  only?: string[];
  apply?: boolean;
  allowTriggers?: boolean;
  out: string;
}

export function define(command: Command, cli: Cli): void {
  command
    .description('print a script that makes the rows of the first database match the second; exits 1 if they differ')
    .argument('<from>', 'the target, which the script changes: a saved connection or a mysql:// URL')
    .argument('<to>', 'the source, which it is made to match')
    .option('--table <name>', 'compare only this table')
    .option('--to-table <name>', 'its name in <to>, if that differs')
    .option('--key <column>', 'match its rows by this column instead of the primary key; may be repeated', collect)
    .addOption(
      new Option('--skip-table <name>', 'leave this table out; may be repeated').argParser(collect).conflicts('table'),
    )
    .option('--only <kind>', 'only differences of this kind: insert, update or delete; may be repeated', collect)
    .option('--out <file>', 'write the script here', STANDARD_OUTPUT)
    .addOption(
      new Option('--apply', 'make the changes in <from>, all or none, instead of printing them').conflicts('out'),
    )
    .option('--allow-triggers', 'with --apply, keep what triggers change besides those differences');
  addDatabaseOptions(command).action(async (first: string, second: string, options: Options) => {
    const { table, toTable, key, allowTriggers } = options;
    if (table === undefined && (toTable || key)) command.error('error: --to-table and --key need --table');
    const actions = RowAction.array()
      .optional()
      .safeParse(options.only?.flatMap((kinds) => kinds.split(',')));
    if (!actions.success) command.error('error: --only takes insert, update or delete');
    const app = await cli.app();
    const request: RowsRequest = {
      target: await resolvePlace(cli, first, options),
      source: await resolvePlace(cli, second, options),
      table: table === undefined ? undefined : { target: table, source: toTable ?? table, key },
      skipTables: options.skipTable,
      actions: actions.data,
    };
    if (options.apply) {
      const applied = await runTransfer(cli, (job) => applyDifferences(app, { ...request, allowTriggers }, job));
      return cli.out(`${appliedSummary(applied)}\n`);
    }
    const result = await runTransfer(cli, (job) => compareDatabases(app, { ...request, scriptPath: options.out }, job));
    const differing = result.tables.filter((each) => differenceCount(each) > 0);
    if (table === undefined) for (const each of differing) cli.warn(`${each.table}: ${compareSummary(each)}`);
    cli.warn(options.only && differing.length === 0 ? 'There is no difference of that kind.' : compareSummary(result));
    if (differing.length + result.unpaired.length > 0) cli.setExitCode(1);
  });
}

import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { formatOfPath } from '@shared/transfer/file-formats';
import { ExportFormat } from '@shared/transfer/options';
import { type Command, Option } from 'commander';
import { exportFile } from '../../../transfer/export/export-rows';
import { STANDARD_OUTPUT } from '../../../transfer/output-file';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions, resolveDatabase } from '../database-argument';
import { resolvePlace, runTransfer, separatorOption } from '../transfer-support';

interface Options extends DatabaseOptions {
  table?: string;
  execute?: string;
  out: string;
  format?: ExportFormat;
  separator?: string;
  header: boolean;
  bom?: boolean;
  bytesAsText?: boolean;
  formulaGuard: boolean;
}

async function run(cli: Cli, db: string, options: Options): Promise<void> {
  const { table, execute: sql, out: path, separator, header, bom, bytesAsText, formulaGuard: guardFormulas } = options;
  const format = options.format ?? formatOfPath(path);
  if (!format) {
    throw new AppError('unknown-format', `The name ${path} does not give a format.`, {
      hint: `End it in .csv, .tsv, .json, .jsonl, .xlsx, .sql or .php, or add --format.`,
    });
  }
  const app = await cli.app();
  const place = await (sql ? resolveDatabase : resolvePlace)(cli, db, options);
  const request = { ...place, table, sql, path, format, separator, header, bom, bytesAsText, guardFormulas };
  const { rows } = await runTransfer(cli, (job) => exportFile(app, request, job));
  if (path !== STANDARD_OUTPUT) cli.out(`Exported ${countOf(rows, 'row')} to ${path}.\n`);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('write a table or a query as CSV, TSV, JSON, JSON Lines, XLSX, SQL or a CodeIgniter seeder')
    .argument('<db>', 'a saved connection or a mysql:// URL')
    .option('--table <name>', 'the table or view; with -e, the name that INSERTs and seeders use')
    .option('-e, --execute <sql>', 'export the result of this query')
    .requiredOption('--out <file>', 'the format follows its extension; add .gz to compress; - is standard output')
    .addOption(new Option('--format <format>', 'instead of the extension').choices(ExportFormat.options))
    .addOption(separatorOption())
    .option('--no-header', 'leave out the row of column names')
    .option('--bom', 'begin with a byte-order mark, which Excel needs to read UTF-8')
    .option('--bytes-as-text', 'write binary values that hold UTF-8 text as that text, not as hex')
    .option('--no-formula-guard', 'put no apostrophe before text that starts like a formula');
  addDatabaseOptions(command).action((db: string, options: Options) => run(cli, db, options));
}

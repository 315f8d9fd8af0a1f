import { AppError } from '@shared/base/error';
import type { Parameter } from '@shared/sql/parameters';
import { type Command, Option } from 'commander';
import type { Printer } from '../../../query/batch/printer';
import { type BatchOptions, runBatch } from '../../../query/batch/run-batch';
import { TsvPrinter } from '../../../query/batch/tsv-printer';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions, resolveDatabase } from '../database-argument';
import { collect } from '../repeated-option';

const FORMATS = ['table', 'tsv', 'csv', 'json', 'vertical'] as const;

type Format = (typeof FORMATS)[number];

interface Options extends DatabaseOptions {
  execute?: string;
  format?: Format;
  param?: string[];
  force?: boolean;
  encoding?: string;
  formulaGuard: boolean;
}

function parseParameter(text: string): Parameter {
  const [, name, numeric, value = ''] = /^(\w+)(:?)=(.*)$/s.exec(text) ?? [];
  if (name) return { name, type: numeric ? (value.toUpperCase() === 'NULL' ? 'null' : 'number') : 'text', value };
  throw new AppError('bad-parameter', 'A --param is not of the form name=text or name:=number.');
}

async function printerFor(format: Format, { formulaGuard }: Options): Promise<Printer> {
  if (format === 'tsv') return new TsvPrinter(process.stdout);
  const { TextPrinter } = await import('../../../query/batch/text-printer');
  return new TextPrinter(process.stdout, format, formulaGuard);
}

async function scriptOf(file: string | undefined, options: Options, cli: Cli): Promise<BatchOptions['script']> {
  if (options.execute !== undefined && file === undefined) return [options.execute];
  if (options.execute !== undefined || (file === undefined && process.stdin.isTTY)) {
    throw new AppError('bad-arguments', 'Give the SQL in one way: with -e, as a file, or on standard input.');
  }
  const { scriptFrom } = await import('../../../query/batch/script-source');
  return scriptFrom(file === '-' ? undefined : file, options.encoding, cli.warn);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('run SQL and print the results')
    .argument('<db>', "a saved connection's name, or mysql://user@host:port/database")
    .argument('[file]', 'the script; without it or -e, standard input')
    .option('-e, --execute <sql>', 'run this text')
    .addOption(new Option('--format <format>', 'table on a terminal and tsv elsewhere, unless given').choices(FORMATS))
    .option('--param <name=value>', 'text for :name, or with := a number or NULL; may be repeated', collect)
    .option('--force', 'go on after a statement fails')
    .option('--encoding <name>', "the script's encoding, instead of detecting it")
    .option('--no-formula-guard', 'in CSV, put no apostrophe before text that a spreadsheet would run');
  addDatabaseOptions(command).action(async (db: string, file: string | undefined, options: Options) => {
    const parameters = (options.param ?? []).map(parseParameter);
    const format = options.format ?? (process.stdout.isTTY ? 'table' : 'tsv');
    const [script, printer] = await Promise.all([scriptOf(file, options, cli), printerFor(format, options)]);
    // A format that was named for a program to read is kept, whatever ends the statement.
    const followsScript = options.format === undefined || format === 'table';
    const attended = process.stdin.isTTY && process.stderr.isTTY;
    const { connectionId, database } = await resolveDatabase(cli, db, options);
    const { connections, platform } = await cli.app();
    const succeeded = await runBatch({
      link: await connections.link(connectionId),
      ...{ platform, database, script, parameters, printer, warn: cli.warn, signal: cli.signal },
      verticalPrinter: async () => (followsScript ? printerFor('vertical', options) : printer),
      consent: command.optsWithGlobals().yes ? 'given' : attended ? 'ask' : 'unattended',
      continueOnError: Boolean(options.force),
      verbose: process.stderr.isTTY || options.format === 'table',
    });
    if (!succeeded) cli.setExitCode(2);
  });
}

import { AppError, fromErrorInfo } from '@shared/base/error';
import { type ImportFile, ImportRequest } from '@shared/contract/transfer';
import { printTable } from '@shared/schema/print';
import { newTable } from '@shared/transfer/import-plan';
import { Duplicates, type FieldMapping, ImportFormat, type NewColumn } from '@shared/transfer/options';
import { importSummary } from '@shared/transfer/summaries';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { requireConsent } from '../../../transfer/consent';
import { importFile } from '../../../transfer/import/import-file';
import { inspectFile } from '../../../transfer/import/inspect';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions } from '../database-argument';
import { collect } from '../repeated-option';
import { resolvePlace, runTransfer, separatorOption } from '../transfer-support';
import { wholeNumber } from '../whole-number';

type Pair = [field: string, value: string];

interface Options extends DatabaseOptions, Omit<ImportFile, 'path' | 'nullText'> {
  table: string;
  create?: boolean;
  dryRun?: boolean;
  map?: Pair[];
  type?: Pair[];
  primaryKey?: string[];
  duplicates: Duplicates;
  rejects?: string;
  null?: string[];
}

function pair(text: string, earlier: Pair[] = []): Pair[] {
  const at = text.indexOf('=');
  if (at < 1 || at === text.length - 1) throw new InvalidArgumentError('Write it as FIELD=VALUE.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

function fileOf(path: string, options: Options): ImportFile {
  const { format, encoding, separator, sheet, headerLine, headerRows, firstLine, footerRows, totals } = options;
  const { verbatim, backslashEscapes, decimal, dateOrder, uncalculated } = options;
  const layout = { format, encoding, separator, sheet, headerLine, headerRows, firstLine, footerRows, totals };
  return { path, ...layout, nullText: options.null, verbatim, backslashEscapes, decimal, dateOrder, uncalculated };
}

/** The inferred columns, with what the options say in place of the guesses. */
async function inferredColumns(cli: Cli, file: ImportFile, options: Options): Promise<NewColumn[]> {
  const app = await cli.app();
  const [names, types] = [new Map(options.map), new Map(options.type)];
  const { fields } = await runTransfer(cli, async (job) => {
    const inspection = await inspectFile(app, file, undefined, job);
    const mixed = inspection.fields.flatMap((field) => field.mixed ?? []);
    // The import itself reports how the file was read.
    return { ...inspection, notes: options.dryRun ? [...inspection.notes, ...mixed] : mixed };
  });
  const known = fields.map(({ suggested }) => suggested.field);
  const unknown = [...names.keys(), ...types.keys(), ...(options.primaryKey ?? [])].find(
    (field) => !known.includes(field),
  );
  if (unknown !== undefined || known.length === 0) {
    const message = `The file has no field${unknown ? ` named ${unknown}` : 's to make columns from'}.`;
    throw new AppError('bad-mapping', message, { hint: unknown && `Its fields are ${known.join(', ')}.` });
  }
  return fields.map(({ suggested, ambiguity }) => {
    const { field, name, type, primaryKey } = suggested;
    if (ambiguity && !types.has(field)) throw fromErrorInfo(ambiguity);
    return {
      ...suggested,
      name: names.get(field) ?? name,
      type: types.get(field) ?? type,
      primaryKey: options.primaryKey?.includes(field) ?? primaryKey,
    };
  });
}

async function run(cli: Cli, db: string, path: string, options: Options): Promise<void> {
  const { table, duplicates, rejects } = options;
  if (!options.create && (options.dryRun || options.type || options.primaryKey)) {
    throw new AppError('bad-options', '--dry-run, --type and --primary-key describe a new table.', {
      hint: 'Add --create.',
    });
  }
  const app = await cli.app();
  const place = await resolvePlace(cli, db, options);
  const file = fileOf(path, options);
  const create = options.create ? await inferredColumns(cli, file, options) : undefined;
  if (create) {
    const sql = `${printTable(newTable(table, create))};`;
    if (options.dryRun) return cli.out(`${sql}\n`);
    cli.warn(sql);
    const question = { title: '', message: 'Change a type with --type FIELD=TYPE.', confirmLabel: 'Create this table' };
    if (process.stdin.isTTY && process.stderr.isTTY) await requireConsent(app, question);
  }
  const rename = create ? undefined : options.map?.map(([field, column]): FieldMapping => ({ field, column }));
  const request = ImportRequest.parse({ ...place, table, file, create, rename, duplicates, rejectsPath: rejects });
  const result = await runTransfer(cli, (job) => importFile(app, request, job));
  cli.out(`${importSummary(result, table)}\n`);
  if (result.rejected > 0) cli.warn(`The rejected rows, with their lines and reasons, are in ${rejects}.`);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('load a CSV, TSV, JSON, JSON Lines or XLSX file into a table')
    .argument('<db>', 'a saved connection or a mysql:// URL')
    .argument('<file>', 'the format follows its extension; it may be gzipped')
    .requiredOption('--table <name>', 'the table to fill')
    .option('--create', 'create the table, with types inferred from all the data')
    .option('--dry-run', 'with --create: print the CREATE TABLE and stop')
    .option('--type <field=type>', 'with --create: use this type; may be repeated', pair)
    .option('--primary-key <field>', 'with --create: part of the primary key; may be repeated', collect)
    .option('--map <field=column>', 'send a field to a column of another name; may be repeated', pair)
    .addOption(
      new Option('--duplicates <action>', 'what to do with a row whose key exists')
        .choices(Duplicates.options)
        .default('error'),
    )
    .option('--rejects <file>', 'import the good rows and write the others here, instead of all or nothing')
    .addOption(new Option('--format <format>', 'instead of the extension').choices(ImportFormat.options))
    .option('--encoding <name>', 'such as windows-1252; detected by default')
    .addOption(separatorOption())
    .option('--sheet <name>', 'the sheet of a workbook, by name or number')
    .option('--header-line <line>', 'the line with the names; 0 for none', wholeNumber())
    .option('--header-rows <count>', 'join this many rows into the names', wholeNumber())
    .option('--first-line <line>', 'pass over the rows before this line', wholeNumber())
    .option('--footer-rows <count>', 'leave out this many rows at the end', wholeNumber())
    .addOption(new Option('--totals <action>', 'what to do with totals and subtotals').choices(['skip', 'keep']))
    .option('--uncalculated', 'take the saved results of formulas that were never calculated')
    .option('--null <text>', 'a value that means NULL, such as n/a; may be repeated', collect)
    .addOption(new Option('--decimal <mark>', 'the decimal mark').choices(['point', 'comma']))
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2024').choices(['dmy', 'mdy']))
    .option('--verbatim', 'keep outer spaces, leading apostrophes and the word NULL')
    .option('--backslash-escapes', 'read the escapes of mariadb --batch and INTO OUTFILE, not quotes');
  addDatabaseOptions(command).action((db: string, path: string, options: Options) => run(cli, db, path, options));
}

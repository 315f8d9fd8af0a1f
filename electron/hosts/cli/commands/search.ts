import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { FileSource, type Params, type SearchSource } from '@shared/contract/search';
import { isTimeZone, parseInstant } from '@shared/search/dates';
import { type Command, Option } from 'commander';
import { guessSource } from '../../../search/guess-source';
import { OpenSources } from '../../../search/open-sources';
import { jsonReport, textReport, wordNotes } from '../../../search/report';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions, isDatabaseArgument, resolveDatabase } from '../database-argument';

interface Options
  extends DatabaseOptions,
    Pick<FileSource, 'encoding' | 'separator' | 'decimal' | 'dateOrder' | 'timeZone'> {
  table?: string;
  prefix?: string;
  headerLine?: string;
  footerRows?: string;
  param?: string[];
  now?: string;
  json?: boolean;
}

function usage(message: string, hint: string): AppError {
  return new AppError('bad-argument', message, { hint });
}

function paramsOf(given: string[] = []): Params {
  const pairs = given.map((pair) => {
    const at = pair.indexOf('=');
    if (at < 1)
      throw usage(`--param ${pair} is not of the form key=value.`, 'Write it as --param relevance=title=5+body=2.');
    return [pair.slice(0, at), pair.slice(at + 1)];
  });
  return Object.fromEntries(pairs);
}

function fileSource(path: string, options: Options): SearchSource {
  if (options.table)
    throw usage(
      '--table is for a database, and the first argument does not name one.',
      'Give a URL or a saved connection.',
    );
  const { encoding, separator, decimal, dateOrder, timeZone } = options;
  const [headerLine, footerRows] = [options.headerLine, options.footerRows].map((text) =>
    text === undefined ? text : Number(text),
  );
  const parsed = FileSource.safeParse({
    kind: 'file',
    path,
    encoding,
    separator,
    decimal,
    dateOrder,
    timeZone,
    headerLine,
    footerRows,
  });
  if (parsed.success) return parsed.data;
  throw usage(
    `The value for ${parsed.error.issues[0]?.path.join('.')} cannot be read.`,
    'See tablesmith search --help.',
  );
}

async function sourceOf(cli: Cli, text: string, options: Options): Promise<SearchSource> {
  if (!(await isDatabaseArgument(cli, text))) return fileSource(text, options);
  const { connectionId, database } = await resolveDatabase(cli, text, options);
  if (!database) throw usage('No database was named.', 'Add it to the URL, or write NAME/database.');
  return guessSource(await cli.app(), { ...options, connectionId, database }, cli.signal);
}

export function define(command: Command, cli: Cli): void {
  addDatabaseOptions(command)
    .description('run a Super Search query on a table, an ExpressionEngine database, or a CSV or JSON file')
    .argument('<source>', 'a database (DB) or a file')
    .argument('<query>', 'such as keywords=kite&status=open, a search URL, or just the keywords')
    .option('--table <name>', 'the table or view; without it, the database must be an ExpressionEngine one')
    .option('--prefix <prefix>', 'which ExpressionEngine installation, where a database holds several')
    .option('--param <key=value>', 'a fixed setting; may be repeated', (pair, earlier: string[] = []) => [
      ...earlier,
      pair,
    ])
    .option('--now <time>', 'the time against which rows are future or expired, such as 2025-06-01T12:00:00Z')
    .option('--time-zone <zone>', 'the clock of dates in the source and in the query (default: UTC)')
    .option('--json', 'print the ids, total, scores with their breakdowns, and warning codes as JSON')
    .option('--encoding <name>', "the file's encoding, where it cannot be told")
    .option('--separator <character>', "the file's separator, where it cannot be told")
    .option('--header-line <number>', "the line that holds the file's header")
    .option('--footer-rows <number>', 'rows to leave out at the end of the file')
    .addOption(new Option('--decimal <mark>', "the file's decimal mark").choices(['point', 'comma']))
    .addOption(
      new Option('--date-order <order>', 'how the file spells dates such as 01/02/2024').choices(['dmy', 'mdy']),
    )
    .action(async (text: string, query: string, options: Options) => {
      const { timeZone = 'UTC' } = options;
      if (!isTimeZone(timeZone))
        throw usage(`${timeZone} is not a time zone.`, 'Write UTC or a name such as Europe/London.');
      const now = options.now === undefined ? undefined : parseInstant(options.now, timeZone);
      if (options.now !== undefined && now === undefined)
        throw usage(`--now ${options.now} is not a time.`, 'Write it as 2025-06-01T12:00:00Z.');
      const search = { query, params: paramsOf(options.param) };

      const worker = await new OpenSources(await cli.app()).worker(await sourceOf(cli, text, options));
      const page = await worker.call('run', { search, now }, cli.signal);
      for (const note of await worker.call('notes', undefined, cli.signal)) cli.warn(note);
      for (const { code, message } of page.warnings) cli.warn(`Warning (${code}): ${message}`);
      for (const note of wordNotes(page)) cli.warn(note);
      cli.out(options.json ? `${JSON.stringify(jsonReport(page), null, 2)}\n` : textReport(page));
      if (!options.json) cli.warn(`${page.rows.length} shown of ${countOf(page.total, 'matching row')}.`);
    });
}

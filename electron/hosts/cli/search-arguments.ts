import { AppError } from '@shared/base/error';
import { FileSource, type Params, type RatingsFile, type SearchSource } from '@shared/contract/search';
import { isTimeZone, parseInstant } from '@shared/search/dates';
import { RANKER_NAMES, type RankerName } from '@shared/search/syntax/keys';
import { type Command, Option } from 'commander';
import { guessSource } from '../../search/guess-source';
import type { Cli } from './cli';
import { addDatabaseOptions, type DatabaseOptions, isDatabaseArgument, resolveDatabase } from './database-argument';
import { collect } from './repeated-option';

export interface SourceOptions
  extends DatabaseOptions,
    Pick<FileSource, 'encoding' | 'separator' | 'decimal' | 'dateOrder' | 'timeZone'> {
  table?: string;
  prefix?: string;
  headerLine?: string;
  footerRows?: string;
}

export interface SettingOptions {
  param?: string[];
  ranker?: RankerName;
  now?: string;
}

export interface RatingsOptions {
  topics?: string;
  grades?: string;
  ratingsEncoding?: string;
}

export function usage(message: string, hint: string): AppError {
  return new AppError('bad-argument', message, { hint });
}

export function paramsOf({ param: given = [], ranker }: SettingOptions): Params {
  const pairs = given.map((pair) => {
    const at = pair.indexOf('=');
    if (at < 1)
      throw usage(`--param ${pair} is not of the form key=value.`, 'Write it as --param relevance=title=5+body=2.');
    return [pair.slice(0, at), pair.slice(at + 1)];
  });
  return { ...Object.fromEntries(pairs), ...(ranker && { ranker }) };
}

function fileSource(path: string, options: SourceOptions): SearchSource {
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

export async function sourceOf(cli: Cli, text: string, options: SourceOptions): Promise<SearchSource> {
  const { timeZone = 'UTC' } = options;
  if (!isTimeZone(timeZone))
    throw usage(`${timeZone} is not a time zone.`, 'Write UTC or a name such as Europe/London.');
  if (!(await isDatabaseArgument(cli, text))) return fileSource(text, options);
  const { connectionId, database } = await resolveDatabase(cli, text, options);
  if (!database) throw usage('No database was named.', 'Add it to the URL, or write NAME/database.');
  return guessSource(await cli.app(), { ...options, connectionId, database }, cli.signal);
}

export function nowOf({ now, timeZone = 'UTC' }: SourceOptions & SettingOptions): number | undefined {
  const seconds = now === undefined ? undefined : parseInstant(now, timeZone);
  if (now === undefined || seconds !== undefined) return seconds;
  throw usage(`--now ${now} is not a time.`, 'Write it as 2025-06-01T12:00:00Z.');
}

export function ratingsFileOf(path: string, { topics, grades, ratingsEncoding }: RatingsOptions): RatingsFile {
  const pairs = grades?.split(',').map((pair) => {
    const [, grade, rating] = /^\s*(-?\d+(?:\.\d+)?)=([0-3])\s*$/.exec(pair) ?? [];
    if (grade) return [Number(grade), Number(rating)];
    throw usage(`--grades ${pair} is not a grade and a rating from 0 to 3.`, 'Write it as --grades 1=0,2=1,3=2,4=3.');
  });
  return { path, topics, encoding: ratingsEncoding, grades: pairs && Object.fromEntries(pairs) };
}

export function addSourceArgument(command: Command): Command {
  return addDatabaseOptions(command)
    .argument('<source>', 'a database (DB) or a file')
    .option('--table <name>', 'the table or view; without it, the database must be an ExpressionEngine one')
    .option('--prefix <prefix>', 'which ExpressionEngine installation, where a database holds several')
    .option('--time-zone <zone>', 'the clock of dates in the source and in the query (default: UTC)')
    .option('--encoding <name>', "the file's encoding, where it cannot be told")
    .option('--separator <character>', "the file's separator, where it cannot be told")
    .option('--header-line <number>', "the line that holds the file's header")
    .option('--footer-rows <number>', 'rows to leave out at the end of the file')
    .addOption(new Option('--decimal <mark>', "the file's decimal mark").choices(['point', 'comma']))
    .addOption(
      new Option('--date-order <order>', 'how the file spells dates such as 01/02/2024').choices(['dmy', 'mdy']),
    );
}

export function addSettingOptions(command: Command): Command {
  return command
    .addOption(new Option('--ranker <name>', 'Super Search, BM25 or the server’s FULLTEXT').choices(RANKER_NAMES))
    .option('--param <key=value>', 'a fixed setting; may be repeated', collect)
    .option('--now <time>', 'the time against which rows are future or expired, such as 2025-06-01T12:00:00Z');
}

export function addRatingsOptions(command: Command): Command {
  return command
    .option('--topics <file>', 'the queries that TREC qrels refer to by number')
    .option(
      '--grades <list>',
      'the rating from 0 to 3 that each of the file’s grades stands for, as in 1=3,2=2,3=1,4=1',
    )
    .option('--ratings-encoding <name>', 'the encoding of the ratings and topics, where it cannot be told');
}

/** Settings as they would be typed in a shell. */
export function asFlags(params: Params): string {
  const quoted = (text: string): string => (/^[\w=+:@.,%-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  return Object.entries(params)
    .map(([key, value]) => (key === 'ranker' ? `--ranker ${quoted(value)}` : `--param ${quoted(`${key}=${value}`)}`))
    .join(' ')
    .replace(/\p{Cc}+/gu, ' ');
}

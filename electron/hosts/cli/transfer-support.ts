import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { Contents, Place, TransferProgress } from '@shared/contract/transfer';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Job } from '../../transfer/job';
import type { Cli } from './cli';
import { type DatabaseOptions, resolveDatabase } from './database-argument';
import { collect } from './repeated-option';

/** A log gets a line now and then; a terminal gets one line that is redrawn. */
const LOG_EVERY_MS = 10_000;
const CLEAR_LINE = '\r\x1b[K';

function describe({ step, done, unit, fraction }: TransferProgress): string {
  return `${step}: ${countOf(done, unit)}${fraction === undefined ? '' : ` (${Math.floor(fraction * 100)}%)`}`;
}

/** Runs a transfer with progress on standard error, and prints its notes there. */
export async function runTransfer<Result extends { notes: string[] }>(
  cli: Cli,
  work: (job: Job) => Promise<Result>,
): Promise<Result> {
  const terminal = process.stderr.isTTY;
  let nextLog = Date.now() + LOG_EVERY_MS;
  const progress = (value: TransferProgress): void => {
    if (terminal) process.stderr.write(CLEAR_LINE + describe(value).slice(0, (process.stderr.columns || 80) - 1));
    else if (Date.now() >= nextLog) {
      nextLog = Date.now() + LOG_EVERY_MS;
      cli.warn(describe(value));
    }
  };
  const announce = (text: string): void => cli.warn(terminal ? CLEAR_LINE + text : text);
  const result = await work({ signal: cli.signal, progress, announce }).finally(
    () => terminal && process.stderr.write(CLEAR_LINE),
  );
  for (const note of result.notes) cli.warn(`Note: ${note}`);
  return result;
}

/** A DB argument that must name a database. */
export async function resolvePlace(cli: Cli, text: string, options: DatabaseOptions): Promise<Place> {
  const { connectionId, database } = await resolveDatabase(cli, text, options);
  if (database) return { connectionId, database };
  throw new AppError('no-database', 'The connection names no database.', {
    hint: 'Write it as mysql://user@host:3306/database or NAME/database.',
  });
}

export function separatorOption(): Option {
  return new Option('--separator <character>', 'what parts the fields of a CSV file, such as ";" or tab').argParser(
    (text) => {
      const separator = text === 'tab' || text === '\\t' ? '\t' : text;
      if (!/^[^"\r\n]$/.test(separator)) throw new InvalidArgumentError('Give one character, or tab.');
      return separator;
    },
  );
}

export interface SelectionOptions {
  table?: string[];
  structureOnly?: boolean;
  dataOnly?: boolean;
}

export function addSelectionOptions(command: Command): Command {
  return command
    .option('--table <name>', 'only this table or view, with its triggers; may be repeated', collect)
    .addOption(new Option('--structure-only', 'leave out the rows').conflicts('dataOnly'))
    .option('--data-only', 'only the rows');
}

export function selectionOf({ table, structureOnly, dataOnly }: SelectionOptions): {
  tables?: string[];
  contents: Contents;
} {
  return { tables: table, contents: structureOnly ? 'structure' : dataOnly ? 'data' : 'all' };
}

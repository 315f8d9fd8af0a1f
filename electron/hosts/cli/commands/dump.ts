import { AppError } from '@shared/base/error';
import { SYSTEM_DATABASES } from '@shared/contract/explorer';
import type { DumpRequest } from '@shared/contract/transfer';
import { isName, tokenize, tokenValue } from '@shared/sql/lexer';
import { contentsSummary } from '@shared/transfer/summaries';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { dumpToFile } from '../../../transfer/dump/dump-database';
import { STANDARD_OUTPUT } from '../../../transfer/output-file';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions, resolveDatabase } from '../database-argument';
import { collect } from '../repeated-option';
import {
  addSelectionOptions,
  resolvePlace,
  runTransfer,
  type SelectionOptions,
  selectionOf,
} from '../transfer-support';

type Conditions = NonNullable<DumpRequest['where']>;

interface Options extends DatabaseOptions, SelectionOptions {
  out: string;
  skipDefiners?: boolean;
  where?: Conditions;
  database?: string[];
  allDatabases?: boolean;
  accounts?: boolean;
  allAccounts?: boolean;
}

/** `table:condition` or `database.table:condition`. A name that holds a dot or a colon stands in backticks. */
function addCondition(text: string, earlier: Conditions = []): Conditions {
  const [, first, second, condition] =
    /^\s*((?:`[^`]*`)+|[^`.:]+)(?:\.((?:`[^`]*`)+|[^`.:]+))?\s*:\s*(\S.*)$/s.exec(text) ?? [];
  if (!first || !condition) throw new InvalidArgumentError('Write it as table:condition, such as "orders:id > 100".');
  const unquoted = (name: string): string => {
    const [token] = tokenize(name);
    return name.startsWith('`') && isName(token) ? tokenValue(token) : name.trim();
  };
  return [...earlier, { database: second && unquoted(first), table: unquoted(second ?? first), condition }];
}

async function placesOf(
  cli: Cli,
  db: string,
  options: Options,
): Promise<Pick<DumpRequest, 'connectionId' | 'database' | 'moreDatabases'>> {
  if (!options.database && !options.allDatabases) return resolvePlace(cli, db, options);
  const { connectionId, database: named } = await resolveDatabase(cli, db, options);
  const others = options.database ?? (await userDatabases(cli, connectionId));
  const [database, ...moreDatabases] = named ? [named, ...others] : others;
  if (database) return { connectionId, database, moreDatabases };
  throw new AppError('no-database', 'This account sees no database but those of the server itself.');
}

async function userDatabases(cli: Cli, connectionId: string): Promise<string[]> {
  const { readDatabases } = await import('../../../explorer/listing');
  const link = await (await cli.app()).connections.link(connectionId);
  const names = await link.withSession({ signal: cli.signal }, readDatabases);
  return names.filter((name) => !SYSTEM_DATABASES.includes(name));
}

export function define(command: Command, cli: Cli): void {
  command
    .description('write one or several databases as SQL, from one consistent snapshot')
    .argument('<db>', 'a saved connection or a mysql:// URL')
    .requiredOption('--out <file>', 'gzipped if it ends in .gz; - is standard output')
    .option(
      '--where <table:condition>',
      "only this table's rows that meet the condition; may be repeated",
      addCondition,
    )
    .option('--database <name>', 'this database too; may be repeated', collect)
    .addOption(new Option('--all-databases', "every database but the server's own").conflicts('database'))
    .option('--accounts', 'the accounts and roles that have to do with these databases, with their grants')
    .option('--all-accounts', "every account and role but root and the server's own, with their grants")
    .option('--skip-definers', 'leave out the DEFINER of views, triggers, routines and events');
  addDatabaseOptions(addSelectionOptions(command)).action(async (db: string, options: Options) => {
    const app = await cli.app();
    const request: DumpRequest = {
      ...(await placesOf(cli, db, options)),
      ...selectionOf(options),
      path: options.out,
      keepDefiners: !options.skipDefiners,
      where: options.where,
      accounts: options.allAccounts ? 'all' : options.accounts ? 'related' : undefined,
    };
    const result = await runTransfer(cli, (job) => dumpToFile(app, request, job));
    if (options.out !== STANDARD_OUTPUT) cli.out(`Dumped ${contentsSummary(result)} to ${options.out}.\n`);
  });
}

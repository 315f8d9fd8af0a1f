import { countOf } from '@shared/base/format';
import { type Command, InvalidArgumentError } from 'commander';
import { restoreFile } from '../../../transfer/dump/restore/restore';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions, resolveDatabase } from '../database-argument';
import { collect } from '../repeated-option';
import { runTransfer } from '../transfer-support';

interface Options extends DatabaseOptions {
  createDatabase?: boolean;
  ignoreUse?: boolean;
  skipDefiners?: boolean;
  encoding?: string;
  allowDatabase?: string[];
  allowIncomplete?: boolean;
  collation?: Record<string, string>;
  mapCollations?: boolean;
  skipGtid?: boolean;
  skipDenied?: boolean;
  skipAccounts?: boolean;
  translate?: boolean;
  table?: string[];
  fromDatabase?: string;
  jobs?: number;
}

function addCollation(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, from, to] = /^(\w+)[:=](\w+)$/.exec(text.toLowerCase()) ?? [];
  if (!from || !to) throw new InvalidArgumentError('Write it as old:new.');
  return { ...earlier, [from]: to };
}

function parseJobs(text: string): number {
  if (!/^(?:[1-9]|1[0-6])$/.test(text)) throw new InvalidArgumentError('Give a number from 1 to 16.');
  return Number(text);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('load a dump made by Tablesmith, mariadb-dump, mysqldump or phpMyAdmin')
    .argument('<db>', 'a saved connection or a mysql:// URL')
    .argument('<file>', 'SQL, which may be gzipped')
    .option('--create-database', 'create the database if it is not there')
    .option('--table <name>', 'only this table or view of the file, with its triggers; may be repeated', collect)
    .option('--from-database <name>', "only this one of the file's databases")
    .option(
      '--translate',
      "rewrite MySQL's definitions for MariaDB or MariaDB's for MySQL, and list each mapping first",
    )
    .option('--jobs <count>', 'the connections that fill a large table of a Tablesmith dump (default: 4)', parseJobs)
    .option('--ignore-use', "load into <db>'s database even if the file names another")
    .option('--allow-database <name>', 'let the file change this other database; may be repeated', collect)
    .option('--allow-incomplete', 'load a dump that lacks its closing line, as an edited one may')
    .option('--map-collations', 'use the nearest collation for each that the server lacks')
    .option('--collation <old:new>', 'use this collation in place of that one; may be repeated', addCollation)
    .option('--skip-gtid', 'leave out the lines that set GTIDs and turn the binary log off')
    .option('--skip-denied', 'leave out the locks, views and stored programs that this account may not make')
    .option('--skip-accounts', 'leave out accounts and grants')
    .option('--skip-definers', 'let this account own the views, triggers, routines and events')
    .option('--encoding <name>', 'convert the file from this encoding');
  addDatabaseOptions(command).action(async (db: string, path: string, options: Options) => {
    const { createDatabase, ignoreUse, encoding, allowIncomplete, mapCollations, skipGtid, skipDenied } = options;
    const app = await cli.app();
    const place = await resolveDatabase(cli, db, options);
    const request = {
      ...place,
      path,
      createDatabase,
      ignoreUse,
      encoding,
      allowIncomplete,
      mapCollations,
      skipGtid,
      skipDenied,
      skipAccounts: options.skipAccounts,
      translate: options.translate,
      tables: options.table,
      fromDatabase: options.fromDatabase,
      jobs: options.jobs,
      allowDatabases: options.allowDatabase,
      collations: options.collation,
      keepDefiners: !options.skipDefiners,
    };
    const { statements } = await runTransfer(cli, (job) => restoreFile(app, request, job));
    cli.out(`Restored ${countOf(statements, 'statement')} from ${path}.\n`);
  });
}

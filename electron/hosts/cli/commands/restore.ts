import { countOf } from '@shared/base/format';
import type { Command } from 'commander';
import { restoreFile } from '../../../transfer/dump/restore';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions, resolveDatabase } from '../database-argument';
import { runTransfer } from '../transfer-support';

interface Options extends DatabaseOptions {
  createDatabase?: boolean;
  ignoreUse?: boolean;
  skipDefiners?: boolean;
  encoding?: string;
}

export function define(command: Command, cli: Cli): void {
  command
    .description('load a dump made by Tablesmith, mariadb-dump, mysqldump or phpMyAdmin')
    .argument('<db>', 'a saved connection or a mysql:// URL')
    .argument('<file>', 'SQL, which may be gzipped')
    .option('--create-database', 'create the database if it is not there')
    .option('--ignore-use', "load into <db>'s database even if the file names another")
    .option('--skip-definers', 'let this account own the views, triggers, routines and events')
    .option('--encoding <name>', 'convert the file from this encoding');
  addDatabaseOptions(command).action(async (db: string, path: string, options: Options) => {
    const { createDatabase, ignoreUse, skipDefiners, encoding } = options;
    const app = await cli.app();
    const place = await resolveDatabase(cli, db, options);
    const request = { ...place, path, createDatabase, ignoreUse, encoding, keepDefiners: !skipDefiners };
    const { statements } = await runTransfer(cli, (job) => restoreFile(app, request, job));
    cli.out(`Restored ${countOf(statements, 'statement')} from ${path}.\n`);
  });
}

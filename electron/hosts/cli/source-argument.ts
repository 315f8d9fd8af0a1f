import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { AppError } from '@shared/base/error';
import type { SchemaSource } from '@shared/contract/catalog';
import type { Command } from 'commander';
import { unlessMissing } from '../../core/files';
import type { Cli } from './cli';
import { addDatabaseOptions, type DatabaseOptions, isDatabaseArgument, resolveDatabase } from './database-argument';

export interface SourceOptions extends DatabaseOptions {
  scratch?: string;
  encoding?: string;
  fileDatabase?: string;
}

export function addSourceOptions(command: Command): Command {
  return addDatabaseOptions(command)
    .option(
      '--scratch <db>',
      "the server to build a project's migrations, or parts of a file, on (default: one like the other side's)",
    )
    .option('--encoding <name>', "a .sql file's encoding, instead of the one that it names or seems to have")
    .option('--file-database <name>', 'which database to read of a .sql file that holds several');
}

/** Reads a SOURCE argument: a DB, a `.sql` file or a project folder. A connection's name wins over a path. */
export async function resolveSource(cli: Cli, text: string, options: SourceOptions): Promise<SchemaSource> {
  if (await isDatabaseArgument(cli, text)) {
    const { connectionId, database } = await resolveDatabase(cli, text, options);
    if (database !== undefined) return { kind: 'database', connectionId, database };
    throw new AppError('no-database', 'A source names a server but no database.', {
      hint: 'Write it as mysql://user@host:3306/database or NAME/database.',
    });
  }
  const stats = await unlessMissing(stat(text));
  if (!stats) {
    // A mistyped URL may hold a password, so it is not repeated.
    throw new AppError(
      'unknown-source',
      `${text.includes('@') ? 'A source' : text} is not a file, a folder, a URL or a saved connection.`,
      {
        hint: 'Name a .sql file, a project folder, mysql://user@host:3306/database or NAME/database.',
      },
    );
  }
  const scratch =
    options.scratch === undefined
      ? undefined
      : await resolveDatabase(cli, options.scratch, { ...options, readOnly: false });
  const { encoding, fileDatabase: database } = options;
  if (!stats.isDirectory())
    return { kind: 'file', path: text, encoding, database, scratchConnectionId: scratch?.connectionId };
  return { kind: 'project', dir: resolve(text), scratchConnectionId: scratch?.connectionId };
}

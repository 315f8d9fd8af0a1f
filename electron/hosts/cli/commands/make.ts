import { AppError } from '@shared/base/error';
import { describeGuess, guessFromName, migrationFromName } from '@shared/codegen/migrations/from-name';
import { sessionsMigration } from '@shared/codegen/migrations/sessions-preset';
import { writeMigration } from '@shared/codegen/migrations/write';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { Destination } from '@shared/contract/migrations';
import type { Schema } from '@shared/schema/model';
import { type Command, Option } from 'commander';
import { exists } from '../../../core/files';
import { resolveUserPath } from '../../../core/paths';
import { loadProject } from '../../../projects/detect';
import { findDestination } from '../../../projects/files';
import { projectDatabase } from '../../../projects/run';
import { loadSource } from '../../../sources/load-source';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions, resolveDatabase } from '../database-argument';
import { addMigrationOptions, deliver, type MigrationOptions, settingsFrom } from '../migration-options';

interface MakeOptions extends MigrationOptions, DatabaseOptions {
  project: string;
  db?: string;
  fromDatabase?: boolean;
  sessions?: boolean;
  matchIp?: boolean;
  suffix?: boolean;
}

async function chooseDatabase(cli: Cli, options: MakeOptions, { projectDir }: Destination): Promise<DatabaseRef> {
  const app = await cli.app();
  if (options.db === undefined && projectDir) return projectDatabase(app, await loadProject(app, projectDir));
  const named = options.db === undefined ? undefined : await resolveDatabase(cli, options.db, options);
  if (named?.database) return { connectionId: named.connectionId, database: named.database };
  throw new AppError('no-database', '--from-database needs a database to read.', {
    hint: 'Add --db mysql://user@host:3306/database, or --db NAME/database.',
  });
}

async function readDatabase(cli: Cli, options: MakeOptions, destination: Destination): Promise<Schema> {
  const source = { kind: 'database', ...(await chooseDatabase(cli, options, destination)) } as const;
  return (await loadSource(await cli.app(), source, { signal: cli.signal })).schema;
}

async function make(cli: Cli, name: string, options: MakeOptions): Promise<void> {
  if (!(await exists(resolveUserPath(options.project)))) {
    throw new AppError('no-project', `There is no folder ${options.project}.`, {
      hint: 'Check the path after --project.',
    });
  }
  const destination = await findDestination(await cli.app(), options.project);
  const settings = settingsFrom(cli, options, destination);
  const guess = guessFromName(name);
  if (options.fromDatabase && !guess) {
    throw new AppError('bad-name', `${name} names no table to read from the database.`, {
      hint: 'Use a name such as create_users_table or add_name_in_users_table.',
    });
  }
  const content = options.sessions
    ? sessionsMigration(settings, options.matchIp === true, guess?.action === 'create' ? guess.table : undefined)
    : migrationFromName(
        name,
        settings,
        options.fromDatabase ? await readDatabase(cli, options, destination) : undefined,
      );
  // As in spark, a name that has the suffix does not get it twice.
  const fullName =
    options.suffix && /[a-z\d]/i.test(name) && !/.migration\W*$/i.test(name) ? `${name}_migration` : name;
  const written = writeMigration({
    ...content,
    name: fullName,
    settings,
    existing: destination.existing,
    now: new Date(),
  });
  if (!options.sessions) cli.warn(describeGuess(guess));
  await deliver(cli, written, destination, options.dryRun);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('write a migration guessed from its name')
    .argument('<name>', 'such as create_users_table or add_name_in_users_table; any other gives a skeleton')
    .requiredOption('--project <dir>', 'a project, or a folder of migrations')
    .option('--suffix', 'end the name with Migration, as in CreateUsersTableMigration')
    .option('--from-database', 'take the real definition')
    .option('--db <db>', "the database for --from-database; by default the project's own")
    .addOption(new Option('--sessions', "CodeIgniter's sessions table").conflicts('fromDatabase'))
    .option('--match-ip', 'with --sessions: put the address in the primary key');
  addDatabaseOptions(addMigrationOptions(command)).action((name: string, options: MakeOptions) =>
    make(cli, name, options),
  );
}

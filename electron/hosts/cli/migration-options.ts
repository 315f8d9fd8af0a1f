import { AppError } from '@shared/base/error';
import { FORMATS } from '@shared/codegen/migrations/formats/all';
import { MigrationFormat, type MigrationSettings, TimestampFormat } from '@shared/codegen/migrations/settings';
import type { WrittenMigrations } from '@shared/codegen/migrations/write';
import type { Destination } from '@shared/contract/migrations';
import { type Command, Option } from 'commander';
import { saveMigrationFiles } from '../../migrations/save';
import type { Cli } from './cli';

export interface MigrationOptions {
  format?: MigrationFormat;
  sequential?: boolean;
  namespace?: string;
  dbGroup?: string;
  timestampFormat?: TimestampFormat;
  prefix?: string;
  keepDefiner?: boolean;
  dryRun?: boolean;
}

export function addMigrationOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--format <format>', "by default, the project's or the folder's").choices(MigrationFormat.options),
    )
    .option('--sequential', 'number the files 001, 002... instead of by time')
    .option('--prefix <prefix>', 'the table prefix that the framework adds')
    .option('--namespace <namespace>', "CodeIgniter 4: the class's namespace")
    .option('--db-group <group>', 'CodeIgniter 4: the database group')
    .addOption(new Option('--timestamp-format <format>', 'CodeIgniter 4').choices(TimestampFormat.options))
    .option('--keep-definer', 'keep the DEFINER of views, triggers, routines and events')
    .option('--dry-run', 'print the files instead of writing them');
}

/** The options, over what the project or the folder says. */
export function settingsFrom(
  cli: Cli,
  options: MigrationOptions,
  { dir, settings: found }: Destination,
): MigrationSettings {
  const format = options.format ?? found?.format;
  if (!format) {
    throw new AppError('no-format', `${dir} is in no project and holds no migration to take the format from.`, {
      hint: `Add --format, with one of ${MigrationFormat.options.join(', ')}.`,
    });
  }
  const { label, settings: usable } = FORMATS[format];
  if (options.sequential && !usable.includes('numbering')) {
    throw new AppError('bad-option', `${label} reads only timestamps, so --sequential cannot be used with it.`);
  }
  if (options.sequential && found?.numbering === 'timestamp') {
    cli.warn(
      "This folder is numbered by timestamp. Set migration_type to 'sequential', or its runner passes over the new file.",
    );
  }
  return {
    ...found,
    format,
    numbering: options.sequential ? 'sequential' : found?.numbering,
    prefix: options.prefix ?? found?.prefix,
    namespace: options.namespace ?? found?.namespace,
    dbGroup: options.dbGroup ?? found?.dbGroup,
    timestampFormat: options.timestampFormat ?? found?.timestampFormat,
    keepDefiner: options.keepDefiner,
  };
}

/** Saves the files and prints their paths, or on a dry run prints their text. */
export async function deliver(
  cli: Cli,
  written: WrittenMigrations,
  destination: Destination,
  dryRun = false,
): Promise<void> {
  for (const warning of written.warnings) cli.warn(`Warning: ${warning}`);
  if (!dryRun) {
    const paths = await saveMigrationFiles(destination.dir, written.migrations, destination.existing.fileNames);
    return cli.out(paths.map((path) => `${path}\n`).join(''));
  }
  for (const { fileName, text } of written.migrations.flatMap(({ files }) => files)) {
    cli.warn(`${fileName}:`);
    cli.out(text);
  }
}

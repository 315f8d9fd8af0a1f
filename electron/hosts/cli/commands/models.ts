import { join } from 'node:path';
import { AppError } from '@shared/base/error';
import { MODEL_STYLES, type ModelStyle, writeModels } from '@shared/codegen/models/write';
import type { ModelWrite } from '@shared/contract/models';
import { type Command, Option } from 'commander';
import { createTwoFilesPatch } from 'diff';
import { acceptedRelationships } from '../../../diagram/notes';
import { readModelFiles, writeModelFiles } from '../../../models/model-files';
import { loadSource } from '../../../sources/load-source';
import type { Cli } from '../cli';
import { collect } from '../repeated-option';
import { addSourceOptions, resolveSource, type SourceOptions } from '../source-argument';

interface Options extends SourceOptions {
  style: ModelStyle;
  out: string;
  table?: string[];
  namespace?: string;
  prefix?: string;
  inferred: boolean;
}

async function confirmReplacing(cli: Cli, dir: string, files: readonly ModelWrite[]): Promise<void> {
  for (const { path, content, replaces } of files) {
    cli.warn(createTwoFilesPatch(join(dir, path), `${path} (generated)`, replaces ?? '', content));
  }
  const names = files.map(({ path }) => path).join(', ');
  const agreed = await (await cli.app()).platform.ask({
    kind: 'confirm',
    title: 'Replace existing models?',
    message: `${names} would change as shown above.`,
    confirmLabel: 'Replace',
    danger: true,
  });
  if (agreed) return;
  throw new AppError('not-confirmed', `Nothing was written, because this would replace ${names}.`, {
    hint: 'Add --yes to replace them, or name the tables that you want with --table.',
  });
}

async function run(cli: Cli, text: string, options: Options): Promise<void> {
  const app = await cli.app();
  const source = await resolveSource(cli, text, options);
  const loaded = await loadSource(app, source, { signal: cli.signal });
  if (loaded.schema.tables.length === 0) {
    throw new AppError('no-tables', 'The source has no tables.', {
      hint: 'Name a database, file or project that has some.',
    });
  }
  const accepted = await acceptedRelationships(app, source, loaded.schema);
  const relationships = accepted.filter(({ inferred }) => options.inferred || !inferred);
  const { files, warnings } = writeModels(loaded.schema, relationships, { ...options, tables: options.table });
  for (const warning of [...loaded.warnings, ...warnings]) cli.warn(warning);

  const existing = await readModelFiles(
    options.out,
    files.map(({ path }) => path),
  );
  const changed = files
    .map((file, at) => ({ ...file, replaces: existing[at] ?? null }))
    .filter(({ content, replaces }) => content !== replaces);
  const replacing = changed.filter(({ replaces }) => replaces !== null);
  if (replacing.length > 0) await confirmReplacing(cli, options.out, replacing);
  await writeModelFiles(options.out, changed);
  for (const { path } of changed) cli.out(`${join(options.out, path)}\n`);
  if (changed.length < files.length)
    cli.warn(`${files.length - changed.length} of ${files.length} files were up to date.`);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('write model classes for the tables of a schema')
    .argument('<source>', 'a database, a .sql file or a project folder')
    .addOption(new Option('--style <style>', 'the framework').choices(MODEL_STYLES).makeOptionMandatory())
    .requiredOption('--out <dir>', 'the models folder; for ci4, the folder above Models and Entities')
    .option('--table <name>', 'only this table; may be repeated', collect)
    .option('--namespace <root>', 'the namespace above Models, for ci4 and eloquent (default: App)')
    .option('--prefix <prefix>', 'the table prefix that the framework adds by itself')
    .option('--no-inferred', 'use declared foreign keys only');
  addSourceOptions(command);
  command.action((source: string, options: Options) => run(cli, source, options));
}

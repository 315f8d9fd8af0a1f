import { parseRenames } from '@shared/codegen/migrations/renames';
import type { SchemaSource } from '@shared/contract/catalog';
import type { Rename, Schema } from '@shared/schema/model';
import { ResolvedPlan } from '@shared/schema/plan';
import type { Command } from 'commander';
import { findDestination } from '../../../projects/files';
import { loadForDiff } from '../../../sources/load-source';
import type { Cli } from '../cli';
import { settingsFrom } from '../migration-options';
import { resolveSource } from '../source-argument';
import { addPlanOptions, type PlanOptions, writePlan } from '../write-plan';

interface GenerateOptions extends PlanOptions {
  from?: string;
  to: string;
}

async function read(cli: Cli, from: SchemaSource, to: SchemaSource, rename: string[] = []): Promise<[Schema, Schema]> {
  const renames = (before: Schema, after: Schema): readonly Rename[] => parseRenames(rename, before, after);
  const [before, after] = await loadForDiff(await cli.app(), from, to, {
    signal: cli.signal,
    renames: rename.length > 0 ? renames : undefined,
    neighbours: true,
  });
  for (const warning of [...before.warnings, ...after.warnings]) cli.warn(`Warning: ${warning}`);
  return [before.schema, after.schema];
}

async function generate(cli: Cli, options: GenerateOptions): Promise<void> {
  const destination = await findDestination(await cli.app(), options.out);
  const settings = settingsFrom(cli, options, destination);
  const from =
    options.from === undefined ? ({ kind: 'nothing' } as const) : await resolveSource(cli, options.from, options);
  const to = await resolveSource(cli, options.to, options);
  const [before, after] = await read(cli, from, to, options.rename);
  const plan = ResolvedPlan.of({ before, after, renames: parseRenames(options.rename ?? [], before, after) });
  await writePlan(cli, plan, { from, to, destination, settings }, options);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('write the migration that turns one schema into another')
    .option('--from <source>', 'a database, a .sql file or a project; without it, from nothing')
    .requiredOption('--to <source>', 'how the schema should be');
  addPlanOptions(command, '--from').action((options: GenerateOptions) => generate(cli, options));
}

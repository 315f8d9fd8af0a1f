import { AppError } from '@shared/base/error';
import { formatRename, parseRenames } from '@shared/codegen/migrations/renames';
import { runsStrictly } from '@shared/codegen/migrations/strictness';
import { writeMigration } from '@shared/codegen/migrations/write';
import { SANDBOX_ID } from '@shared/contract/app';
import type { DatabaseRef, SchemaSource } from '@shared/contract/catalog';
import type { Rename, Schema } from '@shared/schema/model';
import { likelyRenames, narrowPlan, ResolvedPlan } from '@shared/schema/plan';
import { lossesOf, type RowFinding } from '@shared/schema/risk';
import type { Command } from 'commander';
import { findDestination } from '../../../projects/files';
import { loadForDiff } from '../../../sources/load-source';
import type { Cli } from '../cli';
import { isDatabaseArgument, resolveDatabase } from '../database-argument';
import { addMigrationOptions, deliver, type MigrationOptions, settingsFrom } from '../migration-options';
import { reportFindings, reportVerdict } from '../rehearsal-output';
import { addSourceOptions, resolveSource, type SourceOptions } from '../source-argument';

interface GenerateOptions extends MigrationOptions, SourceOptions {
  from?: string;
  to: string;
  name?: string;
  out: string;
  rename?: string[];
  split?: boolean;
  rehearse?: string;
  checkRows?: boolean;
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

async function checkRows(
  cli: Cli,
  plan: ResolvedPlan,
  from: SchemaSource,
  scratchConnectionId?: string,
): Promise<RowFinding[]> {
  if (from.kind !== 'database') throw new AppError('bad-option', '--check-rows needs a database as --from.');
  const { checkPlanRows } = await import('../../../changes/check-rows');
  return checkPlanRows(await cli.app(), plan, from, { scratchConnectionId, signal: cli.signal });
}

async function reportLocks(
  cli: Cli,
  plan: ResolvedPlan,
  from: SchemaSource,
  how: { madeFor?: DatabaseRef; scratchConnectionId?: string; strict: boolean | null },
): Promise<void> {
  const { assessPlan } = await import('../../../changes/risk');
  const target = from.kind === 'database' ? from : undefined;
  const { changes } = await assessPlan(await cli.app(), plan, { target, ...how, signal: cli.signal });
  const withheld = changes.find(({ lock }) => lock.withheld)?.lock.reason;
  if (withheld) cli.warn(withheld);
  for (const { summary, lock, size, warnings, onlineCommands } of changes) {
    for (const warning of warnings) cli.warn(`Warning: ${warning}`);
    if (lock.level !== 'blocks-writes') continue;
    cli.warn(`Blocks writes${size ? ` to about ${size.rows.toLocaleString('en')} rows` : ''}: ${summary}`);
    if (onlineCommands)
      cli.warn(`Without blocking:\n  ${onlineCommands.ptOnlineSchemaChange}\n  ${onlineCommands.ghOst}`);
  }
}

/** Nothing for `auto`, unless a saved connection has that name. */
async function namedScratchServer(cli: Cli, text: string, options: GenerateOptions): Promise<string | undefined> {
  if (text === SANDBOX_ID) return SANDBOX_ID;
  if (text === 'auto' && !(await isDatabaseArgument(cli, text))) return undefined;
  return (await resolveDatabase(cli, text, options)).connectionId;
}

async function generate(cli: Cli, options: GenerateOptions): Promise<void> {
  const destination = await findDestination(await cli.app(), options.out);
  const settings = settingsFrom(cli, options, destination);
  const from =
    options.from === undefined ? ({ kind: 'nothing' } as const) : await resolveSource(cli, options.from, options);
  const to = await resolveSource(cli, options.to, options);
  const [before, after] = await read(cli, from, to, options.rename);
  const plan = ResolvedPlan.of({ before, after, renames: parseRenames(options.rename ?? [], before, after) });
  const changes = plan.changes;
  if (changes.length === 0) return cli.warn('There are no differences, so no migration was written.');

  const { name, split } = options;
  const written = writeMigration({ plan, name, split, settings, existing: destination.existing, now: new Date() });
  for (const loss of changes.flatMap(lossesOf)) cli.warn(`Can lose data: ${loss}`);
  for (const rename of likelyRenames(plan)) {
    cli.warn(`If ${rename.from} was renamed to ${rename.to}, keep its data with --rename ${formatRename(rename)}`);
  }
  const scratchConnectionId =
    options.rehearse === undefined ? undefined : await namedScratchServer(cli, options.rehearse, options);
  const findings = options.checkRows ? await checkRows(cli, plan, from, scratchConnectionId) : undefined;
  if (findings) reportFindings(cli, findings, settings.format);

  if (options.rehearse === undefined) cli.warn('Not rehearsed. Add --rehearse sandbox, or name a server, to prove it.');
  else {
    const { rehearseFiles } = await import('../../../migrations/rehearse');
    const madeFor = [from, to].find((source) => source.kind === 'database');
    const input = {
      plan: narrowPlan(plan),
      settings,
      migrations: written.migrations,
      target: madeFor,
      scratchConnectionId,
    };
    const rehearsal = await rehearseFiles(await cli.app(), input, { signal: cli.signal });
    reportVerdict(cli, rehearsal, findings);
    await reportLocks(cli, plan, from, { madeFor, scratchConnectionId, strict: runsStrictly(settings) });
  }
  await deliver(cli, written, destination, options.dryRun);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('write the migration that turns one schema into another')
    .option('--from <source>', 'a database, a .sql file or a project; without it, from nothing')
    .requiredOption('--to <source>', 'how the schema should be')
    .requiredOption('--out <dir>', 'a folder, or a project')
    .option('--name <name>', 'by default, one made from the changes')
    .option(
      '--rename <old:new>',
      'a renamed table, or table.old:new for a column; may be repeated',
      (text, all: string[] = []) => [...all, text],
    )
    .option('--split', 'one migration for each table and other object')
    .option(
      '--rehearse <db>',
      'first run up and down in a scratch database: on this server, on `sandbox`, or with `auto` on one like that of --from',
    )
    .option('--check-rows', 'look in --from for rows that the changes would cut or trip over');
  addSourceOptions(addMigrationOptions(command)).action((options: GenerateOptions) => generate(cli, options));
}

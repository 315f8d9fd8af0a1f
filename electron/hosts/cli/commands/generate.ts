import { AppError } from '@shared/base/error';
import { formatRename, parseRenames } from '@shared/codegen/migrations/renames';
import { describeFinding, silentChangeNote, wouldChangeSilently } from '@shared/codegen/migrations/row-findings';
import type { MigrationSettings } from '@shared/codegen/migrations/settings';
import { writeMigration } from '@shared/codegen/migrations/write';
import { SANDBOX_ID } from '@shared/contract/app';
import { comparedWith, type DatabaseRef, type SchemaSource } from '@shared/contract/catalog';
import type { Rehearsal } from '@shared/contract/changes';
import type { Schema } from '@shared/schema/model';
import { likelyRenames, narrowPlan, ResolvedPlan } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import type { Command } from 'commander';
import { findDestination } from '../../../projects/files';
import { loadSource } from '../../../sources/load-source';
import type { Cli } from '../cli';
import { isDatabaseArgument, resolveDatabase } from '../database-argument';
import { addMigrationOptions, deliver, type MigrationOptions, settingsFrom } from '../migration-options';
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

async function read(cli: Cli, source: SchemaSource): Promise<Schema> {
  const { schema, warnings } = await loadSource(await cli.app(), source, { signal: cli.signal });
  for (const warning of warnings) cli.warn(`Warning: ${warning}`);
  return schema;
}

function requirePassed(rehearsal: Rehearsal): void {
  if (rehearsal.verdict === 'passed') return;
  if (rehearsal.verdict === 'not-rehearsed') {
    throw new AppError('not-rehearsed', `${rehearsal.message} Nothing was written.`, { hint: rehearsal.hint });
  }
  const details = rehearsal.mismatches.map(
    ({ object, expected = '(none)', actual = '(none)' }) =>
      `Expected of ${object.name}:\n${expected}\nFound:\n${actual}`,
  );
  throw new AppError('rehearsal-failed', `The rehearsal failed, so nothing was written. ${rehearsal.message}`, {
    hint: [rehearsal.error?.hint, rehearsal.statement, ...details].filter(Boolean).join('\n'),
  });
}

async function reportRows(
  cli: Cli,
  plan: ResolvedPlan,
  from: SchemaSource,
  settings: MigrationSettings,
): Promise<void> {
  if (from.kind !== 'database') throw new AppError('bad-option', '--check-rows needs a database as --from.');
  const { checkPlanRows } = await import('../../../changes/check-rows');
  const findings = await checkPlanRows(await cli.app(), plan, from, { signal: cli.signal });
  const found = findings.filter(({ count, error }) => count > 0 || error);
  for (const finding of found) {
    const { examples } = finding;
    cli.warn(describeFinding(finding));
    for (const row of examples.rows)
      cli.warn(`  ${examples.columns.map((name, at) => `${name} = ${JSON.stringify(row[at])}`).join(', ')}`);
  }
  if (found.length === 0) cli.warn('No row is in the way.');
  if (wouldChangeSilently(found)) cli.warn(silentChangeNote(settings.format));
}

async function reportLocks(
  cli: Cli,
  plan: ResolvedPlan,
  from: SchemaSource,
  server: { madeFor?: DatabaseRef; scratchConnectionId?: string },
): Promise<void> {
  const { assessPlan } = await import('../../../changes/risk');
  const target = from.kind === 'database' ? from : undefined;
  const { changes } = await assessPlan(await cli.app(), plan, { target, ...server, signal: cli.signal });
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
  const before = await read(cli, comparedWith(from, to));
  const after = await read(cli, comparedWith(to, from));
  const plan = ResolvedPlan.of({ before, after, renames: parseRenames(options.rename ?? [], before, after) });
  const changes = plan.changes;
  if (changes.length === 0) return cli.warn('There are no differences, so no migration was written.');

  const { name, split } = options;
  const written = writeMigration({ plan, name, split, settings, existing: destination.existing, now: new Date() });
  for (const loss of changes.flatMap(lossesOf)) cli.warn(`Can lose data: ${loss}`);
  for (const rename of likelyRenames(plan)) {
    cli.warn(`If ${rename.from} was renamed to ${rename.to}, keep its data with --rename ${formatRename(rename)}`);
  }
  if (options.checkRows) await reportRows(cli, plan, from, settings);

  if (options.rehearse === undefined) cli.warn('Not rehearsed. Add --rehearse sandbox, or name a server, to prove it.');
  else {
    const { rehearseFiles } = await import('../../../migrations/rehearse');
    const scratchConnectionId = await namedScratchServer(cli, options.rehearse, options);
    const madeFor = [from, to].find((source) => source.kind === 'database');
    const input = {
      plan: narrowPlan(plan),
      settings,
      migrations: written.migrations,
      target: madeFor,
      scratchConnectionId,
    };
    const rehearsal = await rehearseFiles(await cli.app(), input, { signal: cli.signal });
    requirePassed(rehearsal);
    cli.warn(`Rehearsal passed. ${rehearsal.message}`);
    await reportLocks(cli, plan, from, { madeFor, scratchConnectionId });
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

import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { formatRename } from '@shared/codegen/migrations/renames';
import type { MigrationSettings } from '@shared/codegen/migrations/settings';
import { runsStrictly } from '@shared/codegen/migrations/strictness';
import { writeMigration } from '@shared/codegen/migrations/write';
import { SANDBOX_ID } from '@shared/contract/app';
import type { DatabaseRef, SchemaSource } from '@shared/contract/catalog';
import type { Destination } from '@shared/contract/migrations';
import { likelyRenames, narrowPlan, type ResolvedPlan } from '@shared/schema/plan';
import { lossesOf, type RowFinding, warningsOf } from '@shared/schema/risk';
import type { Command } from 'commander';
import type { Cli } from './cli';
import { isDatabaseArgument, resolveDatabase } from './database-argument';
import { addMigrationOptions, deliver, type MigrationOptions } from './migration-options';
import { reportFindings, reportVerdict } from './rehearsal-output';
import { collect } from './repeated-option';
import { addSourceOptions, type SourceOptions } from './source-argument';

// What `generate` and `refactor` do once they have a plan: check it, rehearse it and write it.

export interface PlanOptions extends MigrationOptions, SourceOptions {
  name?: string;
  out: string;
  rename?: string[];
  split?: boolean;
  rehearse?: string;
  checkRows?: boolean;
}

interface PlanContext {
  from: SchemaSource;
  to?: SchemaSource;
  destination: Destination;
  settings: MigrationSettings;
}

async function checkRows(
  cli: Cli,
  plan: ResolvedPlan,
  from: SchemaSource,
  scratchConnectionId?: string,
): Promise<RowFinding[]> {
  if (from.kind !== 'database')
    throw new AppError('bad-option', '--check-rows needs a database as --from, or as the source of refactor.');
  const { checkPlanRows } = await import('../../changes/row-check/check-rows');
  return checkPlanRows(await cli.app(), plan, from, { scratchConnectionId, signal: cli.signal });
}

async function reportLocks(
  cli: Cli,
  plan: ResolvedPlan,
  from: SchemaSource,
  how: { madeFor?: DatabaseRef; scratchConnectionId?: string; strict: boolean | null },
): Promise<void> {
  const { assessPlan } = await import('../../changes/risk');
  const target = from.kind === 'database' ? from : undefined;
  const { changes } = await assessPlan(await cli.app(), plan, { target, ...how, signal: cli.signal });
  const withheld = changes.find(({ lock }) => lock.withheld)?.lock.reason;
  if (withheld) cli.warn(withheld);
  for (const { summary, lock, size, onlineCommands } of changes) {
    if (lock.level !== 'blocks-writes') continue;
    cli.warn(`Blocks writes${size ? ` to about ${countOf(size.rows, 'row')}` : ''}: ${summary}`);
    if (onlineCommands)
      cli.warn(`Without blocking:\n  ${onlineCommands.ptOnlineSchemaChange}\n  ${onlineCommands.ghOst}`);
  }
}

/** Nothing for `auto`, unless a saved connection has that name. */
async function namedScratchServer(cli: Cli, text: string, options: PlanOptions): Promise<string | undefined> {
  if (text === SANDBOX_ID) return SANDBOX_ID;
  if (text === 'auto' && !(await isDatabaseArgument(cli, text))) return undefined;
  return (await resolveDatabase(cli, text, options)).connectionId;
}

export async function writePlan(
  cli: Cli,
  plan: ResolvedPlan,
  { from, to, destination, settings }: PlanContext,
  options: PlanOptions,
): Promise<void> {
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
    const { rehearseFiles } = await import('../../migrations/rehearse');
    const madeFor = [from, to].find((source) => source?.kind === 'database');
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
  for (const warning of new Set(changes.flatMap((change) => warningsOf(change, plan)))) cli.warn(`Warning: ${warning}`);
  await deliver(cli, written, destination, options.dryRun);
}

/** `start` is what the command calls the schema that it starts from. */
export function addPlanOptions(command: Command, start: string): Command {
  command
    .requiredOption('--out <dir>', 'a folder, or a project')
    .option('--name <name>', 'by default, one made from the changes')
    .option('--rename <old:new>', 'a renamed table, or table.old:new for a column; may be repeated', collect)
    .option('--split', 'one migration for each table and other object')
    .option(
      '--rehearse <db>',
      `first run up and down in a scratch database: on this server, on \`sandbox\`, or with \`auto\` on one like that of ${start}`,
    )
    .option('--check-rows', `look in ${start} for rows that the changes would cut or trip over`);
  return addSourceOptions(addMigrationOptions(command));
}

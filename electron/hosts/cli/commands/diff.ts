import { formatRename, parseRenames } from '@shared/codegen/migrations/renames';
import {
  hasBodyComments,
  invertChanges,
  likelyRenames,
  ResolvedPlan,
  standaloneScript,
  withUnreadKept,
} from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import type { Command } from 'commander';
import { loadForDiff } from '../../../sources/load-source';
import type { Cli } from '../cli';
import { collect } from '../repeated-option';
import { addSourceOptions, resolveSource, type SourceOptions } from '../source-argument';

interface DiffOptions extends SourceOptions {
  rename?: string[];
  down?: boolean;
  keepDefiner?: boolean;
}

async function diff(cli: Cli, fromText: string, toText: string, options: DiffOptions): Promise<void> {
  const [from, to] = [await resolveSource(cli, fromText, options), await resolveSource(cli, toText, options)];
  const { rename } = options;
  const [before, after] = await loadForDiff(await cli.app(), from, to, {
    signal: cli.signal,
    renames: rename && ((start, goal) => parseRenames(rename, start, goal)),
  });
  for (const warning of new Set([...before.warnings, ...after.warnings])) cli.warn(`Warning: ${warning}`);

  const renames = parseRenames(options.rename ?? [], before.schema, after.schema);
  // On the way down the first schema is the goal, and what was not read of it must not be dropped either.
  const start = options.down
    ? withUnreadKept({ before: after.schema, after: before.schema, renames: [] })
    : before.schema;
  const plan = ResolvedPlan.of({ before: start, after: after.schema, renames });
  const up = plan.changes;
  const changes = options.down ? invertChanges(up) : up;
  cli.out(standaloneScript(changes, { vendor: before.schema.vendor, keepDefiner: options.keepDefiner }));
  if (hasBodyComments(changes))
    cli.warn('Run this with `mariadb --comments`, or the client strips the comments in it.');
  for (const loss of changes.flatMap(lossesOf)) cli.warn(`Loses data: ${loss}`);
  for (const likely of likelyRenames(plan)) {
    cli.warn(`If ${likely.from} was renamed to ${likely.to}, keep its data with --rename ${formatRename(likely)}`);
  }
  cli.setExitCode(changes.length > 0 ? 1 : 0);
}

export function define(command: Command, cli: Cli): void {
  addSourceOptions(command)
    .description('print a script that turns the first schema into the second; exits 1 when they differ')
    .argument('<from>', 'a database, a .sql file or a project folder')
    .argument('<to>', 'the same')
    .option('--rename <old:new>', 'a renamed table, or table.old:new for a column; may be repeated', collect)
    .option('--down', 'print the script that undoes it instead')
    .option('--keep-definer', 'keep the DEFINER of views, triggers, routines and events')
    .action((from: string, to: string, options: DiffOptions) => diff(cli, from, to, options));
}

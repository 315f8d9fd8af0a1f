import { changesToSql, sqlScript } from '@shared/schema/change-sql';
import { changesOf, invertChanges } from '@shared/schema/diff';
import { likelyRenames } from '@shared/schema/likely-renames';
import { lossesOf } from '@shared/schema/losses';
import type { Command } from 'commander';
import { loadForDiff } from '../../../catalog/load-source';
import type { Cli } from '../cli';
import { addSourceOptions, resolveSource, type SourceOptions } from '../source-argument';

interface DiffOptions extends SourceOptions {
  down?: boolean;
  keepDefiner?: boolean;
}

async function diff(cli: Cli, fromText: string, toText: string, options: DiffOptions): Promise<void> {
  const [from, to] = [await resolveSource(cli, fromText, options), await resolveSource(cli, toText, options)];
  const [before, after] = await loadForDiff(await cli.app(), from, to, cli.signal);
  for (const warning of new Set([...before.warnings, ...after.warnings])) cli.warn(`Warning: ${warning}`);

  const plan = { before: before.schema, after: after.schema, renames: [] };
  const up = changesOf(plan);
  const changes = options.down ? invertChanges(up) : up;
  cli.out(sqlScript(changesToSql(changes, { vendor: before.schema.vendor, keepDefiner: options.keepDefiner })));
  for (const loss of changes.flatMap(lossesOf)) cli.warn(`Loses data: ${loss}`);
  for (const rename of likelyRenames(plan)) {
    const from = rename.kind === 'column' ? `${rename.table}.${rename.from}` : rename.from;
    cli.warn(`The ${rename.kind} ${from} may have been renamed to ${rename.to}. This script drops it.`);
  }
  cli.setExitCode(changes.length > 0 ? 1 : 0);
}

export function define(command: Command, cli: Cli): void {
  addSourceOptions(command)
    .description('print a script that turns the first schema into the second; exits 1 when they differ')
    .argument('<from>', 'a database, a .sql file or a project folder')
    .argument('<to>', 'the same')
    .option('--down', 'print the script that undoes it instead')
    .option('--keep-definer', 'keep the DEFINER of views, triggers, routines and events')
    .action((from: string, to: string, options: DiffOptions) => diff(cli, from, to, options));
}

import { AppError } from '@shared/base/error';
import { Overrides } from '@shared/contract/projects';
import { LINT_FORMATS } from '@shared/projects/lint/model';
import { RunCommand } from '@shared/projects/model';
import { Argument, type Command, Option } from 'commander';
import { loadProject } from '../../../projects/detect';
import type { Cli } from '../cli';
import { addDatabaseOptions } from '../database-argument';
import { checked, Invocation, type MigrateOptions } from '../migrate-invocation';
import { addOnlineOptions } from '../online-options';
import { collect } from '../repeated-option';
import { wholeNumber } from '../whole-number';

const ACTIONS = [
  'status',
  ...RunCommand.shape.action.options,
  'drift',
  'check',
  'lint',
  'squash',
  'unlock',
  'own',
] as const;
type Action = (typeof ACTIONS)[number];

const ACTIONS_HELP = `
Actions:
  status    list the migrations, applied and pending
  up        run those that are pending
  rollback  undo the last batch, or the last file where there are no batches
  reset     undo everything
  refresh   undo everything, and migrate again
  force     run one file up, or down if it is applied
  record    mark one file as applied without running it
  seed      run a seeder
  drift     print the SQL that turns the applied migrations' schema into the database's
  check     run every file up and down on a scratch database
  lint      name the lines of new migrations that can do harm
  squash    replace the migrations, or those as far as --to, with one file
  unlock    clear CodeIgniter 4's lock row
  own       start the project's own runner, such as php spark migrate`;

/** The options that would be wrong to pass over in silence, and the actions that take them. */
const ONLY_FOR: Partial<Record<keyof MigrateOptions, Action[]>> = {
  to: ['up', 'rollback', 'refresh', 'force', 'squash'],
  batch: ['rollback'],
  each: ['status', 'up', 'rollback'],
  online: ['up', 'rollback', 'reset', 'refresh', 'force'],
  onlineRows: ['up', 'rollback', 'reset', 'refresh', 'force'],
  steps: ['rollback'],
  file: ['force', 'record', 'seed'],
  seed: ['up', 'refresh'],
  catchUp: ['up'],
  latest: ['lint'],
  since: ['lint'],
  output: ['lint'],
  dryRun: ['status', 'drift', 'check', 'lint', 'squash', ...RunCommand.shape.action.options],
};

async function invoke(cli: Cli, action: Action, options: MigrateOptions): Promise<void> {
  for (const [name, actions] of Object.entries(ONLY_FOR)) {
    if (options[name as keyof MigrateOptions] === undefined || actions.includes(action)) continue;
    throw new AppError(
      'bad-option',
      `migrate ${action} does not take --${name.replace(/[A-Z]/, '-$&').toLowerCase()}.`,
      {
        hint: `It is for: ${actions.join(', ')}.`,
      },
    );
  }
  const { framework, prefix, charset, collation, strict } = options;
  const project = await loadProject(
    await cli.app(),
    options.project,
    checked(Overrides.safeParse({ framework, prefix, charset, collation, strict })),
  );
  for (const note of project.notes) cli.warn(`Warning: ${note}`);
  const invocation = new Invocation(cli, project, options);
  if (options.each) return invocation.each(action as 'status' | 'up' | 'rollback', options.each);
  if (options.except) throw new AppError('bad-option', '--except needs --each.');
  const isRun = (name: Action): name is RunCommand['action'] => RunCommand.shape.action.safeParse(name).success;
  return isRun(action) ? invocation.run(action) : invocation[action]();
}

export function define(command: Command, cli: Cli): void {
  command
    .description("show, run and roll back a project's migrations, without PHP")
    .addHelpText('after', ACTIONS_HELP)
    .addArgument(new Argument('<action>', 'drift, check and lint exit 1 when they find something').choices(ACTIONS))
    .argument('[file]', 'for force and record: a path, a file name or a version; for seed: the seeder')
    .option('--project <dir>', "the project's root, or a folder of migrations", '.')
    .option('--db <db>', "the database (default: the one in the project's config)")
    .addOption(
      new Option('--each <db>', 'one of several databases, or with * all that match; repeat it')
        .argParser(collect)
        .conflicts(['db', 'groupDb', 'seed']),
    )
    .option('--except <name>', 'with --each: pass over this database, or with * all that match', collect)
    .option('--to <version>', 'the last version to have applied; 0 is none, and "configured" is migration_version')
    .option('--batch <n>', 'the batch to keep; 0 undoes all, and -1 undoes the last', wholeNumber({ signed: true }))
    .option('--steps <n>', 'how many migrations to undo', wholeNumber({ signed: true }))
    .option('--file <file>', 'the same as the file argument')
    .option('-n, --namespace <name>', "the namespace, path group, module or add-on (usually the application's)")
    .option('--all', 'every namespace')
    .option('-g, --group <name>', "CodeIgniter 4's -g: the group to record and to filter by")
    .option('--group-db <group=db>', 'the database of a further group', collect, [])
    .option('--seed <class>', 'for up and refresh: a seeder to run afterwards')
    .option('--catch-up', 'for up: run from the archive what the database lacks of a squashed file')
    .option('--dry-run', 'print the SQL and write nothing')
    .option('--json', 'print the result as JSON')
    .addOption(new Option('--framework <name>', 'for a bare folder of migrations').choices(['ci3', 'ci4', 'ee', 'sql']))
    .option('--prefix <prefix>', "the table prefix, instead of the config's")
    .option('--charset <name>', "the character set, instead of the config's")
    .option('--collation <name>', "the collation, instead of the config's")
    .option('--strict', 'run in strict mode whatever the config says, so that no data is cut')
    .option(
      '--scratch <db>',
      "for drift, check, lint and squash: the server to build on (default: one like the database's)",
    )
    .option('--latest <n>', 'for lint: the newest files, each judged alone', wholeNumber())
    .option('--since <ref>', 'for lint: the files that a Git branch, tag or commit lacks')
    .addOption(new Option('--output <format>', 'for lint').choices(LINT_FORMATS))
    .option('--command <command>', "for own: the project's own runner");
  addOnlineOptions(command);
  addDatabaseOptions(command).action((action: Action, file: string | undefined, options: MigrateOptions) =>
    invoke(cli, action, { ...options, file: file ?? options.file }),
  );
}

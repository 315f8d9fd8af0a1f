import { AppError } from '@shared/base/error';
import type { SchemaSource } from '@shared/contract/catalog';
import { type Conversion, checkedEncoding, describeUtf8Finding, latin1Columns, oldNamesOf } from '@shared/refactor';
import { type Encoding, type Plan, type Schema, subjectOf } from '@shared/schema/model';
import { ResolvedPlan } from '@shared/schema/plan';
import { type Draft, draftOutcome, draftTables, EMPTY_DRAFT, isEdited } from '@shared/schema-edit/draft';
import { draftNotes } from '@shared/schema-edit/draft-notes';
import { isError } from '@shared/schema-edit/problem';
import { problemsOf } from '@shared/schema-edit/problems';
import { readMemberMove, readRenames, readRetype } from '@shared/schema-edit/refactor-options';
import { convert, moveMember, readAsUtf8, rename, retype } from '@shared/schema-edit/refactorings';
import { type Command, Option } from 'commander';
import { findDestination } from '../../../projects/files';
import { encodingOnServer, surveyUtf8Bytes } from '../../../refactor/encodings';
import { loadSource } from '../../../sources/load-source';
import type { Cli } from '../cli';
import { settingsFrom } from '../migration-options';
import { collect } from '../repeated-option';
import { resolveSource } from '../source-argument';
import { addPlanOptions, type PlanOptions, writePlan } from '../write-plan';

interface RefactorOptions extends PlanOptions {
  retype?: string[];
  renameMember?: string[];
  convert?: string[];
  table?: string[];
  utf8Bytes?: 'repair' | 'keep';
}

async function conversionFrom(cli: Cli, source: SchemaSource, text: string): Promise<Conversion> {
  const [charset, ...rest] = text.split(':');
  const given: Encoding = { charset, collation: rest.join(':') || undefined };
  const conversion =
    source.kind === 'database'
      ? await encodingOnServer(await cli.app(), source.connectionId, given, cli.signal)
      : checkedEncoding(given);
  return { ...conversion, keepsBinary: given.collation === undefined };
}

/** Columns that hold nothing but UTF-8 are repaired unless told otherwise; those that also hold latin1 only when told. */
async function withUtf8Noticed(
  cli: Cli,
  source: SchemaSource,
  base: Schema,
  draft: Draft,
  choice: RefactorOptions['utf8Bytes'],
): Promise<Draft> {
  const tables = draft.tables.flatMap(({ original }) => original ?? []);
  if (source.kind !== 'database') {
    if (choice) throw new AppError('bad-option', '--utf8-bytes needs a database as the source.');
    if (tables.some((table) => latin1Columns(table).length > 0))
      cli.warn('Check: only a database has rows to show whether its latin1 columns hold UTF-8 bytes.');
    return draft;
  }
  const findings = await surveyUtf8Bytes(await cli.app(), source, tables, cli.signal);
  const repaired = findings.filter(({ other }) => (choice ? choice === 'repair' : other === 0));
  for (const finding of findings) {
    const fate = repaired.includes(finding)
      ? 'The migration reads those as UTF-8; --utf8-bytes keep converts them as latin1 instead.'
      : 'The migration converts those as latin1, so they stay garbled; --utf8-bytes repair reads them as UTF-8 instead.';
    cli.warn(`Warning: ${describeUtf8Finding(finding)} ${fate}`);
  }
  return readAsUtf8(base, draft, repaired);
}

async function draftFrom(cli: Cli, source: SchemaSource, base: Schema, options: RefactorOptions): Promise<Draft> {
  const renames = readRenames(base, options.rename ?? []);
  let draft = EMPTY_DRAFT;
  for (const text of options.retype ?? []) draft = retype(base, draft, ...readRetype(base, text, renames));
  for (const text of options.renameMember ?? [])
    draft = moveMember(base, draft, ...readMemberMove(draftTables(base, draft).after, text, renames));
  const [encoding] = options.convert ?? [];
  if (encoding !== undefined) {
    const conversion = await conversionFrom(cli, source, encoding);
    for (const table of options.table ?? [undefined]) draft = convert(base, draft, conversion, table);
    if (conversion.charset.startsWith('utf8'))
      draft = await withUtf8Noticed(cli, source, base, draft, options.utf8Bytes);
  }
  return rename(base, draft, renames);
}

function refuseProblems({ before, after }: Plan, draft: Draft): void {
  const messages = draft.tables.filter(isEdited).flatMap((entry) =>
    problemsOf(before, after, entry)
      .filter(isError)
      .map(({ message }) => `In ${entry.table.name}: ${message}`),
  );
  if (messages.length > 0) throw new AppError('bad-refactoring', [...new Set(messages)].join('\n'));
}

async function reportMentions(cli: Cli, projectDir: string | undefined, { renames }: Plan): Promise<void> {
  if (projectDir === undefined || renames.length === 0) return;
  const { mentionsIn } = await import('../../../refactor/mentions');
  const { mentions, more } = await mentionsIn(await cli.app(), projectDir, oldNamesOf(renames), cli.signal);
  if (mentions.length > 0) cli.warn("The project's PHP mentions the old names, and is not changed:");
  for (const { file, line, text } of mentions) cli.warn(`  ${file}:${line}: ${text}`);
  if (more > 0) cli.warn(`  And ${more} more.`);
}

function checkOptions({ rename, retype, renameMember, convert, table, utf8Bytes }: RefactorOptions): void {
  const fault =
    (!(rename ?? retype ?? renameMember ?? convert) &&
      'Say what to do, with --rename, --retype, --rename-member or --convert.') ||
    ((convert?.length ?? 0) > 1 && '--convert can be given once.') ||
    (!convert && (table ?? utf8Bytes) && '--table and --utf8-bytes go with --convert.');
  if (fault) throw new AppError('bad-option', fault);
}

async function refactor(cli: Cli, text: string, options: RefactorOptions): Promise<void> {
  checkOptions(options);
  const destination = await findDestination(await cli.app(), options.out);
  const settings = settingsFrom(cli, options, destination);
  const from = await resolveSource(cli, text, options);
  const { schema: base, warnings } = await loadSource(await cli.app(), from, { signal: cli.signal });
  for (const warning of warnings) cli.warn(`Warning: ${warning}`);
  const draft = await draftFrom(cli, from, base, options);
  const outcome = draftOutcome(base, draft);
  refuseProblems(outcome.plan, draft);
  const plan = ResolvedPlan.of(outcome.plan);

  const followed = plan.changes.filter(({ kind }) => kind === 'replace-object').map(subjectOf);
  if (followed.length > 0)
    cli.warn(`Followed into: ${followed.map(({ kind, name }) => `${kind} ${name}`).join(', ')}.`);
  for (const sentence of outcome.unfollowed) cli.warn(`Not followed: ${sentence}`);
  for (const sentence of draftNotes(base, draft, plan)) cli.warn(`Check: ${sentence}`);
  await reportMentions(cli, destination.projectDir ?? (from.kind === 'project' ? from.dir : undefined), plan);
  // Only the rows can tell whether a conversion makes duplicates or loses characters.
  const checkRows = options.checkRows || (options.convert !== undefined && from.kind === 'database');
  await writePlan(cli, plan, { from, destination, settings }, { ...options, checkRows });
}

export function define(command: Command, cli: Cli): void {
  command
    .description('write the migration for a change that reaches views, programs, foreign keys and rows')
    .argument('<source>', 'a database, a .sql file or a project')
    .option('--retype <table.column:type>', 'with the columns that foreign keys tie to it; may be repeated', collect)
    .option(
      '--rename-member <table.column:old:new>',
      'of an ENUM or SET, with its rows; an existing name merges, and none removes; may be repeated, and runs in order',
      collect,
    )
    .option('--convert <charset[:collation]>', 'the database, its tables and all of their text columns', collect)
    .option('--table <name>', 'convert only this table; may be repeated', collect)
    .addOption(
      new Option('--utf8-bytes <choice>', 'what --convert does with UTF-8 in latin1 columns').choices([
        'repair',
        'keep',
      ]),
    );
  addPlanOptions(command, 'the source').action((source: string, options: RefactorOptions) =>
    refactor(cli, source, options),
  );
}

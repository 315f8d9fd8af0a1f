import { rawSteps } from '../../codegen/migrations/forge/dialect';
import { methodBodies } from '../../codegen/migrations/forge/method-bodies';
import { phpBody } from '../../codegen/migrations/forge/php-body';
import { plainSqlOptions, tableNames } from '../../codegen/migrations/forge/table-names';
import { CI3 } from '../../codegen/migrations/formats/codeigniter-3';
import { CI4 } from '../../codegen/migrations/formats/codeigniter-4';
import type { MigrationFile as WrittenFile } from '../../codegen/migrations/formats/format';
import type { MigrationSettings } from '../../codegen/migrations/settings';
import { pascalName, phpCommentText, upperFirst } from '../../codegen/php';
import type { Change, Plan, Schema } from '../../schema/model';
import { invertChanges, ResolvedPlan, sqlScript, standaloneScript } from '../../schema/plan';
import { quoteString } from '../../sql/quote';
import type { MigrationFile, Replaced } from '../history';
import type { MigrationSet, ProjectInfo } from '../model';
import { hasSquashedName, SQUASHED_MARK, SQUASHED_NAME } from '../squashed';
import { ci3Class, ci4Class } from './php-classes';
import { type Contents, rowStatements } from './rows';

export interface SquashRequest {
  project: ProjectInfo;
  set: MigrationSet;
  /** In the order that they run. */
  replaced: MigrationFile[];
  /** What the other sets have built by then, and what it is with the replaced files. */
  before: Schema;
  after: Schema;
  contents: Contents;
  /** Where the replaced files go, for the reader. */
  archive: string;
}

/** An earlier squashed file comes after those that it replaced, and before the rest. */
function listOf(replaced: MigrationFile[]): Replaced[] {
  const earlier = replaced.filter(({ replaces }) => replaces).flatMap((file) => [...(file.replaces ?? []), file]);
  return [...earlier, ...replaced.filter(({ replaces }) => !replaces)];
}

/** The name differs from that of each earlier squashed file, which may have the same version. */
export function squashedNames(
  { kind }: ProjectInfo,
  replaced: MigrationFile[],
): { version: string; name: string; fileName: string } {
  const earlier = listOf(replaced).filter(({ identity }) => hasSquashedName(identity)).length;
  const plain = earlier > 0 ? `${SQUASHED_NAME}_${earlier + 1}` : SQUASHED_NAME;
  const name = kind === 'ci4' ? pascalName(plain) : plain;
  const version = replaced.at(-1)?.version ?? '';
  return { version, name, fileName: `${version}_${name}.${kind === 'sql' ? 'up.sql' : 'php'}` };
}

/** It would act on the rows as they go in, a second time. */
function waitsForRows(change: Change): boolean {
  return change.kind === 'create-object' && (change.object.kind === 'trigger' || change.object.kind === 'event');
}

type Part = { changes: readonly Change[] } | { statements: string[] };

/** The one file, or the pair of SQL files, that stands for the replaced ones. The one that the runner lists is last. */
export function writeSquashed(request: SquashRequest): WrittenFile[] {
  const { project, set, replaced, contents, archive } = request;
  const { kind, format, prefix, charset, collation } = project;
  const { version, name, fileName } = squashedNames(project, replaced);
  const plan: Plan = { before: request.before, after: request.after, renames: [] };
  const settings: MigrationSettings = { format, prefix, charset, collation };
  const { changes } = ResolvedPlan.of(plan);
  const marked = kind === 'sql' ? undefined : tableNames(plan, settings).sqlOptions.tableName;
  const building: Part[] = [
    { changes: changes.filter((change) => !waitsForRows(change)) },
    { statements: rowStatements(contents, marked ?? String) },
    { changes: changes.filter(waitsForRows) },
  ];
  const beyondCharset = /^utf8/.test(charset) ? /[\u{10000}-\u{10FFFF}]/u : /\P{ASCII}/u;
  const widens = charset !== 'utf8mb4' && beyondCharset.test(JSON.stringify([plan.after, contents]));
  const names = (wanted: string): Part => ({ statements: [`SET NAMES ${quoteString(wanted)}`] });
  const up = widens ? [names('utf8mb4'), ...building, names(charset || 'utf8mb4')] : building;
  const down: Part[] = [{ changes: invertChanges(changes) }];
  const replaces = listOf(replaced).map((each) => `${each.version} ${each.identity}`);
  const about = [
    SQUASHED_MARK,
    '',
    'On a new database this builds the schema and the rows that the replaced migrations built.',
    "A database that ran them all is left as it is. Do not change this file's name or its list of them.",
    `They are kept in ${phpCommentText(archive)}.`,
  ];
  const joined = (parts: Part[], print: (part: Part) => string): string =>
    parts
      .map((part) => print(part).trimEnd())
      .filter(Boolean)
      .join('\n\n');

  if (kind === 'sql') {
    const print = (part: Part): string =>
      'changes' in part ? standaloneScript(part.changes, plainSqlOptions(plan, settings)) : sqlScript(part.statements);
    const head = [...about, '', 'Replaces:', ...replaces.map((entry) => `  ${entry}`)];
    const comment = head.map((line) => `-- ${line}`.trimEnd()).join('\n');
    return [
      { fileName: fileName.replace(/up\.sql$/, 'down.sql'), text: `${joined(down, print)}\n` },
      { fileName, text: `${comment}\n\nSET NAMES utf8mb4;\n\n${joined(up, print)}\n` },
    ];
  }
  const dialect = kind === 'ci4' ? CI4 : CI3;
  const nothing = { changes: [], comments: [] };
  const print = (part: Part): string =>
    'changes' in part
      ? methodBodies({ version, name, plan, settings, up: { ...nothing, ...part }, down: nothing }, dialect).up
      : phpBody([], [rawSteps(part.statements)], dialect);
  const className = kind === 'ci4' ? name : `Migration_${upperFirst(name)}`;
  const parts = { project, set, version, className, about, replaces, up: joined(up, print), down: joined(down, print) };
  return [{ fileName, text: (kind === 'ci4' ? ci4Class : ci3Class)(parts) }];
}

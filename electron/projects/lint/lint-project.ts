import { join } from 'node:path';
import { toErrorInfo } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { MigrationFile } from '@shared/projects/history';
import { withSource } from '@shared/projects/lint/comments';
import { findingAt, LINT_RULES, type LintFinding, type LintReport, type LintScope } from '@shared/projects/lint/model';
import { lintRelease } from '@shared/projects/lint/release';
import { partWayText } from '@shared/projects/squashed';
import { namesIn } from '@shared/schema/model';
import { findTable } from '@shared/sql/table-names';
import type { App } from '../../connections/app';
import type { Project } from '../detect';
import { listMigrations } from '../files';
import { withDeployment } from '../history';
import { type BuildOptions, readApplied } from '../scratch';
import { askRealDatabase, type RealDatabase } from './real-database';
import { type Selection, selectFiles } from './selection';
import { runTrial, sourceOf, type TrialResult } from './trial';

/** A table that the database has and the history does not build, where a linted file names it, as under IF EXISTS. */
function unbuiltTable({ ups }: TrialResult, { linted }: Selection, { schema }: RealDatabase): string | undefined {
  const built = ups[0]?.before;
  if (!built) return undefined;
  const statements = ups.flatMap((up) => up.statements.map(({ sql }) => sql));
  // A file that asks whether the table exists has sent nothing about it.
  const asked = linted.flatMap(({ path }) =>
    [...sourceOf(path).matchAll(/_?exists\s*\(([^)]*)/gi)].map(([, names]) => names?.replace(/['"]/g, ' ')),
  );
  const names = namesIn([...statements, ...asked].join('\n'));
  return schema.tables.find(({ name }) => names.has(name.toLowerCase()) && !findTable(built, built.tables, name))?.name;
}

/** Many histories began on a database that was there already, and cannot be built from nothing. */
async function bestTrial(
  app: App,
  project: Project,
  selection: Selection,
  options: BuildOptions,
  real?: RealDatabase,
): Promise<TrialResult> {
  const trial = await runTrial(app, project, selection, options);
  const isJustBefore = real && !real.isBehind && !selection.linted.some(({ id }) => real.applied.has(id));
  const failed = trial.incomplete || trial.ups.length < selection.linted.length;
  if (!isJustBefore || real.schema.tables.length === 0) return trial;
  const unbuilt = failed ? undefined : unbuiltTable(trial, selection, real);
  if (!failed && !unbuilt) return trial;
  try {
    const onCopy = await runTrial(app, project, selection, options, real.schema);
    if (!unbuilt && !trial.incomplete && onCopy.ups.length <= trial.ups.length) return trial;
    const fault = unbuilt ? `build the table ${unbuilt}` : 'run from nothing';
    onCopy.notes.push(`The history does not ${fault}, so the files ran on an empty copy of the database's schema.`);
    return onCopy;
  } catch (error) {
    if (toErrorInfo(error).code === 'reaches-out') return trial;
    throw error;
  }
}

/** On a new database a squashed file is harmless, but one that is part-way runs the old files in its place. */
async function partWayFindings(
  app: App,
  project: Project,
  target: DatabaseRef,
  files: MigrationFile[],
): Promise<LintFinding[]> {
  if (!files.some(({ replaces }) => replaces)) return [];
  const history = await withDeployment(app, project, target, ({ readHistory }) => readHistory(files));
  return files.flatMap((file) => {
    const partWay = partWayText(file, history);
    const message = `${partWay} Those cannot be linted. Preview them with migrate up --catch-up --dry-run.`;
    return partWay ? findingAt({ file: file.id, line: 1 }, 'not-checked', 'error', message) : [];
  });
}

/** Sorts the findings, and reads each file's accepting comments. */
function finished(project: Project, report: LintReport): LintReport {
  const rules = Object.keys(LINT_RULES);
  // A loop sends the same statement many times.
  const distinct = new Map(report.findings.map((each) => [[each.file, each.line, each.message].join('\n'), each]));
  const sorted = [...distinct.values()].sort(
    (a, b) => a.line - b.line || rules.indexOf(a.rule) - rules.indexOf(b.rule),
  );
  const files = [...new Set([...report.files, ...sorted.map(({ file }) => file)])].sort();
  const read = files.map((file) =>
    withSource(
      file,
      sourceOf(join(project.dir, file)),
      sorted.filter((finding) => finding.file === file),
    ),
  );
  return {
    ...report,
    findings: read.flatMap(({ findings }) => findings),
    notes: [...report.notes, ...read.flatMap(({ notes }) => notes)],
  };
}

/** The `target` is only read. It gives the kind of scratch server, the sizes and the rows. */
export async function lintProject(
  app: App,
  project: Project,
  scope: LintScope,
  options: BuildOptions,
): Promise<LintReport> {
  const { target, signal } = options;
  const { files, warnings } = await listMigrations(project);
  const state = target && (await readApplied(app, project, target));
  const applied = state?.runs.flat();
  const selection = await selectFiles(project, files, scope, applied, signal);
  const ids = new Set(applied?.map(({ id }) => id));
  const isBehind = selection.earlier.some(
    ({ id, set }) => !ids.has(id) && selection.linted.some((file) => file.set === set),
  );
  const real = target && state && { target, schema: state.live.schema, applied: ids, isBehind };
  const report = {
    files: selection.linted.map(({ id }) => id),
    findings: [...selection.findings, ...(target ? await partWayFindings(app, project, target, files) : [])],
    notes: [...warnings, ...selection.notes],
  };
  if (selection.linted.length === 0) return finished(project, report);

  const { ups, server, strict, ...trial } = await bestTrial(app, project, selection, options, real);
  const releases = selection.together ? [ups] : ups.map((up) => [up]);
  const found: LintFinding[] = releases.flatMap((release) => lintRelease(release, strict));
  const weighed = real ? await askRealDatabase(app, real, ups, found, options) : { findings: found, notes: [] };
  return finished(project, {
    files: report.files,
    findings: [...report.findings, ...weighed.findings, ...trial.findings],
    notes: [...report.notes, ...trial.notes, ...weighed.notes],
    server,
  });
}

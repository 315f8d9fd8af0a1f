import { join } from 'node:path';
import { toErrorInfo } from '@shared/base/error';
import { withSource } from '@shared/projects/lint/comments';
import { LINT_RULES, type LintFinding, type LintReport, type LintScope } from '@shared/projects/lint/model';
import { lintRelease } from '@shared/projects/lint/release';
import type { App } from '../../connections/app';
import type { Project } from '../detect';
import { listMigrations } from '../files';
import { type BuildOptions, readApplied } from '../scratch';
import { askRealDatabase, type RealDatabase } from './real-database';
import { type Selection, selectFiles } from './selection';
import { runTrial, sourceOf, type TrialResult } from './trial';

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
  if (!isJustBefore || !failed || real.schema.tables.length === 0) return trial;
  try {
    const onCopy = await runTrial(app, project, selection, options, real.schema);
    if (!trial.incomplete && onCopy.ups.length <= trial.ups.length) return trial;
    onCopy.notes.push(
      "The history does not run from nothing, so the files ran on an empty copy of the database's schema.",
    );
    return onCopy;
  } catch (error) {
    if (toErrorInfo(error).code === 'reaches-out') return trial;
    throw error;
  }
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
    findings: selection.findings,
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

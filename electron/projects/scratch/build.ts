import { AppError, cancelledError } from '@shared/base/error';
import type { DatabaseRef, LoadedSchema } from '@shared/contract/catalog';
import type { Drift, RunProgress } from '@shared/contract/projects';
import { EMPTY_HISTORY, type History, labelOf, type MigrationFile, type Step } from '@shared/projects/history';
import type { StepReport } from '@shared/projects/model';
import { planRun } from '@shared/projects/plan';
import { appliedFiles } from '@shared/projects/plan-batches';
import { describeFailure, describeProblem } from '@shared/projects/wording';
import type { Schema } from '@shared/schema/model';
import { sameTableName } from '@shared/sql/table-names';
import { readSchema } from '../../catalog/read-schema';
import { type Scratch, type ScratchServer, withScratchDatabase, withScratchSession } from '../../changes/scratch';
import type { App } from '../../connections/app';
import type { Session } from '../../connections/session';
import { Executor, type Intercept } from '../../migrations/execute';
import { loadProject, type Project } from '../detect';
import { listMigrations } from '../files';
import { HistoryTable, historyTableNames, withDeployment } from '../history';
import { assertPrefixKnown, type DecidedStep, Decisions, runStep, unrunStep } from '../run';
import { scratchGuard } from './scratch-guard';

export interface BuildOptions {
  scratchConnectionId?: string;
  /** The database whose server and settings the scratch database should be like. */
  target?: DatabaseRef;
  /** Fail rather than ask the user, or use a server of another kind. */
  unasked?: boolean;
  intercept?: Intercept;
  signal?: AbortSignal;
  onProgress?(progress: RunProgress): void;
}

/** A scratch database on which a project's files can be run. */
export interface Workbench {
  /** For looking and mending. The files run on another session, in the project's own mode. */
  session: Session;
  server: ScratchServer;
  run(step: DecidedStep): Promise<StepReport>;
  /** As if the next file ran in a new process. */
  startAfresh(): Promise<void>;
  read(): Promise<LoadedSchema>;
}

async function readWithoutHistory(project: Project, session: Session, database: string): Promise<LoadedSchema> {
  const { schema, warnings } = await readSchema(session, database);
  const tables = schema.tables.filter(
    ({ name }) => !historyTableNames(project).some((own) => sameTableName(schema, own, name)),
  );
  return { schema: { ...schema, tables }, warnings };
}

export function withWorkbench<T>(
  app: App,
  project: Project,
  { scratchConnectionId, target, unasked, intercept, signal }: BuildOptions,
  work: (bench: Workbench) => Promise<T>,
): Promise<T> {
  assertPrefixKnown(project);
  const encoding = target ? {} : { charset: project.charset, collation: project.collation };
  function onScratch({ session, database, server }: Scratch): Promise<T> {
    return withScratchSession({ server, database }, signal, async (own) => {
      const table = new HistoryTable(project, session);
      await table.create();
      const executor = new Executor(project.application, { signal, intercept, guard: await scratchGuard(own) });
      await executor.addGroup(project.groups[0], own);
      await executor.startAfresh();
      return work({
        session,
        server,
        startAfresh: () => executor.startAfresh(),
        read: () => readWithoutHistory(project, session, database),
        async run(step): Promise<StepReport> {
          if (step.groups.some((group) => group !== project.groups[0].name)) return unrunStep(step, 'skipped');
          if (step.problem) return unrunStep(step, 'blocked');
          const report = await runStep(project, executor, step);
          if (signal?.aborted) throw cancelledError();
          if (report.failure && own.lost) throw new AppError('connection-lost', report.failure.error.message);
          const error = report.failure?.error;
          if (error) error.message = error.message.replaceAll(`${database}.`, '');
          return report;
        },
      });
    });
  }
  const manner = unasked && ({ onlyAlike: true, asking: 'never' } as const);
  return withScratchDatabase(
    app,
    { ...encoding, ...manner, connectionId: scratchConnectionId, target, signal },
    onScratch,
  );
}

/** Every file, in the order that a new installation runs them. */
export function allFilesInOrder(project: Project, files: MigrationFile[]): MigrationFile[] {
  if (files.length === 0) return [];
  // A gap in the numbers stops one run of the framework, but not the history.
  const lenient = { ...project, numbering: 'timestamp' as const };
  return planRun(lenient, files, EMPTY_HISTORY, { action: 'up', all: true }).steps.map(({ file }) => file);
}

/** Puts back what the server lacked, or a comparison would report the stand-ins as changes to make. */
function asWritten(schema: Schema, { name, standIns }: ScratchServer): Schema {
  if (!standIns) return schema;
  if (standIns.lost.size > 0) {
    throw new AppError('cannot-build', `The migrations use ${[...standIns.lost].join(', ')}, which ${name} lacks.`, {
      hint: 'Choose a server like the real one for the scratch database.',
    });
  }
  const restore = <T extends { collation?: string }>(holder: T): T =>
    holder.collation ? { ...holder, collation: standIns.original(holder.collation) } : holder;
  const tables = schema.tables.map((table) => ({
    ...table,
    options: restore(table.options),
    columns: table.columns.map(restore),
  }));
  return restore({ ...schema, tables });
}

/** `runs` are the files of each run of the framework, whose caches do not outlive it. */
export async function build(
  app: App,
  project: Project,
  runs: MigrationFile[][],
  options: BuildOptions,
): Promise<LoadedSchema> {
  const decided: DecidedStep[][] = [];
  for (const files of runs)
    decided.push(
      await new Decisions(
        project,
        files.map((file): Step => ({ file, direction: 'up' })),
        options.signal,
      ).all(),
    );
  const total = decided.flat().length;
  return withWorkbench(app, project, options, async (bench) => {
    const warnings: string[] = [];
    const [[given] = []] = await bench.session.rows('SELECT @@collation_database');
    let done = 0;
    for (const steps of decided) {
      await bench.startAfresh();
      for (const step of steps) {
        options.onProgress?.({ done: done++, total, id: step.file.id, direction: 'up' });
        const report = await bench.run(step);
        if (report.outcome === 'skipped')
          warnings.push(`${labelOf(step.file)} is left out, as it works on another database group.`);
        else if (report.outcome !== 'done') {
          const reason = report.problem ? describeProblem(report.problem) : describeFailure(report);
          const where = bench.server.weaker ? ` This was on ${bench.server.name}. ${bench.server.weaker}` : '';
          throw new AppError('cannot-build', `The migrations could not be built from nothing. ${reason}${where}`, {
            hint: 'Check history lists every file that fails. A project that needs PHP can be migrated by its own runner and compared as a database.',
          });
        }
      }
    }
    const built = await bench.read();
    const { name, weaker } = bench.server;
    if (weaker) warnings.push(`The migrations were built on ${name}. ${weaker}`);
    const schema = built.schema.collation === given ? { ...built.schema, assumedDefaults: true } : built.schema;
    return { schema: asWritten(schema, bench.server), warnings: [...warnings, ...built.warnings] };
  });
}

/** The schema that all of a project's migrations build. */
export async function projectSchema(
  app: App,
  { dir, scratchConnectionId, target }: { dir: string } & BuildOptions,
  signal?: AbortSignal,
): Promise<LoadedSchema> {
  const project = await loadProject(app, dir);
  const { files, warnings } = await listMigrations(project);
  const built = await build(app, project, [allFilesInOrder(project, files)], { scratchConnectionId, target, signal });
  return { schema: built.schema, warnings: [...warnings, ...built.warnings] };
}

function appliedRuns(
  project: Project,
  files: MigrationFile[],
  history: History,
): { runs: MigrationFile[][]; missing: string[] } {
  if (!project.hasBatches) {
    const versionOf = (set: string): bigint => history.versions.get(set)?.version ?? 0n;
    const applied = allFilesInOrder(project, files).filter(
      ({ id, set, number }) => number <= versionOf(set) && !history.late.has(id),
    );
    const missing = [...history.versions].filter(
      ([set, { version }]) => version > 0n && !applied.some((file) => file.set === set && file.number === version),
    );
    return { runs: applied.map((file) => [file]), missing: missing.map(([, { version }]) => `Version ${version}`) };
  }
  const runs = new Map<number, MigrationFile[]>();
  const missing: string[] = [];
  const seen = new Set<MigrationFile>();
  for (const { row, file } of appliedFiles(files, history.rows)) {
    if (!file) missing.push(`${row.version} ${row.identity}`);
    else if (!seen.has(file) && seen.add(file)) runs.set(row.batch, [...(runs.get(row.batch) ?? []), file]);
  }
  return { runs: [...runs.values()], missing };
}

/** The files that a database has run, and what it holds. */
export async function readApplied(
  app: App,
  project: Project,
  target: DatabaseRef,
): Promise<ReturnType<typeof appliedRuns> & { files: MigrationFile[]; live: LoadedSchema }> {
  const { files } = await listMigrations(project);
  const [history, live] = await withDeployment(
    app,
    project,
    target,
    async ({ readHistory, session }) =>
      [await readHistory(files), await readWithoutHistory(project, session, target.database)] as const,
  );
  return { files, live, ...appliedRuns(project, files, history) };
}

/** Builds the applied migrations on a scratch database, to compare with the live one. */
export async function driftOf(app: App, project: Project, target: DatabaseRef, options: BuildOptions): Promise<Drift> {
  const { runs, missing, live } = await readApplied(app, project, target);
  const built = await build(app, project, runs, { ...options, target });
  const warnings = [
    ...missing.map((name) => `${name} is applied but its file is missing, so what it did shows as drift.`),
    ...built.warnings,
    ...live.warnings,
  ];
  return { plan: { before: built.schema, after: live.schema, renames: [] }, warnings };
}

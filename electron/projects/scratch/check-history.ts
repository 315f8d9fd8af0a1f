import type { Direction } from '@shared/base/direction';
import type { HistoryCheck } from '@shared/contract/projects';
import { isRefusal } from '@shared/forge/connection';
import { labelOf, type MigrationFile } from '@shared/projects/history';
import { differingObjects } from '@shared/projects/mismatches';
import type { HistoryFinding, StepReport } from '@shared/projects/model';
import type { Mismatch, Schema } from '@shared/schema/model';
import { changesToSql, diffSchemas } from '@shared/schema/plan';
import {
  mayBeOwnRefusal,
  prepareForDdl,
  runStatements,
  type ScratchServer,
  withoutKeyRules,
} from '../../changes/scratch';
import type { App } from '../../connections/app';
import type { Project } from '../detect';
import { listMigrations } from '../files';
import { type DecidedStep, Decisions } from '../run';
import { allFilesInOrder, type BuildOptions, type Workbench, withWorkbench } from './build';

function findingOf(file: MigrationFile, report: StepReport, server: ScratchServer): HistoryFinding {
  const { problem, failure, direction } = report;
  const base = { id: file.id, name: labelOf(file), mismatches: [] };
  if (report.outcome === 'skipped')
    return { ...base, kind: 'not-checked', message: 'It works on another database group.' };
  const line = problem?.line ?? failure?.error.line;
  const elsewhere = [problem?.file, failure?.file].find((id) => id !== undefined && id !== file.id);
  const message = `${line ? `Line ${line}${elsewhere ? ` of ${elsewhere}` : ''}: ` : ''}${problem?.message ?? failure?.error.message}`;
  const unknown =
    problem?.needsPhp ||
    failure?.error.code === 'leaves-scratch' ||
    (failure && mayBeOwnRefusal(server, failure.error));
  return { ...base, kind: unknown ? 'not-checked' : `${direction}-fails`, message, statement: failure?.statement };
}

function describeMismatch({ object, expected, actual }: Mismatch): string {
  const state = expected === undefined ? 'is left behind' : actual === undefined ? 'is gone' : 'is not as it was';
  return `the ${object.kind} ${object.name} ${state}`;
}

/** Puts the schema right after a faulty file, so that the next is judged on its own. Tells whether that worked. */
export async function mend({ session, read }: Workbench, wanted: Schema): Promise<boolean> {
  try {
    prepareForDdl(session, { checkKeys: false });
    // Rows that a migration put in may not fit the older definition.
    await session.run("SET SESSION sql_mode = ''");
    const statements = changesToSql(diffSchemas((await read()).schema, wanted), { vendor: session.flavor.vendor });
    await withoutKeyRules(session, () => runStatements(session, statements));
    return true;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}

/** Runs everything up from nothing and down again on a scratch database, and names each file that is at fault. */
export async function checkProjectHistory(app: App, project: Project, options: BuildOptions): Promise<HistoryCheck> {
  const files = allFilesInOrder(project, (await listMigrations(project)).files);
  const decide = (direction: Direction): Promise<DecidedStep[]> =>
    new Decisions(
      project,
      files.map((file) => ({ file, direction })),
      options.signal,
    ).all();
  const [ups, downs] = [await decide('up'), await decide('down')];
  const findings: HistoryFinding[] = [];

  const { name, weaker } = await withWorkbench(app, project, options, async (bench) => {
    let done = 0;
    /** The first file that did not go up, which later ones may lean on, and the first whose mess could not be mended. */
    let leftOut: string | undefined;
    let spoiltBy: string | undefined;
    const run = (step: DecidedStep): Promise<StepReport> => {
      options.onProgress?.({ done: done++, total: files.length * 2, id: step.file.id, direction: step.direction });
      return bench.run(step);
    };
    const add = (finding: HistoryFinding, cause: string | undefined): void => {
      const doubtful = cause && finding.kind !== 'not-checked';
      findings.push(
        doubtful
          ? { ...finding, message: `${finding.message.replace(/\.?$/, '.')} This may follow from ${cause}.` }
          : finding,
      );
    };

    const applied: { down: DecidedStep; before: Schema; lacking?: string }[] = [];
    let { schema } = await bench.read();
    for (const [index, step] of ups.entries()) {
      const report = await run(step);
      if (report.outcome === 'done') {
        applied.unshift({ down: downs[index] as DecidedStep, before: schema, lacking: leftOut });
        schema = sharingTables((await bench.read()).schema, schema);
        continue;
      }
      add(findingOf(step.file, report, bench.server), leftOut);
      if (report.outcome !== 'skipped') leftOut ??= labelOf(step.file);
      if (report.outcome === 'failed' && !(await mend(bench, schema))) spoiltBy ??= labelOf(step.file);
    }

    await bench.startAfresh();
    for (const { down, before, lacking } of applied) {
      const report = await run(down);
      const mismatches = report.outcome === 'done' ? differingObjects(before, (await bench.read()).schema) : undefined;
      if (mismatches?.length === 0) continue;
      const message = `After its down, ${mismatches?.slice(0, 5).map(describeMismatch).join(', and ')}.`;
      add(
        mismatches
          ? { id: down.file.id, name: labelOf(down.file), kind: 'not-undone', message, mismatches }
          : findingOf(down.file, report, bench.server),
        spoiltBy ?? lacking,
      );
      if (!(await mend(bench, before))) spoiltBy ??= labelOf(down.file);
      await bench.startAfresh();
    }
    return bench.server;
  });
  const position = new Map(files.map(({ id }, index) => [id, index]));
  return {
    files: files.length,
    caveat: weaker && `Checked on ${name}. ${weaker}`,
    findings: findings.sort((a, b) => (position.get(a.id) ?? 0) - (position.get(b.id) ?? 0)),
  };
}

/** A schema is kept for every file, so a table that did not change is kept once. */
export function sharingTables(schema: Schema, earlier: Schema): Schema {
  const known = new Map(earlier.tables.map((table) => [JSON.stringify(table), table]));
  return { ...schema, tables: schema.tables.map((table) => known.get(JSON.stringify(table)) ?? table) };
}

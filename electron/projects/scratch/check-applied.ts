import type { DatabaseRef } from '@shared/contract/catalog';
import { findFile } from '@shared/projects/history';
import { stillLacking } from '@shared/projects/outcome';
import { ResolvedPlan } from '@shared/schema/plan';
import type { App } from '../../connections/app';
import type { Project } from '../detect';
import { previewFile } from '../run';
import { type BuildOptions, build, readApplied } from './build';

const WRITES_ROWS = /^\s*(INSERT|UPDATE|DELETE|REPLACE|TRUNCATE|LOAD|CALL)\b/i;

/** Builds the applied migrations with and without one more file, and looks for the difference in the database. */
export async function checkFileApplied(
  app: App,
  project: Project,
  id: string,
  options: BuildOptions & { target: DatabaseRef },
): Promise<{ changes: number; lacking: string[]; writesRows: boolean }> {
  const { target, signal } = options;
  const { files, runs, live } = await readApplied(app, project, target);
  const before = (await build(app, project, runs, options)).schema;
  const after = (await build(app, project, [...runs, [findFile(files, id)]], options)).schema;
  const plan = ResolvedPlan.of({ before, after, renames: [] });
  const { statements } = await previewFile(app, project, { id, direction: 'up', target }, signal);
  return {
    changes: plan.changes.length,
    lacking: stillLacking(plan, live.schema).map(({ summary, part, object }) =>
      part ? `${summary} (${object.name})` : summary,
    ),
    writesRows: statements.some((sql) => WRITES_ROWS.test(sql)),
  };
}

import { AppError } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { App } from '../../connections/app';
import { loadProject } from '../detect';
import { migrate } from './runner';

/** Puts files into the history without running them, for a change that the database has already. */
export async function recordAsRun(
  app: App,
  { dir, paths, target }: { dir: string; paths: string[]; target: DatabaseRef },
): Promise<void> {
  const project = await loadProject(app, dir);
  for (const file of paths.filter((path) => !path.endsWith('.down.sql'))) {
    const { steps } = await migrate(app, project, { target, command: { action: 'record', file } });
    const error = steps[0]?.failure?.error;
    if (error) throw new AppError(error.code, error.message);
  }
}

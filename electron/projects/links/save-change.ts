import { rm } from 'node:fs/promises';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { SavedChange, saveChange } from '@shared/contract/project-links';
import type { RunProgress } from '@shared/contract/projects';
import { keysChangedBy } from '@shared/projects/outcome';
import { describeFailure } from '@shared/projects/wording';
import type { Plan } from '@shared/schema/model';
import type { z } from 'zod';
import type { App } from '../../connections/app';
import { resolveUserPath } from '../../core/paths';
import { rehearseFiles } from '../../migrations/rehearse';
import { saveMigrationFiles } from '../../migrations/save';
import { idOf, loadProject } from '../detect';
import { findDestination } from '../files';
import { migrate } from '../run';
import { learnLink, storedLink, updateLink } from './store';

type Request = z.output<typeof saveChange.input>;
interface Context {
  signal: AbortSignal;
  progress(progress: RunProgress): void;
}

/** Their SQL was rehearsed when it was applied, but not their files. */
async function rehearseEarlier(app: App, request: Request, unsaved: Plan[], signal: AbortSignal): Promise<void> {
  const { earlier, settings, target, scratchConnectionId } = request;
  for (const [at, migration] of earlier.entries()) {
    const plan = unsaved[at];
    if (!plan)
      throw new AppError('already-saved', 'The applied changes have been saved meanwhile.', { hint: 'Save again.' });
    const files = { plan, settings, migrations: [migration], target, scratchConnectionId };
    const { verdict, message } = await rehearseFiles(app, files, { signal });
    if (verdict === 'failed') {
      throw new AppError('rehearsal-failed', `${migration.files[0]?.fileName} failed its rehearsal. ${message}`, {
        hint: "Nothing was saved. Save the applied changes from the project's Drift view instead.",
      });
    }
  }
}

/** Writes a change's files, and brings the database's history into step with them. */
export async function saveChangeFiles(app: App, request: Request, { signal, progress }: Context): Promise<SavedChange> {
  const { target, earlier, migrations, afterwards, applied } = request;
  const dir = resolveUserPath(request.dir);
  if (afterwards === 'run') (await app.connections.link(target.connectionId)).assertWritable();
  await rehearseEarlier(app, request, (await storedLink(app, target))?.unsaved ?? [], signal);
  const paths = await saveMigrationFiles(dir, [...earlier, ...migrations], request.seenFileNames);
  const removeFiles = (): Promise<unknown> => Promise.all(paths.map((path) => rm(path, { force: true })));

  // An empty folder is a project only once it has a file.
  const { projectDir } = await findDestination(app, dir);
  if (projectDir === undefined) return { paths, linked: false };
  const project = await loadProject(app, projectDir);
  const ids = paths.filter((path) => !path.endsWith('.down.sql')).map((path) => idOf(project.dir, path));
  const own = ids.slice(earlier.length);
  const only = {
    record: afterwards === 'record' ? ids : ids.slice(0, earlier.length),
    run: afterwards === 'run' ? [...request.pending, ...own] : [],
  };
  const saved: SavedChange = { paths, linked: false };
  if (only.record.length + only.run.length > 0) {
    let started = false;
    const onProgress = (value: RunProgress): void => {
      started = true;
      progress(value);
    };
    try {
      const command = { action: 'up', all: true } as const;
      saved.report = await migrate(app, project, {
        target,
        command,
        only,
        online: request.online,
        groups: project.settings.groups,
        signal,
        onProgress,
      });
      const failed = saved.report.steps.find(({ failure }) => failure);
      if (failed && afterwards !== 'run') saved.notRecorded = describeFailure(failed);
    } catch (error) {
      if (afterwards !== 'run') saved.notRecorded = toErrorInfo(error).message;
      else {
        if (!started) await removeFiles();
        throw error;
      }
    }
  }

  await learnLink(app, target, dir);
  saved.linked = (await storedLink(app, target))?.dir === project.dir;
  const isCovered = (plan: Plan): boolean => [...keysChangedBy(plan)].some((key) => applied?.includes(key));
  if (saved.linked && (earlier.length > 0 || applied))
    await updateLink(app, target, ({ unsaved = [] }) => ({
      unsaved: unsaved.slice(earlier.length).filter((plan) => !isCovered(plan)),
    }));
  return saved;
}

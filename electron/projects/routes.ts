import { toErrorInfo } from '@shared/base/error';
import { throttled } from '@shared/base/throttle';
import { fleetStatus, migrateFleet } from '@shared/contract/fleet';
import { inspectDestination, recordMigrations } from '@shared/contract/migrations';
import {
  applyChange,
  checkApplied,
  forgetUnsaved,
  linkedProject,
  linkProject,
  projectStanding,
  rememberModelsFolder,
  saveChange,
  unsavedChanges,
} from '@shared/contract/project-links';
import { lintMigrations } from '@shared/contract/project-lint';
import { projectSeeders, rehearseSquash, saveSquash } from '@shared/contract/project-squash';
import {
  checkHistory,
  checkRunRows,
  clearLock,
  describeProject,
  dismissUnfinished,
  findDrift,
  forgetProject,
  listProjects,
  openSampleProject,
  previewMigration,
  projectStatus,
  readMigration,
  rememberProject,
  runMigrations,
  runOwnRunner,
  saveProjectConnection,
  saveProjectSettings,
  watchProject,
} from '@shared/contract/projects';
import { EVERYTHING_PENDING } from '@shared/projects/fleet';
import { findFile } from '@shared/projects/history';
import { goesDown } from '@shared/projects/plan';
import type { App } from '../connections/app';
import { warnUser } from '../core/notices';
import type { Router } from '../core/router';
import {
  isFile,
  knownProjects,
  type LoadedProject,
  loadProject,
  openProject,
  publicInfo,
  readText,
  remember,
} from './detect';
import { downPathOf, findDestination, listMigrations, listSeeders, watchFolders } from './files';
import { clearLockRow, withDeployment } from './history';
import {
  applyAfterPending,
  assertNothingUnsaved,
  learnLink,
  projectOf,
  readStanding,
  readUnsaved,
  saveChangeFiles,
  setLink,
  updateLink,
} from './links';
import {
  autoMigrate,
  checkRowsOfRun,
  migrate,
  migrateAsShown,
  previewFile,
  readStatus,
  recordAsRun,
  runOwn,
  savedProjectDatabase,
  surveyFleet,
} from './run';
import { sampleProjectDatabase, sampleProjectDir } from './sample';
import { checkFileApplied, checkProjectHistory, driftOf } from './scratch';
import { commitSquash, prepareSquash } from './squash';

export function register(router: Router, app: App): void {
  const load = (dir: string): Promise<LoadedProject> => loadProject(app, dir);

  async function open(project: LoadedProject): Promise<{ dir: string; name: string }> {
    await remember(app, project, project.settings);
    return { dir: project.dir, name: project.name };
  }

  router.handle(listProjects, async () => (await knownProjects(app).read()).map(({ dir, name }) => ({ dir, name })));
  router.handle(describeProject, async ({ dir }) => {
    const project = await load(dir);
    return { ...publicInfo(project), settings: project.settings };
  });
  router.handle(rememberProject, async ({ dir, framework }) => open(await loadProject(app, dir, { framework })));
  router.handle(forgetProject, async ({ dir }) => {
    await knownProjects(app).update((known) => known.filter((each) => each.dir !== dir));
  });
  router.handle(saveProjectSettings, async ({ dir, settings }) =>
    remember(app, await openProject(dir, settings), settings),
  );
  router.handle(openSampleProject, async () => {
    const sample = await open(await load(await sampleProjectDir(app)));
    // The project is worth seeing without a database too.
    const target = await sampleProjectDatabase(app).catch(
      (error: unknown) => void warnUser(toErrorInfo(error).message),
    );
    if (target) await learnLink(app, target, sample.dir);
    return { ...sample, target };
  });
  router.handle(saveProjectConnection, async ({ dir }) => {
    const project = await load(dir);
    const target = await savedProjectDatabase(app, project);
    // Sprint itself migrates this database on every request.
    if (project.autoMigrated) await remember(app, project, { autoMigrate: target, ...project.settings });
    await learnLink(app, target, dir);
    return target;
  });
  router.handle(watchProject, ({ dir }, { signal, progress }) =>
    watchFolders(
      () => load(dir),
      signal,
      () => progress(null),
    ),
  );

  router.handle(projectStatus, async ({ dir, target }, { signal }) => readStatus(app, await load(dir), target, signal));
  router.handle(readMigration, async ({ dir, id }) => {
    const project = await load(dir);
    const file = findFile((await listMigrations(project)).files, id);
    if (project.kind !== 'sql') return { up: readText(file.path), language: 'php' as const };
    const down = isFile(downPathOf(file)) ? readText(downPathOf(file)) : undefined;
    return { up: readText(file.path), down, language: 'sql' as const };
  });
  router.handle(previewMigration, async ({ dir, ...wanted }, { signal }) =>
    previewFile(app, await load(dir), wanted, signal),
  );
  router.handle(runMigrations, async ({ dir, mode, ...given }, { signal, progress }) => {
    const project = await load(dir);
    const request = {
      ...given,
      groups: project.settings.groups,
      dryRun: mode === 'dry-run',
      withPlan: mode === 'dry-run',
      signal,
      onProgress: throttled(progress, { catchUp: true }),
    };
    if (mode === 'run' && goesDown(given)) await assertNothingUnsaved(app, given.target, project.dir, signal);
    const report = await (mode === 'auto' ? autoMigrate : migrate)(app, project, request);
    if (mode === 'run') await learnLink(app, given.target, project.dir);
    return report;
  });
  router.handle(fleetStatus, async ({ dir, members }, { signal }) =>
    surveyFleet(app, await load(dir), { members, command: EVERYTHING_PENDING, signal }),
  );
  router.handle(migrateFleet, (input, { signal, progress }) =>
    migrateAsShown(app, input, { signal, onProgress: throttled(progress, { catchUp: true }) }),
  );
  router.handle(checkRunRows, (request, context) => checkRowsOfRun(app, request, context));
  router.handle(clearLock, async ({ dir, target }) => {
    const project = await load(dir);
    await withDeployment(app, project, target, ({ session }) => clearLockRow(project, session));
  });
  router.handle(dismissUnfinished, async ({ dir, target }) =>
    withDeployment(app, await load(dir), target, async ({ journal }) => journal.discard()),
  );

  router.handle(findDrift, async ({ dir, target, scratchConnectionId }, { signal, progress }) =>
    driftOf(app, await load(dir), target, {
      scratchConnectionId,
      signal,
      onProgress: throttled(progress, { catchUp: true }),
    }),
  );
  router.handle(checkHistory, async ({ dir, target, scratchConnectionId }, { signal, progress }) =>
    checkProjectHistory(app, await load(dir), {
      target,
      scratchConnectionId,
      signal,
      onProgress: throttled(progress, { catchUp: true }),
    }),
  );
  router.handle(lintMigrations, async ({ dir, scope, ...options }, { signal, progress }) =>
    (await import('./lint')).lintProject(app, await load(dir), scope, {
      ...options,
      signal,
      onProgress: throttled(progress, { catchUp: true }),
    }),
  );
  router.handle(rehearseSquash, async ({ dir, ...wanted }, { signal, progress }) =>
    prepareSquash(app, await load(dir), { ...wanted, signal, onProgress: throttled(progress, { catchUp: true }) }),
  );
  router.handle(saveSquash, async ({ dir, squash }) => commitSquash(await load(dir), squash));
  router.handle(projectSeeders, async ({ dir }) => listSeeders(await load(dir)));
  router.handle(runOwnRunner, async ({ dir, command, target }, { signal, progress }) =>
    runOwn(app, await load(dir), { command, target, signal, onOutput: progress }),
  );
  router.handle(inspectDestination, ({ dir }) => findDestination(app, dir));
  router.handle(recordMigrations, ({ projectDir, paths, target }) =>
    recordAsRun(app, { dir: projectDir, paths, target }),
  );

  router.handle(linkedProject, async ({ target }) => (await projectOf(app, target)) ?? null);
  router.handle(projectStanding, (input, { signal }) => readStanding(app, input, signal));
  router.handle(unsavedChanges, ({ target }, { signal }) => readUnsaved(app, target, signal));
  router.handle(forgetUnsaved, ({ target }) => updateLink(app, target, () => ({ unsaved: [] })));
  router.handle(saveChange, (input, { signal, progress }) =>
    saveChangeFiles(app, input, { signal, progress: throttled(progress, { catchUp: true }) }),
  );
  router.handle(applyChange, (input, context) => applyAfterPending(app, input, context));
  router.handle(checkApplied, async ({ dir, id, ...options }, { signal }) =>
    checkFileApplied(app, await load(dir), id, { ...options, signal }),
  );
  router.handle(linkProject, ({ target, dir }) => setLink(app, target, dir));
  router.handle(rememberModelsFolder, ({ target, style, dir }) =>
    updateLink(app, target, ({ models }) => ({ models: { ...models, [style]: dir } })),
  );
}

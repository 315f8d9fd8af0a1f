import type { Direction } from '@shared/base/direction';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { ProjectStatus, UnfinishedStep } from '@shared/contract/projects';
import { EMPTY_HISTORY, findFile, type History, type MigrationFile } from '@shared/projects/history';
import type { StepReport, TimelineEntry } from '@shared/projects/model';
import { timelineOf } from '@shared/projects/plan';
import { lateWarning } from '@shared/projects/plan-versions';
import { CATCH_UP_HINT, partWayText } from '@shared/projects/squashed';
import type { App } from '../../connections/app';
import type { Session } from '../../connections/session';
import { pacer } from '../../core/pacer';
import { Executor } from '../../migrations/execute';
import type { Project } from '../detect';
import { inspectFile, listMigrations } from '../files';
import { type Deployment, hasLockRow, isRunUnderWay, readingOnly, withDeployment } from '../history';
import { softened } from './runner';
import { runStep, unrunStep } from './steps';

function nextDirection({ state }: TimelineEntry): Direction {
  return state === 'applied' ? 'down' : 'up';
}

/** The journal's step, unless it is still running or has been finished since, perhaps by the framework. */
export async function unfinishedStep(
  { journal, session }: Deployment,
  entries: TimelineEntry[],
): Promise<UnfinishedStep | undefined> {
  const step = await journal.read(({ id, direction }) =>
    entries.some((entry) => entry.id === id && nextDirection(entry) === direction),
  );
  return !step || (await isRunUnderWay(session)) ? undefined : step;
}

export async function readStatus(
  app: App,
  project: Project,
  target: DatabaseRef | undefined,
  signal?: AbortSignal,
): Promise<ProjectStatus> {
  const { files, warnings } = await listMigrations(project);
  const status: ProjectStatus = !target
    ? { entries: timelineOf(project, files, EMPTY_HISTORY), warnings, locked: false }
    : await withDeployment(app, project, target, async (deployment) => {
        const history = await deployment.readHistory(files);
        await deployment.seen.note(files, history);
        const entries = timelineOf(project, files, history);
        const partWay = files.map((file) => partWayText(file, history)).find(Boolean);
        return {
          entries,
          ...(partWay && { partWay: `${partWay} ${CATCH_UP_HINT}` }),
          warnings: [...warnings, ...files.filter(({ id }) => history.late.has(id)).map(lateWarning)],
          locked: await hasLockRow(project, deployment.session),
          unfinished: await unfinishedStep(deployment, entries),
        };
      });
  const byId = new Map(files.map((file) => [file.id, file]));
  const pause = pacer(signal);
  for (const entry of status.entries) {
    const file = byId.get(entry.id);
    if (!file) continue;
    const { problem, group } = await inspectFile(project, file, nextDirection(entry), pause);
    Object.assign(entry, { problem, group: entry.group ?? group });
  }
  return status;
}

/** Whether the database is not yet, or no longer, as this step would find it. */
function isOutOfTurn(
  project: Project,
  files: MigrationFile[],
  history: History,
  id: string,
  direction: Direction,
): boolean {
  const entries = timelineOf(project, files, history);
  const next =
    direction === 'up'
      ? entries.find(({ state }) => state === 'pending')
      : entries.findLast(({ state }) => state === 'applied');
  return next?.id !== id;
}

/** A dry run of one file alone. */
export async function previewFile(
  app: App,
  project: Project,
  { id, direction, target }: { id: string; direction: Direction; target?: DatabaseRef },
  signal?: AbortSignal,
): Promise<StepReport> {
  const { files } = await listMigrations(project);
  const file = findFile(files, id);
  const step = { file, direction, ...(await inspectFile(project, file, direction, pacer(signal))) };
  if (step.problem) return unrunStep(step, 'blocked');

  async function preview(session: Session | undefined, behind: boolean): Promise<StepReport> {
    const [main] = project.groups;
    const executor = new Executor(project.application, { preview: true, behind, signal });
    await executor.addGroup(main, session);
    for (const name of step.groups.filter((group) => group !== main.name)) {
      await executor.addGroup(project.groups.find((group) => group.name === name) ?? { ...main, name }, undefined);
    }
    return softened(await runStep(project, executor, step));
  }

  if (!target) return preview(undefined, false);
  return withDeployment(app, project, target, async (deployment) => {
    const behind = isOutOfTurn(project, files, await deployment.readHistory(files), file.id, direction);
    const report = await readingOnly(deployment, () => preview(deployment.session, behind));
    const { Reviewer } = await import('./review');
    const isHere = step.groups.every((group) => group === project.groups[0].name);
    return new Reviewer(deployment).review(report, isHere && !behind);
  });
}

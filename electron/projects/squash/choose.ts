import { AppError } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import { byNumber, digitsOf, labelOf, type MigrationFile, parseVersion } from '@shared/projects/history';
import { type MigrationSet, PROJECT_KINDS } from '@shared/projects/model';
import { chosenSets, timelineOf } from '@shared/projects/plan';
import { CATCH_UP_HINT, partWayText } from '@shared/projects/squashed';
import { describeProblem } from '@shared/projects/wording';
import type { App } from '../../connections/app';
import { type Project, readSource } from '../detect';
import { withDeployment } from '../history';
import { type DecidedStep, Decisions } from '../run';
import { allFilesInOrder } from '../scratch';

export function cannotSquash(message: string, hint?: string): AppError {
  return new AppError('cannot-squash', `Nothing was squashed. ${message}`, { hint });
}

export interface Choice {
  set: MigrationSet;
  replaced: MigrationFile[];
  /** The replaced files among those of other sets that a new installation runs before the last of them. */
  steps: DecidedStep[];
  warnings: string[];
}

const CANNOT: Partial<Record<Project['kind'], string>> = {
  bonfire: 'its runner wants a file for every number from 1',
  ee: "its migrations build on ExpressionEngine's own tables",
};

export function setOf(project: Project, name: string | undefined): MigrationSet {
  const reason = CANNOT[project.kind];
  if (reason) throw cannotSquash(`A project of ${PROJECT_KINDS[project.kind]} cannot be squashed, as ${reason}.`);
  const [chosen] = chosenSets(project, { action: 'up', set: name });
  const set = project.sets.find((each) => each.name === chosen);
  if (!set) throw cannotSquash('The project has no folder of migrations.');
  return set;
}

/** Each on its own, since two old files may declare the same class. */
export async function decideEach(
  project: Project,
  files: MigrationFile[],
  signal?: AbortSignal,
): Promise<DecidedStep[]> {
  const steps: DecidedStep[] = [];
  for (const file of files) steps.push(await new Decisions(project, [{ file, direction: 'up' }], signal).at(0));
  return steps;
}

function assertNotNamed(replaced: MigrationFile[], staying: MigrationFile[]): void {
  for (const file of staying) {
    const source = readSource(file.path, true);
    const named = replaced.find((each) => source.includes(labelOf(each)));
    if (named)
      throw cannotSquash(`${labelOf(file)} names ${labelOf(named)}, which would move.`, 'Squash both, or neither.');
  }
}

function configuredVersionWarnings({ configuredVersion = '0' }: Project, last: MigrationFile): string[] {
  const configured = digitsOf(configuredVersion);
  if (configured === 0n || configured >= last.number) return [];
  return [
    `The config's migration_version is ${configuredVersion}, which will have no file. Raise it to ${last.version}.`,
  ];
}

export async function chooseFiles(
  project: Project,
  files: MigrationFile[],
  { set, to, signal }: { set: MigrationSet; to?: string; signal?: AbortSignal },
): Promise<Choice> {
  const own = files.filter((file) => file.set === set.name).sort(byNumber);
  const limit = to === undefined ? (own.at(-1)?.number ?? 0n) : parseVersion(to);
  if (to !== undefined && !own.some(({ number }) => number === limit))
    throw cannotSquash(`No migration of ${set.name} has the version ${to}.`);
  const order = allFilesInOrder(project, files);
  const isWanted = (file: MigrationFile): boolean => file.set === set.name && file.number <= limit;
  const decided = await decideEach(project, order.slice(0, order.findLastIndex(isWanted) + 1), signal);
  const main = project.groups[0].name;
  const warnings: string[] = [];
  const usable: DecidedStep[] = [];
  for (const step of decided) {
    const { file, groups, problem } = step;
    const elsewhere = groups.find((group) => group !== main);
    const before = own.findLast(({ number }) => number < file.number);
    const sooner = before && own.indexOf(before) > 0 ? `Squash as far as ${before.version}.` : undefined;
    if (!elsewhere && !problem) usable.push(step);
    else if (!isWanted(file))
      warnings.push(`${labelOf(file)} of ${file.set} could not be run, so it was left out of the rehearsal.`);
    else if (problem && !elsewhere) throw cannotSquash(describeProblem(problem), sooner);
    else if (groups.includes(main)) throw cannotSquash(`${labelOf(file)} works on two database groups.`, sooner);
    else warnings.push(`${labelOf(file)} stays, as it works on the database group ${elsewhere}.`);
  }
  const replaced = usable.map(({ file }) => file).filter(isWanted);
  const last = replaced.at(-1);
  if (!last || replaced.length < 2)
    throw cannotSquash(`It takes two migrations or more, and ${set.name} has ${replaced.length} to squash.`);
  const [, second] = replaced.filter(({ replaces }) => replaces);
  if (second)
    throw cannotSquash(
      `${labelOf(second)} is a second squashed file.`,
      'Keep one, and restore the files of the other.',
    );
  assertNotNamed(
    replaced,
    files.filter((file) => !replaced.includes(file) && !file.replaces),
  );
  const steps = usable.slice(0, usable.findIndex(({ file }) => file === last) + 1);
  return { set, replaced, steps, warnings: [...warnings, ...configuredVersionWarnings(project, last)] };
}

/** The database that the user has in front of them must have run all of the files, or none. */
export async function assertNotPartWay(
  app: App,
  project: Project,
  target: DatabaseRef,
  files: MigrationFile[],
  replaced: MigrationFile[],
): Promise<void> {
  const history = await withDeployment(app, project, target, ({ readHistory }) => readHistory(files));
  const earlier = replaced.map((file) => partWayText(file, history)).find(Boolean);
  if (earlier) throw cannotSquash(earlier, CATCH_UP_HINT);
  const applied = new Set(
    timelineOf(project, files, history).flatMap(({ id, state }) => (state === 'applied' ? id : [])),
  );
  const lacking = replaced.find(({ id }) => !applied.has(id));
  if (!lacking || !replaced.some(({ id }) => applied.has(id))) return;
  const before = replaced.slice(1).findLast(({ number }) => number < lacking.number);
  throw cannotSquash(
    `${target.database} is part-way through these migrations: it has not run ${labelOf(lacking)}.`,
    `Migrate it first${before ? `, or squash as far as ${before.version} (--to ${before.version})` : ''}.`,
  );
}

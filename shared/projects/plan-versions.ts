import {
  findFile,
  type History,
  labelOf,
  type MigrationFile,
  parseVersion,
  type RunPlan,
  refusal,
  type Step,
} from './history';
import type { ProjectInfo, RunCommand, TimelineEntry } from './model';

// CodeIgniter 3 and its descendants keep one number for each folder of migrations.

/** One folder's files, in order, and where the database stands among them. */
interface Track {
  set: string;
  files: MigrationFile[];
  current: bigint;
  sequential: boolean;
  late: ReadonlySet<string>;
}

function trackOf(project: ProjectInfo, files: MigrationFile[], history: History, set: string): Track {
  return {
    set,
    files: files.filter((file) => file.set === set),
    current: history.versions.get(set)?.version ?? 0n,
    sequential: project.numbering === 'sequential',
    late: history.late,
  };
}

function assertDistinct({ files }: Track): void {
  for (const [index, file] of files.entries()) {
    const before = files[index - 1];
    if (before?.number === file.number) {
      throw refusal(
        `${labelOf(before)} and ${labelOf(file)} carry the same number.`,
        'Give one of them the next free number.',
      );
    }
  }
}

function assertConsecutive(track: Track, run: MigrationFile[]): void {
  for (const [index, file] of run.entries()) {
    const before = run[index - 1];
    if (track.sequential && before && file.number - before.number > 1n) {
      throw refusal(
        `There is a gap in the numbers between ${labelOf(before)} and ${labelOf(file)}, and the framework refuses to cross one.`,
        'Restore the missing file, or go to the version before the gap first and then on.',
      );
    }
  }
}

function numberBelow({ files }: Track, number: bigint): bigint {
  return files.findLast((file) => file.number < number)?.number ?? 0n;
}

export function lateWarning(file: MigrationFile): string {
  return `${labelOf(file)} is older than the stored version but arrived after it, so it has not run and migrating passes over it. Force it, or give it a newer version.`;
}

function moveTo(track: Track, target: bigint): RunPlan {
  const { set, files, current } = track;
  if (target > 0n && !files.some((file) => file.number === target))
    throw refusal(`No migration has the version ${target}.`);
  const [low, high] = target < current ? [target, current] : [current, target];
  const run = files.filter((file) => file.number > low && file.number <= high);
  assertConsecutive(track, run);
  const late = files.filter((file) => track.late.has(file.id));
  if (target >= current) {
    const steps = run.map(
      (file): Step => ({ file, direction: 'up', write: { kind: 'version', set, version: file.number } }),
    );
    return { steps, warnings: late.map(lateWarning) };
  }
  const warnings = late
    .filter((file) => run.includes(file))
    .map((file) => `${labelOf(file)} never ran here, yet its down() runs, as in the framework.`);
  if (!files.some((file) => file.number === current)) {
    warnings.push(
      `The file of the stored version ${current} is missing. The version is lowered, but what that file did is not undone.`,
    );
  }
  const steps = run.reverse().map(
    (file): Step => ({
      file,
      direction: 'down',
      write: { kind: 'version', set, version: numberBelow(track, file.number) },
    }),
  );
  return { steps, warnings, lastWrite: steps.length === 0 ? { kind: 'version', set, version: target } : undefined };
}

function planUp(project: ProjectInfo, track: Track, to: string | undefined): RunPlan {
  const wanted = to === 'configured' ? (project.configuredVersion ?? '0') : to;
  const target = wanted === undefined ? (track.files.at(-1)?.number ?? track.current) : parseVersion(wanted);
  const plan = moveTo(track, target);
  if (target >= track.current) return plan;
  const consent =
    target === 0n
      ? 'The target version is 0, which undoes every migration.'
      : `The target version ${target} is below the stored version ${track.current}, so this goes down, not up.`;
  return { ...plan, warnings: [consent, ...plan.warnings], consent };
}

function planRollback(project: ProjectInfo, track: Track, { to, batch, steps = 1 }: RunCommand): RunPlan {
  if (batch !== undefined && batch !== 0)
    throw refusal(
      'This project keeps one version number, so it has no batches.',
      'Roll back by steps or to a version.',
    );
  const applied = track.files.filter((file) => file.number <= track.current);
  if (to === undefined && batch === undefined && track.current > 0n && applied.at(-1)?.number !== track.current) {
    throw refusal(
      `The file of the stored version ${track.current} is missing, so it cannot be undone.`,
      'Restore the file, or name the version to go to.',
    );
  }
  const byStep = batch === 0 ? 0n : (applied.at(-1 - steps)?.number ?? 0n);
  const target =
    to === undefined ? byStep : parseVersion(to === 'configured' ? (project.configuredVersion ?? '0') : to);
  if (target > track.current)
    throw refusal(`The version ${target} is not applied, so there is nothing to roll back to.`);
  const plan = moveTo(track, target);
  if (to !== undefined && target === 0n && plan.steps.length > 0)
    plan.warnings.unshift('The target version is 0, which undoes every migration.');
  return plan;
}

/** One number cannot say that a file in the middle is the odd one out. */
function planOne(track: Track, file: MigrationFile, recordOnly: boolean): RunPlan {
  if (track.late.has(file.id)) return { steps: [{ file, direction: 'up', recordOnly }], warnings: [] };
  if (recordOnly && file.number <= track.current) return { steps: [], warnings: [] };
  if (file.number === track.current) return moveTo(track, numberBelow(track, file.number));
  const next = track.files.find(({ number }) => number > track.current);
  if (next === file)
    return { steps: moveTo(track, file.number).steps.map((step) => ({ ...step, recordOnly })), warnings: [] };
  const [others, remedy] =
    file.number > track.current ? ['pending files before it', 'Run'] : ['applied files after it', 'Roll back'];
  throw refusal(
    `${labelOf(file)} has ${others}, and the history keeps only one version number.`,
    `${remedy} those first.`,
  );
}

function joined(plans: RunPlan[]): RunPlan {
  return {
    steps: plans.flatMap((plan) => plan.steps),
    warnings: plans.flatMap((plan) => plan.warnings),
    lastWrite: plans.find((plan) => plan.lastWrite)?.lastWrite,
    consent: plans.find((plan) => plan.consent)?.consent,
  };
}

/** `sets` are the folders that the command covers, in the order that they go up. */
export function planVersions(
  project: ProjectInfo,
  files: MigrationFile[],
  history: History,
  command: RunCommand,
  sets: string[],
): RunPlan {
  const { action } = command;
  if (action === 'force' || action === 'record') {
    const file = findFile(files, command.file);
    const track = trackOf(project, files, history, file.set);
    assertDistinct(track);
    return planOne(track, file, action === 'record');
  }
  const tracks = sets.map((set) => trackOf(project, files, history, set)).filter((track) => track.files.length > 0);
  for (const track of tracks) assertDistinct(track);
  const unknown = history.overwritten && tracks.find(({ set }) => !history.versions.has(set));
  if (unknown) {
    throw refusal(
      `FUEL's runner keeps one number for the application and all modules, so it is not known how far ${unknown.set} has run.`,
      'Mark as applied (migrate record) each of its files that has run. If none has, run the first one alone (migrate force).',
    );
  }
  const [first] = tracks;
  if (!first)
    throw refusal(
      'There are no migration files.',
      `Files are named like ${project.numbering === 'sequential' ? '001' : '20240131093000'}_add_posts.php.`,
    );
  if (tracks.length > 1 && (action === 'rollback' || command.to !== undefined)) {
    throw refusal(
      'Each folder of this project has a version of its own.',
      `Choose one of: ${tracks.map(({ set }) => set).join(', ')}.`,
    );
  }
  if (action === 'up') return joined(tracks.map((track) => planUp(project, track, command.to)));
  if (action === 'rollback') return planRollback(project, first, command);
  const down = joined(tracks.toReversed().map((track) => moveTo(track, 0n)));
  if (action === 'reset') return down;
  const up = tracks.map((track) => planUp(project, { ...track, current: 0n, late: new Set() }, command.to));
  return joined([{ ...down, lastWrite: undefined }, ...up]);
}

export function versionTimeline(project: ProjectInfo, files: MigrationFile[], history: History): TimelineEntry[] {
  return [...new Set([...files.map(({ set }) => set), ...history.versions.keys()])].flatMap((set) => {
    const { files: own, current } = trackOf(project, files, history, set);
    const entries = own.map(({ id, name, version, number }): TimelineEntry => {
      const state = number > current ? 'pending' : history.late.has(id) ? 'late' : 'applied';
      return { id, name, version, set, state, time: number === current ? history.versions.get(set)?.time : undefined };
    });
    if (current === 0n || own.some(({ number }) => number === current)) return entries;
    const missing: TimelineEntry = {
      id: `missing:${set}`,
      name: 'Unknown file',
      version: String(current),
      set,
      state: 'missing',
    };
    return entries.toSpliced(own.filter(({ number }) => number < current).length, 0, missing);
  });
}

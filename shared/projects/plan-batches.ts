import {
  digitsOf,
  findFile,
  type History,
  type HistoryRow,
  labelOf,
  type MigrationFile,
  parseVersion,
  type RunPlan,
  refusal,
  type Step,
} from './history';
import type { ProjectInfo, RunCommand, TimelineEntry } from './model';

// CodeIgniter 4, ExpressionEngine and folders of SQL files keep a row for each migration, in numbered batches.

function keyOf({ version, identity }: { version: string; identity: string }): string {
  return `${digitsOf(version)} ${identity}`;
}

function inOrderRun(rows: HistoryRow[]): HistoryRow[] {
  return rows.toSorted((a, b) => a.batch - b.batch);
}

/** Each row with its file, oldest first. */
export function appliedFiles(files: MigrationFile[], rows: HistoryRow[]): { row: HistoryRow; file?: MigrationFile }[] {
  const byKey = new Map(files.map((file) => [keyOf(file), file]));
  return inOrderRun(rows).map((row) => ({ row, file: byKey.get(keyOf(row)) }));
}

function goingUp(files: MigrationFile[], rows: HistoryRow[], group: string): Step[] {
  const batch = rows.reduce((last, row) => Math.max(last, row.batch), 0) + 1;
  return files.map((file) => ({ file, direction: 'up', write: { kind: 'insert', file, batch, group } }));
}

function goingDown(files: MigrationFile[], rows: HistoryRow[]): Step[] {
  return appliedFiles(files, rows)
    .reverse()
    .map(({ row, file }) => {
      if (!file)
        throw refusal(
          `${row.version} ${row.identity} is applied, but its file is missing, so it cannot be undone.`,
          'Restore the file, or roll back less.',
        );
      return { file, direction: 'down', write: { kind: 'delete', ids: (row.standsFor ?? [row]).map(({ id }) => id) } };
    });
}

function targetVersion(to: string, known: { version: string }[]): bigint {
  if (to === 'configured')
    throw refusal('This project has no configured version.', 'Give a version, or none for the latest.');
  const target = parseVersion(to);
  if (target > 0n && !known.some(({ version }) => digitsOf(version) === target))
    throw refusal(`No migration has the version ${to}.`);
  return target;
}

function planUp(
  project: ProjectInfo,
  files: MigrationFile[],
  rows: HistoryRow[],
  command: RunCommand,
  sets: string[],
): RunPlan {
  const { group, to } = command;
  const done = new Set(rows.filter((row) => group === undefined || row.group === group).map(keyOf));
  const target = to === undefined ? undefined : targetVersion(to, files);
  const waiting = files.filter((file) => !done.has(keyOf(file)) && (target === undefined || file.number <= target));
  const pending = waiting.filter((file) => sets.includes(file.set));
  const everDone = new Set(rows.map(keyOf));
  const warnings = pending.flatMap((file) => {
    if (everDone.has(keyOf(file)))
      return [`${labelOf(file)} is applied under another group, and runs again, as in the framework.`];
    const isLate = rows.some((row) => row.set === file.set && digitsOf(row.version) > file.number);
    return isLate ? [`${labelOf(file)} is older than migrations that are applied, so it runs out of order.`] : [];
  });
  const elsewhere = [...new Set(waiting.filter((file) => !sets.includes(file.set)).map((file) => file.set))];
  if (elsewhere.length > 0)
    warnings.push(`Migrations stay pending in ${elsewhere.join(', ')}, which this run does not cover.`);
  return { steps: goingUp(pending, rows, group ?? project.databases[0]?.group ?? 'default'), warnings };
}

function rowsToUndo(rows: HistoryRow[], files: MigrationFile[], { to, batch, steps }: RunCommand): HistoryRow[] {
  if (steps !== undefined) return inOrderRun(rows).slice(-steps);
  if (to !== undefined) {
    const target = targetVersion(to, [...files, ...rows]);
    return rows.filter((row) => digitsOf(row.version) > target);
  }
  const batches = [...new Set(inOrderRun(rows).map((row) => row.batch))];
  const asked = batch ?? (batches.at(-1) ?? 1) - 1;
  const kept = asked < 0 ? (batches.at(asked - 1) ?? 0) : asked;
  const isSquashed = rows.some(({ standsFor }) => standsFor?.some((row) => row.batch === kept));
  if (kept !== 0 && !batches.includes(kept) && !isSquashed) {
    throw refusal(
      `There is no batch ${kept} to roll back to.`,
      `The batches are: ${batches.join(', ') || 'none'}. Batch -1 undoes the last one, whatever its number.`,
    );
  }
  return rows.filter((row) => row.batch > kept);
}

/** `sets` are the namespaces that go up. A rollback spans all of them, as in the framework. */
export function planBatches(
  project: ProjectInfo,
  files: MigrationFile[],
  { rows }: History,
  command: RunCommand,
  sets: string[],
): RunPlan {
  const { action } = command;
  if (action === 'up') return planUp(project, files, rows, command, sets);
  if (action === 'force' || action === 'record') {
    const file = findFile(files, command.file);
    const group = command.group ?? project.databases[0]?.group ?? 'default';
    const row = rows.findLast(
      (each) => keyOf(each) === keyOf(file) && (command.group === undefined || each.group === group),
    );
    if (row) return { steps: action === 'record' ? [] : goingDown(files, [row]), warnings: [] };
    return {
      steps: goingUp([file], rows, group).map((step) => ({ ...step, recordOnly: action === 'record' })),
      warnings: [],
    };
  }
  const down = goingDown(files, action === 'rollback' ? rowsToUndo(rows, files, command) : rows);
  if (action === 'refresh') {
    const up = planUp(project, files, [], command, sets);
    return { steps: [...down, ...up.steps], warnings: up.warnings };
  }
  const warnings: string[] = [];
  if (command.to !== undefined && digitsOf(command.to) === 0n && down.length > 0)
    warnings.push('The target version is 0, which undoes every migration.');
  if (command.set && down.some(({ file }) => !sets.includes(file.set)))
    warnings.push('A rollback spans all namespaces, as in the framework.');
  return { steps: down, warnings };
}

export function batchTimeline(files: MigrationFile[], { rows }: History): TimelineEntry[] {
  const applied = appliedFiles(files, rows);
  const rowOf = new Map(applied.map(({ row, file }) => [file, row]));
  const present = files.map((file): TimelineEntry => {
    const { id, name, version, set } = file;
    const row = rowOf.get(file);
    return {
      id,
      name,
      version,
      set,
      state: row ? 'applied' : 'pending',
      group: row?.group,
      batch: row?.batch,
      time: row?.time,
    };
  });
  const missing = applied
    .filter(({ file }) => !file)
    .map(
      ({ row: { id, identity, standsFor: _, ...row } }): TimelineEntry => ({
        ...row,
        id: `missing:${id}`,
        name: identity.slice(identity.lastIndexOf('\\') + 1),
        state: 'missing',
      }),
    );
  return [...present, ...missing].sort((a, b) => Number(digitsOf(a.version) - digitsOf(b.version)));
}

import {
  digitsOf,
  type History,
  type HistoryRow,
  labelOf,
  type MigrationFile,
  type Replaced,
  type RunPlan,
  refusal,
} from './history';
import type { ProjectInfo, RunCommand } from './model';

// A squashed file has the version of the last file that it replaces, and lists them all.

export const SQUASHED_NAME = 'squashed_history';
export const SQUASHED_MARK = 'Squashed by Tablesmith, format 1.';

/** Whether a file or a class has a name that squashing gives. */
export function hasSquashedName(name: string): boolean {
  return /(?:^|\\)squashed_?history(?:_?\d+)?$/i.test(name);
}

/** The list in a squashed file: an entry on each line, as a PHP string or in a comment. */
export function replacedIn(source: string): Replaced[] | undefined {
  if (!source.includes(SQUASHED_MARK)) return undefined;
  const list = /REPLACES = (?:\[|array\()([^\])]*)|^(?:--|\/\/) Replaces:((?:\s+(?:--|\/\/) {3}.*)+)/m.exec(source);
  const entries = list?.[1]?.matchAll(/['"](\d[\d_-]*) ([^'"]+)['"]/g) ?? list?.[2]?.matchAll(/ {3}(\d[\d_-]*) (.+)/g);
  return [...(entries ?? [])].map(([, version = '', name = '']) => ({
    version,
    identity: name.trimEnd().replaceAll('\\\\', '\\'),
  }));
}

function isSame(a: Replaced, b: Replaced): boolean {
  return a.identity === b.identity && digitsOf(a.version) === digitsOf(b.version);
}

export function isReplacedBy(squashed: MigrationFile, other: Replaced & { set: string }): boolean {
  return other.set === squashed.set && (squashed.replaces?.some((entry) => isSame(entry, other)) ?? false);
}

/** An earlier squashed file stands in the list after those that it replaced, and counts for all of them. */
function lackingAmong(replaces: Replaced[], rows: HistoryRow[]): Replaced[] {
  const hasRun = (entry: Replaced): boolean => rows.some((row) => isSame(row, entry));
  const covered = replaces.findLastIndex((entry) => hasSquashedName(entry.identity) && hasRun(entry));
  return replaces.slice(covered + 1).filter((entry) => !hasSquashedName(entry.identity) && !hasRun(entry));
}

/** The replaced files that a database has yet to run, if it has run some of them. */
export function lackingOf(file: MigrationFile, { rows, versions }: History): Replaced[] {
  const { replaces = [] } = file;
  const current = versions.get(file.set)?.version ?? 0n;
  if (current > 0n)
    return replaces.filter(({ version, identity }) => digitsOf(version) > current && !hasSquashedName(identity));
  const started = rows.some((row) => isReplacedBy(file, row));
  return started && !rows.some((row) => isSame(row, file)) ? lackingAmong(replaces, rows) : [];
}

function foldRows(file: MigrationFile, rows: HistoryRow[]): HistoryRow[] {
  const old = rows.filter((row) => isReplacedBy(file, row));
  const own = rows.filter((row) => isSame(row, file));
  // The framework's runner leaves the file a row in the place of the newest old one, and adds a second.
  const place = own[0] ?? old.findLast(({ batch }) => batch > 0) ?? old.at(-1);
  if (!place || (old.length === 0 && own.length === 1)) return rows;
  const gathered = new Set([...old, ...own]);
  const folded: HistoryRow = {
    ...place,
    version: file.version,
    identity: file.identity,
    standsFor: [...gathered].map(({ id, batch }) => ({ id, batch })),
  };
  return rows.flatMap((row) => (row === place ? [folded] : gathered.has(row) ? [] : [row]));
}

/** Reads the rows of all the files that a squashed one replaces as one row of its own. The table is left as it is. */
export function withSquashedRows(files: MigrationFile[], history: History): History {
  const whole = files.filter((file) => file.replaces && lackingOf(file, history).length === 0);
  return { ...history, rows: whole.reduce((rows, file) => foldRows(file, rows), history.rows) };
}

export const CATCH_UP_HINT =
  'Catch up runs the rest from the archive (tablesmith migrate up --catch-up). Or migrate with the code from before the squash first.';

export function partWayText(file: MigrationFile, history: History): string | undefined {
  const [first, ...more] = lackingOf(file, history);
  if (!first) return undefined;
  const lacking = `${first.version} ${first.identity.split('\\').at(-1)}${more.length > 0 ? ` and ${more.length} more` : ''}`;
  return `This database is part-way through the migrations that ${labelOf(file)} replaces: it lacks ${lacking}.`;
}

/** Refuses a command that would build a squashed file over a part of itself, or that names a version inside one. */
export function assertNotInsideSquashed(
  files: MigrationFile[],
  history: History,
  { action, to }: RunCommand,
  sets: string[],
): void {
  for (const file of files.filter(({ replaces, set }) => replaces && (sets.includes(set) || action === 'force'))) {
    const partWay = action === 'record' ? undefined : partWayText(file, history);
    if (partWay) throw refusal(`${partWay} Nothing was run.`, CATCH_UP_HINT);
    const target = to === undefined ? file.number : digitsOf(to);
    if (target !== file.number && target > 0n && file.replaces?.some(({ version }) => digitsOf(version) === target)) {
      throw refusal(`The version ${to} is squashed into ${labelOf(file)}.`, `Go to ${file.version}, or to 0.`);
    }
  }
}

/** Before the squash, the same rollback would have undone only the last of the replaced files. */
export function withSquashedConsent(
  { hasBatches }: ProjectInfo,
  plan: RunPlan,
  { rows }: History,
  { action, to, batch, steps }: RunCommand,
): RunPlan {
  const file = plan.steps.find((step) => step.direction === 'down' && step.file.replaces)?.file;
  if (!file || action !== 'rollback' || batch === 0 || (to !== undefined && digitsOf(to) === 0n)) return plan;
  const batches = new Set(rows.find((row) => isSame(row, file))?.standsFor?.map((row) => row.batch));
  if (hasBatches && batches.size <= (steps === undefined ? 1 : 0)) return plan;
  const consent = `${labelOf(file)} is undone only as a whole, which drops all that the migrations in it built.`;
  return { ...plan, consent, warnings: [consent, ...plan.warnings] };
}

import { toErrorInfo } from '@shared/base/error';
import { objectsOf, subjectOf } from '@shared/schema/model';
import type { ResolvedPlan } from '@shared/schema/plan';
import { fatesOf, type MadeUpRows, type TableFate, type ValueChange } from '@shared/schema/risk';
import { isRefusal } from '../../connections/refusals';
import { beginBuilding, beginCreating, prepareForPlan, type Scratch } from '../scratch';
import { fillWithBoundaryRows, withTag } from './made-up-rows';
import { databaseReached } from './reach';
import { changesSince, takeSnapshots } from './snapshots';

type Direction = 'up' | 'down';

export interface RowsRehearsal extends Record<Direction, (scratch: Scratch) => Promise<unknown>> {
  /** The rehearsal of the schema, which has passed. */
  scratch: Scratch;
}

/** Only a strict session refuses a value in these ways. */
const STRICT_REFUSALS = new Set([1048, 1138, 1263, 1264, 1265, 1292, 1366, 1406]);
const MOST_NAMED = 5;

/** One go with one set of rows. `refusal` is the server's reason for stopping, as a sentence. */
async function attempt(
  scratch: Scratch,
  plan: ResolvedPlan,
  fates: readonly TableFate[],
  { gentle, ...runners }: RowsRehearsal & { gentle: boolean },
): Promise<MadeUpRows & { refusal?: string; errno?: number }> {
  const { session } = scratch;
  const result: MadeUpRows = { tried: 0, changes: [], notes: [] };
  const zeroDates = !session.sqlMode.includes('NO_ZERO_DATE');
  const filled = new Set(fates.map(({ pair }) => pair.before));
  const tables = plan.before.tables.map((table) => (filled.has(table) ? withTag(table, session.flavor) : table));
  let step = 'The rows could not be made';
  try {
    // Triggers come after the rows, which they would change or refuse.
    await beginBuilding(session, { ...plan.before, tables, triggers: [] }, () => true);
    const sizes = await fillWithBoundaryRows(session, fates, { gentle, zeroDates });
    await beginCreating(session, plan.before.triggers, () => false);
    for (const { name } of filled)
      if (!sizes.get(name)) result.notes.push(`No row could be made that ${name} accepts.`);
    const snapshots = fates.map((fate, at) => ({ fate, name: `tablesmith_was_${at}` }));
    const tried = await takeSnapshots(session, snapshots);
    for (const direction of ['up', 'down'] as const) {
      step = `The way ${direction} stops at ${gentle ? 'ordinary rows too' : 'some of them'}`;
      prepareForPlan(session, plan);
      await runners[direction](scratch);
      step = `They could not be read after ${direction}`;
      session.defer("SET sql_mode = ''", { sqlMode: '' });
      result.changes.push(...(await changesSince(session, snapshots, direction)));
      result.tried = tried;
    }
    return result;
  } catch (error) {
    // A runner of PHP reports the server's refusal in an error of its own.
    if (session.lost || !(isRefusal(error) || toErrorInfo(error).errno)) throw error;
    const { message, errno } = toErrorInfo(error);
    return { ...result, errno, refusal: `${step}: ${message.replace(/\.?$/, '.')}` };
  }
}

/** The tables whose rows the plan reaches: those that it alters, renames or steps through, and their relatives. */
function fatesToFill(plan: ResolvedPlan): TableFate[] {
  const changed = plan.changes.filter(({ kind }) => /^(alter-table|rename-table|change-rows)$/.test(kind));
  const names = new Set(changed.map((change) => subjectOf(change).name));
  const fates = fatesOf(plan);
  const links = fates.flatMap(({ pair: { before, after } }) =>
    [...before.foreignKeys, ...after.foreignKeys].map(({ referencedTable }) => [after.name, referencedTable]),
  );
  const reached = new Set([...names, ...links.filter((ends) => ends.some((end) => names.has(end))).flat()]);
  return fates.filter(({ pair }) => reached.has(pair.after.name) || reached.has(pair.before.name));
}

/** Each column once: at the first point where it changed. */
function firstOfEach(changes: readonly ValueChange[]): ValueChange[] {
  const ordered = changes.toSorted((a, b) => Number(a.named) - Number(b.named));
  return ordered.filter(
    (change) => change === ordered.find(({ table, column }) => table === change.table && column === change.column),
  );
}

/** Gentle rows have none of the values at risk. This names the columns in which those may change, not be refused. */
function untriedNotes(fates: readonly TableFate[], errno = 0): string[] {
  const names = fates.flatMap(({ pair, columns }) =>
    columns
      .filter(({ named, rewritten, mayChange }) => !rewritten && (STRICT_REFUSALS.has(errno) ? mayChange : named))
      .map(({ old }) => `${pair.before.name}.${old.name}`),
  );
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return names.length > 0
    ? [`That left the values at risk in ${names.slice(0, MOST_NAMED).join(', ')}${more} untried.`]
    : [];
}

/** Takes boundary rows up and down, and compares every value. Nothing where the plan changes no table that has rows. */
export async function rehearseRows(plan: ResolvedPlan, rehearsal: RowsRehearsal): Promise<MadeUpRows | undefined> {
  const fates = fatesToFill(plan);
  if (fates.length === 0) return undefined;
  const { scratch } = rehearsal;
  // Only a data step fires a trigger.
  const bodies = plan.steps?.length ? [plan.before, plan.after].flatMap(objectsOf).map(({ body }) => body) : [];
  const reached = await databaseReached(scratch.session, plan, bodies);
  if (reached)
    return {
      tried: 0,
      changes: [],
      notes: [`A trigger could write to the real database ${reached}.`],
      incomplete: true,
    };

  const tryWith = (gentle: boolean): ReturnType<typeof attempt> =>
    scratch.withAnother(plan.before, (own) => attempt(own, plan, fates, { ...rehearsal, gentle }));
  const first = await tryWith(false);
  // A refusal loses nothing, but it hides what would become of the other values.
  const attempts = first.refusal ? [first, await tryWith(true)] : [first];
  const untried = first.refusal && first.tried === 0 ? untriedNotes(fates, first.errno) : [];
  const notes = attempts.flatMap(({ notes, refusal }) => [...notes, ...(refusal ? [refusal] : [])]);
  return {
    tried: Math.max(...attempts.map(({ tried }) => tried)),
    changes: firstOfEach(attempts.flatMap(({ changes }) => changes)),
    notes: [...new Set(notes), ...untried],
    ...((attempts.at(-1)?.refusal || attempts.at(-1)?.notes.length || untried.length > 0) && { incomplete: true }),
  };
}

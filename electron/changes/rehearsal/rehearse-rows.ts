import { toErrorInfo } from '@shared/base/error';
import { type Column, inCreationOrder, objectsOf, subjectOf, type Table } from '@shared/schema/model';
import { changesToSql, type ResolvedPlan } from '@shared/schema/plan';
import {
  bareColumn,
  type Cell,
  fatesOf,
  type MadeUpRows,
  readsSame,
  shownValue,
  storedAs,
  type TableFate,
  type ValueChange,
} from '@shared/schema/risk';
import { quoteId } from '@shared/sql/quote';
import type { App } from '../../connections/app';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';
import { createTemporary, holderOf } from '../row-check';
import { buildInScratch, prepareForPlan, runStatements, type Scratch, withScratchDatabase } from '../scratch';
import { fillWithBoundaryRows, TAG, withTag } from './made-up-rows';
import { databaseReached } from './reach';

type Direction = 'up' | 'down';

export interface RowsRehearsal extends Record<Direction, (scratch: Scratch) => Promise<unknown>> {
  /** The rehearsal of the schema, which has passed. */
  scratch: Scratch;
  signal?: AbortSignal;
}

const UNKNOWN_COLUMN = 1054;
/** Only a strict session refuses a value in these ways. */
const STRICT_REFUSALS = new Set([1048, 1138, 1263, 1264, 1265, 1292, 1366, 1406]);
const EXAMPLES = 3;
const MOST_NAMED = 5;
const SHOWN_LENGTH = 40;

/** A table's rows as they were, in a temporary table. */
interface Snapshot {
  fate: TableFate;
  name: string;
}

async function takeSnapshot(session: Session, fate: TableFate, name: string): Promise<number> {
  const { before } = fate.pair;
  const holders = fate.columns.map(({ old }, at) => holderOf(bareColumn(old, before), `c${at}`));
  const tag: Column = { name: TAG, type: { name: 'smallint' }, nullable: true, default: { kind: 'none' } };
  await createTemporary(session, name, [...holders, tag]);
  const [targets, sources] = [holders, fate.columns.map(({ old }) => old)].map((columns) =>
    [...columns, tag].map((column) => quoteId(column.name)).join(', '),
  );
  await session.run(`INSERT INTO ${name} (${targets}) SELECT ${sources} FROM ${quoteId(before.name)}`);
  // NULL is a value too, and long values differ in length or at their start.
  const counts = holders.map(
    (column) =>
      `COUNT(DISTINCT HEX(LEFT(CAST(${column.name} AS BINARY), 40)), LENGTH(${column.name})) + COALESCE(MAX(${column.name} IS NULL), 0)`,
  );
  const [row = []] = await session.rows(`SELECT ${['0', ...counts].join(', ')} FROM ${name}`);
  return row.reduce((sum, count) => sum + Number(count), 0);
}

function shortened(value: string | null | undefined, bytes: string | null | undefined): string | null {
  const characters = [...(value ?? '')];
  if (characters.length <= SHOWN_LENGTH) return value ?? null;
  return `${characters.slice(0, 6).join('')}… (${Number(bytes).toLocaleString('en')} bytes)`;
}

async function changesIn(session: Session, { fate, name }: Snapshot, after: Direction): Promise<ValueChange[]> {
  const { before } = fate.pair;
  const table: Table = after === 'up' ? fate.pair.after : before;
  const compared = fate.columns.flatMap(({ old, goal, named, rewritten }, at) => {
    // A column that is given its values has none to compare, until down has had its turn.
    if (after === 'up' && (rewritten || (goal.generated && !old.generated))) return [];
    const column = after === 'up' ? goal : old;
    const was: Cell = { sql: `was.c${at}`, ...storedAs(old, before) };
    const now: Cell = { sql: `now.${quoteId(column.name)}`, ...storedAs(column, table) };
    return [{ column: old.name, named, was, now, differs: `now.${TAG} IS NOT NULL AND NOT ${readsSame(was, now)}` }];
  });
  const from = `FROM ${name} AS was LEFT JOIN ${quoteId(table.name)} AS now ON now.${TAG} = was.${TAG}`;
  const sums = [`now.${TAG} IS NULL`, ...compared.map(({ differs }) => differs)].map(
    (sql) => `COUNT(IF(${sql}, 1, NULL))`,
  );
  const [[lost, ...counts] = []] = await session.rows(`SELECT ${sums.join(', ')} ${from}`).catch((error: unknown) => {
    if (toErrorInfo(error).errno !== UNKNOWN_COLUMN) throw error;
    // The tag is gone, so the table was dropped and made again.
    return session.rows(`SELECT ${['COUNT(*)', ...compared.map(() => '0')].join(', ')} FROM ${name}`);
  });

  const changes: ValueChange[] = [];
  if (lost !== '0') changes.push({ table: before.name, after, count: Number(lost), named: fate.named, examples: [] });
  for (const [at, { column, named, was, now, differs }] of compared.entries()) {
    if (counts[at] === '0') continue;
    const list = [was, now].flatMap((cell) => [shownValue(cell), `LENGTH(${cell.sql})`]);
    const rows = await session.rows(`SELECT ${list.join(', ')} ${from} WHERE ${differs} ORDER BY was.${TAG}`);
    const pairs = rows.map(([a, aBytes, b, bBytes]) => ({ before: shortened(a, aBytes), after: shortened(b, bBytes) }));
    const examples = [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()];
    changes.push({
      table: before.name,
      column,
      after,
      count: examples.length,
      named,
      examples: examples.slice(0, EXAMPLES),
    });
  }
  return changes;
}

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
    await buildInScratch(session, { ...plan.before, tables, triggers: [] }, () => true);
    const sizes = await fillWithBoundaryRows(session, fates, { gentle, zeroDates });
    const triggers = inCreationOrder(plan.before.triggers, (same) => same).map(
      (object) => ({ kind: 'create-object', object }) as const,
    );
    await runStatements(session, changesToSql(triggers, { vendor: session.flavor.vendor }));
    const snapshots: Snapshot[] = [];
    let tried = 0;
    for (const [at, fate] of fates.entries()) {
      const { name } = fate.pair.before;
      if (!sizes.get(name)) result.notes.push(`No row could be made that ${name} accepts.`);
      snapshots.push({ fate, name: `tablesmith_was_${at}` });
      tried += await takeSnapshot(session, fate, `tablesmith_was_${at}`);
    }
    for (const direction of ['up', 'down'] as const) {
      step = `The way ${direction} stops at ${gentle ? 'ordinary rows too' : 'some of them'}`;
      await prepareForPlan(session, plan);
      await runners[direction](scratch);
      step = `They could not be read after ${direction}`;
      await session.run("SET sql_mode = ''");
      for (const snapshot of snapshots) result.changes.push(...(await changesIn(session, snapshot, direction)));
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
export async function rehearseRows(
  app: App,
  plan: ResolvedPlan,
  rehearsal: RowsRehearsal,
): Promise<MadeUpRows | undefined> {
  const fates = fatesToFill(plan);
  if (fates.length === 0) return undefined;
  const { scratch, signal } = rehearsal;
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
    withScratchDatabase(app, { ...plan.before, server: scratch.server, signal }, (own) =>
      attempt(own, plan, fates, { ...rehearsal, gentle }),
    );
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

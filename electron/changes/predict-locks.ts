import { type ErrorInfo, isCancelled, toErrorInfo } from '@shared/base/error';
import type { LockPrediction } from '@shared/contract/changes';
import { changedOptions } from '@shared/schema/compare';
import type { AlterTable, Change, Plan, TableEdit } from '@shared/schema/model';
import { alterClauses, changeSql, settingsAround } from '@shared/schema/plan';
import { has } from '@shared/sql/capabilities';
import { describeFlavor, type Flavor } from '@shared/sql/flavor';
import { quoteId } from '@shared/sql/quote';
import type { App } from '../connections/app';
import {
  buildInScratch,
  chooseScratchServer,
  prepareForPlan,
  reachesOut,
  runStatements,
  type Scratch,
  type ScratchRequest,
  type ScratchServer,
  withScratchDatabase,
} from './scratch';

/** "Not supported", with and without a reason, a server without INSTANT, and MySQL's limits on it. */
const NOT_THAT_WAY = new Set([1845, 1846, 1800, 4092]);
const SYNTAX_ERROR = 1064;
const ATTEMPTS = [
  { level: 'instant', clause: 'ALGORITHM=INSTANT' },
  { level: 'online', clause: 'LOCK=NONE' },
] as const;

const NO_LIKE_SERVER = {
  withheld: true,
  reason: 'Locks are not shown, because only a server like the real one can tell them.',
} as const;

export const REQUIRED_DATE_BLOCKS = 'A new date column has neither NULL nor a default. With either, it need not block';

/** The server's reason, where an error says that it cannot make a change as gently as it was asked to. */
export function refusalToBeGentle({ errno = 0, message }: ErrorInfo): string | undefined {
  if (!NOT_THAT_WAY.has(errno)) return undefined;
  return /Reason: (.*?)\.? Try /.exec(message)?.[1] ?? message.replace(/ Try .*/, '');
}

export function addsRequiredDate(edit: TableEdit): boolean {
  if (edit.kind !== 'add-column') return false;
  const { type, nullable, generated, default: value } = edit.column;
  return /^date(?:time)?$/.test(type.name) && !nullable && !generated && value.kind === 'none';
}

/** Why a change blocks writes though the scratch server took it gently. */
function unreportedBlock({ edits }: AlterTable, plan: Plan, flavor: Flavor): string | undefined {
  // A session that cannot check foreign keys is let off the copy that the real change makes.
  if (edits.some(({ kind }) => kind === 'add-foreign-key') && reachesOut(plan.before, plan.after))
    return 'The table is copied to check its rows against the new foreign key';
  if (edits.some(addsRequiredDate) && has(flavor, 'locksToAddRequiredDates')) return REQUIRED_DATE_BLOCKS;
  return undefined;
}

/** MariaDB accepts ALGORITHM=INSTANT with these, and then copies the table all the same. */
function movesRows({ edits }: AlterTable): boolean {
  return edits.some(
    (edit) =>
      edit.kind === 'set-partitioning' ||
      (edit.kind === 'set-options' && changedOptions(edit.before, edit.after).includes('engine')),
  );
}

/** A server can be set to copy whenever a statement names no algorithm, as ours name none. */
export function copiesAlways({ settings }: ScratchServer): boolean {
  return settings?.variables.old_alter_table === 'ON' || settings?.variables.alter_algorithm === 'COPY';
}

function isStrictByDefault({ settings }: ScratchServer): boolean {
  return settings?.variables.sql_mode?.includes('STRICT_') ?? true;
}

/** Makes the change in the gentlest way that the server accepts. */
async function alterGently({ session, server }: Scratch, change: AlterTable): Promise<LockPrediction> {
  const options = { vendor: session.flavor.vendor };
  let refusal: LockPrediction = { level: 'blocks-writes' };
  await runStatements(session, settingsAround(change).enter);
  for (const { level, clause } of ATTEMPTS) {
    if (level === 'instant' && (movesRows(change) || copiesAlways(server))) continue;
    try {
      await session.run(`ALTER TABLE ${quoteId(change.after.name)} ${alterClauses(change, options, [clause])}`);
      return { ...refusal, level };
    } catch (error) {
      const info = toErrorInfo(error);
      const reason = refusalToBeGentle(info);
      if (info.errno === SYNTAX_ERROR)
        refusal = { level: 'unknown', reason: 'The server takes no ALGORITHM or LOCK clause with this change.' };
      else if (reason !== undefined) refusal = { level: 'blocks-writes', reason };
      else throw error;
    }
  }
  await runStatements(session, changeSql(change, options));
  return refusal;
}

/** Runs the table changes on an empty copy, and so gets the server's own answer for each. */
export async function predictLocks(
  app: App,
  plan: Plan,
  changes: readonly Change[],
  { strict = true, ...request }: ScratchRequest & { strict?: boolean | null },
): Promise<{ locks: LockPrediction[]; server?: string }> {
  // Everything but ALTER TABLE takes a metadata lock for a moment and copies nothing.
  const locks = changes.map(
    ({ kind }): LockPrediction =>
      kind === 'change-rows'
        ? { level: 'unknown', reason: 'It locks the rows that it reads until it ends.' }
        : { level: kind === 'alter-table' ? 'unknown' : 'instant' },
  );
  const last = changes.findLastIndex(({ kind }) => kind === 'alter-table');
  if (last < 0) return { locks };
  let server: string | undefined;
  try {
    const { vendor } = plan.before;
    const chosen = await chooseScratchServer(app, { ...request, vendor, onlyAlike: true, asking: 'unless-answered' });
    await withScratchDatabase(app, { ...plan.before, server: chosen, signal: request.signal }, async (scratch) => {
      const { session } = scratch;
      server = describeFlavor(session.flavor);
      await buildInScratch(session, { ...plan.before, views: [], triggers: [], routines: [], events: [] }, () => false);
      prepareForPlan(session, plan);
      // Without strict mode, MySQL makes a column NOT NULL only through a copy.
      if (!(strict ?? isStrictByDefault(chosen))) await session.run("SET sql_mode = 'NO_ENGINE_SUBSTITUTION'");
      for (const [at, change] of changes.slice(0, last + 1).entries()) {
        if (change.kind === 'alter-table') {
          const lock = await alterGently(scratch, change);
          const reason = unreportedBlock(change, plan, session.flavor);
          locks[at] = reason ? { level: 'blocks-writes', reason } : lock;
        } else if (change.kind.endsWith('-table'))
          await runStatements(session, changeSql(change, { vendor: session.flavor.vendor }));
      }
    });
    return { locks, server };
  } catch (error) {
    if (isCancelled(error)) throw error;
    const { code, message } = toErrorInfo(error);
    const why = code === 'no-like-server' ? NO_LIKE_SERVER : { reason: message };
    return { locks: locks.map((lock) => (lock.level === 'unknown' ? { ...why, ...lock } : lock)), server };
  }
}

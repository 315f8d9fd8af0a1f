import { createHash } from 'node:crypto';
import { isDeepEqual } from '@shared/base/deep-equal';
import { AppError, cancelledError, isCancelled, leavesOutcomeUnknown, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { NOT_ONLINE_HINT, type OnlineProgress } from '@shared/contract/online';
import type { AlterStatement } from '@shared/sql/alter-statement';
import { qualifiedName } from '@shared/sql/quote';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import { prepareForDdl } from '../scratch';
import { Children } from './children';
import { COPY_MODE, RowMirror } from './mirror';
import { describeObstacle, statementObstacle, tableObstacle } from './obstacles';
import { readOwnTriggers, triggerMoveSql, triggerObstacle } from './own-triggers';
import { type CopyNames, copyNames, HALF_SWAPPED, removalSql, runPatiently, TableCopy } from './table-copy';
import { fillCopy } from './tool';

export interface Listeners {
  onProgress?(progress: OnlineProgress): void;
  onWarning(message: string): void;
}

interface Job extends Listeners {
  program: string;
  link: Link;
  /** The session that the ALTER was meant for, whose settings decide what its text means. */
  caller: Session;
  statement: AlterStatement;
  names: CopyNames;
  rows: number;
  lockWaitSeconds: number;
  signal: AbortSignal;
}

/** "Not supported", with and without a reason, no INSTANT, MySQL's limit on it, and no such clause with this one. */
const NOT_THAT_WAY = new Set([1845, 1846, 1800, 4092, 1064]);
/** A copy can take hours, and a server hangs up on a session that says nothing. */
const KEEP_ALIVE_MS = 20_000;

function refuse({ table }: CopyNames, obstacle: string | undefined): void {
  if (!obstacle) return;
  throw new AppError('not-online', describeObstacle(table, obstacle), { hint: NOT_ONLINE_HINT });
}

/** One ALTER of one large table. */
class Alteration {
  readonly #job: Job;
  readonly #session: Session;
  readonly #copy: TableCopy;
  #copied = 0;
  #announced = false;

  constructor(job: Job, session: Session) {
    this.#job = job;
    this.#session = session;
    this.#copy = new TableCopy(session, job.names, job.signal);
  }

  async run(): Promise<boolean> {
    await this.#prepare(this.#session);
    const lock = await this.#claim();
    try {
      await this.#removeOn(this.#session);
      const done = await this.#alter();
      if (!done) await this.#removeCopy();
      return done;
    } catch (error) {
      throw await this.#afterFailure(error);
    } finally {
      await this.#session.run(`DO RELEASE_LOCK('${lock}')`).catch(() => undefined);
    }
  }

  async #prepare(session: Session): Promise<void> {
    await prepareForDdl(session, { lockWaitSeconds: this.#job.lockWaitSeconds });
    await session.run(`SET sql_mode = '${COPY_MODE}'`);
    await session.run('SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ');
  }

  /** The lock ends with its session, so whoever gets it may remove what an earlier run left. */
  async #claim(): Promise<string> {
    const { database, table } = this.#job.names;
    const lock = `tablesmith-online-${createHash('sha1').update(qualifiedName(database, table)).digest('hex')}`;
    if ((await this.#session.rows(`SELECT GET_LOCK('${lock}', 0)`))[0]?.[0] === '1') return lock;
    throw new AppError('online-under-way', `Another run is copying ${table}.`, { hint: 'Wait for it to end.' });
  }

  #report(stage: OnlineProgress['stage']): void {
    const { names, rows, onProgress } = this.#job;
    this.#announced = true;
    onProgress?.({ table: names.table, stage, copied: this.#copied, total: rows });
  }

  /** Alters the empty copy, in the gentlest way that the server accepts, and says whether that blocks writes. */
  async #blocks(): Promise<boolean> {
    const { caller, statement, names, signal } = this.#job;
    const copy = qualifiedName(names.database, names.copy);
    const alter = (clause?: string): Promise<unknown> =>
      caller.stream(Buffer.from(statement.on(copy, this.#copy.constraints, clause)), { signal });
    for (const clause of ['LOCK=NONE', ...(statement.movesRows ? [] : ['ALGORITHM=INSTANT'])]) {
      try {
        await alter(clause);
        return false;
      } catch (error) {
        if (!NOT_THAT_WAY.has(toErrorInfo(error).errno ?? 0)) throw error;
      }
    }
    await alter();
    return true;
  }

  async #alter(): Promise<boolean> {
    const { caller, statement, names, onWarning } = this.#job;
    const copy = this.#copy;
    // Tried on the copy, such a statement would take the copy away.
    if (statement.renamesTable) refuse(names, statementObstacle(statement, names));
    const original = await copy.read(names.table);
    await copy.create(original);
    if (!(await this.#blocks())) return false;

    const altered = await copy.read(names.copy);
    const mirror = new RowMirror(original, altered, statement.columnFates);
    refuse(names, statementObstacle(statement, names) ?? tableObstacle(original) ?? tableObstacle(altered));
    const children = new Children(this.#session, names);
    const childObstacle = (): Promise<string | undefined> =>
      children.obstacle(original, altered, statement.columnFates);
    const triggers = await readOwnTriggers(this.#session, names);
    refuse(names, mirror.obstacle ?? copy.nameObstacle(altered) ?? (await childObstacle()));
    refuse(names, await triggerObstacle(this.#session, names, triggers));

    this.#report('copying');
    await fillCopy({
      ...this.#job,
      mirror,
      timeZone: caller.timeZone,
      startMirroring: () => copy.startMirroring(mirror),
      onCopied: (rows) => {
        this.#copied += rows;
        this.#report('copying');
      },
    });
    this.#report('comparing');
    await this.#assertWhole(mirror);
    if (!(await copy.isUnchanged(original)) || !isDeepEqual(await readOwnTriggers(this.#session, names), triggers))
      throw new AppError('schema-changed', `Someone changed the definition of ${names.table} during the copy.`);
    refuse(names, await childObstacle());
    this.#report('swapping');
    await children.moveToCopy(this.#job.signal);
    await copy.swap(triggerMoveSql(this.#session, triggers));
    await children.restore().catch((error: unknown) => {
      const why = toErrorInfo(error).message;
      onWarning(`${names.table} is altered, but keys that refer to it still have _ts~ before their names. ${why}`);
    });
    for (const warning of await copy.tidyAfterSwap(original, altered)) onWarning(warning);
    return true;
  }

  async #assertWhole(mirror: RowMirror): Promise<void> {
    const { names, signal } = this.#job;
    if (signal.aborted) throw cancelledError();
    const stop = (): void => void this.#session.cancel();
    signal.addEventListener('abort', stop);
    const [counts = []] = await this.#session
      .rows(mirror.comparison)
      .finally(() => signal.removeEventListener('abort', stop));
    const [rows = 0, copied = 0, differing = 0] = counts.map(Number);
    if (rows === copied && differing === 0) return;
    const message =
      copied < rows
        ? `The copy lacks ${countOf(rows - copied, 'row')} of ${names.table}, as happens to duplicates under a new or changed unique key.`
        : `The copy of ${names.table} differs from it in ${countOf(Math.max(differing, copied - rows), 'row')}.`;
    throw new AppError('copy-differs', message, { hint: 'Check the rows, mend them, then run it again.' });
  }

  async #removeOn(session: Session): Promise<void> {
    const { names } = this.#job;
    await new Children(session, names).restore();
    for (const sql of removalSql(names)) await runPatiently(session, sql);
  }

  /** On a new session, since the failure may have been the loss of ours. */
  async #removeCopy(): Promise<void> {
    const { link, names } = this.#job;
    if (this.#announced) this.#report('cleaning');
    await link.withSession({ database: names.database }, async (session) => {
      await this.#prepare(session);
      await this.#removeOn(session);
    });
  }

  async #afterFailure(thrown: unknown): Promise<AppError> {
    const { names, signal } = this.#job;
    const error = signal.aborted && toErrorInfo(thrown).errno === 1317 ? cancelledError() : thrown;
    const { code, message: said, ...rest } = toErrorInfo(error);
    if (code === HALF_SWAPPED) return new AppError(code, said, rest);
    const message = said.replaceAll(names.copy, () => names.table);
    try {
      await this.#removeCopy();
    } catch (failure) {
      const why = toErrorInfo(failure).message;
      return new AppError('online-leftovers', `${message} The copy of ${names.table} could not be removed. ${why}`, {
        hint: `Its triggers keep ${names.copy} in step, so do not drop that table alone. The next run with pt-online-schema-change on ${names.table} removes both.`,
      });
    }
    const isSettled = this.#announced && !isCancelled(error) && !leavesOutcomeUnknown(message);
    return new AppError(
      code,
      isSettled ? `${message.replace(/\.?$/, '.')} ${names.table} is as it was.` : message,
      rest,
    );
  }
}

/** Resolves to false if the ALTER turns out not to block writes, and is still to be run. */
export async function alterThroughCopy(request: Omit<Job, 'names'>, database: string, table: string): Promise<boolean> {
  const { link, caller } = request;
  const job = { ...request, names: copyNames(database, table) };
  // The ALTER would commit too, and the copy would wait for this transaction's locks.
  if (caller.inTransaction) await caller.run('COMMIT');
  return link.withSession({ database }, (session) => {
    const keepAlive = setInterval(() => {
      for (const idle of [caller, session]) idle.run('DO 0').catch(() => undefined);
    }, KEEP_ALIVE_MS);
    return new Alteration(job, session).run().finally(() => clearInterval(keepAlive));
  });
}

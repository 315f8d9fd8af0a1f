import { randomUUID } from 'node:crypto';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { SessionAction, SessionState, SessionTarget } from '@shared/contract/query';
import { quoteId } from '@shared/sql/quote';
import type { App } from '../connections/app';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';

/** The server drops a client that stops reading for `net_write_timeout`, a minute by default. */
const ALLOW_HOLDING = 'SET SESSION net_write_timeout = 3600';

export interface Activity {
  readonly signal: AbortSignal;
  /** Set while a result is held: reads this many more rows. */
  resume?: (rows: number) => void;
  /** The statement that is running only reads, and all that is left of it is rows on request. */
  interruptible?: boolean;
}

/** The server session that one editor tab owns. It does one thing at a time. */
export class TabSession {
  readonly link: Link;
  readonly session: Session;
  #changed = false;
  #revision = randomUUID();
  #abandoned = false;
  #systemZone = '';
  #preparedThread = -1;
  #hadTransaction = false;
  /** The session before this one ended inside a transaction, and the user has yet to be stopped by that. */
  #inheritedLoss = false;
  #current: { activity: Activity; stop: AbortController; finished: Promise<unknown> } | undefined;

  constructor(link: Link, session: Session) {
    this.link = link;
    this.session = session;
  }

  get state(): SessionState {
    const { database, inTransaction, autocommit, mode, timeZone, lost } = this.session;
    const transaction = inTransaction
      ? 'open'
      : this.#inheritedLoss || (lost && this.#hadTransaction)
        ? 'lost'
        : 'none';
    const timeZoneLabel = timeZone === 'SYSTEM' ? this.#systemZone || timeZone : timeZone;
    return { database, transaction, autocommit, mode, timeZone, timeZoneLabel };
  }

  /** Another session might get other rows from the same query. */
  get hasOwnState(): boolean {
    return this.#changed || this.session.inTransaction || Boolean(this.link.profile.startupSql);
  }

  /** Stays the same while a query would see the same variables, temporary tables and uncommitted rows. */
  get revision(): string {
    return `${this.#revision}:${this.session.threadId}`;
  }

  get abandoned(): boolean {
    return this.#abandoned;
  }

  /** Call before the session does anything but read. */
  noteChange(): void {
    this.#changed = true;
    this.#revision = randomUUID();
  }

  /** Whether a result can wait for the user without the server hanging up. */
  get canHold(): boolean {
    return this.#preparedThread === this.session.threadId;
  }

  /** Runs `work` alone on the session, first letting go of a held result. */
  async use<T>(signal: AbortSignal | undefined, work: (activity: Activity) => Promise<T>): Promise<T> {
    if (this.#inheritedLoss) {
      this.#inheritedLoss = false;
      throw new AppError('transaction-lost', 'The connection was closed, and the open transaction was lost.', {
        hint: 'The server has rolled it back, and nothing more was sent. Start the transaction again.',
      });
    }
    while (this.#current) {
      if (!this.#current.activity.interruptible && !this.#current.stop.signal.aborted) {
        throw new AppError('session-busy', 'This tab is still running a statement.', {
          hint: 'Wait for it, or cancel it.',
        });
      }
      await this.cancel();
    }
    const stop = new AbortController();
    const activity = { signal: signal ? AbortSignal.any([signal, stop.signal]) : stop.signal };
    const result = this.prepare()
      .then(() => work(activity))
      .finally(() => {
        this.#current = undefined;
        if (!this.#abandoned) this.#hadTransaction = this.session.inTransaction;
      });
    this.#current = { activity, stop, finished: result.catch(() => undefined) };
    return result;
  }

  async cancel(): Promise<void> {
    this.#current?.stop.abort();
    await this.#current?.finished;
  }

  /** Gives up on a connection that does not answer. The tab's next run opens another. */
  abandon(): void {
    this.#abandoned = true;
    this.#hadTransaction = this.session.inTransaction;
    this.#current?.stop.abort();
    this.session.abandon();
  }

  fetchMore(rows: number): void {
    this.#current?.activity.resume?.(rows);
  }

  async control(action: SessionAction): Promise<SessionState> {
    await this.use(undefined, async () => {
      if (action.kind === 'use' || action.kind === 'rollback') this.noteChange();
      if (action.kind === 'use') return this.session.run(`USE ${quoteId(action.database)}`);
      if (action.kind !== 'autocommit') return this.session.run(action.kind.toUpperCase());
      if (action.on && this.session.inTransaction) {
        throw new AppError('transaction-open', 'Turning auto-commit on would commit the open transaction.', {
          hint: 'Commit or roll back first.',
        });
      }
      return this.session.run(`SET autocommit = ${Number(action.on)}`);
    });
    return this.state;
  }

  /** Takes over from the tab's earlier session. Someone who turned auto-commit off is relying on it. */
  async succeed(old: TabSession): Promise<void> {
    this.#inheritedLoss = old.state.transaction !== 'none';
    if (!old.session.autocommit) await this.session.run('SET autocommit = 0');
    await old.session.close();
  }

  /** Sets up a new connection, which after a drop is also what reconnects. */
  async prepare(): Promise<void> {
    if (this.canHold && !this.session.lost) return;
    try {
      this.#systemZone = (await this.session.rows('SELECT @@system_time_zone'))[0]?.[0] ?? '';
      await this.session.run(ALLOW_HOLDING);
      this.#preparedThread = this.session.threadId;
    } catch (error) {
      // A proxy or read-only mode may refuse the setting; results are then cut instead of held.
      if (this.session.lost || toErrorInfo(error).code === 'transaction-lost') throw error;
    }
  }
}

const ofApp = new WeakMap<App, TabSessions>();

export class TabSessions {
  readonly #app: App;
  readonly #tabs = new Map<string, Promise<TabSession | undefined>>();

  static of(app: App): TabSessions {
    const sessions = ofApp.get(app) ?? new TabSessions(app);
    ofApp.set(app, sessions);
    return sessions;
  }

  private constructor(app: App) {
    this.#app = app;
  }

  async find(sessionId: string): Promise<TabSession | undefined> {
    return this.#tabs.get(sessionId);
  }

  /** The tab's session, opened on first use and again when its connection has been closed or changed. */
  async open({ sessionId, connectionId, database }: SessionTarget): Promise<TabSession> {
    const link = await this.#app.connections.link(connectionId);
    const known = this.#tabs.get(sessionId);
    const opening = (async () => {
      const old = await known;
      if (old?.link === link && !old.abandoned) return old;
      const tab = new TabSession(link, await link.openSession({ database, reconnect: true, startup: true }));
      await tab.prepare();
      if (old) await tab.succeed(old);
      return tab;
    })();
    // A failure to open leaves the old session in place, with what it knows of a lost transaction.
    this.#tabs.set(
      sessionId,
      opening.catch(() => known),
    );
    return opening;
  }

  /** For when no window is left. The server then rolls back and unlocks, and each tab is told so when it is back. */
  async abandon(which: 'all' | 'in-transaction'): Promise<void> {
    const endings = [...this.#tabs.values()].map(async (opening) => {
      const tab = await opening;
      if (!tab || tab.abandoned) return;
      await tab.cancel();
      if (which === 'all' || tab.session.inTransaction) tab.abandon();
    });
    await Promise.all(endings);
  }

  async close(sessionId: string): Promise<void> {
    const tab = await this.find(sessionId);
    this.#tabs.delete(sessionId);
    await Promise.all([tab?.cancel(), tab?.session.close()]);
  }
}

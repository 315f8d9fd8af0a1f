import { AppError, cancelledError, type ErrorInfo, toErrorInfo } from '@shared/base/error';
import type { Profile } from '@shared/connections/profile';
import type { ConnectionState } from '@shared/contract/connections';
import { type Flavor, parseFlavor } from '@shared/sql/flavor';
import { READ_ONLY_HINT } from '@shared/sql/read-only';
import { nameRuleOf } from '@shared/sql/table-names';
import { unlessAborted } from '../core/abort';
import { warnUser } from '../core/notices';
import type { Platform } from '../core/platform';
import type { Credentials } from './credentials';
import { type Dialled, Dialler } from './dialler';
import { IdleConnections, type Prepare } from './idle-connections';
import { killQuery } from './kill-query';
import { isAlive, withinPatience } from './protocol/exchange';
import { STATUS } from './protocol/replies';
import { Recovery } from './recovery';
import { Session, type SessionOwner, type Statement } from './session';
import { askForFreshStatistics, selectDatabase } from './session-setup';

export interface LinkOptions {
  profile: Profile;
  credentials: Credentials;
  platform: Platform;
  /** Gives up a link that has not opened yet. */
  signal: AbortSignal;
  onChange(): void;
}

interface SessionOptions {
  database?: string | null;
  reconnect?: boolean;
  startup?: boolean;
}

interface LoanOptions {
  database?: string | null;
  /** The work names or chooses its database, so a connection that was left in another will do. */
  anyDatabase?: boolean;
  signal?: AbortSignal;
  server?: string | null;
}

/** New connections to make in search of one server among those behind a load balancer. */
const MOST_REDIALS = 8;

/** A live connection profile: the source of sessions, over one tunnel if it has one. */
export class Link {
  readonly flavor: Flavor;
  readonly serverVersion: string;
  /** Name, colour and production mode follow edits without reconnecting. */
  profile: Profile;
  readonly #platform: Platform;
  readonly #dialler: Dialler;
  readonly #recovery: Recovery;
  readonly #open = new Set<Dialled>();
  readonly #idle: IdleConnections;
  #closed = false;

  static async open(options: LinkOptions): Promise<Link> {
    const dialler = new Dialler(options.profile, options.credentials, options.platform);
    try {
      return new Link(options, dialler, await unlessAborted(dialler.dial(), options.signal, ({ wire }) => wire.quit()));
    } catch (error) {
      await dialler.close();
      throw error;
    }
  }

  private constructor({ profile, platform, onChange }: LinkOptions, dialler: Dialler, first: Dialled) {
    this.profile = profile;
    this.serverVersion = first.serverVersion;
    this.flavor = {
      ...parseFlavor(first.serverVersion),
      ...nameRuleOf(Number(first.wire.state.variables.get('lower_case_table_names'))),
    };
    this.#platform = platform;
    this.#dialler = dialler;
    this.#idle = new IdleConnections((connection) => this.#discard(connection));
    this.#recovery = new Recovery({
      name: () => this.profile.name,
      attempt: async () => this.#idle.park(await this.#dial()),
      onChange,
    });
    this.#idle.park(this.#watch(first));
  }

  get state(): ConnectionState {
    return this.#closed ? 'disconnected' : this.#recovery.state;
  }

  get error(): ErrorInfo | null {
    return this.#recovery.error;
  }

  get hasOpenTransaction(): boolean {
    return [...this.#open].some(({ wire }) => wire.state.status & STATUS.inTransaction);
  }

  /**
   * A session of the caller's own, to be closed by the caller. With `reconnect`, for an editor tab, it outlives
   * a drop: the next statement gets a new connection to the same database. Without it, that statement fails.
   * `startup` is for sessions that run the user's SQL. Ours never get the start-up SQL, which could mislead them.
   */
  async openSession({ database, reconnect, startup }: SessionOptions = {}): Promise<Session> {
    const owner = this.#owner(async (connection) => this.#discard(connection));
    const start = async (connection: Dialled): Promise<Dialled> =>
      startup ? this.#startUp(connection, owner) : connection;
    const session = new Session(await start(await this.#acquire(database)), owner);
    if (reconnect) owner.reconnect = async (current) => start(await this.#replace(current));
    return session;
  }

  /**
   * Lends a clean session. Aborting `signal` kills its running statement and fails those that follow.
   * With `server`, which is another session's, it is on that same server and in no particular database.
   */
  async withSession<T>(
    { database, anyDatabase, signal, server }: LoanOptions,
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    if (signal?.aborted) throw cancelledError();
    const owner = this.#owner((connection) => this.#idle.recycle(connection, this.profile.readOnly));
    const prepare = ({ wire }: Dialled): Promise<void> => askForFreshStatistics(wire, this.flavor);
    const acquiring =
      server === undefined ? this.#acquire(database, prepare, anyDatabase) : this.#acquireOn(server, prepare);
    const connection = await unlessAborted(acquiring, signal, (late) => this.#idle.park(late));
    const session = new Session(connection, owner);
    const stop = (): void => void session.close();
    signal?.addEventListener('abort', stop);
    try {
      signal?.throwIfAborted();
      return await work(session);
    } catch (error) {
      const interrupted = ['ER_QUERY_INTERRUPTED', 'session-closed'].includes(toErrorInfo(error).code);
      throw signal?.aborted && interrupted ? cancelledError() : error;
    } finally {
      signal?.removeEventListener('abort', stop);
      await session.close();
    }
  }

  /** For refusing early. Sessions refuse each write in any case. */
  assertWritable(): void {
    if (!this.profile.readOnly) return;
    throw new AppError('read-only', `${this.profile.name} is read-only, so nothing was changed.`, {
      hint: READ_ONLY_HINT,
    });
  }

  /** Throws unless the change may go ahead. In production mode the user must type `objectName`. */
  async confirmDestructive(objectName: string, sql?: string): Promise<void> {
    this.assertWritable();
    if (!this.profile.production) return;
    const confirmed = await this.#platform.ask({
      kind: 'confirm',
      title: `${this.profile.name} is a production server`,
      message: `This change to ${objectName} may not be reversible.`,
      detail: sql,
      confirmLabel: 'Change production',
      danger: true,
      typeToConfirm: objectName,
    });
    if (confirmed) return;
    if (this.#platform.kind !== 'cli') throw cancelledError();
    throw new AppError('not-confirmed', `The change to ${objectName} on a production server was not confirmed.`, {
      hint: 'Run the command in a terminal and type the name, or add --yes.',
    });
  }

  /** Finds the connections that died while the machine slept. */
  async check(): Promise<void> {
    await Promise.all([...this.#open].filter(({ wire }) => !wire.busy).map(({ wire }) => isAlive(wire)));
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#recovery.stop();
    await this.#idle.settled();
    for (const connection of [...this.#open]) this.#discard(connection);
    await this.#dialler.close();
  }

  #owner(release: SessionOwner['release']): SessionOwner {
    const killQuery = (target: Dialled, sql: Statement): Promise<void> => this.#killQuery(target, sql);
    return { flavor: this.flavor, readOnly: this.profile.readOnly, killQuery, release };
  }

  async #killQuery(target: Dialled, sql: Statement): Promise<void> {
    const connection = await this.#acquireOn(target.server);
    try {
      await withinPatience(connection.wire, killQuery(connection.wire, target, sql));
    } finally {
      this.#idle.park(connection);
    }
  }

  /** A connection's id means someone else's connection on any other server. */
  async #acquireOn(server: string | null, prepare?: Prepare): Promise<Dialled> {
    if (server === null) {
      throw new AppError(
        'server-unknown',
        'The server does not say which one it is, so the id could be that of another connection.',
      );
    }
    const isThere = (connection: Dialled): boolean => connection.server === server;
    const idle = await this.#idle.take(this.#idle.find(isThere), prepare);
    if (idle) return idle;
    for (let dials = 0; dials < MOST_REDIALS; dials++) {
      const connection = await this.#dial();
      if (isThere(connection)) {
        await prepare?.(connection);
        return connection;
      }
      this.#idle.park(connection);
    }
    throw new AppError('other-server', 'Each new connection led to another server, as behind a load balancer.', {
      hint: 'Connect to that server by its own address.',
    });
  }

  /** A USE in the start-up SQL gives the database only to a session that has none. */
  async #startUp(connection: Dialled, owner: SessionOwner): Promise<Dialled> {
    if (!this.profile.startupSql) return connection;
    const { database } = connection.wire.state;
    try {
      const { runStartupSql } = await import('./startup');
      await runStartupSql(new Session(connection, { ...owner, reconnect: undefined }), this.profile);
      if (database && database !== connection.wire.state.database) await selectDatabase(connection.wire, database);
      return connection;
    } catch (error) {
      this.#discard(connection);
      throw error;
    }
  }

  async #replace(database: string | null): Promise<Dialled> {
    const connection = await this.#acquire(database).catch((error: unknown) => {
      if (toErrorInfo(error).code !== 'ER_BAD_DB_ERROR') throw error;
      return this.#acquire(null);
    });
    warnUser(`Reconnected to ${this.profile.name}. The session's variables and temporary tables were reset.`);
    return connection;
  }

  /** Everything that readies a connection shares one round trip. */
  async #acquire(database: string | null | undefined, prepare?: Prepare, anyDatabase = false): Promise<Dialled> {
    const ready = async (connection: Dialled): Promise<void> => {
      const [selected] = await Promise.allSettled([
        database && selectDatabase(connection.wire, database),
        prepare?.(connection),
      ]);
      if (selected.status === 'rejected') throw selected.reason;
    };
    const idle = await this.#idle.take(this.#idle.suited(anyDatabase || Boolean(database)), ready);
    if (idle) return idle;
    const connection = await this.#dial();
    try {
      await ready(connection);
      return connection;
    } catch (error) {
      this.#idle.park(connection);
      throw error;
    }
  }

  async #dial(): Promise<Dialled> {
    this.#assertOpen();
    const connection = await this.#dialler.dial().catch((error: unknown) => {
      this.#assertOpen();
      throw error;
    });
    this.#watch(connection);
    if (this.#closed) await this.close();
    this.#assertOpen();
    this.#recovery.succeeded();
    return connection;
  }

  #assertOpen(): void {
    if (!this.#closed) return;
    throw new AppError('disconnected', `${this.profile.name} has been disconnected.`, { hint: 'Connect again.' });
  }

  #watch(connection: Dialled): Dialled {
    this.#open.add(connection);
    connection.wire.onClose = (): void => {
      this.#idle.forget(connection);
      if (!this.#open.delete(connection) || this.#platform.kind === 'cli') return;
      if (connection.wire.state.status & STATUS.inTransaction) {
        warnUser(`A connection to ${this.profile.name} dropped, and its open transaction was lost.`);
      }
      this.#recovery.start();
    };
    return connection;
  }

  #discard(connection: Dialled): void {
    this.#open.delete(connection);
    connection.wire.quit();
    // With no connection at all, a drop would go unnoticed.
    if (this.#open.size === 0 && this.#platform.kind !== 'cli') this.#recovery.start();
  }
}

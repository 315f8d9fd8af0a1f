import { AppError, cancelledError, type ErrorInfo, toErrorInfo } from '@shared/base/error';
import type { Profile } from '@shared/connections/profile';
import type { ConnectionState } from '@shared/contract/connections';
import { type Flavor, parseFlavor } from '@shared/sql/flavor';
import { READ_ONLY_HINT } from '@shared/sql/read-only';
import { nameRuleOf } from '@shared/sql/table-names';
import { warnUser } from '../core/notices';
import type { Platform } from '../core/platform';
import type { Credentials } from './credentials';
import { type Dialled, Dialler } from './dialler';
import { ask, isAlive, withinPatience } from './protocol/exchange';
import type { LoggedIn } from './protocol/login';
import { STATUS } from './protocol/replies';
import { Recovery } from './recovery';
import { Session, type SessionOwner } from './session';
import { askForFreshStatistics, resetSession, selectDatabase } from './session-setup';

export interface LinkOptions {
  profile: Profile;
  credentials: Credentials;
  platform: Platform;
  onChange(): void;
}

const MOST_IDLE = 3;
const NO_SUCH_THREAD = 1094;

/** A live connection profile: the source of sessions, over one tunnel if it has one. */
export class Link {
  readonly flavor: Flavor;
  readonly serverVersion: string;
  /** Name, colour and production mode follow edits without reconnecting. */
  profile: Profile;
  readonly #platform: Platform;
  readonly #dialler: Dialler;
  readonly #recovery: Recovery;
  readonly #open = new Set<LoggedIn>();
  #idle: LoggedIn[] = [];
  #closed = false;

  static async open(options: LinkOptions): Promise<Link> {
    const dialler = new Dialler(options.profile, options.credentials, options.platform);
    try {
      return new Link(options, dialler, await dialler.dial());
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
    this.#recovery = new Recovery({
      name: () => this.profile.name,
      attempt: async () => this.#park(await this.#dial()),
      onChange,
    });
    this.#park(this.#watch(first));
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
   */
  async openSession({ database, reconnect }: { database?: string | null; reconnect?: boolean } = {}): Promise<Session> {
    const owner = this.#owner(async (connection) => this.#discard(connection));
    if (reconnect) owner.reconnect = (current) => this.#replace(current);
    return new Session(await this.#acquire(database), owner);
  }

  /** Lends a clean session. Aborting `signal` kills its running statement and fails those that follow. */
  async withSession<T>(
    { database, signal }: { database?: string | null; signal?: AbortSignal },
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    if (signal?.aborted) throw cancelledError();
    const owner = this.#owner((connection) => this.#recycle(connection));
    const connection = await this.#acquire(database);
    await askForFreshStatistics(connection.wire, this.flavor);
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
    for (const connection of [...this.#open]) this.#discard(connection);
    await this.#dialler.close();
  }

  #owner(release: SessionOwner['release']): SessionOwner {
    const killQuery = (threadId: number): Promise<void> => this.#killQuery(threadId);
    return { flavor: this.flavor, readOnly: this.profile.readOnly, killQuery, release };
  }

  async #killQuery(threadId: number): Promise<void> {
    const connection = await this.#acquire(undefined, true);
    try {
      await withinPatience(connection.wire, ask(connection.wire, `KILL QUERY ${threadId}`));
    } catch (error) {
      if (toErrorInfo(error).errno !== NO_SUCH_THREAD) throw error;
    } finally {
      this.#park(connection);
    }
  }

  async #replace(database: string | null): Promise<LoggedIn> {
    const connection = await this.#acquire(database).catch((error: unknown) => {
      if (toErrorInfo(error).code !== 'ER_BAD_DB_ERROR') throw error;
      return this.#acquire(null);
    });
    warnUser(`Reconnected to ${this.profile.name}. The session's variables and temporary tables were reset.`);
    return connection;
  }

  async #acquire(database: string | null | undefined, anyDatabase = false): Promise<LoggedIn> {
    const connection = (await this.#takeIdle(anyDatabase || Boolean(database))) ?? (await this.#dial());
    if (!database) return connection;
    try {
      await selectDatabase(connection.wire, database);
      return connection;
    } catch (error) {
      this.#park(connection);
      throw error;
    }
  }

  /** A connection cannot leave its database for none. */
  async #takeIdle(anyDatabase: boolean): Promise<LoggedIn | undefined> {
    const hasDatabase = ({ wire }: LoggedIn): boolean => wire.state.database !== null;
    const connection =
      (anyDatabase ? this.#idle.findLast(hasDatabase) : undefined) ?? this.#idle.findLast((idle) => !hasDatabase(idle));
    if (!connection) return undefined;
    this.#idle = this.#idle.filter((idle) => idle !== connection);
    return (await isAlive(connection.wire)) ? connection : undefined;
  }

  async #dial(): Promise<LoggedIn> {
    this.#assertOpen();
    const connection = this.#watch(await this.#dialler.dial());
    if (this.#closed) await this.close();
    this.#assertOpen();
    this.#recovery.succeeded();
    return connection;
  }

  #assertOpen(): void {
    if (!this.#closed) return;
    throw new AppError('disconnected', `${this.profile.name} has been disconnected.`, { hint: 'Connect again.' });
  }

  #watch(connection: LoggedIn): LoggedIn {
    this.#open.add(connection);
    connection.wire.onClose = (): void => {
      this.#idle = this.#idle.filter((idle) => idle !== connection);
      if (!this.#open.delete(connection) || this.#platform.kind === 'cli') return;
      if (connection.wire.state.status & STATUS.inTransaction) {
        warnUser(`A connection to ${this.profile.name} dropped, and its open transaction was lost.`);
      }
      this.#recovery.start();
    };
    return connection;
  }

  async #recycle(connection: LoggedIn): Promise<void> {
    if (connection.wire.busy) return this.#discard(connection);
    try {
      await withinPatience(connection.wire, resetSession(connection.wire, this.profile.readOnly));
      this.#park(connection);
    } catch {
      this.#discard(connection);
    }
  }

  #park(connection: LoggedIn): void {
    if (connection.wire.closed) return;
    this.#idle.push(connection);
    if (this.#idle.length > MOST_IDLE) this.#discard(this.#idle[0] as LoggedIn);
  }

  #discard(connection: LoggedIn): void {
    this.#open.delete(connection);
    connection.wire.quit();
    // With no connection at all, a drop would go unnoticed.
    if (this.#open.size === 0 && this.#platform.kind !== 'cli') this.#recovery.start();
  }
}

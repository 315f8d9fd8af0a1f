import { randomBytes } from 'node:crypto';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { Encoding } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { App } from '../../connections/app';
import type { Session } from '../../connections/session';
import { warnUser } from '../../core/notices';
import { chooseScratchServer, type ScratchRequest, type ScratchServer } from './choose-server';
import { claimSql, dropScratch, SCRATCH_PREFIX, scratchLedger } from './ledger';
import { adoptVariables } from './settings';

export interface Scratch {
  /** Has the scratch database as its current one, and starts with the target's settings. */
  session: Session;
  database: string;
  connectionId: string;
  server: ScratchServer;
  /** The database's character set and collation as it was made, unless the server chose either. */
  defaults?: Required<Encoding>;
  /** Lends a further empty database on the same session, which is back in this one afterwards. */
  withAnother<T>(encoding: Encoding, work: (other: Scratch) => Promise<T>): Promise<T>;
}

/** Without an encoding, the database takes the target's. */
export interface ScratchOptions extends Encoding, ScratchRequest {
  /** A server that is already chosen. */
  server?: ScratchServer;
}

const ACCESS_DENIED = 1044;
const UNKNOWN_COLLATION = 1273;
/** Errors that mean the same on every server: a name that is missing or taken, and rows that do not fit. */
const UNIVERSAL_ERRORS = new Set([1048, 1050, 1051, 1054, 1060, 1061, 1062, 1068, 1072, 1091, 1146, 1264, 1406, 1452]);

/** Whether the target might well accept what this server has refused. Then nothing has been shown either way. */
export function mayBeOwnRefusal({ weaker }: ScratchServer, error: unknown): boolean {
  const { errno } = toErrorInfo(error);
  return weaker !== undefined && errno !== undefined && !UNIVERSAL_ERRORS.has(errno);
}

/** Gives a session the target's settings, as a new session there would have them. */
export function adoptTargetSettings({ settings }: ScratchServer, session: Session): void {
  adoptVariables(session, settings?.variables ?? {});
}

/** The session must be in a scratch database by now. */
function standIn(server: ScratchServer, session: Session): void {
  const { standIns } = server;
  session.expendable = true;
  if (standIns) session.rewriteWith((sql) => standIns.rewrite(sql, session.mode));
  adoptTargetSettings(server, session);
}

/** Lends a session on a scratch database that stands in for one on the target. */
export function withScratchSession<T>(
  { server, database }: Pick<Scratch, 'server' | 'database'>,
  signal: AbortSignal | undefined,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  return server.link.withSession({ database, signal }, (session) => {
    standIn(server, session);
    return work(session);
  });
}

/** The scratch databases that one session has made. */
class Lease {
  readonly session: Session;
  readonly #server: ScratchServer;
  readonly #dataDir: string;
  readonly #accepted = new Set<string>();
  readonly #firstMode: string;
  #names: string[] = [];

  constructor(session: Session, server: ScratchServer, dataDir: string) {
    this.session = session;
    this.#server = server;
    this.#dataDir = dataDir;
    this.#firstMode = session.sqlMode;
  }

  /** Makes one more, and moves the session into it. */
  async open(wanted: Encoding): Promise<Scratch> {
    const { session } = this;
    const server = this.#server;
    const database = SCRATCH_PREFIX + randomBytes(8).toString('hex');
    await scratchLedger(this.#dataDir).update((entries) => [...entries, { name: database, madeAt: Date.now() }]);
    this.#names.push(database);
    session.defer(claimSql(session, database));
    const stated = wanted.charset ? wanted : (server.settings?.encoding ?? {});
    const { charset, collation } = await this.#create(database, {
      charset: stated.charset,
      collation: stated.collation && (server.standIns?.collation(stated.collation) ?? stated.collation),
    });
    const withAnother = async <T>(encoding: Encoding, work: (other: Scratch) => Promise<T>): Promise<T> => {
      try {
        const other = await this.open(encoding);
        adoptVariables(session, { sql_mode: this.#firstMode, ...server.settings?.variables });
        return await work(other);
      } finally {
        session.defer(`USE ${quoteId(database)}`, { database });
      }
    };
    const defaults = charset && collation ? { charset, collation } : undefined;
    return { session, database, connectionId: server.link.profile.id, server, defaults, withAnother };
  }

  async drop(session: Session): Promise<void> {
    await dropScratch(session, this.#dataDir, this.#names);
    this.#names = [];
  }

  /** For when the session itself could not drop them: cancelling closes it, and a migration may leave it unfit. */
  async dropLeftOver(): Promise<void> {
    if (this.#names.length === 0) return;
    const { link } = this.#server;
    const place = { server: this.session.server ?? undefined, anyDatabase: true };
    await link
      .withSession(place, (session) => this.drop(session))
      .catch((error: unknown) => {
        if (toErrorInfo(error).errno === ACCESS_DENIED) return;
        warnUser(
          `The scratch database ${this.#names[0]} is still on ${link.profile.name}. It will be dropped on the next connection.`,
        );
      });
  }

  async #create(database: string, { charset, collation }: Encoding): Promise<Encoding> {
    const { session } = this;
    const clauses = `${charset ? ` CHARACTER SET ${session.quote(charset)}` : ''}${collation ? ` COLLATE ${session.quote(collation)}` : ''}`;
    session.defer(`CREATE DATABASE ${quoteId(database)}${clauses}`);
    try {
      // Only the first has to be waited for: after it, whatever fails, the session is in some scratch database.
      if (this.#accepted.has(clauses)) session.defer(`USE ${quoteId(database)}`, { database });
      else await session.use(database);
    } catch (error) {
      const { errno, message } = toErrorInfo(error);
      // The other vendor's default collation may be unknown here.
      if (errno === UNKNOWN_COLLATION && collation) return this.#create(database, { charset });
      if (errno !== ACCESS_DENIED) throw error;
      throw new AppError('scratch-denied', message, {
        errno,
        hint: `Choose the sandbox, or grant this account all privileges on \`${SCRATCH_PREFIX}%\`.`,
      });
    }
    this.#accepted.add(clauses);
    return { charset, collation };
  }
}

/** Lends an empty database, and drops it afterwards whatever happens. After a crash the next connection does. */
export async function withScratchDatabase<T>(
  app: App,
  options: ScratchOptions,
  work: (scratch: Scratch) => Promise<T>,
): Promise<T> {
  const server = options.server ?? (await chooseScratchServer(app, options));
  let lease: Lease | undefined;
  try {
    return await server.link.withSession({ signal: options.signal, anyDatabase: true }, async (session) => {
      lease = new Lease(session, server, app.platform.dataDir);
      const scratch = await lease.open(options);
      standIn(server, session);
      const result = await work(scratch);
      // Dropping would commit the transaction.
      if (!session.inTransaction) await lease.drop(session).catch(() => undefined);
      return result;
    });
  } finally {
    await lease?.dropLeftOver();
  }
}

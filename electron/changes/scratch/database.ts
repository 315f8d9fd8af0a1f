import { randomBytes } from 'node:crypto';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { Encoding } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { App } from '../../connections/app';
import type { Session } from '../../connections/session';
import { warnUser } from '../../core/notices';
import { chooseScratchServer, type ScratchRequest, type ScratchServer } from './choose-server';
import { claimScratch, dropScratch, SCRATCH_PREFIX, scratchLedger } from './ledger';
import { adoptVariables } from './settings';

export interface Scratch {
  /** Has the scratch database as its current one, and starts with the target's settings. */
  session: Session;
  database: string;
  connectionId: string;
  server: ScratchServer;
}

/** Without an encoding, the database takes the target's. */
export interface ScratchOptions extends Encoding, ScratchRequest {
  /** A server that is already chosen, as for a second database beside the first. */
  server?: ScratchServer;
}

/** Errors that mean the same on every server: a name that is missing or taken, and rows that do not fit. */
const UNIVERSAL_ERRORS = new Set([1048, 1050, 1051, 1054, 1060, 1061, 1062, 1068, 1072, 1091, 1146, 1264, 1406, 1452]);

/** Whether the target might well accept what this server has refused. Then nothing has been shown either way. */
export function mayBeOwnRefusal({ weaker }: ScratchServer, error: unknown): boolean {
  const { errno } = toErrorInfo(error);
  return weaker !== undefined && errno !== undefined && !UNIVERSAL_ERRORS.has(errno);
}

/** Gives a session the target's settings, as a new session there would have them. */
export async function adoptTargetSettings({ settings }: ScratchServer, session: Session): Promise<void> {
  await adoptVariables(session, settings?.variables ?? {});
}

/** Lends a session on a scratch database that stands in for one on the target. */
export function withScratchSession<T>(
  { server, database }: Pick<Scratch, 'server' | 'database'>,
  signal: AbortSignal | undefined,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  return server.link.withSession({ database, signal }, async (session) => {
    const { standIns } = server;
    if (standIns) session.rewriteWith((sql) => standIns.rewrite(sql, session.mode));
    await adoptTargetSettings(server, session);
    return work(session);
  });
}

async function createDatabase(session: Session, name: string, { charset, collation }: Encoding): Promise<void> {
  const create = `CREATE DATABASE ${quoteId(name)}`;
  const withCharset = charset ? `${create} CHARACTER SET ${session.quote(charset)}` : create;
  try {
    await session.run(collation ? `${withCharset} COLLATE ${session.quote(collation)}` : withCharset);
  } catch (error) {
    const { errno, message } = toErrorInfo(error);
    // The other vendor's default collation may be unknown here.
    if (errno === 1273) await session.run(withCharset);
    else if (errno !== 1044) throw error;
    else
      throw new AppError('scratch-denied', message, {
        errno,
        hint: `Choose the sandbox, or grant this account all privileges on \`${SCRATCH_PREFIX}%\`.`,
      });
  }
}

/** Lends an empty database, and drops it afterwards whatever happens. After a crash the next connection does. */
export async function withScratchDatabase<T>(
  app: App,
  options: ScratchOptions,
  work: (scratch: Scratch) => Promise<T>,
): Promise<T> {
  const server = options.server ?? (await chooseScratchServer(app, options));
  const { link, settings, standIns } = server;
  const database = SCRATCH_PREFIX + randomBytes(8).toString('hex');
  const { dataDir } = app.platform;
  // The keeper is apart from the session that is lent, which cancelling closes.
  return link.withSession({}, async (keeper) => {
    await claimScratch(keeper, database);
    await scratchLedger(dataDir).update((entries) => [...entries, { name: database, madeAt: Date.now() }]);
    try {
      const { charset, collation } = options.charset ? options : (settings?.encoding ?? {});
      await createDatabase(keeper, database, {
        charset,
        collation: collation && (standIns?.collation(collation) ?? collation),
      });
      return await withScratchSession({ server, database }, options.signal, (session) =>
        work({ session, database, connectionId: link.profile.id, server }),
      );
    } finally {
      await dropScratch(keeper, dataDir, database).catch((error: unknown) => {
        if (toErrorInfo(error).errno === 1044) return;
        warnUser(
          `The scratch database ${database} is still on ${link.profile.name}. It will be dropped on the next connection.`,
        );
      });
    }
  });
}

import { randomBytes } from 'node:crypto';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { Encoding } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { App } from '../connections/app';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import { warnUser } from '../core/notices';
import { claimScratch, dropScratch, SCRATCH_PREFIX, scratchLedger } from './scratch-ledger';

export interface Scratch {
  /** Has the scratch database as its current one. */
  session: Session;
  database: string;
  connectionId: string;
}

export interface ScratchOptions extends Encoding {
  /** Without it, the sandbox. */
  connectionId?: string;
  signal?: AbortSignal;
}

/** Production servers that the user has allowed, for as long as the connection stays open. */
const allowed = new WeakSet<Link>();

async function scratchServer(app: App, connectionId: string | undefined): Promise<Link> {
  const link = await app.connections.link(connectionId ?? (await app.sandbox.start()));
  link.assertWritable();
  if (!link.profile.production || allowed.has(link)) return link;
  const agreed = await app.platform.ask({
    kind: 'confirm',
    title: `${link.profile.name} is a production server`,
    message: 'Create a scratch database there? It holds no rows of yours, and is dropped afterwards.',
    confirmLabel: 'Create scratch database',
  });
  if (!agreed) {
    throw new AppError('scratch-declined', `A scratch database on ${link.profile.name} was not allowed.`, {
      hint: 'Choose the sandbox or another server.',
    });
  }
  allowed.add(link);
  return link;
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
  const link = await scratchServer(app, options.connectionId);
  const database = SCRATCH_PREFIX + randomBytes(8).toString('hex');
  const { dataDir } = app.platform;
  // The keeper is apart from the session that is lent, which cancelling closes.
  return link.withSession({}, async (keeper) => {
    await claimScratch(keeper, database);
    await scratchLedger(dataDir).update((entries) => [...entries, { name: database, madeAt: Date.now() }]);
    try {
      await createDatabase(keeper, database, options);
      return await link.withSession({ database, signal: options.signal }, (session) =>
        work({ session, database, connectionId: link.profile.id }),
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

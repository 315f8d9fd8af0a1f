import { AppError } from '@shared/base/error';
import type { ResultOrigin } from '@shared/contract/transfer';
import { calledNames } from '@shared/sql/statement-effects';
import { isPlainRead } from '@shared/sql/statement-facts';
import type { App } from '../connections/app';
import type { Session } from '../connections/session';
import { StoredFunctions } from './stored-functions';
import { type TabSession, TabSessions } from './tab-session';

function sessionChanged(): AppError {
  return new AppError('session-changed', "The tab's session has ended or run other statements since this result.", {
    hint: 'Its variables, temporary tables or transaction may differ. Run the query again, and export the new result.',
  });
}

/** The tab that still sees what it saw. Nothing, where it has moved on but any session would see the same. */
export async function tabBehind(app: App, connectionId: string, origin: ResultOrigin): Promise<TabSession | undefined> {
  const tab = await TabSessions.of(app).find(origin.sessionId);
  const unchanged = tab?.revision === origin.revision && !tab.session.lost && tab.link.profile.id === connectionId;
  if (unchanged) return tab;
  if (origin.sessionBound) throw sessionChanged();
  return undefined;
}

/** The server refuses any write meanwhile, also one inside a stored function. */
async function readOnly<T>(session: Session, read: () => Promise<T>): Promise<T> {
  const [[, was] = []] = await session.rows(
    "SHOW SESSION VARIABLES WHERE Variable_name IN ('tx_read_only', 'transaction_read_only')",
  );
  await session.run('SET SESSION TRANSACTION READ ONLY');
  try {
    return await read();
  } finally {
    // With auto-commit off the read began a transaction, which would stay read-only.
    if (session.inTransaction) await session.run('ROLLBACK');
    if (was !== 'ON' && !session.lost) await session.run('SET SESSION TRANSACTION READ WRITE');
  }
}

/** An open transaction cannot be made read-only, so what a view's functions might write is undone. */
async function undoing<T>(session: Session, read: () => Promise<T>): Promise<T> {
  await session.run('SAVEPOINT tablesmith_export');
  try {
    return await read();
  } finally {
    if (session.inTransaction) await session.run('ROLLBACK TO SAVEPOINT tablesmith_export');
  }
}

/** Lets `read` run a result's query once more in its tab's session, and leaves that session as it was. */
export function readAgain<T>(
  tab: TabSession,
  { sql, revision, signal }: { sql: string; revision: string; signal: AbortSignal },
  read: (session: Session, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const { session } = tab;
  return tab.use(signal, async (activity) => {
    const functions = new StoredFunctions(tab.link, activity.signal);
    const called = session.inTransaction && (await functions.firstAmong(calledNames(sql, session), session.database));
    if (called || !isPlainRead(sql, session)) {
      throw new AppError(
        'not-a-query',
        `${called || 'The statement'} may write, so it is not run again for an export.`,
        {
          hint: 'Copy the rows from the grid, or put them in a temporary table and export that.',
        },
      );
    }
    return (session.inTransaction ? undoing : readOnly)(session, () => {
      // Checked this late because the statements before this one may have reconnected.
      if (tab.revision !== revision) throw sessionChanged();
      return read(session, activity.signal);
    });
  });
}

import { randomUUID } from 'node:crypto';
import { cancelledError, toErrorInfo } from '@shared/base/error';
import type { ProfiledStatement } from '@shared/contract/profiler';
import type { Measurement, ProfileRun } from '@shared/profiler/model';
import { proposeIndexes, remarksOn } from '@shared/profiler/propose';
import { soleStatement } from '@shared/profiler/statement';
import { tokenize } from '@shared/sql/lexer';
import { bindParameters } from '@shared/sql/parameters';
import { readOnlyRefusal } from '@shared/sql/read-only';
import { withoutSecrets } from '@shared/sql/redact';
import type { App } from '../connections/app';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import { measure } from './measure';
import { readUsage } from './read-usage';
import { confirmWrite } from './write-consent';

const WRITE_IN_READ_ONLY_TRANSACTION = 1792;

/** Lends a session such as an editor's, with the connection's start-up SQL. Closing it rolls back. */
export async function withUserSession<T>(
  link: Link,
  database: string | undefined,
  signal: AbortSignal,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  await using session = await link.openSession({ database, startup: true });
  const stop = (): void => void session.close();
  signal.addEventListener('abort', stop);
  try {
    if (signal.aborted) throw cancelledError();
    return await work(session);
  } catch (error) {
    throw signal.aborted ? cancelledError() : error;
  } finally {
    signal.removeEventListener('abort', stop);
  }
}

/** What looks like a query runs read-only first, so the server itself reports a write by a stored function. */
async function measureWithConsent(
  app: App,
  link: Link,
  session: Session,
  sql: string,
  options: { measurePlan: boolean; signal: AbortSignal },
): Promise<Measurement & { wrote: boolean }> {
  if (readOnlyRefusal(sql, session) === null) {
    try {
      return { ...(await measure(session, sql, { ...options, mayWrite: false })), wrote: false };
    } catch (error) {
      if (toErrorInfo(error).errno !== WRITE_IN_READ_ONLY_TRANSACTION) throw error;
      await session.batch(['SET profiling = 0', 'ROLLBACK']);
    }
  }
  await confirmWrite(app.platform, link, session, sql);
  return { ...(await measure(session, sql, { ...options, mayWrite: true })), wrote: true };
}

/** The figures are worth having even where the tables' definitions cannot be read. */
async function adviceOn(
  link: Link,
  session: Session,
  sql: string,
  signal: AbortSignal,
): Promise<Pick<ProfileRun, 'proposals' | 'remarks'>> {
  const { database, sqlMode } = session;
  if (!database) return { proposals: [], remarks: ['Choose a database to get proposals for its tables.'] };
  try {
    const { usage } = await readUsage(link, { database, sql, sqlMode }, signal);
    const outside = usage.outside.map((name) => `The tables of ${name} were not looked at.`);
    return { proposals: proposeIndexes(usage), remarks: [...remarksOn(usage), ...outside] };
  } catch (error) {
    if (signal.aborted) throw error;
    return { proposals: [], remarks: [`The tables could not be read. ${toErrorInfo(error).message}`] };
  }
}

export async function profile(
  app: App,
  request: ProfiledStatement & { measurePlan: boolean },
  signal: AbortSignal,
): Promise<ProfileRun> {
  const link = await app.connections.link(request.connectionId);
  return withUserSession(link, request.database, signal, async (session) => {
    const written = soleStatement(request.sql, session);
    const sql = bindParameters(written, request.parameters, session.mode);
    const measured = await measureWithConsent(app, link, session, sql, { measurePlan: request.measurePlan, signal });
    if (tokenize(sql, session).some(({ kind, text }) => kind === 'variable' && !text.startsWith('@@')))
      measured.notes.push(
        'It ran in a session of its own, where the @variables of an editor are NULL. Use :parameters.',
      );
    const kept = withoutSecrets(written, session.mode);
    return {
      ...measured,
      ...(await adviceOn(link, session, sql, signal)),
      id: randomUUID(),
      at: Date.now(),
      connectionId: request.connectionId,
      connection: link.profile.name,
      database: session.database ?? undefined,
      sql: kept,
      masked: kept !== written || undefined,
    };
  });
}

import type { Framework } from '@shared/forge/dialects';
import type { Session } from '../../connections/session';
import type { DatabaseGroup } from './database-group';

const LOCK_WAIT_SECONDS = 60;

/** Gives a session the character set and the sql_mode that the framework would give its own, with its next call. */
export function adoptSettings(
  session: Session,
  framework: Framework,
  { charset, collation, strict }: Pick<DatabaseGroup, 'charset' | 'collation' | 'strict'>,
): void {
  const modes = session.sqlMode.split(',').filter(Boolean);
  // TRADITIONAL would switch the strict flags back on.
  const wanted = strict
    ? [...modes, 'STRICT_ALL_TABLES']
    : modes.filter((mode) => !/^(?:STRICT_|TRADITIONAL)/.test(mode));
  const settings = [
    charset &&
      `NAMES ${session.quote(charset)}${framework === 'ee' && collation ? ` COLLATE ${session.quote(collation)}` : ''}`,
    strict !== null && `SESSION sql_mode = ${session.quote(wanted.join(','))}`,
    // Every query on a table queues behind an ALTER that waits for it, and the servers would wait a day or more.
    // On MySQL, LEAST of an unsigned and a signed number is a DECIMAL, which the variable refuses.
    `SESSION lock_wait_timeout = CAST(LEAST(@@lock_wait_timeout, ${LOCK_WAIT_SECONDS}) AS UNSIGNED)`,
  ].filter(Boolean);
  session.defer(`SET ${settings.join(', ')}`, {
    charset: charset.toLowerCase() || undefined,
    sqlMode: strict === null ? undefined : wanted.join(','),
  });
}

/** For a borrowed session: runs `work`, then puts back what a migration or `adoptSettings` may have changed. */
export async function restoringSettings<T>(session: Session, work: () => Promise<T>): Promise<T> {
  const { charset, sqlMode } = session;
  session.defer('SET @tablesmith_collation = @@collation_connection, @tablesmith_mode = @@sql_mode');
  try {
    return await work();
  } finally {
    session.defer(
      `SET NAMES ${session.quote(charset)}, collation_connection = @tablesmith_collation, sql_mode = @tablesmith_mode, foreign_key_checks = 1`,
      { charset, sqlMode },
    );
  }
}

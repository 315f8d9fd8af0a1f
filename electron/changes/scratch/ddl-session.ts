import type { Session } from '../../connections/session';

/** Strict, so that nothing is cut silently; without NO_ZERO_DATE, which would refuse defaults that a table already has. */
export const STRICT_MODE = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION';

/** The settings leave with the session's next statement. */
export function prepareForDdl(session: Session, { checkKeys = true, lockWaitSeconds = 30 } = {}): void {
  session.defer(
    `SET sql_mode = '${STRICT_MODE}', foreign_key_checks = ${Number(checkKeys)}, lock_wait_timeout = ${lockWaitSeconds}`,
    { sqlMode: STRICT_MODE },
  );
  // Without it a TIMESTAMP gains a default and an ON UPDATE that nobody asked for. Older servers cannot set it.
  session.defer('SET explicit_defaults_for_timestamp = 1', { optional: true });
}

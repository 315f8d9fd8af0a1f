import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';

/** Strict, so that nothing is cut silently; without NO_ZERO_DATE, which would refuse defaults that a table already has. */
export const STRICT_MODE = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION';

export async function prepareForDdl(session: Session, { checkKeys = true, lockWaitSeconds = 30 } = {}): Promise<void> {
  await session.run(
    `SET sql_mode = '${STRICT_MODE}', foreign_key_checks = ${Number(checkKeys)}, lock_wait_timeout = ${lockWaitSeconds}`,
  );
  // Without it a TIMESTAMP gains a default and an ON UPDATE that nobody asked for. Older servers cannot set it.
  await session.run('SET explicit_defaults_for_timestamp = 1').catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
  });
}

import { type ErrorInfo, toErrorInfo } from '@shared/base/error';
import type { ServerWarning } from '@shared/contract/query';
import { invisibleCharacterHint } from '@shared/sql/error-position';
import type { Session } from '../connections/session';

/** After these the rest of a script would run outside the transaction or the session that it was written for. */
const FATAL = new Set([
  'cancelled',
  'not-confirmed',
  'startup-sql',
  'connection-lost',
  'transaction-lost',
  'disconnected',
  'session-closed',
  'ER_LOCK_DEADLOCK',
]);
const NOT_ALL_ROLLED_BACK = '1196';

export function endsScript(error: ErrorInfo): boolean {
  return FATAL.has(error.code);
}

export function failureOf(thrown: unknown, sql: string, session: Session): ErrorInfo {
  const error = toErrorInfo(thrown);
  // Class 42 is a mistake in the syntax or in a name.
  const hint = error.hint ?? (error.sqlState?.startsWith('42') ? invisibleCharacterHint(sql, session.mode) : undefined);
  return { ...error, hint };
}

export async function readWarnings(session: Session): Promise<ServerWarning[]> {
  const rows = await session.rows('SHOW WARNINGS');
  return rows.map(([level, code, message]) => ({ level: level ?? '', code: code ?? '', message: message ?? '' }));
}

/** Runs a ROLLBACK. Changes stay if they were made to a table without transactions. */
export async function rollBack(session: Session, statement = 'ROLLBACK'): Promise<{ changesStay: boolean }> {
  const { warningCount } = await session.run(statement);
  const warnings = warningCount > 0 ? await readWarnings(session) : [];
  return { changesStay: warnings.some(({ code }) => code === NOT_ALL_ROLLED_BACK) };
}

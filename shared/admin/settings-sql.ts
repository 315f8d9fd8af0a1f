import { isDeepEqual } from '../base/deep-equal';
import { quoteString, type SqlMode } from '../sql/quote';
import { ACCOUNT_LIMITS, type AccountSettings } from './model';

export const NO_SETTINGS: AccountSettings = {
  limits: { MAX_USER_CONNECTIONS: 0, MAX_CONNECTIONS_PER_HOUR: 0, MAX_QUERIES_PER_HOUR: 0, MAX_UPDATES_PER_HOUR: 0 },
  tls: 'NONE',
  passwordDays: null,
};

function tlsSql(tls: AccountSettings['tls'], mode: SqlMode): string {
  if (typeof tls === 'string') return tls;
  const named = Object.entries(tls).filter(([, value]) => value !== '');
  return named.map(([name, value]) => `${name.toUpperCase()} ${quoteString(value, mode)}`).join(' AND ') || 'X509';
}

function lifetimeSql(days: number | null): string {
  if (days === null) return 'DEFAULT';
  return days === 0 ? 'NEVER' : `INTERVAL ${days} DAY`;
}

/** The clauses of CREATE USER or ALTER USER for what differs, so that the rest stays as the server has it. */
export function settingsClauses(before: AccountSettings, after: AccountSettings, mode: SqlMode): string[] {
  const limits = ACCOUNT_LIMITS.filter((name) => before.limits[name] !== after.limits[name]);
  return [
    isDeepEqual(before.tls, after.tls) ? '' : `REQUIRE ${tlsSql(after.tls, mode)}`,
    limits.length > 0 ? `WITH ${limits.map((name) => `${name} ${after.limits[name]}`).join(' ')}` : '',
    before.passwordDays === after.passwordDays ? '' : `PASSWORD EXPIRE ${lifetimeSql(after.passwordDays)}`,
  ].filter(Boolean);
}

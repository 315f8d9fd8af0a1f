import type { AccountName, Scope } from './model';

export function accountLabel({ user, host }: AccountName): string {
  return host ? `${user}@${host}` : user;
}

export function sameAccount(a: AccountName, b: AccountName): boolean {
  return a.user === b.user && a.host === b.host;
}

export function sameScope(a: Scope, b: Scope): boolean {
  return a.database === b.database && a.table === b.table;
}

export function scopeLabel({ database, table }: Scope): string {
  return database ? `${database}.${table ?? '*'}` : 'Whole server';
}

/** Unescaped, a grant on `shop_live` would open `shopXlive` too. */
export function escapeWildcards(database: string): string {
  return database.replace(/[\\_%]/g, '\\$&');
}

export function unescapeWildcards(pattern: string): string {
  return pattern.replace(/\\(.)/g, '$1');
}

export function hasWildcards(pattern: string): boolean {
  return /[_%]/.test(pattern.replace(/\\./g, ''));
}

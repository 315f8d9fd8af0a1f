import { has } from '../sql/capabilities';
import type { Flavor } from '../sql/flavor';
import { quoteId, quoteString, type SqlMode } from '../sql/quote';
import { spelling } from '../sql/spellings';
import { onlyIn, sameAccounts, without } from './access-edits';
import type { Access, AccountName, Scope } from './model';
import { sameAccount } from './names';
import { GRANT_OPTION } from './privileges';

export interface Target {
  flavor: Flavor;
  mode: SqlMode;
  /** A proxy numbers the connections in its own way. */
  proxied?: boolean;
}

export function quoteAccount({ user, host }: AccountName, { flavor, mode }: Target): string {
  if (host || !has(flavor, 'hostlessRoles')) return `${quoteString(user, mode)}@${quoteString(host, mode)}`;
  return user === 'PUBLIC' ? user : quoteString(user, mode);
}

function scopeSql({ database, table }: Scope): string {
  return `${database ? quoteId(database) : '*'}.${table ? quoteId(table) : '*'}`;
}

function missingFrom(these: AccountName[], those: AccountName[]): AccountName[] {
  return without(these, those, sameAccount);
}

export function takesAway(before: Access, after: Access): boolean {
  return onlyIn(before, after).length > 0 || missingFrom(before.roles, after.roles).length > 0;
}

/** Only the difference is sent, and grants come first, so that moving a privilege never leaves a moment without it. */
export function accessStatements(account: AccountName, before: Access, after: Access, target: Target): string[] {
  const who = quoteAccount(account, target);
  const quoted = (roles: AccountName[]): string[] => roles.map((role) => quoteAccount(role, target));
  const grants = onlyIn(after, before).map((grant) => {
    const plain = grant.privileges.filter((name) => name !== GRANT_OPTION);
    const option = plain.length < grant.privileges.length ? ` WITH ${GRANT_OPTION}` : '';
    return `GRANT ${plain.join(', ') || 'USAGE'} ON ${scopeSql(grant)} TO ${who}${option}`;
  });
  const defaults = `SET DEFAULT ROLE ${quoted(after.defaultRoles).join(', ') || 'NONE'} ${spelling(target.flavor.vendor, 'defaultRoleOf')} ${who}`;
  return [
    ...grants,
    ...quoted(missingFrom(after.roles, before.roles)).map((role) => `GRANT ${role} TO ${who}`),
    ...(sameAccounts(before.defaultRoles, after.defaultRoles) ? [] : [defaults]),
    ...onlyIn(before, after).map((grant) => `REVOKE ${grant.privileges.join(', ')} ON ${scopeSql(grant)} FROM ${who}`),
    ...quoted(missingFrom(before.roles, after.roles)).map((role) => `REVOKE ${role} FROM ${who}`),
  ];
}

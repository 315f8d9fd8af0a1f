import { has } from '../sql/capabilities';
import type { Flavor } from '../sql/flavor';
import { quoteId, quoteString, type SqlMode } from '../sql/quote';
import { spelling } from '../sql/spellings';
import { onlyIn, privilegesIn, sameAccounts, without } from './access-edits';
import { type Access, type AccountName, type Scope, type ScopeGrant, WHOLE_SERVER } from './model';
import { sameAccount } from './names';
import { GRANT_OPTION, isDynamic } from './privileges';

export interface Target {
  flavor: Flavor;
  mode: SqlMode;
  /** A proxy numbers the connections in its own way. */
  proxied?: boolean;
  /** Revoking the account's dynamic privileges and granting them again could lose them. */
  cannotRegrant?: boolean;
  /** The account's partial revokes. */
  restrictions?: ScopeGrant[];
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

/** The dynamic privileges that stay while the server-wide grant option changes. Undefined for any other change. */
function dynamicUnder(change: ScopeGrant, before: Access, after: Access, { flavor }: Target): string[] | undefined {
  if (!has(flavor, 'dynamicPrivileges') || change.database || !change.privileges.includes(GRANT_OPTION))
    return undefined;
  const had = privilegesIn(before.grants, change);
  return privilegesIn(after.grants, change).filter((name) => isDynamic(name) && had.includes(name));
}

function grantStatements(change: ScopeGrant, kept: string[] | undefined, who: string): string[] {
  const plain = change.privileges.filter((name) => name !== GRANT_OPTION);
  const option = plain.length < change.privileges.length ? ` WITH ${GRANT_OPTION}` : '';
  // Beside dynamic privileges alone, the option would not reach the others.
  const lists = kept ? [plain.filter((name) => !isDynamic(name)), [...kept, ...plain.filter(isDynamic)]] : [plain];
  return lists
    .filter((names, index) => index === 0 || names.length > 0)
    .map((names) => `GRANT ${names.join(', ') || 'USAGE'} ON ${scopeSql(change)} TO ${who}${option}`);
}

/**
 * MySQL takes a dynamic privilege's grant option out of its tables, but goes on honouring it. Granting the privilege
 * afresh mends that. Reading the tables again would too, but it also empties the server's cache of passwords.
 */
function revokeStatements(change: ScopeGrant, kept: string[] | undefined, who: string, target: Target): string[] {
  const revoke = (names: string[]): string[] =>
    names.length > 0 ? [`REVOKE ${names.join(', ')} ON ${scopeSql(change)} FROM ${who}`] : [];
  if (!kept) return revoke(change.privileges);
  const others = revoke(change.privileges.filter((name) => name !== GRANT_OPTION));
  const option = revoke([GRANT_OPTION]);
  if (target.cannotRegrant) {
    const reloadFor = (names: string[]): string[] => (names.some(isDynamic) ? ['FLUSH PRIVILEGES'] : []);
    return [...reloadFor(change.privileges), ...others, ...option, ...reloadFor(kept)];
  }
  if (kept.length === 0) return [...others, ...option];
  return [...revoke(kept), `GRANT ${kept.join(', ')} ON *.* TO ${who}`, ...others, ...option];
}

export function defaultRolesSql(who: string, roles: readonly AccountName[], target: Target): string {
  const list = roles.map((role) => quoteAccount(role, target)).join(', ') || 'NONE';
  return `SET DEFAULT ROLE ${list} ${spelling(target.flavor.vendor, 'defaultRoleOf')} ${who}`;
}

/** A GRANT of what is partially revoked only lifts the revoke, so it would go with the server-wide privilege. */
function grantsToRepeat(before: Access, after: Access, { restrictions = [] }: Target): ScopeGrant[] {
  const leaving = privilegesIn(onlyIn(before, after), WHOLE_SERVER);
  return onlyIn(after, before)
    .map((change) => ({
      ...change,
      privileges: change.privileges.filter(
        (name) => leaving.includes(name) && privilegesIn(restrictions, change).includes(name),
      ),
    }))
    .filter(({ privileges }) => privileges.length > 0);
}

/** Only the difference is sent, and grants come first, so that moving a privilege never leaves a moment without it. */
export function accessStatements(account: AccountName, before: Access, after: Access, target: Target): string[] {
  const who = quoteAccount(account, target);
  const quoted = (roles: AccountName[]): string[] => roles.map((role) => quoteAccount(role, target));
  const kept = (change: ScopeGrant): string[] | undefined => dynamicUnder(change, before, after, target);
  const defaults = defaultRolesSql(who, after.defaultRoles, target);
  return [
    ...onlyIn(after, before).flatMap((change) => grantStatements(change, kept(change), who)),
    ...quoted(missingFrom(after.roles, before.roles)).map((role) => `GRANT ${role} TO ${who}`),
    ...(sameAccounts(before.defaultRoles, after.defaultRoles) ? [] : [defaults]),
    ...onlyIn(before, after).flatMap((change) => revokeStatements(change, kept(change), who, target)),
    ...grantsToRepeat(before, after, target).flatMap((change) => grantStatements(change, undefined, who)),
    ...quoted(missingFrom(before.roles, after.roles)).map((role) => `REVOKE ${role} FROM ${who}`),
  ];
}

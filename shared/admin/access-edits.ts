import type { Access, AccountName, Scope, ScopeGrant } from './model';
import { sameAccount, sameScope } from './names';

export function privilegesIn(grants: readonly ScopeGrant[], scope: Scope): string[] {
  return grants.find((grant) => sameScope(grant, scope))?.privileges ?? [];
}

export function withPrivileges(
  grants: readonly ScopeGrant[],
  { database, table }: Scope,
  privileges: string[],
): ScopeGrant[] {
  const grant = { database, table, privileges };
  return grants.some((other) => sameScope(other, grant))
    ? grants.map((other) => (sameScope(other, grant) ? grant : other))
    : [...grants, grant];
}

/** The items of `these` that `those` lacks. */
export function without<T>(these: readonly T[], those: readonly T[], same: (a: T, b: T) => boolean = Object.is): T[] {
  return these.filter((item) => !those.some((other) => same(item, other)));
}

/** What each scope of `these` has and `those` lacks. */
export function onlyIn(these: Access, those: Access): ScopeGrant[] {
  return these.grants
    .map((grant) => ({ ...grant, privileges: without(grant.privileges, privilegesIn(those.grants, grant)) }))
    .filter(({ privileges }) => privileges.length > 0);
}

export function sameAccounts(a: readonly AccountName[], b: readonly AccountName[]): boolean {
  return a.length === b.length && without(a, b, sameAccount).length === 0;
}

export function sameAccess(a: Access, b: Access): boolean {
  return (
    onlyIn(a, b).length + onlyIn(b, a).length === 0 &&
    sameAccounts(a.roles, b.roles) &&
    sameAccounts(a.defaultRoles, b.defaultRoles)
  );
}

function replay<T>(before: readonly T[], after: readonly T[], now: readonly T[], same?: (a: T, b: T) => boolean): T[] {
  return [...without(now, without(before, after, same), same), ...without(without(after, before, same), now, same)];
}

/** Makes the edits that turned `before` into `after` on `now` instead. */
export function rebased(before: Access, after: Access, now: Access): Access {
  const grants = after.grants.reduce((all, scope) => {
    return withPrivileges(
      all,
      scope,
      replay(privilegesIn(before.grants, scope), scope.privileges, privilegesIn(now.grants, scope)),
    );
  }, now.grants);
  return {
    grants,
    roles: replay(before.roles, after.roles, now.roles, sameAccount),
    defaultRoles: sameAccounts(before.defaultRoles, after.defaultRoles) ? now.defaultRoles : after.defaultRoles,
  };
}

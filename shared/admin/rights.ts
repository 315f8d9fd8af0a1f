import { has } from '../sql/capabilities';
import type { Flavor } from '../sql/flavor';
import { tableNameKey } from '../sql/table-names';
import { privilegesIn, without, withPrivileges } from './access-edits';
import { type Access, type AccountName, type Scope, type ScopeGrant, WHOLE_SERVER } from './model';
import { accountLabel, sameAccount } from './names';
import { comparePatterns, matchesPattern } from './patterns';

/** An account or a role, with what was granted to it directly. */
export interface Holder {
  name: AccountName;
  grants: ScopeGrant[];
  roles: AccountName[];
  /** MySQL's partial revokes: server-wide privileges that do not hold in a database. */
  restrictions: ScopeGrant[];
}

/** Everything beside an account's editable access that decides what it may do. */
export interface RightsContext {
  flavor: Flavor;
  account: AccountName;
  wildcards: boolean;
  restrictions: ScopeGrant[];
  /** The roles that were asked about, and those that they hold. */
  roles: Holder[];
  /** MariaDB's PUBLIC, and MySQL's mandatory roles where all roles are active. */
  everyones: AccountName[];
  allRolesActive: boolean;
  /** Accounts of the same user whose host covers this one's, narrowest first. The server tries their rows too. */
  namesakes: Holder[];
  databases: string[];
  limits: string[];
}

/** A row of grants on a database or a table, and whose it is if not the account's own. */
export interface Source extends ScopeGrant {
  via?: string;
}

export interface Rights {
  privileges: string[];
  sources: Source[];
  /** Rows that match, and that the server never reaches. */
  hidden: Source[];
  /** The server-wide privileges that a partial revoke keeps out. */
  restricted: string[];
  /** Rows rank equally, so `privileges` has only what is certain. */
  tied: boolean;
}

type Choice = Pick<Rights, 'privileges' | 'sources' | 'hidden' | 'tied'>;
type Order = (a: Source, b: Source) => number;

export function covers({ flavor, wildcards }: RightsContext, grant: Scope, place: Scope): boolean {
  if (grant.database === null || place.database === null) return false;
  const key = (name: string | null): string => tableNameKey(flavor, name ?? '');
  if (grant.table) return key(grant.database) === key(place.database) && key(grant.table) === key(place.table);
  if (wildcards) return matchesPattern(key(grant.database), key(place.database));
  return key(grant.database) === key(place.database);
}

function withHeldRoles(names: readonly AccountName[], { roles }: RightsContext): Holder[] {
  const found = new Set<Holder>();
  const visit = (name: AccountName): void => {
    const role = roles.find((one) => sameAccount(one.name, name));
    if (!role || found.has(role)) return;
    found.add(role);
    role.roles.forEach(visit);
  };
  names.forEach(visit);
  return [...found];
}

/** Rows of the same spelling become one. */
function pooled(rows: readonly Source[]): Source[] {
  return rows
    .reduce<ScopeGrant[]>(
      (all, row) => withPrivileges(all, row, [...new Set([...privilegesIn(all, row), ...row.privileges])]),
      [],
    )
    .map((row) => {
      const holders = rows.filter(({ database }) => database === row.database).map(({ via }) => via);
      return holders.includes(undefined) ? row : { ...row, via: holders.join(', ') };
    });
}

/** The server stops at the first row that matches. It does not add up the others. */
function firstOf(rows: readonly Source[], order: Order): Choice {
  const sorted = rows.toSorted(order);
  const sources = sorted.filter((row) => order(row, sorted[0] as Source) === 0);
  const all = [...new Set(sources.flatMap(({ privileges }) => privileges))];
  const privileges = all.filter((name) => sources.every((row) => row.privileges.includes(name)));
  return { privileges, sources, hidden: without(sorted, sources), tied: privileges.length < all.length };
}

/** With a role active, MySQL looks for the name itself, and then goes through the rest alphabetically. */
function alphabetical(a: Source, b: Source): number {
  const key = ({ database }: Source): string => `${Number(/[_%]/.test(database ?? ''))}${database}`;
  return Number(key(a) > key(b)) - Number(key(a) < key(b));
}

/** What the account may do in one place when it has just logged in. A place's database is a name, not a pattern. */
export function rightsIn(place: Scope, access: Access, context: RightsContext): Rights {
  const { flavor, account, namesakes } = context;
  const own: Holder = { name: account, grants: access.grants, roles: [], restrictions: context.restrictions };
  const groups = [context.allRolesActive ? access.roles : access.defaultRoles, context.everyones].map((names) =>
    withHeldRoles(names, context),
  );
  const roles = groups.flat();
  const rowsOf = (holder: Holder, wanted: (grant: ScopeGrant) => boolean): Source[] =>
    holder.grants
      .filter((grant) => grant.privileges.length > 0 && wanted(grant))
      .map((grant) => (holder === own ? grant : { ...grant, via: accountLabel(holder.name) }));
  const onDatabase = (holder: Holder): Source[] =>
    rowsOf(holder, (grant) => !grant.table && covers(context, grant, place));
  const onTable = (holder: Holder): Source[] =>
    rowsOf(holder, (grant) => Boolean(grant.table) && covers(context, grant, place));
  const byPattern: Order = (a, b) => comparePatterns(a.database ?? '', b.database ?? '', flavor);
  const hostRank = ({ via }: Source): number => namesakes.findIndex(({ name }) => accountLabel(name) === via);
  const byHost: Order = (a, b) => hostRank(a) - hostRank(b) || byPattern(a, b);
  const whole = (rows: Source[]): Choice[] => rows.map((row) => firstOf([row], byPattern));

  const choices =
    roles.length > 0 && has(flavor, 'pooledRoleGrants')
      ? [firstOf(pooled([own, ...roles].flatMap(onDatabase)), alphabetical), ...whole(onTable(own))]
      : [
          firstOf([own, ...namesakes].flatMap(onDatabase), byHost),
          firstOf([own, ...namesakes].flatMap(onTable), byHost),
          ...groups.map((group) => firstOf(pooled(group.flatMap(onDatabase)), byPattern)),
        ];
  const serverWide = [own, ...roles].flatMap((holder) => {
    const revoked = holder.restrictions.filter((one) => covers(context, one, place)).flatMap((one) => one.privileges);
    return rowsOf(holder, ({ database }) => !database).map((row) => ({ row, revoked }));
  });
  const reaching = serverWide.map(({ row, revoked }) => ({ ...row, privileges: without(row.privileges, revoked) }));
  const all = [...whole(reaching), ...choices, ...whole(roles.flatMap(onTable))];
  const privileges = [...new Set(all.flatMap((choice) => choice.privileges))];
  return {
    privileges,
    sources: all.flatMap(({ sources }) => sources).filter((row) => row.privileges.length > 0),
    hidden: all.flatMap(({ hidden }) => hidden),
    restricted: without([...new Set(serverWide.flatMap(({ row }) => row.privileges))], privileges),
    tied: all.some(({ tied }) => tied),
  };
}

/** The row on a database that decides there, which a new row of the account's own would hide. */
export function governingRow(database: string, access: Access, context: RightsContext): Source | undefined {
  const direct = { ...context, everyones: [], allRolesActive: false };
  const { sources } = rightsIn({ ...WHOLE_SERVER, database }, { ...access, defaultRoles: [] }, direct);
  return sources.find((row) => row.database !== null);
}

import { onlyIn, without } from './access-edits';
import { type Access, type PrivilegeLevels, type Scope, type ScopeGrant, WHOLE_SERVER } from './model';
import { escapeWildcards, sameScope, unescapeWildcards } from './names';
import { privilegesAt } from './privileges';
import { covers, governingRow, type Rights, type RightsContext, rightsIn } from './rights';

export interface RightsChange {
  place: Scope;
  before: Rights;
  after: Rights;
  gained: string[];
  lost: string[];
  /** Of `lost`, those that nobody took away: their row is still there, and another hides it. */
  shadowed: string[];
}

/** The whole server, and each database and table that some row reaches or names. */
function placesOf(rows: readonly ScopeGrant[], context: RightsContext): Scope[] {
  const existing = context.databases.map((database) => ({ database, table: null }));
  const places = rows.flatMap(({ database, table }): Scope[] => {
    if (!database) return [];
    if (table) return [{ database, table }];
    const reached = existing.filter((place) => covers(context, { database, table }, place));
    return reached.length > 0
      ? reached
      : [{ database: context.wildcards ? unescapeWildcards(database) : database, table }];
  });
  const byName = new Map(places.map((place) => [`${place.database}\0${place.table ?? ''}`, place]));
  return [WHOLE_SERVER, ...[...byName].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, place]) => place)];
}

/** What the account may do in each place, before and after an edit. */
export function compareRights(
  before: Access,
  after: Access,
  context: RightsContext,
  levels: PrivilegeLevels,
): RightsChange[] {
  const others = [...context.roles, ...context.namesakes].flatMap((holder) => [
    ...holder.grants,
    ...holder.restrictions,
  ]);
  const unticked = onlyIn(before, after);
  return placesOf([...before.grants, ...after.grants, ...context.restrictions, ...others], context)
    .map((place) => {
      const [was, now] = [before, after].map((access) => {
        const rights = rightsIn(place, access, context);
        const possible = place.database ? privilegesAt(place, levels) : rights.privileges;
        return { ...rights, privileges: possible.filter((name) => rights.privileges.includes(name)) };
      }) as [Rights, Rights];
      const lost = without(was.privileges, now.privileges);
      const passedOver = [...now.hidden, ...(now.tied ? now.sources : [])].flatMap(({ privileges }) => privileges);
      const meant = unticked
        .filter((row) => !row.database || covers(context, row, place))
        .flatMap((row) => row.privileges);
      const shadowed = without(lost, meant).filter((name) => passedOver.includes(name));
      return { place, before: was, after: now, gained: without(now.privileges, was.privileges), lost, shadowed };
    })
    .filter(({ place, before: was, after: now }) => {
      const decides = ({ sources, restricted }: Rights): boolean =>
        restricted.length > 0 || sources.some((row) => Boolean(row.table) === Boolean(place.table) && row.database);
      return !place.database || decides(was) || decides(now);
    });
}

/**
 * The row in which to edit the rights on a database. It is the one that names it already, however that is spelt.
 * Otherwise it is a new one, which starts with the privileges of the row that it will hide.
 */
export function rowForDatabase(
  database: string,
  access: Access,
  context: RightsContext,
): { row: ScopeGrant; exists: boolean; hides?: ScopeGrant } {
  const governing = governingRow(database, access, context);
  const exact = { database: context.wildcards ? escapeWildcards(database) : database, table: null };
  if (!governing) return { row: { ...exact, privileges: [] }, exists: false };
  const namesIt = sameScope(governing, exact) || unescapeWildcards(governing.database ?? '') === database;
  if (namesIt && !governing.via) return { row: governing, exists: true };
  return { row: { ...exact, privileges: governing.privileges }, exists: false, hides: governing };
}

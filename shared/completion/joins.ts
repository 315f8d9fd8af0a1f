import type { ForeignLink } from '../rows/table-facts';
import { quoteIdIfNeeded as id } from '../sql/vocabulary';
import type { Catalog, ResolvedTable } from './catalog';

function condition(link: ForeignLink, fromAlias: string, toAlias: string, toFirst: boolean): string {
  const pairs = link.from.columns.map((column, index) => {
    const sides = [`${id(fromAlias)}.${id(column)}`, `${id(toAlias)}.${id(link.to.columns[index] ?? '')}`];
    return (toFirst ? sides.reverse() : sides).join(' = ');
  });
  return pairs.join(' AND ');
}

function linksBetween(from: ResolvedTable, { facts }: ResolvedTable): ForeignLink[] {
  return from.facts?.links.filter(({ to }) => to.table === facts?.name && to.database === facts.database) ?? [];
}

/** What can follow ON: each foreign key between the table just joined and an earlier one. */
export function joinConditions(tables: readonly ResolvedTable[], offset: number): string[] {
  const [joined, ...earlier] = tables
    .filter(({ reference }) => reference.start < offset)
    .sort((a, b) => b.reference.start - a.reference.start);
  if (!joined) return [];
  const { alias } = joined.reference;
  return earlier.flatMap((other) => [
    ...linksBetween(joined, other).map((link) => condition(link, alias, other.reference.alias, false)),
    ...linksBetween(other, joined).map((link) => condition(link, other.reference.alias, alias, true)),
  ]);
}

function freeAlias(table: string, tables: readonly ResolvedTable[]): string {
  const initials = (table.match(/(?<![a-z])[a-z]/gi)?.join('') ?? 't').toLowerCase();
  const taken = new Set(tables.map(({ reference }) => reference.alias.toLowerCase()));
  let alias = initials;
  for (let number = 2; taken.has(alias) || id(alias) !== alias; number++) alias = `${initials}${number}`;
  return alias;
}

/** What can follow JOIN: each related table with its alias and its whole condition. */
export async function joinClauses(tables: readonly ResolvedTable[], catalog: Catalog): Promise<string[]> {
  const clauses = tables.map(async ({ reference, facts }) => {
    if (!facts) return [];
    const clause = (link: ForeignLink, end: ForeignLink['to']): string => {
      const alias = freeAlias(end.table, tables);
      const name = end.database === catalog.database ? id(end.table) : `${id(end.database)}.${id(end.table)}`;
      const on =
        end === link.to
          ? condition(link, reference.alias, alias, true)
          : condition(link, alias, reference.alias, false);
      return `${name} ${alias} ON ${on}`;
    };
    const referrers = await catalog.referrers(facts.database, facts.name);
    return [...facts.links.map((link) => clause(link, link.to)), ...referrers.map((link) => clause(link, link.from))];
  });
  return (await Promise.all(clauses)).flat();
}

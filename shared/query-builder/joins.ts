import type { Relationship } from '../relations/relationships';
import { findNamed } from '../schema/model';
import { allOf, type Group, type Query, type Source, type Test } from './model';
import { type ColumnRef, equalities, localName, nameParts, type Scope } from './scope';

/** Two columns that the statement sets equal. `to` is in the later source, whose join it is. */
export interface Link {
  from: ColumnRef;
  to: ColumnRef;
  /** It stands in WHERE, so it has no kind of its own. */
  inWhere: boolean;
}

export function linksOf(scope: Scope): Link[] {
  const { sources, where } = scope.query;
  const linked = (group: Group, inWhere: boolean): Link[] =>
    equalities(group).flatMap((sides) => {
      const [from, to] = sides.flatMap((sql) => scope.resolve(sql) ?? []).sort((a, b) => a.source - b.source);
      return from && to && from.source !== to.source ? [{ from, to, inWhere }] : [];
    });
  const shared = ({ using }: Source, source: number): Link[] =>
    using.split(',').flatMap((sql) => {
      const [column = ''] = nameParts(sql, scope.catalog.mode) ?? [];
      const earlier = scope.tables.findIndex(({ columns }) => findNamed(columns, column));
      const link = { from: { source: earlier, column }, to: { source, column }, inWhere: false };
      return earlier >= 0 && earlier < source ? [link] : [];
    });
  return [
    ...sources.flatMap((source, at) => [...linked(source.on, false), ...shared(source, at)]),
    ...linked(where, true),
  ];
}

/** The first table that nothing ties to the others, so that each of its rows pairs with each of theirs. */
export function unjoinedTable(scope: Scope): string | undefined {
  const linked = linksOf(scope).flatMap(({ from, to }) => [from.source, to.source]);
  const at = scope.query.sources.findIndex(
    ({ origin, join, on, using }, index) =>
      index > 0 &&
      origin.kind !== 'sql' &&
      /^(LEFT |RIGHT )?JOIN$/.test(join) &&
      !using &&
      on.items.length === 0 &&
      !linked.includes(index),
  );
  return scope.tables[at]?.name;
}

function equal(scope: Scope, a: ColumnRef, b: ColumnRef): Test {
  return { kind: 'test', left: scope.sqlOf(a), operator: '=', right: [{ kind: 'sql', text: scope.sqlOf(b) }] };
}

export interface JoinOffer {
  relationship: Relationship;
  /** The earlier source that it joins to. */
  other: number;
  on: Group;
}

/** The ways in which a source relates to those before it: unused ones first, and among those the foreign keys. */
export function joinOffers(scope: Scope, source: number): JoinOffer[] {
  const names = scope.query.sources.map((each) => localName(each, scope.catalog));
  const links = linksOf(scope).filter(({ to }) => to.source !== source);
  const offers = names.slice(0, source).flatMap((name, other) =>
    scope.catalog.relationships.flatMap((relationship) => {
      const { child, columns, parent, parentColumns } = relationship;
      const offer = (own: readonly string[], theirs: readonly string[]): JoinOffer & { rank: number } => {
        const tests = own.map((column, at) =>
          equal(scope, { source, column }, { source: other, column: theirs[at] ?? '' }),
        );
        const used = links.some(({ from, to }) =>
          [
            [from, to],
            [to, from],
          ].some(
            ([near, far]) =>
              near?.source === other && near.column === theirs[0] && names[far?.source ?? -1] === names[source],
          ),
        );
        return { relationship, other, on: allOf(...tests), rank: Number(used) * 2 + Number(relationship.inferred) };
      };
      return [
        ...(parent === names[source] && child === name ? [offer(parentColumns, columns)] : []),
        ...(child === names[source] && parent === name ? [offer(columns, parentColumns)] : []),
      ];
    }),
  );
  return offers.sort((a, b) => a.rank - b.rank || b.other - a.other);
}

/** A comma binds more loosely than JOIN, and hides the tables before it from a later ON. */
export function withoutCommas(sources: readonly Source[]): Source[] {
  const orderMatters = sources.some(({ join, using }) => using || /RIGHT|NATURAL/.test(join));
  return sources.map((source) => (source.join === ',' && !orderMatters ? { ...source, join: 'CROSS JOIN' } : source));
}

export function withSource(query: Query, at: number, changes: Partial<Source>): Query {
  return {
    ...query,
    sources: query.sources.map((source, index) => (index === at ? { ...source, ...changes } : source)),
  };
}

export function withJoinKind(query: Query, at: number, join: string): Query {
  const changes = join === 'CROSS JOIN' ? { join, on: allOf(), using: '' } : { join };
  return withSource({ ...query, sources: withoutCommas(query.sources) }, at, changes);
}

/** Adds `a = b` to the join of the later of the two sources. */
export function withLink(scope: Scope, a: ColumnRef, b: ColumnRef): Query {
  const [from, to] = a.source < b.source ? [a, b] : [b, a];
  const query = { ...scope.query, sources: withoutCommas(scope.query.sources) };
  const source = query.sources[to.source];
  const links = linksOf(scope).filter((link) => link.to.source === to.source && !link.inWhere);
  const exists = links.some((link) => scope.means(scope.sqlOf(link.from), from) && link.to.column === to.column);
  if (!source || from.source === to.source || exists) return scope.query;
  const { on, using, join } = source;
  const kept = using
    ? links.map((link) => equal(scope, link.to, link.from))
    : on.joiner === 'AND' && !on.negated
      ? on.items
      : [on];
  return withSource(query, to.source, {
    join: join === ',' || join === 'CROSS JOIN' ? 'JOIN' : join.replace('NATURAL ', ''),
    on: allOf(...kept, equal(scope, to, from)),
    using: '',
  });
}

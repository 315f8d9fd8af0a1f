import { AppError } from '@shared/base/error';
import { groupBy } from '@shared/base/group-by';
import type { Relationship } from '@shared/relations/relationships';
import type { Table } from '@shared/schema/model';

export interface OrderFacts {
  hasRows(table: string): boolean;
  /** The parent's keys can be settled before its rows are made. */
  isForeseeable(relationship: Relationship): boolean;
  /** The tables whose triggers insert into this one. */
  feedersOf(table: string): readonly string[];
}

/**
 * Parents first, and a table after those whose triggers fill it. In a circle, a table goes first whose references may
 * be NULL or can point at existing rows; failing that, one that points only at keys which can be settled in advance.
 */
export function fillOrder(
  tables: readonly Table[],
  relationships: readonly Relationship[],
  facts: OrderFacts,
): Table[] {
  const waiting = new Map(tables.map((table) => [table.name, table]));
  const byChild = groupBy(relationships, ({ child }) => child);
  const needs = (name: string): Relationship[] =>
    (byChild.get(name) ?? []).filter(({ parent }) => parent !== name && waiting.has(parent));
  const awaited = (name: string): string[] => [
    ...needs(name).map(({ parent }) => parent),
    ...facts.feedersOf(name).filter((feeder) => feeder !== name && waiting.has(feeder)),
  ];
  function reachedFrom(name: string): Set<string> {
    const reached = new Set(awaited(name));
    for (const each of reached) for (const next of awaited(each)) reached.add(next);
    return reached;
  }
  const canWait = ({ optional, parent, unique }: Relationship): boolean =>
    optional || (!unique && facts.hasRows(parent));
  const canForesee = (need: Relationship): boolean => canWait(need) || facts.isForeseeable(need);
  const canTry = (need: Relationship): boolean => canForesee(need) || need.inferred || facts.hasRows(need.parent);

  function breakCircle(left: readonly Table[]): Table {
    const reach = new Map(left.map(({ name }) => [name, reachedFrom(name)]));
    // Only a circle that waits for nothing outside itself is broken.
    const circling = left.filter(({ name }) =>
      [...(reach.get(name) ?? [])].every((other) => reach.get(other)?.has(name)),
    );
    for (const isMet of [() => false, canWait, canForesee, canTry]) {
      const first = circling.find(({ name }) => needs(name).every(isMet));
      if (first) return first;
    }
    throw new AppError(
      'circular-references',
      `${circling.map(({ name }) => name).join(', ')} each need a row of another before they can have one.`,
      { hint: 'Allow NULL in one of their foreign keys, or insert a first row yourself.' },
    );
  }

  const ordered: Table[] = [];
  while (waiting.size > 0) {
    const left = [...waiting.values()];
    const ready = left.filter(({ name }) => awaited(name).length === 0);
    for (const table of ready.length > 0 ? ready : [breakCircle(left)]) {
      waiting.delete(table.name);
      ordered.push(table);
    }
  }
  return ordered;
}

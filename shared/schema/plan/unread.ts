import { isDeepEqual } from '../../base/deep-equal';
import {
  applyRenames,
  findNamed,
  objectKey,
  objectsOf,
  type Plan,
  type Schema,
  type Table,
  withObjects,
} from '../model';

/** Each item that `wanted` lacks stays after the one that it followed. */
function withAllOf<Item extends { name: string }>(existing: readonly Item[], wanted: readonly Item[]): Item[] {
  const items = [...wanted];
  let place = 0;
  for (const item of existing) {
    const namesake = findNamed(items, item.name);
    if (!namesake) items.splice(place, 0, item);
    place = items.indexOf(namesake ?? item) + 1;
  }
  return items;
}

function withPartsOf(start: Table | undefined, goal: Table): Table {
  if (!start) return goal;
  const periods = withAllOf(start.periods ?? [], goal.periods ?? []);
  const partitioning = goal.partitioning ?? start.partitioning;
  return {
    ...goal,
    columns: withAllOf(start.columns, goal.columns),
    indexes: withAllOf(start.indexes, goal.indexes),
    foreignKeys: withAllOf(start.foreignKeys, goal.foreignKeys),
    checks: withAllOf(start.checks, goal.checks),
    options: start.options.systemVersioned ? { ...goal.options, systemVersioned: true } : goal.options,
    ...(periods.length > 0 && { periods }),
    ...(partitioning && { partitioning }),
  };
}

/**
 * The goal, with whatever the start has and the goal may only seem to lack because some of its source was not read.
 * An edited copy of a schema misses the same statements as its original, and what it lacks was taken out on purpose.
 */
export function withUnreadKept({ before, after, renames }: Plan): Schema {
  if (!after.unread || isDeepEqual(before.unread, after.unread)) return after;
  const start = applyRenames(before, renames);
  const starts = new Map(start.tables.map((table) => [table.name, table]));
  const taken = new Set([...after.tables, ...after.views].map(({ name }) => name));
  const keys = new Set(objectsOf(after).map(objectKey));
  const tables = [
    ...after.tables.map((goal) => withPartsOf(starts.get(goal.name), goal)),
    ...start.tables.filter(({ name }) => !taken.has(name)),
  ];
  const objects = objectsOf(start).filter(
    (object) => !keys.has(objectKey(object)) && !(object.kind === 'view' && taken.has(object.name)),
  );
  return withObjects({ ...after, tables }, [...objectsOf(after), ...objects]);
}

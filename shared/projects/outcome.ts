import { isDeepEqual } from '../base/deep-equal';
import { listDifferences } from '../schema/checklist';
import { type Difference, objectKey, objectsOf, type Plan, type Schema, withObjects } from '../schema/model';
import { ResolvedPlan, restrictedTo, tableKey, touchedBy } from '../schema/plan';

export function keysIn(schema: Schema): Set<string> {
  return new Set([...schema.tables.map(({ name }) => tableKey(name)), ...objectsOf(schema).map(objectKey)]);
}

export function keysChangedBy(plan: Plan): Set<string> {
  return touchedBy(ResolvedPlan.of(plan).changes);
}

function carried<Item>(
  base: readonly Item[],
  before: readonly Item[],
  after: readonly Item[],
  key: (item: Item) => string,
): Item[] {
  const byKey = (items: readonly Item[]): Map<string, Item> => new Map(items.map((item) => [key(item), item]));
  const [result, old, now] = [byKey(base), byKey(before), byKey(after)];
  for (const gone of old.keys()) if (!now.has(gone)) result.delete(gone);
  for (const [name, item] of now) if (!isDeepEqual(old.get(name), item)) result.set(name, item);
  return [...result.values()];
}

/** `base` with whatever became of a copy of it, or of a part of it. The rest keeps its own spelling. */
export function withOutcome(base: Schema, before: Schema, after: Schema): Schema {
  const tables = carried(base.tables, before.tables, after.tables, ({ name }) => tableKey(name));
  const objects = carried(objectsOf(base), objectsOf(before), objectsOf(after), objectKey).filter(
    (object) => object.kind !== 'trigger' || tables.some(({ name }) => name === object.table),
  );
  const defaults = before.collation !== after.collation && { charset: after.charset, collation: after.collation };
  return withObjects({ ...base, ...defaults, tables }, objects);
}

/** What a database would still need in order to hold all that a plan does. Whatever else it has does not count. */
export function stillLacking(plan: Plan, live: Schema): Difference[] {
  const resolved = ResolvedPlan.of(plan);
  const touched = touchedBy(resolved.changes);
  const made = listDifferences(resolved);
  const ids = new Set(made.map(({ id }) => id));
  const whole = new Set(
    made.filter(({ part, action }) => !part && action !== 'drop').map(({ object }) => objectKey(object)),
  );
  const rest = { before: restrictedTo(live, touched), after: restrictedTo(resolved.after, touched), renames: [] };
  return listDifferences(ResolvedPlan.of(rest)).filter(
    ({ id, object, action }) => ids.has(id) || (whole.has(objectKey(object)) && action !== 'drop'),
  );
}

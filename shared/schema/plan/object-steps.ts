import { READING_MODES, withPlainReading } from '../../sql/sql-modes';
import { sameObject, withStarExpanded } from '../compare';
import {
  type Change,
  inCreationOrder,
  objectKey,
  objectsOf,
  type Plan,
  type Schema,
  type SchemaObject,
  type Trigger,
  withObjects,
} from '../model';
import { diffDefaults } from './database-steps';
import { longestRisingRun } from './longest-run';

type ObjectChange = Extract<Change, { kind: 'create-object' | 'drop-object' | 'replace-object' }>;

export function isObjectChange(change: Change): change is ObjectChange {
  return change.kind.endsWith('-object');
}

/**
 * Drops go before the changes to tables, and the rest after them, each in the order that views need. Tables lean on
 * sequences and on the database's defaults, so those stand outside all the others.
 */
export function aroundTables(objects: readonly ObjectChange[], others: readonly Change[]): Change[] {
  const objectOf = (change: ObjectChange): SchemaObject =>
    change.kind === 'replace-object' ? change.after : change.object;
  const those = (isSequence: boolean, isDrop: boolean): ObjectChange[] =>
    inCreationOrder(
      objects.filter(
        (change) => (objectOf(change).kind === 'sequence') === isSequence && (change.kind === 'drop-object') === isDrop,
      ),
      objectOf,
    );
  return [
    ...others.filter(({ kind }) => kind === 'alter-database'),
    ...those(false, true).reverse(),
    ...those(true, false),
    ...others.filter(({ kind }) => kind !== 'alter-database'),
    ...those(true, true),
    ...those(false, false),
  ];
}

/** A program that states no mode keeps the one that it has, whatever session makes it again. */
export function withModesKept(before: Schema, after: Schema): Schema {
  const starts = new Map(objectsOf(before).map((object) => [objectKey(object), object]));
  const keeping = (goal: SchemaObject): SchemaObject => {
    const old = starts.get(objectKey(goal));
    if (goal.sqlMode !== undefined || old?.sqlMode === undefined || goal.kind === 'view') return goal;
    // New text was not written for a mode that reads quotes or operators in another way.
    const fits = !READING_MODES.test(old.sqlMode) || sameObject(old, goal);
    return { ...goal, sqlMode: fits ? old.sqlMode : withPlainReading(old.sqlMode) };
  };
  return withObjects(after, objectsOf(after).map(keeping));
}

/** The triggers of one table, timing and event, which fire one after another. */
function siblingGroups(triggers: readonly Trigger[]): Trigger[][] {
  const groups = new Map<string, Trigger[]>();
  for (const trigger of triggers) {
    const key = JSON.stringify([trigger.table, trigger.timing, trigger.event]);
    groups.set(key, [...(groups.get(key) ?? []), trigger]);
  }
  return [...groups.values()];
}

/** `newNames` gives, for each table that stays, the name it has afterwards. */
export function diffObjects({ before, after }: Plan, newNames: ReadonlyMap<string, string>): ObjectChange[] {
  const starts = new Map(objectsOf(before).map((object) => [objectKey(object), object]));
  const goals = new Map(objectsOf(after).map((object) => [objectKey(object), object]));
  const staysOnTable = (old: SchemaObject, goal: SchemaObject): boolean =>
    old.kind !== 'trigger' || goal.kind !== 'trigger' || (newNames.get(old.table) ?? old.table) === goal.table;
  const tableGoes = (old: SchemaObject): boolean =>
    old.kind === 'trigger' && !newNames.has(old.table) && before.tables.some(({ name }) => name === old.table);

  const unchanged = new Set<string>();
  const replaceable = new Set<string>();
  for (const [key, goal] of goals) {
    const old = starts.get(key);
    if (!old || !staysOnTable(old, goal) || tableGoes(old)) continue;
    const carried = old.kind === 'trigger' && goal.kind === 'trigger' ? { ...old, table: goal.table } : old;
    const same = sameObject(withStarExpanded(carried, before), withStarExpanded(goal, after), [
      before.vendor,
      after.vendor,
    ]);
    const isRemade = goal.remade && diffDefaults({ before, after }).length > 0;
    (same && !isRemade ? unchanged : replaceable).add(key);
  }

  const places = new Map(before.triggers.map((trigger, at) => [trigger.name, at]));
  for (const group of siblingGroups(after.triggers)) {
    const alike = group.filter((trigger) => unchanged.has(objectKey(trigger)));
    const inPlace = longestRisingRun(alike, ({ name }) => places.get(name) ?? 0);
    for (const key of alike.filter((trigger) => !inPlace.has(trigger)).map(objectKey)) {
      unchanged.delete(key);
      replaceable.add(key);
    }
  }
  // A new trigger fires last unless it says otherwise. Several in one group only fall into place when made afresh.
  const placed = new Map<SchemaObject, SchemaObject>();
  for (const group of [...siblingGroups(before.triggers), ...siblingGroups(after.triggers)]) {
    const changing = group.filter((trigger) => !unchanged.has(objectKey(trigger)));
    for (const trigger of changing) {
      if (changing.length > 1) replaceable.delete(objectKey(trigger));
      const next = group.slice(group.indexOf(trigger)).find((other) => unchanged.has(objectKey(other)));
      if (next) placed.set(trigger, { ...trigger, order: { position: 'PRECEDES', trigger: next.name } });
    }
  }

  const changes: ObjectChange[] = [];
  for (const [key, old] of starts) {
    if (!unchanged.has(key) && !replaceable.has(key))
      changes.push({ kind: 'drop-object', object: placed.get(old) ?? old });
  }
  for (const [key, goal] of goals) {
    if (unchanged.has(key)) continue;
    const old = replaceable.has(key) ? starts.get(key) : undefined;
    const object = placed.get(goal) ?? goal;
    changes.push(
      old
        ? { kind: 'replace-object', before: placed.get(old) ?? old, after: object }
        : { kind: 'create-object', object },
    );
  }
  return changes;
}

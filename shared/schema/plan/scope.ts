import {
  type Change,
  namesIn,
  namesInDefaults,
  objectKey,
  objectsOf,
  type Schema,
  type SchemaObject,
  subjectOf,
  withObjects,
} from '../model';
import type { ResolvedPlan } from './resolved-plan';

/** The keys of the tables and objects that the changes create, alter or drop. */
export function touchedBy(changes: readonly Change[]): Set<string> {
  const keys = changes.map((change) => objectKey(subjectOf(change)));
  const formerNames = changes.flatMap((change) => (change.kind === 'rename-table' ? [change.from] : []));
  return new Set([...keys, ...formerNames.map((name) => objectKey({ kind: 'table', name }))]);
}

export function tableKey(name: string): string {
  return objectKey({ kind: 'table', name });
}

/** The schema with only the tables and objects of these keys. */
export function restrictedTo(schema: Schema, keys: ReadonlySet<string>): Schema {
  const tables = schema.tables.filter(({ name }) => keys.has(tableKey(name)));
  return withObjects(
    { ...schema, tables },
    objectsOf(schema).filter((object) => keys.has(objectKey(object))),
  );
}

/**
 * The same changes with less around them: what is touched, the tables at the other end of its foreign keys, the
 * objects that name it, and whatever those need in order to be created.
 */
export function narrowPlan(plan: ResolvedPlan): ResolvedPlan {
  const touched = touchedBy(plan.changes);
  const keys = new Set(touched);
  const tables = [...plan.before.tables, ...plan.after.tables];
  for (const { name, foreignKeys } of tables) {
    for (const { referencedTable } of foreignKeys) {
      if (touched.has(tableKey(name))) keys.add(tableKey(referencedTable));
      if (touched.has(tableKey(referencedTable))) keys.add(tableKey(name));
    }
  }

  const objects = [...objectsOf(plan.before), ...objectsOf(plan.after)];
  const keysByName = new Map<string, string[]>();
  for (const named of [...tables.map(({ name }) => ({ kind: 'table' as const, name })), ...objects]) {
    const name = named.name.toLowerCase();
    keysByName.set(name, [...(keysByName.get(name) ?? []), objectKey(named)]);
  }
  const mentioned = (object: SchemaObject): string[] => [
    ...(object.kind === 'trigger' ? [tableKey(object.table)] : []),
    ...[...namesIn(object.body)].flatMap((name) => keysByName.get(name) ?? []),
  ];
  for (const { up, down } of plan.steps ?? []) {
    for (const name of namesIn([...up, ...down].join('\n')))
      for (const key of keysByName.get(name) ?? []) keys.add(key);
  }
  const mentions = new Map<string, string[]>();
  for (const table of objects.some(({ kind }) => kind === 'sequence') ? tables : []) {
    const key = tableKey(table.name);
    const sequences = [...namesInDefaults(table)]
      .flatMap((name) => keysByName.get(name) ?? [])
      .filter((other) => other.startsWith('sequence:'));
    if (sequences.some((sequence) => touched.has(sequence))) keys.add(key);
    mentions.set(key, [...(mentions.get(key) ?? []), ...sequences]);
  }
  for (const object of objects) {
    const key = objectKey(object);
    const names = mentioned(object);
    const isSibling =
      object.kind === 'trigger' &&
      objects.some(
        (other) => other.kind === 'trigger' && other.table === object.table && touched.has(objectKey(other)),
      );
    if (isSibling || names.some((name) => touched.has(name))) keys.add(key);
    // A program's body is not checked until it runs, so it needs nothing but its own table.
    const needs = object.kind === 'view' ? names : names.slice(0, Number(object.kind === 'trigger'));
    mentions.set(key, [...(mentions.get(key) ?? []), ...needs]);
  }
  // A set's iterator also visits what is added on the way.
  for (const key of keys) for (const needed of mentions.get(key) ?? []) keys.add(needed);
  return plan.within((schema) => restrictedTo(schema, keys));
}

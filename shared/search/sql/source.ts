import { emptySchema, ID_SLOT, type Role, type SearchSchema, type Slot } from '../schema';

/** An expression that gives utf8mb4 text, or with `numeric` an exact number. A date gives seconds. */
export interface SqlValue {
  sql: string;
  numeric?: boolean;
  /** The column's name, where it is a text column of the entries' own table. */
  ownText?: string;
}

/** The rows of `from` belong to the entry whose `key` equals their `owner`. */
export interface SqlList {
  from: string;
  owner: string;
  key: string;
  where?: string;
  order?: string;
}

/** Where a database keeps each slot of a schema. The entries' own table has the alias `e`. */
export interface SqlSource {
  schema: SearchSchema;
  table: string;
  from: string;
  values: SqlValue[];
  lists: SqlList[];
}

function placed(slot: Slot, { ownText }: SqlValue): Slot {
  return slot.type === 'text' && ownText === undefined ? { ...slot, derived: true } : slot;
}

export function startSource(table: string, from: string, timeZone: string, id: SqlValue, title: SqlValue): SqlSource {
  const schema = emptySchema(timeZone, id.numeric ? 'number' : 'text');
  schema.slots = schema.slots.map((slot, at) => placed(slot, at === ID_SLOT ? id : title));
  return { schema, table, from, values: [id, title], lists: [] };
}

export function addSlot(source: SqlSource, slot: Slot, value: SqlValue): number {
  source.values.push(value);
  return source.schema.slots.push(placed(slot, value)) - 1;
}

export function addRole(source: SqlSource, role: Role, value: SqlValue, slot: Partial<Slot> = {}): void {
  source.schema.roles[role] = addSlot(source, { type: 'text', ...slot }, value);
}

export function addList(source: SqlSource, list: SqlList): number {
  return source.lists.push(list) - 1;
}

export function listOf(source: SqlSource, slot: number): SqlList | undefined {
  return source.lists[source.schema.slots[slot]?.list ?? -1];
}

export function valueSql(source: SqlSource, slot: number): string {
  return source.values[slot]?.sql ?? 'NULL';
}

export function whereAll(...conditions: (string | undefined)[]): string {
  const given = conditions.filter(Boolean);
  return given.length > 0 ? ` WHERE ${given.join(' AND ')}` : '';
}

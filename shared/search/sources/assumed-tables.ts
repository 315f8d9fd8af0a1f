import { quoteId } from '../../sql/quote';
import { fieldName, ID_SLOT, type SearchSchema } from '../schema';
import type { SqlSource } from '../sql/source';

/** Where a slot would be kept if a file were loaded into a database. */
interface AssumedColumn {
  table: string;
  column: string;
}

export function assumedColumns(schema: SearchSchema, table: string): AssumedColumn[] {
  const names: string[] = ['entry_id', 'title'];
  const lists: string[] = [];
  const name = (slot: number, column: string, list: string): void => {
    names[slot] ??= fieldName(
      column,
      names
        .filter((_, at) => at === ID_SLOT || schema.slots[at]?.list === schema.slots[slot]?.list)
        .map((taken) => ({ name: taken })),
    );
    const at = schema.slots[slot]?.list;
    if (at !== undefined) lists[at] ??= list;
  };
  for (const [role, slot] of Object.entries(schema.roles))
    name(slot, role === 'tags' ? 'tag' : role, role === 'tags' ? role : 'categories');
  for (const field of schema.fields) {
    if (field.type === 'grid') for (const column of field.columns) name(column.slot, column.name, field.name);
    else name(field.slot, field.type === 'relationship' ? 'title' : field.name, field.name);
  }
  return schema.slots.map(({ list }, slot) => ({
    table: list === undefined ? table : `${table}_${lists[list]}`,
    column: names[slot] ?? '',
  }));
}

/** A file has no tables, so its SQL exports assume one for the entries and one for each list. */
export function assumedSource(schema: SearchSchema, table: string): SqlSource {
  const source: SqlSource = { schema, table, from: `${quoteId(table)} e`, values: [], lists: [] };
  assumedColumns(schema, table).forEach((place, at) => {
    const { list, type } = schema.slots[at] ?? {};
    source.values.push({
      sql: `${list === undefined ? 'e' : 'x'}.${quoteId(place.column)}`,
      numeric: type === 'date' || (at === ID_SLOT && type === 'number'),
      ownText: type === 'text' && list === undefined ? place.column : undefined,
    });
    if (list !== undefined)
      source.lists[list] = { from: `${quoteId(place.table)} x`, owner: 'x.entry_id', key: 'e.entry_id' };
  });
  return source;
}

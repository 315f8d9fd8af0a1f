import { z } from 'zod';
import { AppError } from '../../base/error';
import { parseInstant } from '../dates';
import {
  type Cell,
  type Entry,
  emptySchema,
  fieldName,
  type Role,
  type SearchSchema,
  type Slot,
  type Value,
  type ValueField,
  type ValueType,
} from '../schema';
import { TimeZone } from './mapping';

/** A whole source, in memory. */
export interface Dataset {
  schema: SearchSchema;
  entries: Entry[];
  /** The file's own clock, in Unix seconds. */
  now?: number;
  /** What was assumed in reading it. */
  notes: string[];
}

const Item = z.record(z.string(), z.unknown());
type Item = z.infer<typeof Item>;

const searchable = z.boolean().default(true);
const Column = z.object({
  name: z.string(),
  type: z.enum(['text', 'number', 'date']),
  searchable,
  options: z.boolean().optional(),
});

const DatasetFile = z.object({
  now: z.string().optional(),
  time_zone: TimeZone.default('UTC'),
  fields: z.array(
    z.discriminatedUnion('type', [
      Column,
      z.object({ name: z.string(), type: z.literal('relationship'), searchable }),
      z.object({ name: z.string(), type: z.literal('grid'), searchable, columns: z.array(Column).min(1) }),
    ]),
  ),
  channels: z.array(Item).default([]),
  groups: z.array(Item).default([]),
  authors: z.array(Item).default([]),
  categories: z.array(Item).default([]),
  entries: z.array(Item),
});
type DatasetFile = z.infer<typeof DatasetFile>;

export function badFile(message: string, hint: string): AppError {
  return new AppError('bad-search-file', message, { hint });
}

export function jsonText(value: unknown): Value {
  if (value === null || value === undefined) return null;
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) {
    throw badFile(`A number near ${value} has too many digits to be read exactly.`, 'Put it in quotes.');
  }
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function listIn(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return value === null || value === undefined ? [] : [value];
}

/** Refuses ids that are missing or repeated, and says whether they are all numbers. */
export function idType(ids: Value[], column: string): 'number' | 'text' {
  const seen = new Map<Value, number>();
  ids.forEach((id, at) => {
    const hint = `Give each row a different ${column}.`;
    if (!id) throw badFile(`Row ${at + 1} has no ${column}.`, hint);
    if (seen.has(id)) throw badFile(`Rows ${seen.get(id)} and ${at + 1} have the same ${column}, ${id}.`, hint);
    seen.set(id, at + 1);
  });
  return ids.every((id) => /^-?\d+$/.test(id ?? '')) ? 'number' : 'text';
}

function finder(items: Item[], key: string): (id: unknown) => Item | undefined {
  const byId = new Map(items.map((item) => [jsonText(item[key]), item]));
  return (id) => byId.get(jsonText(id));
}

class DatasetReader {
  readonly #file: DatasetFile;
  readonly schema: SearchSchema;
  readonly readers: ((item: Item) => Cell)[];
  #lists = 0;

  constructor(file: DatasetFile) {
    this.#file = file;
    const id = (item: Item): Value => jsonText(item.entry_id ?? item.id);
    this.schema = emptySchema(file.time_zone, idType(file.entries.map(id), 'entry_id'));
    this.readers = [id, (item) => jsonText(item.title)];
  }

  slot(slot: Slot, read: (item: Item) => Cell): number {
    this.readers.push(read);
    return this.schema.slots.push(slot) - 1;
  }

  value(type: ValueType, value: unknown, name: string): Value {
    const text = jsonText(value);
    if (type !== 'date' || !text) return text;
    const instant = parseInstant(text.trim(), this.#file.time_zone);
    if (instant === undefined)
      throw badFile(`“${text}” in ${name} is not a date.`, 'Write dates as 2024-02-29T17:45:10Z.');
    return String(instant);
  }

  addRoles(): void {
    const file = this.#file;
    const schema = this.schema;
    const has = (key: string): boolean =>
      file.entries.some((item) => key in item) && !file.fields.some(({ name }) => name === key);
    const role = (name: Role, read: (item: Item) => unknown, type: ValueType = 'text'): void => {
      schema.roles[name] = this.slot({ type }, (item) => this.value(type, read(item), name));
    };
    for (const key of ['url_title', 'status', 'channel', 'site', 'sticky', 'entry_date', 'expiry_date'] as const) {
      if (has(key)) role(key, (item) => item[key], key.endsWith('_date') ? 'date' : 'text');
    }
    const [channel, author] = [finder(file.channels, 'channel_name'), finder(file.authors, 'member_id')];
    const [group, category] = [finder(file.groups, 'group_id'), finder(file.categories, 'category_id')];
    if (has('channel')) role('channel_title', (item) => channel(item.channel)?.channel_title ?? item.channel);
    if (has('author')) {
      for (const key of ['username', 'screen_name', 'member_id'] as const)
        role(key, (item) => author(item.author)?.[key] ?? item.author);
      role('group_id', (item) => author(item.author)?.group_id);
      role('group_title', (item) => group(author(item.author)?.group_id)?.title);
    }
    if (has('categories')) {
      const list = this.#lists++;
      for (const key of ['category_name', 'category_url_title', 'category_id'] as const) {
        schema.roles[key] = this.slot({ type: 'text', list }, (item) =>
          listIn(item.categories).map((id) => jsonText(category(id)?.[key] ?? id)),
        );
      }
    }
    if (has('tags'))
      schema.roles.tags = this.slot({ type: 'text', list: this.#lists++ }, (item) => listIn(item.tags).map(jsonText));
  }

  addFields(): void {
    const { fields } = this.schema;
    const entry = finder(this.#file.entries, this.#file.entries[0]?.entry_id === undefined ? 'id' : 'entry_id');
    for (const field of this.#file.fields) {
      const name = fieldName(field.name, fields);
      const rows = (item: Item): unknown[] => listIn(item[field.name]);
      if (field.type === 'relationship') {
        const titles = (item: Item): Value[] => rows(item).flatMap((id) => jsonText(entry(id)?.title) ?? []);
        fields.push({ ...field, name, slot: this.slot({ type: 'text', list: this.#lists++ }, titles) });
      } else if (field.type === 'grid') {
        const list = this.#lists++;
        const columns: ValueField[] = [];
        for (const column of field.columns) {
          const cells = (item: Item): Value[] =>
            rows(item).map((row) => this.value(column.type, (row as Item | null)?.[column.name], column.name));
          columns.push({
            ...column,
            name: fieldName(column.name, columns),
            slot: this.slot({ type: column.type, list }, cells),
          });
        }
        fields.push({ ...field, name, columns });
      } else {
        fields.push({
          ...field,
          name,
          slot: this.slot({ type: field.type }, (item) => this.value(field.type, item[field.name], field.name)),
        });
      }
    }
  }
}

/** Reads parsed JSON that lists its `fields` and its `entries`. */
export function readDataset(json: unknown): Dataset {
  const parsed = DatasetFile.safeParse(json);
  if (!parsed.success) {
    const [problem] = parsed.error.issues;
    const hint = 'Give an object with "fields" and "entries", or a list of objects.';
    throw badFile(
      `The file is not a search dataset. ${problem?.path.join('.') || 'The top level'}: ${problem?.message}.`,
      hint,
    );
  }
  const reader = new DatasetReader(parsed.data);
  reader.addRoles();
  reader.addFields();
  const entries = parsed.data.entries.map((item) => reader.readers.map((read) => read(item)));
  const now = reader.value('date', parsed.data.now, 'now');
  return { schema: reader.schema, entries, now: now ? Number(now) : undefined, notes: [] };
}

export type ValueType = 'text' | 'number' | 'date';

export type Value = string | null;

/** A list where the slot belongs to one: tags, categories, related titles, a grid column. */
export type Cell = Value | Value[];

/** One row of any source: a cell for each of the schema's slots. */
export type Entry = Cell[];

/** Every source puts these two first. */
export const ID_SLOT = 0;
export const TITLE_SLOT = 1;

export interface Slot {
  /** A date is held as seconds since 1970. */
  type: ValueType;
  /** Slots of the same list are parallel: their nth values make one grid row or one category. */
  list?: number;
  /** The seconds count the source's wall clock, as a DATETIME does, and not UTC. */
  wallClock?: boolean;
  /** In a database, text that is not simply a text column of the source's own table. */
  derived?: boolean;
}

export type Role =
  | 'url_title'
  | 'status'
  | 'channel'
  | 'channel_title'
  | 'site'
  | 'username'
  | 'screen_name'
  | 'member_id'
  | 'group_id'
  | 'group_title'
  | 'category_name'
  | 'category_url_title'
  | 'category_id'
  | 'tags'
  | 'entry_date'
  | 'expiry_date'
  | 'sticky';

export interface ValueField {
  name: string;
  type: ValueType | 'relationship';
  searchable: boolean;
  slot: number;
  /** It holds a few fixed values, which the form offers as a list. */
  options?: boolean;
  /** What parts those values, where one row can hold several. */
  separator?: string;
  /** A relationship whose titles are searched for keywords, and can be weighted. */
  inKeywords?: boolean;
}

export interface GridField {
  name: string;
  type: 'grid';
  searchable: boolean;
  columns: ValueField[];
}

export type Field = ValueField | GridField;

export interface SearchSchema {
  timeZone: string;
  slots: Slot[];
  roles: Partial<Record<Role, number>>;
  fields: Field[];
  /** A column that plays a role still answers to its own name: `['published_at', 'entry_date']`. */
  aliases: [string, string][];
}

export function emptySchema(timeZone: string, idType: 'text' | 'number'): SearchSchema {
  return { timeZone, slots: [{ type: idType }, { type: 'text' }], roles: {}, fields: [], aliases: [] };
}

/** A column's name as a query can spell it, and unlike any in `taken`. */
export function fieldName(column: string, taken: { name: string }[] = []): string {
  const base =
    column
      .trim()
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_-]+/gu, '_') || 'field';
  let name = base;
  for (let copy = 2; taken.some((field) => field.name === name); copy++) name = `${base}_${copy}`;
  return name;
}

export function valuesOf(cell: Cell | undefined): Value[] {
  return Array.isArray(cell) ? cell : [cell ?? null];
}

export function scalar(entry: Entry | undefined, slot: number | undefined): Value {
  const cell = slot === undefined ? null : entry?.[slot];
  return typeof cell === 'string' ? cell : null;
}

/** The title, id, URL title and the two dates, which are filtered and sorted like fields. */
export function builtInFields({ roles, slots }: SearchSchema): ValueField[] {
  const candidates: [string, number | undefined][] = [
    ['title', TITLE_SLOT],
    ['entry_id', ID_SLOT],
    ['url_title', roles.url_title],
    ['entry_date', roles.entry_date],
    ['expiry_date', roles.expiry_date],
  ];
  return candidates.flatMap(([name, slot]) =>
    slot === undefined ? [] : [{ name, slot, type: slots[slot]?.type ?? 'text', searchable: true }],
  );
}

export interface FoundField {
  /** The one spelling of this field: `entry_date` for `date`, `parts:cost` for a grid column. */
  path: string;
  field: Field;
  grid?: GridField;
}

/** Finds `body`, `parts:cost`, a built-in field, or with `@` only one of the source's own fields. */
export function findField(schema: SearchSchema, spelling: string): FoundField | undefined {
  const [name = '', column, ...rest] = spelling.toLowerCase().replace(/^@/, '').split(':');
  const own = schema.fields.find((field) => field.name === name);
  const builtIn = (wanted: string | undefined): Field | undefined =>
    builtInFields(schema).find((field) => field.name === wanted);
  const alias = schema.aliases.find(([from]) => from === name)?.[1];
  const field = spelling.startsWith('@')
    ? (own ?? builtIn(alias))
    : (builtIn(name === 'date' ? 'entry_date' : name) ?? own ?? builtIn(alias));
  if (!field || rest.length > 0) return undefined;
  const path = field === own && builtIn(name === 'date' ? 'entry_date' : name) ? `@${name}` : field.name;
  if (column === undefined) return { path, field };
  if (field.type !== 'grid') return undefined;
  const cell = field.columns.find((candidate) => candidate.name === column);
  return cell && { path: `${path}:${column}`, field: cell, grid: field };
}

/** The slots in which keywords are looked for and counted. Dates and most relationships have none. */
export function textSlots(field: Field): number[] {
  if (field.type === 'grid') return field.columns.filter((column) => column.searchable).flatMap(textSlots);
  return field.type === 'text' || field.type === 'number' || field.inKeywords ? [field.slot] : [];
}

import { SUFFIXES } from '../plan/field-filters';
import { ORDER_ROLES } from '../plan/order';
import { builtInFields, type Field, findField, type Role, type SearchSchema, textSlots } from '../schema';
import { fold } from '../text';
import { appliesTo, KEYS, keyInfo } from './keys';
import { splitQuery } from './query-text';
import { formatTerm } from './terms';

export interface Completion {
  text: string;
  detail: string;
}

/** What is being typed: the text from `from` to the caret is the start of a key, or of a value of `key`. */
export interface Typing {
  from: number;
  prefix: string;
  key?: string;
}

const CHOICE_ROLES = new Map<string, Role>([
  ['channel', 'channel'],
  ['site', 'site'],
  ['status', 'status'],
  ['category', 'category_name'],
  ['tags', 'tags'],
  ['author', 'username'],
  ['group', 'group_title'],
]);

/** Every field under the name that a query gives it, grid columns included. */
export function namedFields(schema: SearchSchema): { path: string; field: Field }[] {
  const own = schema.fields.flatMap((field) => {
    const path = findField(schema, `@${field.name}`)?.path ?? field.name;
    const columns = field.type === 'grid' ? field.columns : [];
    const searchable = (column: Field): boolean => column.searchable && field.searchable;
    return [
      { path, field },
      ...columns.map((column) => ({
        path: `${path}:${column.name}`,
        field: { ...column, searchable: searchable(column) },
      })),
    ];
  });
  return [...builtInFields(schema).map((field) => ({ path: field.name, field })), ...own];
}

/** The key that filters a field: `@` keeps a field named `limit` apart from the option. */
export function filterKey(schema: SearchSchema, path: string, suffix: string): string {
  const info = keyInfo(path);
  if (suffix) return `${path}-${suffix}`;
  return path === 'order' || (info && appliesTo(schema, info)) ? `@${path}` : path;
}

/** Where to find the values that a key can be given, if they are few enough to list. */
export function choicesFor(
  schema: SearchSchema,
  key: string,
  indicator?: string,
): { slot: number; separator?: string } | undefined {
  const role = CHOICE_ROLES.get(key);
  const slot = role && schema.roles[role];
  if (slot !== undefined)
    return { slot: Object.entries(schema.roles).find(([name]) => name === indicator)?.[1] ?? slot };
  const field = findField(schema, key.replace(/-exact$/, ''))?.field;
  // A field that holds several values is asked whether it contains one, not whether it equals it.
  return field?.type === 'text' && field.options && !(field.separator && key.endsWith('-exact')) ? field : undefined;
}

export function typingAt(text: string, caret: number): Typing {
  const before = text.slice(0, caret);
  // The `=` makes an unfinished first key read as a key, and not as bare keywords.
  const part = splitQuery(before.includes('=') ? before : `${before}=`).at(-1);
  if (part?.equals === undefined || part.equals >= caret)
    return { from: part?.start ?? 0, prefix: before.slice(part?.start) };
  const value = before.slice(part.equals + 1);
  const from = part.equals + 1 + Math.max(...['+', '|', '&', ' '].map((mark) => value.lastIndexOf(mark) + 1));
  const sign = before[from] === '-' ? 1 : 0;
  return { from: from + sign, prefix: before.slice(from + sign), key: part.key };
}

function keyCompletions(schema: SearchSchema): Completion[] {
  const ofKeys = KEYS.filter((info) => appliesTo(schema, info)).map(({ key, label }) => ({
    text: `${key}=`,
    detail: label,
  }));
  const meanings = { '': 'contains', exact: 'equals', empty: 'is empty', from: 'is at least', to: 'is at most' };
  const ofFields = namedFields(schema)
    .filter(({ field }) => field.searchable)
    .flatMap(({ path, field }) =>
      SUFFIXES[field.type].map((suffix) => ({
        text: `${filterKey(schema, path, suffix)}=`,
        detail: `${path} ${meanings[suffix]}`,
      })),
    );
  return [...ofKeys, ...ofFields];
}

function valueCompletions(schema: SearchSchema, key: string): Completion[] {
  const words = (list: string[], detail = ''): Completion[] => list.map((text) => ({ text, detail }));
  const fields = (suits: (field: Field, path: string) => boolean): Completion[] =>
    namedFields(schema)
      .filter(({ field, path }) => suits(field, path))
      .map(({ path, field }) => ({ text: path, detail: `${field.type} field` }));
  const takes = keyInfo(key)?.takes;
  if (Array.isArray(takes)) return words(takes);
  if (takes === 'yes-no' || key.endsWith('-empty')) return words(['yes', 'no']);
  switch (key) {
    case 'relevance':
      return [...fields((field) => textSlots(field).length > 0), ...words(['count_words_within_words'])];
    case 'relevance_multiplier':
      return fields((field, path) => (field.type === 'number' || field.type === 'text') && !path.includes(':'));
    case 'relevance_proximity':
      return words(['yes', 'no']);
    case 'search_in':
      return fields((field) => field.searchable && textSlots(field).length > 0);
    case 'order':
    case 'orderby': {
      const roles = [...ORDER_ROLES].filter(([, role]) => schema.roles[role] !== undefined).map(([name]) => name);
      const sortable = fields(
        (field, path) => field.type !== 'grid' && field.type !== 'relationship' && !path.includes(':'),
      );
      return [...sortable, ...words(roles), ...words(['asc', 'desc'], 'direction')];
    }
    default:
      return [];
  }
}

/** `choices` are the values that the source has for the key. */
export function complete(schema: SearchSchema, { key, prefix }: Typing, choices: string[]): Completion[] {
  const whole = key?.endsWith('-exact');
  const ofChoices = choices.map((text) => ({
    text: formatTerm({ text, negated: false }).replaceAll('"', whole ? '' : '"'),
    detail: '',
  }));
  const all = key === undefined ? keyCompletions(schema) : [...valueCompletions(schema, key), ...ofChoices];
  const typed = fold(prefix.trim().replaceAll('"', ''));
  return all.filter(({ text }) => text !== prefix && fold(text.replaceAll('"', '')).startsWith(typed));
}

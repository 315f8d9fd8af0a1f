import { findField, ID_SLOT, type Role, type SearchSchema } from '../schema';
import { decode, decodeSyntax } from '../syntax/query-text';
import { fold } from '../text';
import type { Settings } from './settings';

export interface OrderKey {
  slot: number;
  /** `flag` reads yes and no; `raw` is unfolded text; `custom` follows `list`. */
  as: 'text' | 'number' | 'flag' | 'raw' | 'custom';
  descending: boolean;
  list?: string[];
}

export const ORDER_ROLES = new Map<string, Role>([
  ['status', 'status'],
  ['channel', 'channel'],
  ['channel_name', 'channel'],
  ['channel_title', 'channel_title'],
]);

function keyFor({ slots }: SearchSchema, slot: number, descending: boolean): OrderKey {
  return { slot, as: slots[slot]?.type === 'text' ? 'text' : 'number', descending };
}

function orderSlot(settings: Settings, name: string): number | undefined {
  const role = ORDER_ROLES.get(name);
  const slot = role && settings.schema.roles[role];
  if (slot !== undefined) return slot;
  const found = findField(settings.schema, name);
  if (found) {
    const { field, grid } = found;
    if (!grid && field.type !== 'grid' && field.type !== 'relationship') return field.slot;
    return settings.reject('orderby', name, 'Rows cannot be ordered by a grid or a relationship.');
  }
  if (/^(?:random$|rating)/.test(name))
    settings.warn('unsupported', 'orderby', `Ordering by ${name} is not supported here.`);
  else settings.warn('unknown_key', 'orderby', `orderby: there is no field named “${name}”.`);
  return undefined;
}

function askedOrder(settings: Settings): OrderKey[] {
  const words: string[] =
    decodeSyntax(settings.raw('orderby'))
      .replaceAll('%27', "'")
      .match(/'[^']*'|"[^"]*"|[^+\s|]+/g) ?? [];
  const keys: OrderKey[] = [];
  // What follows a key that was dropped is dropped with it.
  let current: OrderKey | undefined;
  for (let at = 0; at < words.length; at++) {
    const word = decode(words[at] ?? '').toLowerCase();
    if (word === 'asc' || word === 'desc') {
      if (current) current.descending = word === 'desc';
      else if (at === 0) settings.reject('orderby', word, 'Name a field before its direction.');
    } else if (word === 'custom' && at > 0 && /^['"]/.test(words[at + 1] ?? '')) {
      const list = (words[++at] ?? '').replace(/^['"]|['"]$/g, '').split(',');
      if (current) Object.assign(current, { as: 'custom', list: list.map((item) => fold(decode(item).trim())) });
    } else {
      const slot = orderSlot(settings, word);
      current = slot === undefined ? undefined : keyFor(settings.schema, slot, false);
      if (current) keys.push(current);
    }
  }
  return keys;
}

/** The order among rows of equal score. It ends with the id, so no two rows tie. */
export function planOrder(settings: Settings): OrderKey[] {
  const { schema } = settings;
  const { sticky, entry_date: entered } = schema.roles;
  const keys: OrderKey[] = [];
  if (settings.flag('sticky') && sticky !== undefined) keys.push({ slot: sticky, as: 'flag', descending: true });
  keys.push(...askedOrder(settings));
  if (entered !== undefined) keys.push(keyFor(schema, entered, true));
  // Ids that fold alike, or are too long for a double, still differ as text.
  return [...keys, keyFor(schema, ID_SLOT, true), { slot: ID_SLOT, as: 'raw', descending: true }];
}

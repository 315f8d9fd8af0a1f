import { fromWall, periodEdge } from '../dates';
import { type Field, type GridField, textSlots, type ValueField } from '../schema';
import { parseAlternatives, plainText, type Term } from '../syntax/terms';
import { fold } from '../text';
import { toNumber, toYesNo } from '../values';
import { allOf, type Condition, not, type Predicate, some, type Test, termCondition } from './predicate';
import { containsTest, equalsTest } from './role-filters';
import { describeSetting, lastValue, type Setting, type Settings, type Suffix, termsOf } from './settings';

export const SUFFIXES: Record<Field['type'], Suffix[]> = {
  text: ['', 'exact', 'empty', 'from', 'to'],
  number: ['', 'exact', 'empty', 'from', 'to'],
  date: ['from', 'to', 'empty'],
  relationship: ['', 'exact', 'empty'],
  grid: [''],
};

function rangeTest(settings: Settings, setting: Setting, field: ValueField, edge: 'from' | 'to'): Test | undefined {
  const text = plainText(lastValue(setting))
    .trim()
    .replace(/^"(.*)"$/s, '$1');
  const is = edge === 'from' ? '>=' : '<=';
  if (field.type === 'text') return fold(text) === '' ? undefined : { kind: 'prefix', is, bound: fold(text) };
  if (field.type === 'number') {
    const bound = toNumber(text);
    return Number.isNaN(bound) ? settings.reject(setting.key, text, 'Write a number.') : { kind: 'number', is, bound };
  }
  const wall = periodEdge(text, edge);
  if (wall === undefined)
    return settings.reject(setting.key, text, 'Write a real date, such as 2024, 202402 or 2024-02-29.');
  const { slots, timeZone } = settings.schema;
  return { kind: 'number', is, bound: slots[field.slot]?.wallClock ? wall : fromWall(wall, timeZone, edge) };
}

function listCondition(settings: Settings, setting: Setting, field: Field, inGrid: boolean): Condition | undefined {
  const exact = setting.filter?.suffix === 'exact';
  const numeric = exact && field.type === 'number';
  const whole = !settings.flag('search_words_within_words');
  const readable = (term: Term): boolean => {
    if (!numeric || !Number.isNaN(toNumber(term.text))) return true;
    settings.reject(setting.key, term.text, 'Write a number.');
    return false;
  };
  const groups = (exact ? termsOf(setting, parseAlternatives) : termsOf(setting)).groups.filter((group) =>
    group.every(readable),
  );
  if (groups.length === 0) return undefined;
  const slots = field.type === 'grid' ? textSlots(field) : [field.slot];
  const test = (term: Term): Test => {
    if (numeric) return { kind: 'number', is: '=', bound: toNumber(term.text) };
    return exact ? equalsTest(term) : containsTest(term, whole);
  };
  // A negated term must miss the column in every row of a grid, not only in the row at hand.
  const hit = (term: Term): Predicate =>
    inGrid && !term.negated && field.type !== 'grid'
      ? { kind: 'cell', slot: field.slot, test: test(term) }
      : some(slots, test(term));
  return termCondition(describeSetting(setting), { groups, piped: false }, slots, hit);
}

function fieldCondition(settings: Settings, setting: Setting): Condition | undefined {
  if (!setting.filter) return undefined;
  const { field, grid, path, suffix } = setting.filter;
  if (!field.searchable || grid?.searchable === false) {
    settings.warn('unknown_key', setting.key, `“${path}” is not searchable, so its filter was left out.`);
    return undefined;
  }
  if (!SUFFIXES[field.type].includes(suffix)) {
    const allowed = SUFFIXES[field.type].map((ending) => (ending ? `${path}-${ending}` : path));
    settings.warn(
      'bad_value',
      setting.key,
      `${setting.key} was left out. A ${field.type} field takes ${allowed.join(', ')}.`,
    );
    return undefined;
  }
  if (suffix === '' || suffix === 'exact' || field.type === 'grid')
    return listCondition(settings, setting, field, !!grid);

  const holds = (test: Test): Predicate => (grid ? { kind: 'cell', slot: field.slot, test } : some([field.slot], test));
  const plain = { label: describeSetting(setting), terms: [], slots: [field.slot] };
  if (suffix !== 'empty') {
    const test = rangeTest(settings, setting, field, suffix);
    return test && { ...plain, predicate: holds(test) };
  }
  const text = plainText(lastValue(setting));
  const wanted = toYesNo(text) ?? settings.reject(setting.key, text, 'Write y or n.');
  if (wanted === undefined) return undefined;
  const empty = field.type === 'relationship' ? not(holds({ kind: 'exists' })) : holds({ kind: 'empty' });
  return { ...plain, predicate: wanted ? empty : not(empty) };
}

function visibility(settings: Settings, hasExpiryRange: boolean): Condition[] {
  const { entry_date: entered, expiry_date: expires } = settings.schema.roles;
  const hide = (label: string, slot: number | undefined, is: '>' | '<='): Condition[] =>
    slot === undefined
      ? []
      : [{ label, predicate: not(some([slot], { kind: 'number', is, bound: 'now' })), terms: [], slots: [slot] }];
  return [
    ...(settings.flag('show_future_entries')
      ? []
      : hide('Not dated in the future (show_future_entries=no)', entered, '>')),
    ...(settings.flag('show_expired') || hasExpiryRange ? [] : hide('Not expired (show_expired=no)', expires, '<=')),
  ];
}

export function planFieldFilters(settings: Settings): Condition[] {
  const conditions: Condition[] = [];
  const grids = new Map<GridField, Condition[]>();
  let hasExpiryRange = false;
  for (const setting of settings.all()) {
    const condition = fieldCondition(settings, setting);
    if (!condition) continue;
    const grid = setting.filter?.grid;
    if (grid) grids.set(grid, [...(grids.get(grid) ?? []), condition]);
    else conditions.push(condition);
    hasExpiryRange ||= /^expiry_date-(?:from|to)$/.test(setting.key);
  }
  for (const columns of grids.values()) {
    const slots = [...new Set(columns.flatMap((column) => column.slots))];
    conditions.push({
      label: columns.map(({ label }) => label).join(' and ') + (columns.length > 1 ? ' in one row' : ''),
      predicate: { kind: 'grid-row', slot: slots[0] ?? 0, where: allOf(columns.map(({ predicate }) => predicate)) },
      terms: [],
      slots,
    });
  }
  return [...conditions, ...visibility(settings, hasExpiryRange)];
}

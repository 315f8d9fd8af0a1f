import { ID_SLOT, type Role } from '../schema';
import type { Term, TermList } from '../syntax/terms';
import { fold, trim } from '../text';
import { anyOf, type Condition, isVeto, not, some, type Test, termCondition } from './predicate';
import { describeSetting, type Setting, type Settings, termsOf } from './settings';

export function equalsTest({ text }: Term): Test {
  return { kind: 'equals', text: trim(fold(text)) };
}

export function containsTest({ text }: Term, whole = false): Test {
  return { kind: 'contains', text: fold(text), whole, folded: true };
}

function slotsOf(settings: Settings, ...roles: Role[]): number[] {
  return roles.map((role) => settings.schema.roles[role]).filter((slot) => slot !== undefined);
}

function listFilter(
  setting: Setting | undefined,
  slots: number[],
  test: (term: Term) => Test,
  mode: 'any' | 'all' = 'any',
  list: TermList | undefined = setting && termsOf(setting),
): Condition[] {
  if (!setting || !list?.groups.length) return [];
  return [termCondition(describeSetting(setting), list, slots, (term) => some(slots, test(term)), mode)];
}

function admits({ groups }: TermList, name: string): boolean {
  const holds = (group: Term[]): boolean => group.every(({ text, negated }) => (fold(text) === fold(name)) !== negated);
  const wanted = groups.filter((group) => !isVeto(group));
  return groups.filter(isVeto).every(holds) && (wanted.length === 0 || wanted.some(holds));
}

/** The query may pick from the params' channels or sites, but not add to them. */
function narrowedFilter(settings: Settings, key: 'channel' | 'site'): Condition[] {
  const slots = slotsOf(settings, key);
  const fixed = settings.get(key);
  const asked = settings.narrowing.get(key);
  const outer = listFilter(fixed, slots, equalsTest);
  if (!fixed || !asked) return outer;
  const groups = termsOf(asked).groups.filter((group) => {
    const outside = group.find(({ text, negated }) => !negated && !admits(termsOf(fixed), text));
    if (outside) settings.warn('overridden', key, `“${outside.text}” is outside the fixed ${describeSetting(fixed)}.`);
    return !outside;
  });
  return [...outer, ...listFilter(asked, slots, equalsTest, 'any', { groups, piped: false })];
}

function statusFilter(settings: Settings): Condition[] {
  const slots = slotsOf(settings, 'status');
  const given = listFilter(settings.get('status'), slots, equalsTest);
  if (given.length > 0 || slots.length === 0) return given;
  const standard = listFilter({ key: 'status', values: ['open'], fixed: true }, slots, equalsTest);
  return standard.map((condition) => ({ ...condition, label: 'status=open (the default)' }));
}

/** The role that `author_indicator` or `category_indicator` picks, if the source has it. */
function indicated(settings: Settings, key: string, roles: [Role, ...Role[]]): Role {
  const role = settings.choice(key, roles) ?? roles[0];
  if (slotsOf(settings, role).length > 0 || slotsOf(settings, roles[0]).length === 0) return role;
  settings.reject(key, role, 'This source has no such column.');
  return roles[0];
}

function authorFilters(settings: Settings): Condition[] {
  const role = indicated(settings, 'author_indicator', ['username', 'screen_name', 'member_id']);
  const partial = settings.flag('partial_author') && role !== 'member_id';
  return [
    ...listFilter(settings.get('author'), slotsOf(settings, role), partial ? containsTest : equalsTest),
    ...listFilter(settings.get('screen_name'), slotsOf(settings, 'screen_name'), containsTest),
    ...listFilter(settings.get('group'), slotsOf(settings, 'group_title', 'group_id'), equalsTest),
  ];
}

function categoryFilters(settings: Settings): Condition[] {
  const role = indicated(settings, 'category_indicator', ['category_name', 'category_url_title', 'category_id']);
  const mode = settings.flag('inclusive_categories') ? 'all' : 'any';
  const names = slotsOf(settings, 'category_name');
  const conditions = [
    ...listFilter(settings.get('category'), slotsOf(settings, role), equalsTest, mode),
    ...listFilter(settings.get('category-like'), names, containsTest, mode),
  ];
  if (!settings.flag('include_uncategorized')) return conditions;
  const uncategorised = not(some(names, { kind: 'exists' }));
  return conditions.map((condition) => ({ ...condition, predicate: anyOf([condition.predicate, uncategorised]) }));
}

export function planRoleFilters(settings: Settings): Condition[] {
  const tags = slotsOf(settings, 'tags');
  const excluded = listFilter(settings.get('exclude_entry_ids'), [ID_SLOT], equalsTest);
  return [
    ...statusFilter(settings),
    ...narrowedFilter(settings, 'channel'),
    ...narrowedFilter(settings, 'site'),
    ...authorFilters(settings),
    ...categoryFilters(settings),
    ...listFilter(settings.get('tags'), tags, equalsTest),
    ...listFilter(settings.get('tags-like'), tags, containsTest),
    ...listFilter(settings.get('include_entry_ids'), [ID_SLOT], equalsTest),
    ...excluded.map((condition) => ({ ...condition, predicate: not(condition.predicate), terms: [] })),
  ];
}

import { type FoundField, findField, type Role, type SearchSchema, TITLE_SLOT, textSlots } from '../schema';
import { RANKER_NAMES, type RankerName, TUNING_KEYS } from '../syntax/keys';
import { plainText, splitWords } from '../syntax/terms';
import { formatNumber, toNumber, toYesNo } from '../values';
import { RANKERS, type RankerNumber } from './rankers';
import type { Settings } from './settings';

export const DEFAULT_PROXIMITY = 1.3;
const BM25_TITLE_WEIGHT = 3;
const INSIDE_WORDS = 'count_words_within_words';
/** Far above any useful weight, and low enough that no score overflows. */
export const MAX_WEIGHT = 1e15;

/** Roles that hold words, and that BM25 can therefore weigh like fields. */
const ROLE_FIELDS: [string, Role][] = [
  ['tags', 'tags'],
  ['category', 'category_name'],
  ['author', 'screen_name'],
];

export interface Weighted {
  name: string;
  slots: number[];
  weight: number;
}

/** The relevance settings of one ranker, read. */
export interface Tuning {
  ranker: RankerName;
  fields: Weighted[];
  insideWords: boolean;
  /** Null while proximity is off. */
  proximity: number | null;
  multipliers: Weighted[];
  /** The ranker's own numbers, by key. */
  numbers: Record<string, number>;
  /** Every relevance setting as it was written, those of the other rankers included. */
  written: Record<string, string>;
}

function weightedFields(
  settings: Settings,
  key: string,
  words: string[],
  slotsFor: (found: FoundField) => number[],
  further: Weighted[] = [],
): Weighted[] {
  const fields = new Map<string, Weighted>();
  for (const word of words) {
    const [name = '', ...rest] = word.split('=');
    const field = findField(settings.schema, name);
    const found = field
      ? { name: field.path, slots: slotsFor(field) }
      : further.find((one) => one.name === name.toLowerCase());
    const weight = toNumber(rest.join('=') || '1');
    if (!found) settings.warn('unknown_key', key, `${key}: there is no field named “${name}”.`);
    else if (found.slots.length === 0) settings.reject(key, name, 'Name a text or number field.');
    else if (!(Math.abs(weight) <= MAX_WEIGHT)) settings.reject(key, word, `Write a number, as in ${name}=2.`);
    else fields.set(found.name, { name: found.name, slots: found.slots, weight });
  }
  return [...fields.values()];
}

function proximityStrength(settings: Settings): number | null {
  const text = plainText(settings.raw('relevance_proximity')).trim();
  // A number is read first, so that 1 is a strength and not a yes.
  const number = toNumber(text);
  if (number >= 0 && number <= MAX_WEIGHT) return number;
  const wanted =
    text !== '' && (toYesNo(text) ?? settings.reject('relevance_proximity', text, 'Write yes, no or a number from 0.'));
  return wanted ? DEFAULT_PROXIMITY : null;
}

function rankerNumber(settings: Settings, { key, byDefault, max }: RankerNumber): number {
  const text = plainText(settings.raw(key)).trim();
  const number = toNumber(text);
  if (number >= 0 && number <= max) return number;
  if (text !== '') settings.reject(key, text, `Write a number from 0 to ${max}.`);
  return byDefault;
}

/** A FULLTEXT index goes on one text column of the source's own table. */
function takesFulltext({ slots }: SearchSchema, slot: number): boolean {
  const { type, list, derived } = slots[slot] ?? {};
  return type === 'text' && list === undefined && !derived;
}

/** What BM25 or FULLTEXT can weigh. Unless told otherwise they weigh the `usual` ones. */
export function wordFields(schema: SearchSchema, ranker: RankerName): (Weighted & { usual: boolean })[] {
  const own = schema.fields.map((field) => ({
    name: findField(schema, `@${field.name}`)?.path ?? field.name,
    slots: textSlots(field),
    usual: field.searchable && field.type !== 'number',
  }));
  const ofRoles = ROLE_FIELDS.flatMap(([name, role]) => {
    const slot = schema.roles[role];
    return slot === undefined || findField(schema, name) ? [] : { name, slots: [slot], usual: role === 'tags' };
  });
  return [{ name: 'title', slots: [TITLE_SLOT], usual: true }, ...own, ...ofRoles]
    .filter(
      ({ slots }) => slots.length > 0 && (ranker !== 'fulltext' || slots.every((slot) => takesFulltext(schema, slot))),
    )
    .map((field) => ({ ...field, weight: ranker === 'bm25' && field.name === 'title' ? BM25_TITLE_WEIGHT : 1 }));
}

function weightedWordFields(settings: Settings, ranker: RankerName, words: string[]): Weighted[] {
  const { schema } = settings;
  const { fieldsKey } = RANKERS[ranker];
  const known = wordFields(schema, ranker);
  const suits = ({ name, slots, weight }: Weighted): boolean | undefined => {
    if (ranker === 'bm25') return weight >= 0 || settings.reject(fieldsKey, name, 'BM25 takes weights from 0.');
    const takes = slots.every((slot) => takesFulltext(schema, slot));
    return (
      takes || settings.reject(fieldsKey, name, 'FULLTEXT needs a CHAR, VARCHAR or TEXT column of the table itself.')
    );
  };
  const listed = weightedFields(settings, fieldsKey, words, ({ field }) => textSlots(field), known).filter(suits);
  return listed.length > 0 ? listed : known.flatMap(({ usual, ...field }) => (usual ? field : []));
}

export function rankerOf(settings: Settings): RankerName {
  return settings.choice('ranker', RANKER_NAMES) ?? 'super';
}

export function planTuning(settings: Settings): Tuning {
  const ranker = rankerOf(settings);
  const { fieldsKey, numbers } = RANKERS[ranker];
  const words = splitWords(settings.raw(fieldsKey));
  const names = words.filter((word) => word.toLowerCase() !== INSIDE_WORDS);
  const common = {
    ranker,
    numbers: Object.fromEntries(numbers.map((number) => [number.key, rankerNumber(settings, number)])),
    written: Object.fromEntries(TUNING_KEYS.map((key) => [key, settings.raw(key)]).filter(([, value]) => value)),
  };
  if (ranker !== 'super') {
    const fields = weightedWordFields(settings, ranker, names);
    return { ...common, fields, insideWords: false, proximity: null, multipliers: [] };
  }
  const multiplierWords = splitWords(settings.raw('relevance_multiplier'));
  return {
    ...common,
    fields: weightedFields(settings, fieldsKey, names, ({ field }) => textSlots(field)),
    insideWords: names.length < words.length,
    proximity: proximityStrength(settings),
    multipliers: weightedFields(settings, 'relevance_multiplier', multiplierWords, ({ field, grid }) =>
      grid || field.type === 'grid' || field.type === 'relationship' ? [] : textSlots(field),
    ),
  };
}

/** The reverse of `planTuning`: every relevance setting, of any ranker. A setting that is off is empty or absent. */
export function formatTuning(tuning: Tuning): Record<string, string> {
  const { ranker, fields, insideWords, proximity, multipliers, numbers, written } = tuning;
  const words = (list: Weighted[]): string[] => list.map(({ name, weight }) => `${name}=${formatNumber(weight)}`);
  const weights = { [RANKERS[ranker].fieldsKey]: [...words(fields), ...(insideWords ? [INSIDE_WORDS] : [])].join('+') };
  if (ranker === 'super') {
    return {
      ...written,
      ...weights,
      relevance_multiplier: words(multipliers).join('+'),
      relevance_proximity: proximity === null ? '' : formatNumber(proximity),
    };
  }
  const turned = RANKERS[ranker].numbers.map(({ key, byDefault }) => {
    const value = numbers[key] ?? byDefault;
    return [key, value === byDefault ? '' : formatNumber(value)];
  });
  return { ...written, ranker, ...weights, ...Object.fromEntries(turned) };
}

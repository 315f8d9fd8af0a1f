import { type FoundField, findField, TITLE_SLOT, textSlots } from '../schema';
import { RANKER_NAMES, type RankerName, TUNING_KEYS } from '../syntax/keys';
import { plainText, splitWords } from '../syntax/terms';
import { formatNumber, toNumber, toYesNo } from '../values';
import { RANKERS, type RankerNumber } from './rankers';
import type { Settings } from './settings';

export const DEFAULT_PROXIMITY = 1.3;
const INSIDE_WORDS = 'count_words_within_words';
/** Far above any useful weight, and low enough that no score overflows. */
export const MAX_WEIGHT = 1e15;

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
): Weighted[] {
  const fields = new Map<string, Weighted>();
  for (const word of words) {
    const [name = '', ...rest] = word.split('=');
    const found = findField(settings.schema, name);
    const slots = found ? slotsFor(found) : [];
    const weight = toNumber(rest.join('=') || '1');
    if (!found) settings.warn('unknown_key', key, `${key}: there is no field named “${name}”.`);
    else if (slots.length === 0) settings.reject(key, name, 'Name a text or number field.');
    else if (!(Math.abs(weight) <= MAX_WEIGHT)) settings.reject(key, word, `Write a number, as in ${name}=2.`);
    else fields.set(found.path, { name: found.path, slots, weight });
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

/** Unless told otherwise, BM25 and FULLTEXT weigh the title and every searchable text field alike. */
function evenFields({ schema }: Settings): Weighted[] {
  const own = schema.fields
    .filter(({ searchable, type }) => searchable && (type === 'text' || type === 'grid'))
    .map((field) => ({ name: findField(schema, `@${field.name}`)?.path ?? field.name, slots: textSlots(field) }));
  return [{ name: 'title', slots: [TITLE_SLOT] }, ...own]
    .filter(({ slots }) => slots.length > 0)
    .map((field) => ({ ...field, weight: 1 }));
}

export function planTuning(settings: Settings): Tuning {
  const ranker = settings.choice('ranker', RANKER_NAMES) ?? 'super';
  const { fieldsKey, numbers } = RANKERS[ranker];
  const words = splitWords(settings.raw(fieldsKey));
  const names = words.filter((word) => word.toLowerCase() !== INSIDE_WORDS);
  const fields = weightedFields(settings, fieldsKey, names, ({ field }) => textSlots(field));
  const common = {
    ranker,
    numbers: Object.fromEntries(numbers.map((number) => [number.key, rankerNumber(settings, number)])),
    written: Object.fromEntries(TUNING_KEYS.map((key) => [key, settings.raw(key)]).filter(([, value]) => value)),
  };
  if (ranker !== 'super') {
    const weighted = fields.length > 0 ? fields : evenFields(settings);
    return { ...common, fields: weighted, insideWords: false, proximity: null, multipliers: [] };
  }
  const multiplierWords = splitWords(settings.raw('relevance_multiplier'));
  return {
    ...common,
    fields,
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

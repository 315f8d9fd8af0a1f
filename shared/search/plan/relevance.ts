import { type FoundField, findField, textSlots } from '../schema';
import { plainText, splitWords } from '../syntax/terms';
import { formatNumber, toNumber, toYesNo } from '../values';
import type { Settings } from './settings';

export const DEFAULT_PROXIMITY = 1.3;
const INSIDE_WORDS = 'count_words_within_words';
/** Far above any useful weight, and low enough that no score overflows. */
export const MAX_WEIGHT = 1e15;

interface Weighted {
  name: string;
  slots: number[];
  weight: number;
}

/** The three relevance settings, read. */
export interface Tuning {
  fields: Weighted[];
  insideWords: boolean;
  /** Null while proximity is off. */
  proximity: number | null;
  multipliers: Weighted[];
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

export function planTuning(settings: Settings): Tuning {
  const words = splitWords(settings.raw('relevance'));
  const names = words.filter((word) => word.toLowerCase() !== INSIDE_WORDS);
  const multiplierWords = splitWords(settings.raw('relevance_multiplier'));
  return {
    fields: weightedFields(settings, 'relevance', names, ({ field }) => textSlots(field)),
    insideWords: names.length < words.length,
    proximity: proximityStrength(settings),
    multipliers: weightedFields(settings, 'relevance_multiplier', multiplierWords, ({ field, grid }) =>
      grid || field.type === 'grid' ? [] : textSlots(field),
    ),
  };
}

/** The reverse of `planTuning`. A setting that is off is empty. */
export function formatTuning({ fields, insideWords, proximity, multipliers }: Tuning): Record<string, string> {
  const words = (list: Weighted[]): string[] => list.map(({ name, weight }) => `${name}=${formatNumber(weight)}`);
  return {
    relevance: [...words(fields), ...(insideWords ? [INSIDE_WORDS] : [])].join('+'),
    relevance_multiplier: words(multipliers).join('+'),
    relevance_proximity: proximity === null ? '' : formatNumber(proximity),
  };
}

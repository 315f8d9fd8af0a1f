import { findField, TITLE_SLOT, textSlots } from '../schema';
import { decodeSyntax, tooLong } from '../syntax/query-text';
import { plainText, splitWords, type Term, type TermList } from '../syntax/terms';
import { fold } from '../text';
import { type Condition, some, termCondition } from './predicate';
import { describeSetting, type Settings, termsOf } from './settings';

export const MAX_KEYWORDS = 32;

export interface Keywords {
  condition?: Condition;
  /** The distinct positive terms, as they are compared. */
  terms: string[];
  mode: 'any' | 'all';
  /** The whole value is one phrase. */
  phrase: boolean;
  whole: boolean;
  folded: boolean;
  scope: number[];
  /** Author and category names, where the search takes them in. */
  names: number[];
}

export function checkKeywordCount(count: number, what = 'keywords'): void {
  if (count > MAX_KEYWORDS) throw tooLong('The search has', count, MAX_KEYWORDS, what);
}

export function namedScope(settings: Settings): number[] {
  const names = splitWords(settings.raw('search_in'));
  if (names.some((name) => name.toLowerCase() === 'all')) return [];
  return names.flatMap((name) => {
    const found = findField(settings.schema, name);
    if (!found?.field.searchable || found.grid?.searchable === false) {
      settings.warn('unknown_key', 'search_in', `search_in: there is no searchable field named “${name}”.`);
      return [];
    }
    const slots = textSlots(found.field);
    if (slots.length === 0)
      settings.reject('search_in', name, 'Keywords are not looked for in dates or relationships.');
    return slots;
  });
}

function keywordScope(settings: Settings): number[] {
  const { fields, roles } = settings.schema;
  const tags = settings.flag('ignore_tags_in_keywords') || roles.tags === undefined ? [] : [roles.tags];
  const named = namedScope(settings);
  if (named.length > 0) return [...new Set(named)];
  return [TITLE_SLOT, ...fields.filter(({ searchable }) => searchable).flatMap(textSlots), ...tags];
}

function asPhrase(values: string[]): TermList {
  const text = plainText(decodeSyntax(values.join(' ')).replaceAll('"', '')).trim();
  return { groups: [[{ text, negated: false }]], piped: false };
}

export function planKeywords(settings: Settings): Keywords {
  const { roles } = settings.schema;
  const setting = settings.get('keywords');
  const where = settings.choice('where', ['all', 'any', 'word', 'exact']);
  const phrase = where === 'word' || where === 'exact';
  const folded = where !== 'exact';
  const compared = ({ text }: Term): string => (folded ? fold(text) : text);

  const given = setting && (phrase ? asPhrase(setting.values) : termsOf(setting));
  const groups = (given?.groups ?? [])
    .map((group) => group.filter((term) => compared(term) !== ''))
    .filter((group) => group.length > 0);
  const flat = groups.flat();
  checkKeywordCount(flat.length);
  const terms = [...new Set(flat.filter(({ negated }) => !negated).map(compared))];

  const inclusive = settings.flag('inclusive_keywords') && !given?.piped;
  const mode = where === 'any' || (where === undefined && !inclusive) ? 'any' : 'all';
  const insideWords = settings.flag('search_words_within_words');
  const whole = where === undefined ? !insideWords : where === 'word';
  const scope = keywordScope(settings);
  const names = [
    settings.flag('keyword_search_author_name') ? roles.screen_name : undefined,
    settings.flag('keyword_search_category_name') ? roles.category_name : undefined,
  ].filter((slot) => slot !== undefined);

  const keywords: Keywords = { terms, mode, phrase, whole, folded, scope, names };
  if (!setting || groups.length === 0) return keywords;
  const namesSatisfy = mode === 'any' || terms.length < 2;
  const condition = termCondition(
    describeSetting(setting),
    { groups, piped: false },
    [],
    (term) =>
      some(term.negated || namesSatisfy ? [...scope, ...names] : scope, {
        kind: 'contains',
        text: compared(term),
        whole,
        folded,
      }),
    mode,
  );
  return { ...keywords, condition };
}

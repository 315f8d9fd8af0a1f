import { plainText } from '../syntax/terms';
import { fold } from '../text';
import { checkKeywordCount, type Keywords, namedScope } from './keywords';
import { some, termCondition } from './predicate';
import type { Tuning } from './relevance';
import { type Settings, termsOf } from './settings';

export const LANGUAGES = [
  'english',
  'danish',
  'dutch',
  'finnish',
  'french',
  'german',
  'italian',
  'norwegian',
  'portuguese',
  'russian',
  'spanish',
  'swedish',
  'none',
] as const;
export type Language = (typeof LANGUAGES)[number];

/** What BM25 or FULLTEXT is to look for, and where. */
export interface Wording {
  ranker: 'bm25' | 'fulltext';
  /** As typed, without the punctuation between them. */
  words: string[];
  /** The slots that are searched for each weighted field: none where `search_in` leaves it out. */
  fields: number[][];
  language: Language;
  stems: boolean;
  stopWords: boolean;
  /** Groups of folded words that count as one. */
  synonyms: string[][];
  /** How many of the query's different words a row must hold. */
  match: { count: number } | { percent: number };
}

const WORD = /[\p{L}\p{M}\p{N}_]+(?:['’][\p{L}\p{M}\p{N}_]+)*/gu;
const ONE_WORD = /^[\p{L}\p{M}\p{N}_]+$/u;

function readSynonyms(settings: Settings): string[][] {
  const groups = plainText(settings.raw('bm25_synonyms'))
    .split(/[;\n]/)
    .map((group) => group.split(',').flatMap((word) => fold(word).trim() || []));
  const isWord = (word: string): boolean =>
    ONE_WORD.test(word) ||
    !!settings.reject('bm25_synonyms', word, 'Write single words, as in tv,television;sofa,couch.');
  return groups.map((group) => group.filter(isWord)).filter((group) => group.length > 1);
}

function readMatch(settings: Settings): Wording['match'] {
  const text = plainText(settings.raw('bm25_match')).trim().toLowerCase();
  const [, digits, percent] = /^([1-9]\d{0,2})(%?)$/.exec(text === 'all' ? '100%' : text || '1') ?? [];
  if (digits && !percent) return { count: Number(digits) };
  if (Number(digits) <= 100) return { percent: Number(digits) };
  settings.reject('bm25_match', text, 'Write a number of words, a share such as 75%, or all.');
  return { count: 1 };
}

/** The settings alone, as for a search with no words yet. */
export function blankWording(settings: Settings, { ranker, fields }: Tuning): Wording {
  const named = namedScope(settings);
  const searched = fields.map(({ slots }) => slots.filter((slot) => named.length === 0 || named.includes(slot)));
  const common = { words: [], fields: searched };
  if (ranker === 'fulltext')
    return { ...common, ranker, language: 'none', stems: false, stopWords: true, synonyms: [], match: { count: 1 } };
  return {
    ...common,
    ranker: 'bm25',
    language: settings.choice('bm25_language', LANGUAGES) ?? 'english',
    stems: settings.flag('bm25_stems'),
    stopWords: settings.flag('bm25_stop_words'),
    synonyms: readSynonyms(settings),
    match: readMatch(settings),
  };
}

/**
 * Reads the keywords as plain language. Under BM25 a leading minus still leaves rows out, which is the only
 * condition that `keywords` then holds. To FULLTEXT's natural language mode it is punctuation.
 */
export function planWording(settings: Settings, tuning: Tuning): { keywords: Keywords; wording?: Wording } {
  const blank = blankWording(settings, tuning);
  const setting = settings.get('keywords');
  const terms = setting ? termsOf(setting).groups.flat() : [];
  const vetoes = terms.filter(({ negated, text }) => negated && blank.ranker === 'bm25' && text.match(WORD));
  checkKeywordCount(vetoes.length, 'negated keywords');
  const wanted = terms.filter((term) => !vetoes.includes(term));
  const scope = [...new Set(blank.fields.flat())];
  const condition = termCondition(
    `keywords=${vetoes.map(({ text }) => `-${text}`).join('+')}`,
    { groups: vetoes.map((term) => [term]), piped: false },
    [],
    ({ text }) => some(scope, { kind: 'contains', text: fold(text), whole: true, folded: true }),
  );
  const keywords: Keywords = { terms: [], mode: 'any', phrase: false, whole: true, folded: true, scope, names: [] };
  return {
    keywords: vetoes.length > 0 ? { ...keywords, condition } : keywords,
    wording: wanted.length > 0 ? { ...blank, words: wanted.flatMap(({ text }) => text.match(WORD) ?? []) } : undefined,
  };
}

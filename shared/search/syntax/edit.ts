import { TUNING_KEYS } from './keys';
import { isSearchUrl, joinQuery, normaliseKey, type Pair, queryPairs, type Search } from './query-text';

function canonical(key: string): string {
  return key === 'order' ? 'orderby' : key.replace(/^date-/, 'entry_date-');
}

export function paramsWithout(params: Search['params'], keys: string[]): Search['params'] {
  return Object.fromEntries(Object.entries(params).filter(([key]) => !keys.includes(canonical(normaliseKey(key)))));
}

/** What the query says for a key, as one value. */
export function queryValue(query: string, key: string, joiner = '+'): string | undefined {
  const values = queryPairs(query).filter((pair) => canonical(pair.key) === key);
  return values.length > 0 ? values.map(({ value }) => value).join(joiner) : undefined;
}

export function paramValue({ params }: Search, key: string): string | undefined {
  return Object.entries(params).findLast(([name]) => canonical(normaliseKey(name)) === key)?.[1];
}

/** The query with one key changed where it stands, added at the end, or removed by an empty value. */
export function withQueryValue(query: string, key: string, value: string): string {
  const pairs = queryPairs(query);
  const at = pairs.findIndex((pair) => canonical(pair.key) === key);
  const others = pairs.filter((pair) => canonical(pair.key) !== key);
  return joinQuery(value.trim() === '' ? others : others.toSpliced(at < 0 ? others.length : at, 0, { key, value }));
}

export function withParam(search: Search, key: string, value: string): Search {
  if (value === '') return { ...search, params: paramsWithout(search.params, [canonical(key)]) };
  const others = key in search.params ? search.params : paramsWithout(search.params, [key]);
  return { ...search, params: { ...others, [key]: value } };
}

/** In the playground, relevance typed into the query is meant, so the sliders' params step aside for it. */
export function withTypedTuning(search: Search): Search {
  const typed = queryPairs(search.query)
    .map(({ key }) => key)
    .filter((key) => TUNING_KEYS.includes(key));
  return { ...search, params: paramsWithout(search.params, typed) };
}

/** Writes each relevance setting where it now stands: into the query if it was typed there. */
export function withTuning(search: Search, tuning: Record<string, string>): Search {
  return TUNING_KEYS.reduce((result, key) => {
    const value = tuning[key] ?? '';
    if (queryValue(result.query, key) === undefined) return withParam(result, key, value);
    return { ...withParam(result, key, ''), query: withQueryValue(result.query, key, value) };
  }, search);
}

export interface Pasted {
  search: Search;
  /** Parameters whose values only a template could supply. */
  dropped: string[];
}

const TAG_PARAMETER = /\s+([\w:@[\]-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/gy;
/** Opens the comment in which an exported template keeps the keywords that it leaves to the visitor. */
export const TRIED_WITH = '{!-- Tried with';
const DISPLAY_ONLY = /^(?:paginate(?:_base)?|highlight_keywords)$/;

function parametersOf(text: string): Pair[] {
  return [...text.replace(/\{!--[^{]*?--\}/g, '').matchAll(TAG_PARAMETER)].map(([, key = '', double, single]) => ({
    key: normaliseKey(key).replace(/^search:/, ''),
    value: double ?? single ?? '',
  }));
}

function readTag(text: string): Pair[] | undefined {
  const opening = /\{exp:super_search:results/i.exec(text) ?? /\{exp:super_search:\w+/i.exec(text);
  if (!opening) return undefined;
  const [, tried = ''] = text.split(TRIED_WITH);
  const pairs = [...parametersOf(tried), ...parametersOf(text.slice(opening.index + opening[0].length))];
  return pairs.filter(({ key }) => !DISPLAY_ONLY.test(key));
}

/** Reads a whole template tag or a search URL. Anything else is ordinary text, and gives undefined. */
export function readPasted(text: string, current: Search): Pasted | undefined {
  const pairs = readTag(text);
  if (!pairs) {
    return isSearchUrl(text) ? { search: { ...current, query: joinQuery(queryPairs(text)) }, dropped: [] } : undefined;
  }
  const variable = pairs.filter(({ value }) => /\{[^{}]*\}/.test(value));
  const literal = pairs.filter((pair) => !variable.includes(pair) && pair.value !== '');
  // Keywords go to the query bar, where they can be changed. A tag without them keeps what is being searched for.
  const keywords = literal.filter(({ key }) => key === 'keywords');
  const kept = queryPairs(current.query).filter(({ key }) => key === 'keywords');
  const params = literal.filter(({ key }) => key !== 'keywords').map(({ key, value }) => [key, value]);
  return {
    search: { query: joinQuery(keywords.length > 0 ? keywords : kept), params: Object.fromEntries(params) },
    dropped: variable.map(({ key }) => key),
  };
}

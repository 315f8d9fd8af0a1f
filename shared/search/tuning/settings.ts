import { defaultParams } from '../plan/defaults';
import type { Plan } from '../plan/plan';
import type { SearchSchema } from '../schema';
import { paramValue, queryValue, withParam, withQueryValue } from '../syntax/edit';
import { keyInfo, type RankerName } from '../syntax/keys';
import { joinQuery, queryPairs, type Search } from '../syntax/query-text';

type Params = Search['params'];

/** A key that says how to match or to rank, and not what is sought. */
export function isSetting(key: string): boolean {
  const section = keyInfo(key)?.section;
  return key !== 'keywords' && section !== undefined && !['filters', 'visibility', 'order'].includes(section);
}

/** What a search would apply to any other query: its fixed settings, and the switches typed beside its keywords. */
export function settingsOf({ query, params }: Search): Params {
  const typed = queryPairs(query).filter(({ key }) => isSetting(key));
  const all = [...typed.map(({ key, value }) => [key, value] as const), ...Object.entries(params)];
  return all.reduce((search, [key, value]) => withParam(search, key, value), { query: '', params: {} } as Search)
    .params;
}

/** The same keywords and filters under other settings. */
export function withSettings({ query }: Search, params: Params): Search {
  const pairs = queryPairs(query);
  const kept = pairs.filter(({ key }) => !isSetting(key));
  return { query: kept.length === pairs.length ? query : joinQuery(kept), params };
}

/** The same settings with another ranker in charge. Super Search is given weights, if it has none. */
export function underRanker(schema: SearchSchema, params: Params, ranker: RankerName): Params {
  const search = withParam({ query: '', params }, 'ranker', ranker === 'super' ? '' : ranker);
  if (ranker !== 'super' || paramValue(search, 'relevance')) return search.params;
  return { ...search.params, ...defaultParams(schema, ranker) };
}

/** The search with one of its words made enough. Undefined where one is enough already. */
export function withAnyWord(search: Search, { keywords, tuning }: Plan): Search | undefined {
  const given = (key: string): string | undefined => paramValue(search, key) ?? queryValue(search.query, key);
  const without = (key: string): Search =>
    withParam({ ...search, query: withQueryValue(search.query, key, '') }, key, '');
  if (tuning.ranker !== 'super')
    return tuning.ranker === 'bm25' && (given('bm25_match') ?? '1') !== '1' ? without('bm25_match') : undefined;
  const several = keywords.terms.length > 1 || (keywords.phrase && /\S\s+\S/.test(keywords.terms[0] ?? ''));
  if (!several || keywords.mode === 'any') return undefined;
  const [key, value] = given('where') ? ['where', 'any'] : ['inclusive_keywords', 'no'];
  if (paramValue(search, key) !== undefined) return withParam(without(key), key, value);
  return { ...search, query: withQueryValue(search.query, key, value) };
}

import { withParam } from '../syntax/edit';
import { keyInfo } from '../syntax/keys';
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

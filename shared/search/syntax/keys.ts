import type { Role, SearchSchema } from '../schema';

export interface KeyInfo {
  key: string;
  label: string;
  /** `terms` is a term list; an array lists the words allowed, the default first. */
  takes: 'terms' | 'yes-no' | 'count' | 'text' | string[];
  section: 'keywords' | 'filters' | 'visibility' | 'order' | 'relevance';
  /** The value of a yes/no option that is left out. */
  byDefault?: boolean;
  /** The key means nothing on a source without this role. */
  role?: Role;
}

export const RANKER_NAMES = ['super', 'bm25', 'fulltext'] as const;
export type RankerName = (typeof RANKER_NAMES)[number];

export const KEYS: KeyInfo[] = [
  { key: 'keywords', label: 'Keywords', takes: 'terms', section: 'keywords' },
  { key: 'where', label: 'Match', takes: ['all', 'any', 'word', 'exact'], section: 'keywords' },
  { key: 'search_in', label: 'Search in', takes: 'text', section: 'keywords' },
  {
    key: 'inclusive_keywords',
    label: 'Every keyword must occur',
    takes: 'yes-no',
    section: 'keywords',
    byDefault: true,
  },
  {
    key: 'search_words_within_words',
    label: 'Match inside words',
    takes: 'yes-no',
    section: 'keywords',
    byDefault: true,
  },
  { key: 'ignore_tags_in_keywords', label: 'Leave out tags', takes: 'yes-no', section: 'keywords', role: 'tags' },
  {
    key: 'keyword_search_author_name',
    label: 'Search author names',
    takes: 'yes-no',
    section: 'keywords',
    role: 'screen_name',
  },
  {
    key: 'keyword_search_category_name',
    label: 'Search category names',
    takes: 'yes-no',
    section: 'keywords',
    role: 'category_name',
  },

  { key: 'channel', label: 'Channel', takes: 'terms', section: 'filters', role: 'channel' },
  { key: 'site', label: 'Site', takes: 'terms', section: 'filters', role: 'site' },
  { key: 'status', label: 'Status', takes: 'terms', section: 'filters', role: 'status' },
  { key: 'category', label: 'Category', takes: 'terms', section: 'filters', role: 'category_name' },
  { key: 'category-like', label: 'Category contains', takes: 'terms', section: 'filters', role: 'category_name' },
  {
    key: 'category_indicator',
    label: 'Name categories by',
    takes: ['category_name', 'category_url_title', 'category_id'],
    section: 'filters',
    role: 'category_name',
  },
  {
    key: 'inclusive_categories',
    label: 'In every category named',
    takes: 'yes-no',
    section: 'filters',
    role: 'category_name',
  },
  {
    key: 'include_uncategorized',
    label: 'Include uncategorised rows',
    takes: 'yes-no',
    section: 'filters',
    role: 'category_name',
  },
  { key: 'tags', label: 'Tags', takes: 'terms', section: 'filters', role: 'tags' },
  { key: 'tags-like', label: 'Tag contains', takes: 'terms', section: 'filters', role: 'tags' },
  { key: 'author', label: 'Author', takes: 'terms', section: 'filters', role: 'username' },
  {
    key: 'author_indicator',
    label: 'Name authors by',
    takes: ['username', 'screen_name', 'member_id'],
    section: 'filters',
    role: 'username',
  },
  {
    key: 'partial_author',
    label: 'Match part of an author’s name',
    takes: 'yes-no',
    section: 'filters',
    role: 'username',
  },
  { key: 'screen_name', label: 'Screen name contains', takes: 'terms', section: 'filters', role: 'screen_name' },
  { key: 'group', label: 'Author’s group', takes: 'terms', section: 'filters', role: 'group_title' },
  { key: 'include_entry_ids', label: 'Only these ids', takes: 'terms', section: 'filters' },
  { key: 'exclude_entry_ids', label: 'Not these ids', takes: 'terms', section: 'filters' },

  { key: 'show_future_entries', label: 'Show future rows', takes: 'yes-no', section: 'visibility', role: 'entry_date' },
  { key: 'show_expired', label: 'Show expired rows', takes: 'yes-no', section: 'visibility', role: 'expiry_date' },

  { key: 'orderby', label: 'Order by', takes: 'text', section: 'order' },
  { key: 'sticky', label: 'Sticky rows first', takes: 'yes-no', section: 'order', byDefault: true, role: 'sticky' },
  { key: 'limit', label: 'Limit', takes: 'count', section: 'order' },
  { key: 'offset', label: 'Offset', takes: 'count', section: 'order' },
  { key: 'max_limit', label: 'Greatest limit', takes: 'count', section: 'order' },

  { key: 'relevance', label: 'Field weights', takes: 'text', section: 'relevance' },
  { key: 'relevance_multiplier', label: 'Multiplier fields', takes: 'text', section: 'relevance' },
  { key: 'relevance_proximity', label: 'Proximity', takes: 'text', section: 'relevance' },

  { key: 'ranker', label: 'Ranker', takes: [...RANKER_NAMES], section: 'relevance' },
  { key: 'bm25_fields', label: 'BM25 field weights', takes: 'text', section: 'relevance' },
  { key: 'bm25_k1', label: 'Repeats (k1)', takes: 'text', section: 'relevance' },
  { key: 'bm25_b', label: 'Length (b)', takes: 'text', section: 'relevance' },
  { key: 'bm25_nearness', label: 'Nearness', takes: 'text', section: 'relevance' },
  { key: 'bm25_language', label: 'Language', takes: 'text', section: 'relevance' },
  { key: 'bm25_stems', label: 'Match word stems', takes: 'yes-no', section: 'relevance', byDefault: true },
  { key: 'bm25_stop_words', label: 'Leave out stop words', takes: 'yes-no', section: 'relevance', byDefault: true },
  { key: 'bm25_match', label: 'Words that must match', takes: 'text', section: 'relevance' },
  { key: 'bm25_synonyms', label: 'Synonyms', takes: 'text', section: 'relevance' },
  { key: 'fulltext_fields', label: 'FULLTEXT field weights', takes: 'text', section: 'relevance' },
];

export const TUNING_KEYS: string[] = KEYS.filter(({ section }) => section === 'relevance').map(({ key }) => key);

/** The settings that the add-on does not know. */
export const RANKER_KEYS: string[] = TUNING_KEYS.filter((key) => !key.startsWith('relevance'));

export function keyInfo(key: string): KeyInfo | undefined {
  return KEYS.find((info) => info.key === key);
}

export function appliesTo(schema: SearchSchema, { role }: KeyInfo): boolean {
  return role === undefined || schema.roles[role] !== undefined;
}

export function isWebOnly(key: string): boolean {
  return /^(?:redirect_post|submit|return|method|search_id|secure_action|secure_return|form:.*)$/.test(key);
}

export function isUnsupported(key: string): boolean {
  return /^(?:fuzzy_.*|wildcard_.*|allow_regex|regex_fields|use_ignore_word_list)$/.test(key);
}

import { countOf } from '../../base/format';
import { keyInfo } from '../syntax/keys';
import { isSearchUrl, joinQuery, type Pair, queryPairs } from '../syntax/query-text';
import { escapeText, plainText, splitWords } from '../syntax/terms';
import { fold } from '../text';
import { isSetting } from './settings';

export interface RatedQuery {
  query: string;
  /** Its number or name in the file that it came from. */
  topic?: string;
  ratings: [id: string, rating: number][];
}

function isKeywords({ key }: Pair): boolean {
  return key === 'keywords';
}

function spelling({ key, value }: Pair): string {
  return `${key}=${splitWords(value).map(fold).join(' ')}`;
}

/** A query's keywords and filters, without its page or the settings that are being tuned. */
export function ratedForm(query: string): string {
  const pairs = queryPairs(query).filter(({ key }) => !isSetting(key) && key !== 'limit' && key !== 'offset');
  return joinQuery(pairs.map(({ key, value }) => ({ key, value: value.trim().replace(/\s+|%20/g, '+') })));
}

/** Equal for queries that differ only in case, accents, spacing and the order of their keys. */
export function queryKey(query: string): string {
  return queryPairs(query).map(spelling).sort().join('&');
}

/** What ratings belong to: the keywords, whatever the filters. A query without keywords is all filters. */
function subjectOf(query: string): string {
  return queryPairs(query).filter(isKeywords).map(spelling).join('&') || queryKey(ratedForm(query));
}

/** The rated queries with the same keywords, the most like `query` first. */
function namesakes(rated: RatedQuery[], query: string): RatedQuery[] {
  const subject = subjectOf(query);
  const form = ratedForm(query);
  const asked = queryPairs(query).map(spelling);
  const likeness = (known: RatedQuery): number => {
    if (known.query === query) return Number.MAX_SAFE_INTEGER;
    const pairs = queryPairs(known.query).map(spelling);
    return pairs.every((pair) => asked.includes(pair)) ? pairs.length + (known.query === form ? 0.5 : 0) : 0;
  };
  return rated.filter((known) => subjectOf(known.query) === subject).sort((a, b) => likeness(b) - likeness(a));
}

export function ratingsFor(rated: RatedQuery[], query: string): Map<string, number> {
  return new Map(
    namesakes(rated, query)
      .reverse()
      .flatMap(({ ratings }) => ratings),
  );
}

/** A query keeps only the filters that were on for all its ratings, so that none of them hides a rated row. */
function withSharedFilters(known: string, query: string): string {
  const asked = queryPairs(query).map(spelling);
  const pairs = queryPairs(known);
  const shared = pairs.filter((pair) => isSetting(pair.key) || asked.includes(spelling(pair)));
  return shared.length === pairs.length ? known : joinQuery(shared);
}

/** Gives a row a rating, or with null takes it back, wherever these keywords are rated. */
export function withRating(rated: RatedQuery[], query: string, id: string, rating: number | null): RatedQuery[] {
  const same = namesakes(rated, query);
  const given: RatedQuery['ratings'] = rating === null ? [] : [[id, rating]];
  if (same.length === 0) return [...rated, { query: ratedForm(query), ratings: given }];
  // Queries that were filed apart keep their own ratings: one that is named exactly changes alone.
  const exact = same[0]?.query === query && rating !== null;
  return rated.map((known) => {
    const others = known.ratings.filter(([row]) => row !== id);
    const nearest = known === same[0];
    if (!nearest && (exact || !same.includes(known) || others.length === known.ratings.length)) return known;
    const loosened = nearest && rating !== null ? withSharedFilters(known.query, query) : known.query;
    const taken = rated.some((other) => other.query === loosened);
    return { ...known, query: taken ? known.query : loosened, ratings: [...others, ...given] };
  });
}

/** Adds queries and ratings to those that are known. A new rating of the same row replaces the old. */
export function mergeRated(known: RatedQuery[], added: RatedQuery[]): RatedQuery[] {
  const merged = [...known];
  const places = new Map(known.map(({ query }, at) => [queryKey(query), at]));
  for (const [at, { query }] of known.entries()) places.set(`exactly ${query}`, at);
  for (const one of added) {
    const key = queryKey(one.query);
    const at = places.get(`exactly ${one.query}`) ?? places.get(key) ?? merged.length;
    const earlier = merged[at] ?? one;
    places.set(key, at);
    merged[at] = { ...one, ...earlier, ratings: [...new Map([...earlier.ratings, ...one.ratings])] };
  }
  return merged;
}

/** Text from a file is what a visitor typed, in which `&`, `+` and `=` are no syntax, unless it is plainly a query. */
export function queryFromText(text: string): string {
  const [, key = ''] = /^([a-z_-]+)=\S*$/.exec(text) ?? [];
  if (isSearchUrl(text) || keyInfo(key) || /(?:^|&)keywords=/.test(text))
    return joinQuery(queryPairs(text).map(({ key, value }) => ({ key, value: value.trim().replace(/\s+/g, '+') })));
  const words = text
    .replace(/\p{Cc}/gu, ' ')
    .trim()
    .split(/\s+/);
  return `keywords=${words.map((word) => escapeText(word).replace(/^%2D/, '-')).join('+')}`;
}

/** The reverse of `queryFromText`: just the words, wherever they say it all. */
export function queryAsText(query: string): string {
  const words = plainText(query.replace(/^keywords=/, ''));
  const spellings = [words, query];
  return spellings.find((text) => queryFromText(text) === query) ?? `search&${query}`;
}

export function describeRated(rated: RatedQuery[]): string {
  const ratings = rated.reduce((sum, one) => sum + one.ratings.length, 0);
  return `${countOf(rated.length, 'query', 'queries')} with ${countOf(ratings, 'rating')}`;
}

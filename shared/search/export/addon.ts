import type { Plan } from '../plan/plan';
import { formatTuning } from '../plan/relevance';
import { type Setting, Settings, termsOf } from '../plan/settings';
import type { SearchSchema } from '../schema';
import { TRIED_WITH } from '../syntax/edit';
import { keyInfo, RANKER_KEYS } from '../syntax/keys';
import { decodeSyntax, joinQuery, type Pair, type Search } from '../syntax/query-text';
import { formatTerm, parseAlternatives, parseTerms, type TermList } from '../syntax/terms';
import { fold } from '../text';

function listText({ groups, piped }: TermList, exact: boolean): string {
  const term: typeof formatTerm = (one) => (exact ? formatTerm(one).replaceAll('"', '') : formatTerm(one));
  return groups.map((group) => group.map(term).join('&&')).join(piped || exact ? '|' : '+');
}

/** One value for a key that may have been repeated, or written as `not a|b`, which a URL would not understand. */
function singleValue(setting: Setting, plan: Plan): string {
  const { key, values, filter } = setting;
  const exact = filter?.suffix === 'exact';
  const isList = filter ? exact || filter.suffix === '' : keyInfo(key)?.takes === 'terms';
  if (key === 'keywords' && plan.keywords.phrase) return values.join('+');
  if (!isList || (values.length === 1 && !/^\s*not\s/i.test(values[0] ?? ''))) return values.at(-1) ?? '';
  return listText(termsOf(setting, exact ? parseAlternatives : parseTerms), exact);
}

/** The query and its params as one list, as they were settled between them. */
export function settledPairs(schema: SearchSchema, search: Search, plan: Plan): Pair[] {
  const settings = new Settings(schema, search);
  const tuning = new Map(Object.entries(formatTuning(plan.tuning)));
  return settings
    .all()
    .filter(({ key }) => !RANKER_KEYS.includes(key))
    .map((setting) => {
      const narrowed =
        settings.narrowing.has(setting.key) && plan.filters.filter(({ label }) => label.startsWith(`${setting.key}=`));
      if (!narrowed) return { key: setting.key, value: tuning.get(setting.key) ?? singleValue(setting, plan) };
      // The query's names replace the params' names, and the exclusions of both stand.
      const lists = narrowed.map(({ terms }) => terms.map(({ term }) => term));
      const names = lists.findLast((terms) => terms.some(({ negated }) => !negated)) ?? [];
      const terms = [...names.filter(({ negated }) => !negated), ...lists.flat().filter(({ negated }) => negated)];
      return { key: setting.key, value: terms.map(formatTerm).join('+') };
    })
    .filter(({ value }) => value !== '')
    .map(({ key, value }) => ({ key, value: decodeSyntax(value).trim().replace(/\s/g, '+') }));
}

function parameter({ key, value }: Pair): string {
  // A brace would be read as a template variable, and markup has no business in a template either.
  const safe = value.replace(/[{}<>]/g, encodeURIComponent);
  return `${key}=${safe.includes('"') ? `'${safe.replaceAll("'", '%27')}'` : `"${safe}"`}`;
}

/** A whole results page. The keywords are no parameter, because one would beat what the visitor types. */
export function templateTag(pairs: Pair[]): string {
  const tried = pairs.filter(({ key }) => key === 'keywords');
  const fixed = [...pairs.filter((pair) => !tried.includes(pair)), { key: 'paginate', value: 'bottom' }];
  const scored = pairs.some(({ key }) => key === 'relevance');
  return `${tried.map((pair) => `${TRIED_WITH} ${parameter(pair)} --}\n`).join('')}{exp:super_search:form return="search/results"}
    <label>Search for <input type="search" name="keywords" value="{super_search_keywords}"></label>
    <button type="submit">Search</button>
{/exp:super_search:form}

{exp:super_search:results
${fixed.map((pair) => `    ${parameter(pair)}\n`).join('')}}
    <h2>{title}</h2>${scored ? '\n    <p>Score: {relevance_count}</p>' : ''}
    {if super_search_no_results}<p>Nothing was found.</p>{/if}
    {paginate}<nav>Page {current_page} of {total_pages} {pagination_links}</nav>{/paginate}
{/exp:super_search:results}
`;
}

export function searchUrl(pairs: Pair[]): string {
  const query = joinQuery(pairs).replace(/[^\w%&=+:@,.~*!$-]/gu, (character) =>
    /['()]/.test(character) ? `%${character.charCodeAt(0).toString(16)}` : encodeURIComponent(character),
  );
  return `/search/results/search&${query}/`;
}

/** Where the original add-on would not do as the playground does, for this search. */
export function addonDifferences(schema: SearchSchema, plan: Plan, pairs: Pair[]): string[] {
  const { keywords, tuning, counted } = plan;
  const scored = counted.length > 0;
  const given = keywords.condition?.terms.filter(({ term }) => !term.negated).map(({ term }) => fold(term.text)) ?? [];
  const grids = schema.fields.filter(({ type }) => type === 'grid').map(({ name }) => name);
  const notes = [
    'These notes follow the add-on’s documentation and code. The add-on itself has not been run against this export.',
    scored && 'The add-on finds “Café” for cafe, but gives it no points. Here it scores.',
    scored &&
      !tuning.insideWords &&
      'The add-on counts kite in “box-kite’s”. Here a word joined by a hyphen is not a whole word.',
    scored && 'The add-on may cut the candidates short before it ranks them. Here every match is ranked.',
    scored &&
      new Set(given).size < given.length &&
      'A repeated keyword counts once here; the add-on may count it again.',
    scored &&
      tuning.proximity !== null &&
      'Proximity here is measured between counted occurrences only; the add-on also measures from those inside words.',
    tuning.fields.some(({ name }) => grids.includes(name.split(':')[0] ?? '')) &&
      'Weights on a grid are the playground’s own.',
    pairs.some(({ key }) => key.startsWith('@')) && 'The @ before a field’s name is the playground’s own.',
    pairs.some(({ key }) => key === 'orderby') &&
      'Text is ordered by code point here, and by the column’s collation in the add-on.',
    pairs.some(({ value }) => /[%_*]/.test(value.replace(/%[\da-f]{2}|count_words_within_words/gi, ''))) &&
      keywords.condition &&
      'The characters %, _ and * are plain text here, and may not be in the add-on.',
  ];
  return notes.filter((note) => typeof note === 'string');
}

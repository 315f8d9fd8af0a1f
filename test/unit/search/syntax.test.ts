import { gatherEvidence } from '@shared/search/engine/breakdown';
import { EntryTable } from '@shared/search/engine/entry-table';
import { buildMatrix, idAt } from '@shared/search/engine/matrix';
import { best, scoreRows } from '@shared/search/engine/rank';
import { exportAll } from '@shared/search/export/exports';
import { planSearch } from '@shared/search/plan/plan';
import { assumedSource } from '@shared/search/sources/assumed-tables';
import { readDataset } from '@shared/search/sources/dataset';
import { complete, typingAt } from '@shared/search/syntax/complete';
import { readPasted, withQueryValue, withTuning } from '@shared/search/syntax/edit';
import { KEYS } from '@shared/search/syntax/keys';
import { queryPairs } from '@shared/search/syntax/query-text';
import { formatTerm, parseTerms } from '@shared/search/syntax/terms';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cases, dataset, now } from '../../support/search-cases';

const { schema, entries } = readDataset(dataset);
const source = assumedSource(schema, 'entries');

function run(query: string, params = {}, table = new EntryTable(schema, entries)) {
  const plan = planSearch(table.schema, { query, params });
  const matrix = buildMatrix(table, plan, now);
  const scores = scoreRows(matrix, plan.tuning);
  const rows = best(scores, plan.offset + plan.limit).slice(plan.offset);
  const ids = rows.map((row) => Number(idAt(matrix, row)));
  return { ids, scores: rows.map((row) => scores[row]), warnings: plan.warnings.map(({ code }) => code), plan };
}

test.for([
  ['keywords=a&&b&status=open', ['keywords', 'a&&b', 'status', 'open']],
  ['keywords=a&&status=open', ['keywords', 'a', 'status', 'open']],
  ['keywords="a&b=c"', ['keywords', '"a', 'b', 'c"']],
  ['https://example.com/find/search?Tags%5B%5D=a&tags[]=&x=1=2/', ['tags', 'a', 'x', '1=2']],
  ['red rope', ['keywords', 'red rope']],
] as const)('%s is split as the add-on splits it', ([query, expected]) => {
  expect(queryPairs(query).flatMap(({ key, value }) => [key, value])).toEqual(expected);
});

test.for([
  ['a&&-b+c', ['a !b', 'c']],
  ['-"red+rope"%20box-kite', ['!red rope', 'box-kite']],
  ['%2Dfive+c%2B%2B+50%+%E9+%C3%A9+%2541', ['-five', 'c++', '50%', '%E9', 'é', '%41']],
  ['%22a|b%22%7Cc+"d', ['a|b', 'c', 'd']],
  ['- "" && +', []],
] as const)('the term list %s', ([value, expected]) => {
  const groups = parseTerms(value).groups.map((group) => group.map(({ text, negated }) => (negated ? '!' : '') + text));
  expect(groups.map((group) => group.join(' '))).toEqual(expected);
});

test.for<[string, object, number[], string[]?]>([
  ['keywords=rope&&-red+heron&where=any', {}, [15, 9]],
  ['keywords=-anchor&keyword_search_author_name=yes&channel=shop', {}, [6, 3]],
  ['keywords=rope&search_in=title|nowhere', {}, [6, 7], ['unknown_key']],
  ['keywords=pier&search_in=url_title', {}, [8]],
  ['keywords=tea+%26+cake&where=word', {}, [8]],
  ['keywords=heron_', {}, [9]],
  ['rope&search_in=title', {}, [6, 7]],
  ['tea & cake&where=word', {}, [8]],
  ['submit&colour&keywords=heron_', {}, [9], ['unknown_key']],
  ['keywords=h_ron|.*|\\', {}, []],
  ['site=harbour', { channel: 'not shop|guides' }, [15, 8, 9]],
  ['channel=news+shop', { channel: 'not shop' }, [15, 8, 5, 9], ['overridden']],
  ['channel=-news', { channel: 'news|guides' }, [7, 1, 16]],
  ['keywords=heron&show_expired=y', { keywords: 'jumper', show_expired: 'yes' }, [10], ['overridden']],
  ['author=tom&partial_author=yes&channel=news', {}, [5, 9]],
  ['author=3&author_indicator=member_id', {}, [5, 9, 3]],
  ['category=4&category_indicator=category_id&include_uncategorized=yes', {}, [10, 9]],
  ['include_entry_ids=1|2|11|3&exclude_entry_ids=3', {}, [2, 1]],
  ['title-exact=deck+light&title-exact=red+rope|storm', {}, [6, 3]],
  ['price-exact=40|$9.5|free', {}, [2, 6], ['bad_value']],
  ['price-exact=-200&price-from=100', {}, [10, 4]],
  ['price-from=-1&price-to=0', {}, [15]],
  ['date-from=2024-02-29T17:45:10&date-to=202402', {}, [4]],
  [
    'date-to=20230229&entry_date=2023&parts-exact=x&related-from=a&status-empty=y&limit=1',
    {},
    [15],
    Array(5).fill('bad_value'),
  ],
  ['related-empty=n&channel=shop', {}, [4, 2]],
  ['parts:name=-glass&channel=shop', {}, [10, 4, 6]],
  ["channel=shop&orderby=tier+custom+'2,10'+price", {}, [10, 3, 4, 6, 2]],
  ['channel=guides&orderby=price&fuzzy_weight=1&order=random&form:id=x', {}, [7, 1, 16], ['unsupported']],
  ['orderby=rating_avg+desc&limit=50', { max_limit: '2' }, [15, 8], ['unsupported']],
  ['keywords=lantern&status=-draft&sticky=no', {}, [12, 11, 2, 3]],
  ['keywords=okafor|folding', { relevance: 'notes=3+event_date+body=x' }, [4], ['bad_value', 'bad_value']],
])('%s with %j', ([query, params, ids, warnings = []]) => {
  expect(run(query, params)).toMatchObject({ ids, warnings });
});

test('on a plain table a role’s key is a field name, and @ reaches a field named like a key', () => {
  const fields = ['status', 'limit'].map((name) => ({ name, type: 'text' }));
  const plain = readDataset({
    fields,
    entries: [
      { id: 1, status: 'published', limit: '5' },
      { id: 2, status: 'draft', limit: '7' },
    ],
  });
  const ids = (query: string) => run(query, {}, new EntryTable(plain.schema, plain.entries)).ids;
  expect([ids(''), ids('status=publish'), ids('@limit=5'), ids('limit=1')]).toEqual([[2, 1], [1], [1], [2]]);
});

test('date bounds are on the source’s clock', () => {
  const zoned = readDataset({ ...dataset, time_zone: 'Europe/Berlin' });
  expect(run('date-from=2024&date-to=20240101', {}, new EntryTable(zoned.schema, zoned.entries)).ids).toEqual([6, 3]);
});

test('what is too long is refused, with the limit', () => {
  expect(() => run('x'.repeat(4001))).toThrow('The query has 4,001 characters; the limit is 4,000.');
  expect(() => run('', { keywords: 'x'.repeat(4001) })).toThrow('The fixed settings have');
  expect(() => run(Array.from({ length: 33 }, (_, at) => `w${at}`).join(' '))).toThrow('33 keywords; the limit is 32');
});

test('the exported tag and URL, pasted back, give every case’s ranking', () => {
  for (const { id, query, params } of cases) {
    const { ids, scores } = run(query, params);
    const { tag, url } = exportAll(source, { query, params }, true);
    for (const { text } of [tag, url]) {
      const { search } = readPasted(text, { query: '', params: {} })!;
      expect(run(search.query, search.params), `${id}: ${text}`).toMatchObject({ ids, scores });
    }
  }
});

test('the exported template has a form, leaves the keywords to it, and shows scores and pages', () => {
  const { text } = exportAll(source, { query: 'kite', params: { relevance: 'title=2' } }, true).tag;
  expect(text).toMatch(/super_search:form.*name="keywords".*paginate="bottom".*{relevance_count}.*{paginate}/s);
  expect(text.split('{exp:super_search:results')[1]).not.toContain('keywords');
  expect(readPasted(text, { query: '', params: {} })!.search).toEqual({
    query: 'keywords=kite',
    params: { relevance: 'title=2' },
  });
});

test('a keyword cannot break out of the exported tag or URL', () => {
  const { tag, url } = exportAll(source, { query: `keywords="it's+{exp:query}"+</a>/x`, params: {} }, true);
  expect(tag.text).toContain(`keywords='"it%27s+%7Bexp:query%7D"+%3C/a%3E/x'`);
  expect(url.text).toBe('/search/results/search&keywords=%22it%27s+%7Bexp:query%7D%22+%3C%2Fa%3E%2Fx/');
});

test('the form changes one key where it stands, and sliders write where the weights were given', () => {
  expect(withQueryValue('tags[]=a&limit=5&tags[]=b', 'tags', 'x&y')).toBe('tags=x%26y&limit=5');
  expect(withQueryValue('kite', 'site', 'main')).toBe('keywords=kite&site=main');
  expect(
    withTuning(
      { query: 'relevance=body&tags=a', params: { relevance_proximity: 'yes' } },
      { relevance: 'body=2', relevance_multiplier: 'tier=1' },
    ),
  ).toEqual({
    query: 'relevance=body=2&tags=a',
    params: { relevance_multiplier: 'tier=1' },
  });
});

test('completion offers keys, suffixes, options and values', () => {
  const offered = (text: string, choices: string[] = []) =>
    complete(schema, typingAt(text, text.length), choices).map((one) => one.text);
  expect(offered('keywords=a&event')).toEqual(['event_date-from=', 'event_date-to=', 'event_date-empty=']);
  expect(offered('not')).toEqual([]);
  expect(offered('where=a')).toEqual(['all', 'any']);
  expect(offered('relevance=title=5+parts:c')).toEqual(['parts:cost']);
  expect(offered('category=x+-bo', ['Boat Gear', 'Clothing'])).toEqual(['"Boat+Gear"']);
});

const piece = fc.oneof(
  fc.constantFrom(
    '&',
    '&&',
    '=',
    '+',
    '|',
    '"',
    "'",
    '-',
    '%',
    '%22',
    '%2',
    '%C3',
    '%F4%90%80%80',
    ':',
    '@',
    '[]',
    '/search&',
    ' ',
    '\\',
    '\ud800',
    '\u0301',
    'not ',
    'custom',
    'desc',
    '{exp:super_search:results ',
    '__proto__',
    'constructor',
    '9'.repeat(400),
  ),
  fc.constantFrom(
    ...KEYS.map(({ key }) => `&${key}=`),
    '&title',
    '&price',
    '&date',
    '&parts',
    ':cost',
    '-from=',
    '-to=',
    '-exact=',
    '-empty=',
    'title',
    'tier',
    'rope',
    'yes',
    '2024',
  ),
  fc.string({ unit: 'binary', maxLength: 3 }),
);
const noise = fc.array(piece, { maxLength: 9 }).map((pieces) => pieces.join(''));

test('no text crashes the parser, the scorer, completion, pasting or the exports', () => {
  fc.assert(
    fc.property(noise, fc.constantFrom(...KEYS.map(({ key }) => key), '__proto__'), noise, (query, key, value) => {
      const params = Object.fromEntries([
        ['relevance', 'title+body'],
        [key, value],
      ]);
      const { scores, plan } = run(query, params);
      expect(scores.every(Number.isFinite)).toBe(true);
      gatherEvidence(schema, entries[7]!, plan);
      complete(schema, typingAt(query, query.length >> 1), []);
      readPasted(query, { query: value, params });
      expect(exportAll(source, { query, params }, true).url.text).toMatch(/^[!-~]+$/);
    }),
    { seed: 1, numRuns: Number(process.env.TABLESMITH_SEARCH_RUNS ?? 500) },
  );
});

test('the longest allowed runs of any one piece of syntax are read without a hang', () => {
  for (const unit of ['&', '&&a', '"', '"a', '-', '%', '%E0', '|', ' ', "'", 'a:', '/search', '{!--', ' a="']) {
    for (const key of ['title=', 'title-exact=', 'orderby=', 'price-to=', 'x=1&']) {
      const query = (key + unit.repeat(4000)).slice(0, 4000);
      expect(run(query).ids.length).toBeLessThanOrEqual(entries.length);
      expect(readPasted(`{exp:super_search:results ${query}`, { query: '', params: {} })).toBeDefined();
    }
  }
});

test('any term survives being written and read again', () => {
  const text = fc
    .string({ unit: fc.constantFrom(...'ab2F%+-|& é='), minLength: 1 })
    .filter((one) => one.trim() !== '' && !/%(?:22|20|7c)/i.test(one));
  fc.assert(
    fc.property(text, fc.boolean(), (typed, negated) => {
      const [pair] = queryPairs(withQueryValue('', 'tags', formatTerm({ text: typed, negated })));
      expect(parseTerms(pair!.value).groups).toEqual([[{ text: typed, negated }]]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

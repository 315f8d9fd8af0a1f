import fc from 'fast-check';

const PLAIN_WORDS = [
  'kite',
  'Kite',
  'KITES',
  'kit',
  'box-kite',
  "kite's",
  'red',
  'rope',
  'café',
  'CAFE',
  'Ünï',
  'İz',
  'straße',
  'ΟΔΟΣ',
  'οδός',
  'Ёж',
  '凧',
  '凧揚げ',
  'か',
  'が',
  '한글',
  '🪁',
  '50%',
  'a_b',
  'a\\b',
  '<b>',
  'aaa',
  'aa',
  '10',
  '.*',
  'K',
];
/** Decomposed accents, kana and Hangul, and scripts with marks: what the server cannot fold. */
const ODD_WORDS = [
  'cafe\u0301',
  '\u0301kite',
  'kite\u0301',
  'か\u3099',
  '한글'.normalize('NFD'),
  'पतंग',
  'ว่าว',
  '𐐀𐐨',
  '❤️',
  'ﬁ',
];
const SEPARATORS = [' ', ' ', ' ', ', ', '-', '--', '', '\n', '. ', '—', '\u00a0'];

const orNull = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 5 });
const number = fc.constantFrom('0', '1', '2.5', '-3', '10', '$1,250.00', ' 7 ', '.5', '', 'gold');

/** Datasets, and searches that use every kind of key on them. With `plain`, only what the SQL export promises. */
export function searchArbitraries({ plain = false } = {}) {
  const word = plain
    ? fc.constantFrom(...PLAIN_WORDS)
    : fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...PLAIN_WORDS) }, fc.constantFrom(...ODD_WORDS));
  const text = (maxLength: number) =>
    fc
      .array(fc.tuple(word, fc.constantFrom(...SEPARATORS)), { maxLength, size: 'max' })
      .map((parts) => parts.flat().join(''));
  const date = orNull(
    fc.constantFrom('2023-12-31T23:59:59Z', '2024-01-01T00:00:00Z', '2024-02-29T12:00:00Z', '2099-01-01T00:00:00Z'),
  );
  const entry = fc.record({
    title: text(2),
    body: orNull(text(14)),
    tier: orNull(number),
    price: orNull(number),
    status: fc.constantFrom('open', 'open', 'OPEN', 'öpen', 'closed'),
    sticky: fc.constantFrom(false, false, false, true),
    entry_date: date,
    tags: fc.array(word, { maxLength: 2 }),
    categories: fc.array(word, { maxLength: 2 }),
    parts: fc.array(fc.record({ name: orNull(text(3)), cost: orNull(number) }), { maxLength: 3 }),
  });
  const fields = [
    { name: 'body', type: 'text' },
    { name: 'tier', type: 'text' },
    { name: 'price', type: 'number' },
    {
      name: 'parts',
      type: 'grid',
      columns: [
        { name: 'name', type: 'text' },
        { name: 'cost', type: 'number' },
      ],
    },
  ];
  const dataset = fc
    .array(entry, { minLength: 40, maxLength: 60 })
    .map((entries) => ({ fields, entries: entries.map((each, at) => ({ entry_id: at + 1, ...each })) }));

  const escaped = word.map(encodeURIComponent);
  const term = fc.oneof(
    { weight: 6, arbitrary: escaped },
    escaped.map((one) => `-${one}`),
    fc.tuple(escaped, escaped).map((two) => `"${two.join('+')}"`),
  );
  const terms = fc
    .tuple(fc.array(term, { minLength: 1, maxLength: 3 }), fc.constantFrom('+', '+', '|', '&&'))
    .map(([list, joiner]) => list.join(joiner));
  const pair = (keys: string[], value: fc.Arbitrary<string>) =>
    fc.tuple(fc.constantFrom(...keys), value).map((both) => both.join('='));
  const yesNo = fc.constantFrom('y', 'n');
  const filter = fc.oneof(
    pair(['title', 'body', 'parts', 'parts:name', 'tags', 'tags-like', 'category', 'category-like'], terms),
    pair(['title-exact', 'parts:name-exact', ...(plain ? [] : ['title-from', 'title-to', 'parts:name-to'])], term),
    pair(
      ['price-from', 'price-to', 'price-exact', 'parts:cost-from', 'parts:cost-to'],
      fc.constantFrom('0', '2.5', '-3', '10'),
    ),
    pair(['body-empty', 'parts:name-empty', 'entry_date-empty', 'include_uncategorized', 'show_future_entries'], yesNo),
    pair(['search_words_within_words', 'inclusive_keywords', 'keyword_search_category_name', 'sticky'], yesNo),
    pair(['entry_date-from', 'entry_date-to'], fc.constantFrom('2023', '202402')),
    pair(['where'], fc.constantFrom('all', 'any', 'word', 'exact')),
    pair(['status'], fc.constantFrom('-closed', 'open|closed')),
    pair(
      ['orderby'],
      fc.constantFrom('price+desc', "tier+custom+'gold,10'", 'entry_date', ...(plain ? [] : ['title', 'body+desc'])),
    ),
  );
  const weight = fc.constantFrom(0, 1, 2.5, 5, -1);
  const search = fc.record({
    query: fc
      .tuple(fc.option(pair(['keywords'], terms), { freq: 8 }), fc.array(filter, { maxLength: 2 }))
      .map(([keywords, filters]) => [keywords ?? [], filters].flat().join('&')),
    params: fc.record({
      relevance: fc
        .tuple(weight, weight, weight, fc.boolean())
        .map(([a, b, c, inside]) => `title=${a}+body=${b}+parts=${c}${inside ? '+count_words_within_words' : ''}`),
      relevance_proximity: fc.constantFrom('no', 'yes', '4'),
      relevance_multiplier: fc.constantFrom('', '', 'tier', 'tier=2+price=0.1'),
    }),
  });
  const positive = fc.constantFrom(0, 0.5, 1, 3);
  const wordSearch = fc.record({
    query: fc
      .tuple(fc.array(term, { minLength: 1, maxLength: 6 }), fc.array(filter, { maxLength: 1 }))
      .map(([words, filters]) => [`keywords=${words.join('+')}`, ...filters].join('&')),
    params: fc.record({
      ranker: fc.constantFrom('bm25', 'bm25', 'fulltext'),
      bm25_fields: fc
        .tuple(positive, positive, positive)
        .map(([a, b, c]) => `title=${a}+body=${b}+parts=${c}+tags+price`),
      fulltext_fields: fc.constantFrom('', 'title=2+body=-0.5'),
      bm25_k1: fc.constantFrom('', '0', '2'),
      bm25_b: fc.constantFrom('', '0', '1'),
      bm25_nearness: fc.constantFrom('', '0', '3'),
      bm25_language: fc.constantFrom('', '', 'german', 'russian', 'none'),
      bm25_stems: yesNo,
      bm25_match: fc.constantFrom('', '', '2', '50%'),
      bm25_synonyms: fc.constantFrom('', 'kite,rope;red,cafe'),
    }),
  });
  return { text, dataset, search, wordSearch };
}

import { writeFileSync } from 'node:fs';
import { ratingsFiles, readRatingsFile, withSourceIds } from '@main/search/ratings-file';
import { assemble, proposeScale } from '@shared/search/tuning/files/assemble';
import {
  mergeRated,
  queryFromText,
  queryKey,
  type RatedQuery,
  ratingsFor,
  withRating,
} from '@shared/search/tuning/ratings';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempDir } from '../../support/temp';

async function read(text: string | Buffer, topics?: string, grades?: Record<string, number>) {
  using dir = tempDir();
  writeFileSync(dir.join('ratings'), text);
  if (topics) writeFileSync(dir.join('topics'), topics);
  const file = await readRatingsFile({ path: dir.join('ratings'), topics: topics && dir.join('topics') });
  const { rated, notes } = assemble(file.judgements, grades);
  return {
    rated: rated.map(({ query, ratings }) => [query, Object.fromEntries(ratings)]),
    notes: [...file.notes, ...notes],
  };
}

const QRELS = '51 0 a 3\n51 Q0 7 0\r\n52\t0\ta\t2';
const EXPECTED = [
  ['keywords=red+kite', { a: 3, 7: 0 }],
  ['keywords=R%26D', { a: 2 }],
];

test.for<[string, string | Buffer, string?]>([
  ['Quepid’s basic CSV', 'query,docid,rating\nred kite,a,3.0\nred kite,7,0.0\nR&D,a,2.0'],
  [
    'a spreadsheet’s CSV',
    Buffer.from(
      '\ufeffRatings\r\n\r\nID;Query;Grade\r\na;red  kite;3,0\r\n7;Red Kite;0\r\na;R&D;2\r\n;;\r\n',
      'utf16le',
    ),
  ],
  [
    'Quepid’s detailed CSV',
    'Team Name,Case Name,Case ID,Query Text,Doc ID,Doc Position,Title,Rating\nT,C,1,red kite,a,1,A,3\nT,C,1,red kite,7,2,B,0\nT,C,1,red kite,8,3,B,\nT,C,1,R&D,a,1,A,2\n',
  ],
  ['a book’s CSV, by judge', 'query,docid,First,Second\nred kite,a,3.0,""\nred kite,7,0.0,0.0\nR&D,a,1.0,3.0\n'],
  [
    'Quepid’s ratings as JSON',
    '{"queries":[{"query":"red kite","ratings":{"a":3.0,"7":0.0}},{"query":"R\\u0026D","ratings":{"a":2.0}}]}',
  ],
  [
    'a case',
    '{"case_name":"C","queries":[{"query_text":"red kite","ratings":[{"doc_id":"a","rating":3.0},{"doc_id":"7","rating":0.0},{"doc_id":"8","rating":null}]},{"query_text":"R&D","ratings":[{"doc_id":"a","rating":2}]}]}',
  ],
  [
    'a book',
    '{"query_doc_pairs":[{"query_text":"red kite","doc_id":"a","judgements":[{"rating":3},{"rating":null,"unrateable":true}]},{"query_text":"red kite","doc_id":"7","judgements":[{"rating":0}]},{"query_text":"R&D","doc_id":"a","judgements":[{"rating":2}]}]}',
  ],
  [
    'the RRE form',
    '{"queries":[{"placeholders":{"$query":"red kite"},"relevant_documents":{"a":{"gain":3},"7":{"gain":0}}},{"placeholders":{"$query":"R&D"},"relevant_documents":{"2":["a"]}}]}',
  ],
  [
    'classic topics',
    QRELS,
    '<top>\n<head> H\n<num> Number: 051\n<title> Topic: red\n kite\n\n<desc> Description:\nLong.\n</top>\n<top>\n<num> Number: 052 \n<title> R&D\n</top>',
  ],
  [
    'XML topics',
    QRELS,
    '<topics><topic number="51" type="x"><query>red kite</query></topic><topic number="52"><query>R&amp;D</query></topic></topics>',
  ],
  ['topics from a spreadsheet', QRELS, '"id","query"\n"51","red kite"\n"52","R&D"\n'],
  ['a topic on each line', QRELS, '51\tred kite\r\n52:R&D\r\n'],
  [
    'BEIR’s pair',
    'query-id\tcorpus-id\tscore\nq1\ta\t3\nq1\t7\t0\nq2\ta\t2\n',
    '{"_id":"q1","text":"red kite"}\n{"_id":"q2","text":"R&D"}\n',
  ],
  ['SMART’s pair, which counts its topics', '1 a 3 \n1 7 -1 \n2 a 2', '.I 001\n.W\nred\nkite\n.I 004\n.W\nR&D\n'],
])('%s is read', async ([, text, topics]) => {
  expect((await read(text, topics)).rated).toEqual(EXPECTED);
});

test.for<[string, string, string?]>([
  ['gives the topics’ numbers', QRELS],
  ['Topic 52 on line 3 is not among', QRELS, '51 red kite'],
  ['Topic 51 is given twice', QRELS, '51 a\n51 b\n52 c'],
  ['"51 0 7" on line 2 is not a line of qrels', '51 0 a 3\n51 0 7', '51 kite'],
  ['The grade 4 on line 3 is above', 'query,docid,rating\nkite,1,1\nkite,2,4'],
  ['"good" on line 2 is not a number', 'query,docid,rating\nkite,1,good'],
  ['no column named rating', 'query,id,title\nkite,1,Kite'],
  ['no query on line 3', 'query,docid,rating\nkite,1,1\n,2,1'],
  ['Line 2 cannot be read', 'query,docid,rating\nred, blue,1,1\nkite,1,1\nrope,1,1'],
  ['not valid JSON on line 2', '{"queries": [\n{"query": "kite",}]}'],
  ['holds no query', 'query,docid,rating\n'],
])('a bad file is refused: %s', async ([message, text, topics]) => {
  await expect(read(text, topics)).rejects.toThrow(message);
});

test('a list of relevant pairs is not read as ratings of row 0', async () => {
  expect((await read('   1   28\t0\t0.000000\n1 35 0 0.000000', '1 kite', { 1: 2 })).rated).toEqual([
    ['keywords=kite', { 28: 2, 35: 2 }],
  ]);
});

test('an id written as 2.0 is row 2, unless the source has that very id', async () => {
  const ratings = ['2.0', '3E+00', '1.10', '4.0', '5.0'].map((id) => [id, 1] as [string, number]);
  const { rated, notes } = await withSourceIds([{ query: 'kite', ratings }], async () =>
    ['2', '3', '1.1', '4', '4.0'].map((id) => [id, '']),
  );
  expect(rated[0]!.ratings.map(([id]) => id)).toEqual(['2', '3', '1.10', '4.0', '5.0']);
  expect(notes).toEqual([expect.stringContaining('lacks 2 of the 5')]);
});

test('grades follow the scale that is given, and whatever is assumed is said', async () => {
  expect(
    await read('query,docid,rating\nkite,1,4\nkite,2,1\nkite,3,-1\nkite,4,1.6\nkite,4,3\nrope,,', undefined, {
      1: 3,
      4: 1,
    }),
  ).toEqual({
    rated: [
      ['keywords=kite', { 1: 1, 2: 3, 3: 0, 4: 3 }],
      ['keywords=rope', {}],
    ],
    notes: [
      'Grades below 0 were read as 0.',
      'Grades with a fraction were rounded.',
      expect.stringContaining('first on line 6'),
    ],
  });
  expect(proposeScale([1, 4, 7, 10])).toEqual({ 1: 0, 4: 1, 7: 2, 10: 3 });
  expect(proposeScale([-1, 0, 2])).toEqual({ '-1': 0, 0: 0, 2: 2 });
});

test.for(['csv', 'trec', 'quepid'] as const)('any ratings come back whole from %s', async (format) => {
  using dir = tempDir();
  const typed = fc
    .string({ unit: fc.constantFrom(...'ab é日,;"\'-+&=%2<#|@', 'NULL', 'total', 'Topic:', '&amp;'), minLength: 1 })
    .filter((text) => text.trim() !== '');
  const query = fc.oneof(
    typed.map(queryFromText),
    fc.constantFrom('keywords=kite&channel=shop', 'price-to=20', 'keywords=a&&-b+c'),
  );
  const id = fc.constantFrom('1', '007', '-3', 'a/b', '=x', 'é,"', '9007199254740993');
  const ratings = fc.uniqueArray(fc.tuple(id, fc.nat(3)), { selector: ([row]) => row });
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(fc.record({ query, ratings }), { minLength: 1, selector: (one) => queryKey(one.query) }),
      async (given) => {
        const rated: RatedQuery[] = [{ query: 'keywords=first', ratings: [['1', 2]] }, ...given];
        const files = await ratingsFiles(rated, { path: dir.join('out'), format }, async () => [
          ['1', 'One, "1"\nmore'],
        ]);
        for (const [path, text] of files) writeFileSync(path, text);
        const back = assemble((await readRatingsFile({ path: files[0]![0], topics: files[1]?.[0] })).judgements).rated;
        const whole = (list: RatedQuery[]) => Object.fromEntries(list.map((one) => [one.query, one.ratings]));
        expect(whole(back)).toEqual(whole(rated));
      },
    ),
    { seed: 3, numRuns: Number(process.env.TABLESMITH_SEARCH_RUNS ?? 25) },
  );
});

test('ratings follow the keywords, whatever their case, filters and switches', () => {
  let rated = withRating([], 'keywords=Café+Kite&channel=shop&where=any&limit=5', '1', 3);
  expect(rated).toEqual([{ query: 'keywords=Café+Kite&channel=shop', ratings: [['1', 3]] }]);
  for (const query of ['cafe  KITE', 'tags=a&keywords=cafe%20kite', 'cafe|kite&ranker=bm25'])
    expect([...ratingsFor(rated, query)], query).toEqual([['1', 3]]);
  expect(ratingsFor(rated, 'cafe').size).toBe(0);

  rated = withRating(rated, 'cafe kite&channel=shop&tags=a', '2', 1);
  expect(rated).toMatchObject([{ query: 'keywords=Café+Kite&channel=shop' }]);
  rated = withRating(withRating(rated, 'cafe kite', '3', 2), 'CAFE kite&site=x', '1', null);
  expect(rated).toEqual([
    {
      query: 'keywords=Café+Kite',
      ratings: [
        ['2', 1],
        ['3', 2],
      ],
    },
  ]);
});

test('an import keeps what it does not rate again', () => {
  const known: RatedQuery[] = [
    {
      query: 'keywords=Kite',
      ratings: [
        ['1', 1],
        ['2', 2],
      ],
    },
  ];
  expect(mergeRated(known, [{ query: 'keywords=kite', topic: '9', ratings: [['2', 0]] }])).toEqual([
    {
      query: 'keywords=Kite',
      topic: '9',
      ratings: [
        ['1', 1],
        ['2', 0],
      ],
    },
  ]);
});

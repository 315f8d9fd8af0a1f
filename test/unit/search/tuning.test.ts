import { EntryTable } from '@shared/search/engine/entry-table';
import { buildMatrix } from '@shared/search/engine/matrix';
import { planSearch } from '@shared/search/plan/plan';
import { readDataset } from '@shared/search/sources/dataset';
import { measure, overall } from '@shared/search/tuning/measures';
import { settingsOf, withAnyWord, withSettings } from '@shared/search/tuning/settings';
import { suggestSettings } from '@shared/search/tuning/suggest';
import { expect, test } from 'vitest';

test('the measures agree with the sums worked by formula', () => {
  const { ndcg, ...rest } = measure([0, 1, 3, 2], [3, 3, 2, 1, 0])!;
  expect(ndcg).toBeCloseTo(
    (1 / Math.log2(3) + 7 / 2 + 3 / Math.log2(5)) / (7 + 7 / Math.log2(3) + 3 / 2 + 1 / Math.log2(5)),
    10,
  );
  expect(rest).toEqual({ precision: 0.2, reciprocalRank: 1 / 3 });
  expect(measure([...Array(10).fill(0), 3], [3])).toEqual({ ndcg: 0, precision: 0, reciprocalRank: 0 });
});

test('a query with nothing rated above 0 is left out of the overall figures', () => {
  expect(overall([measure([0], [0]), measure([3], [3])])).toEqual({ ndcg: 1, precision: 0.1, reciprocalRank: 1 });
});

/** For each query two rows: one with its word once in the title, and one with it `inBody` times in the body. */
async function suggest(wishes: [inBody: number, wanted: 'title' | 'body'][], extraWord = '') {
  const { schema, entries } = readDataset({
    fields: [{ name: 'body', type: 'text' }],
    entries: wishes.flatMap(([inBody], at) => [
      { id: at * 2 + 1, title: `w${at}`, body: 'plain' },
      { id: at * 2 + 2, title: 'plain', body: `w${at} `.repeat(inBody) },
    ]),
  });
  const table = new EntryTable(schema, entries);
  const queries = wishes.map(([, wanted], at) => ({
    query: `keywords=w${at}+${extraWord}`,
    ratings: [[String(at * 2 + (wanted === 'title' ? 1 : 2)), 3]] as [string, number][],
  }));
  const count = async (search: any) => {
    if (search.params.ranker) throw new Error('It is left out of this test.');
    return buildMatrix(table, planSearch(schema, search), 0);
  };
  return suggestSettings({ schema, queries, count, pause: async () => {} }, { relevance: 'title+body' });
}

test('a pattern that all the queries share is found, and carries over to unseen ones', async () => {
  const { tuning, heldOut, notes } = await suggest(Array(3).fill([2, 'title']));
  expect(tuning.fields[0]!.weight).toBeGreaterThan(2 * tuning.fields[1]!.weight);
  expect(heldOut.before).toBeCloseTo(1 / Math.log2(3));
  expect(heldOut.after).toBe(1);
  expect(notes[0]).toBe('BM25 could not be tried. It is left out of this test.');
});

test('a gain that rests on one query is not reported as held out', async () => {
  const { fitted, heldOut } = await suggest([
    [2, 'title'],
    [30, 'body'],
    [30, 'body'],
  ]);
  expect(fitted.after).toBe(1);
  expect(heldOut.after).toBe(heldOut.before);
});

test('a switch is suggested where no weight can help, and only the one that is needed', async () => {
  const { params, heldOut } = await suggest(Array(3).fill([2, 'body']), 'absent');
  expect(params).toEqual({ relevance: 'title+body', inclusive_keywords: 'no' });
  expect(heldOut).toEqual({ before: 0, after: 1 });
});

test('the settings of a search are its fixed ones and its switches, wherever those were written', () => {
  const search = { query: 'kite&where=any&tags=a&limit=5&ranker=bm25', params: { channel: 'shop', where: 'all' } };
  expect(settingsOf(search)).toEqual({ where: 'all', ranker: 'bm25', channel: 'shop' });
  expect(withSettings(search, { where: 'word' })).toEqual({
    query: 'keywords=kite&tags=a&limit=5',
    params: { where: 'word' },
  });
});

test.for<[string, Record<string, string>, object | undefined]>([
  ['red rope', {}, { query: 'keywords=red rope&inclusive_keywords=no', params: {} }],
  ['red rope&where=word', {}, { query: 'keywords=red rope&where=any', params: {} }],
  ['red rope', { where: 'all' }, { params: { where: 'any' } }],
  ['red rope', { ranker: 'bm25', bm25_match: 'all' }, { params: { ranker: 'bm25' } }],
  ['red rope', { ranker: 'bm25' }, undefined],
  ['red|rope', {}, undefined],
  ['rope', {}, undefined],
])('“match any word” for %s with %j', ([query, params, expected]) => {
  const { schema } = readDataset({ fields: [], entries: [] });
  const looser = withAnyWord({ query, params }, planSearch(schema, { query, params }));
  expect(looser).toEqual(expected && { query: expect.any(String), ...expected });
});

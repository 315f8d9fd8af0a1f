import { gatherEvidence } from '@shared/search/engine/breakdown';
import { EntryTable } from '@shared/search/engine/entry-table';
import { buildMatrix, idAt } from '@shared/search/engine/matrix';
import { best, scoreRows } from '@shared/search/engine/rank';
import { judge } from '@shared/search/engine/verdicts';
import { exportAll } from '@shared/search/export/exports';
import { matrixKey, planSearch } from '@shared/search/plan/plan';
import { dialsOf } from '@shared/search/plan/rankers';
import { formatTuning } from '@shared/search/plan/relevance';
import { assumedSource } from '@shared/search/sources/assumed-tables';
import { readDataset } from '@shared/search/sources/dataset';
import { withCorrections } from '@shared/search/words/corrected-query';
import { explainWords } from '@shared/search/words/score';
import { correctSpelling } from '@shared/search/words/spelling';
import { unknownWords } from '@shared/search/words/word-matrix';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { searchArbitraries } from '../../support/search-arbitraries';

function tableOf(rows: [title: string, body?: string][], indexed = true) {
  const { schema, entries } = readDataset({
    fields: [{ name: 'body', type: 'text' }],
    entries: rows.map(([title, body = null], at) => ({ entry_id: at + 1, title, body, status: 'open' })),
  });
  const table = new EntryTable(schema, entries);
  if (indexed) Array.from(table.buildIndexes([...schema.slots.keys()]));
  return table;
}

function rank(table: EntryTable, query: string, params: Record<string, string> = {}) {
  const plan = planSearch(table.schema, { query, params: { ranker: 'bm25', ...params } });
  const matrix = buildMatrix(table, plan, 2e9);
  const scores = scoreRows(matrix, plan.tuning);
  const rows = best(scores, scores.length).map((row) => ({ row, id: Number(idAt(matrix, row)), score: scores[row]! }));
  return { plan, matrix, rows, ids: rows.map(({ id }) => id), scores: rows.map(({ id, score }) => [id, score]) };
}

const found = (table: EntryTable, query: string, params = {}) => rank(table, query, params).ids.sort();

test('BM25 gives the textbook score', () => {
  const table = tableOf([
    ['kite', 'kite kite rope'],
    ['rope', 'a longer body without the word'],
    ['sail', 'kite'],
  ]);
  const rarity = Math.log(1 + (3 - 2 + 0.5) / (2 + 0.5));
  const [weighted, plain] = [3 * 12 + 48, 12 + 48];
  const score = (count: number, length: number) =>
    (rarity * count * 2.2) / (count + 1.2 * (weighted / plain) * (0.25 + (0.75 * length) / (weighted / 3)));
  const { rows } = rank(table, 'kite');
  expect(rows.map(({ id }) => id)).toEqual([1, 3]);
  expect(rows[0]!.score).toBeCloseTo(score(3 + 2, 12 + 14), 5);
  expect(rows[1]!.score).toBeCloseTo(score(1, 12 + 4), 5);
  expect(rank(table, 'kite kites').rows[0]!.score).toBeCloseTo(2 * rows[0]!.score, 5);
  expect(rank(table, 'kite', { bm25_fields: 'title=30+body=10' }).scores).toEqual(rank(table, 'kite').scores);
});

test('words are found in any form, through punctuation, and by their synonyms', () => {
  const table = tableOf([
    ['Shark'],
    ["The shark's fin"],
    ['Man-eating sharks'],
    ['Sharkskin'],
    ['Café sofa'],
    ['The Who'],
  ]);
  for (const query of ['shark', 'sharks', 'shark?', 'what is a SHARK’s'])
    expect(found(table, query)).toEqual([1, 2, 3]);
  expect(found(table, 'sharks', { bm25_stems: 'no' })).toEqual([3]);
  expect(found(table, 'eat')).toEqual([3]);
  expect(found(table, 'shark -fin')).toEqual([1, 3]);
  expect(found(table, 'couches', { bm25_synonyms: 'tv,television; sofa, couch' })).toEqual([5]);
  expect(found(table, 'the cafes')).toEqual([5]);
  expect(found(table, 'the cafes', { bm25_stop_words: 'no' })).toEqual([2, 5, 6]);
  expect(found(table, 'the who')).toEqual([2, 6]);
  expect(found(table, '???')).toEqual([]);
});

test.for([
  ['english', 'happiness', 'happy'],
  ['german', 'Häuser', 'Haus'],
  ['german', 'Straßen', 'Straße'],
  ['french', 'chevaux', 'cheval'],
  ['french', 'aimées', 'aimer'],
  ['spanish', 'informaciones', 'información'],
  ['portuguese', 'informações', 'informação'],
  ['russian', 'красный', 'красная'],
  ['dutch', 'manen', 'maan'],
])('in %s, %s and %s find each other', ([bm25_language, one, other]) => {
  const table = tableOf([[one!], [other!], ['zzz']]);
  for (const query of [one!, other!]) expect(found(table, query, { bm25_language })).toEqual([1, 2]);
});

test('so many words must match, in any of the fields, and Why not says which are missing', () => {
  const table = tableOf([['red'], ['red', 'rope'], ['red rope', 'anchor red']]);
  const matching = (bm25_match: string) => found(table, 'red rope anchor', { bm25_match });
  expect(['1', '2', '75%', 'all', '9'].map(matching)).toEqual([[1, 2, 3], [2, 3], [2, 3], [3], [3]]);
  const { plan } = rank(table, 'red rope anchor', { bm25_match: 'all' });
  const [verdict] = judge(table.schema, table.byId('2')!, plan, 0);
  expect(verdict).toMatchObject({ passed: false, terms: [{ found: true }, { found: true }, { found: false }] });
});

test('words in the query’s order beat words nearby, which beat words far apart, however deep in the text', () => {
  for (const opening of ['', 'pad '.repeat(17_000)]) {
    const filler = 'x '.repeat(30);
    const table = tableOf([
      ['a', `${opening}red rope ${filler}`],
      ['b', `${opening}rope red ${filler}`],
      ['c', `${opening}red ${filler}rope `],
    ]);
    expect(rank(table, 'red rope').ids).toEqual([1, 2, 3]);
    expect(new Set(rank(table, 'red rope', { bm25_nearness: '0' }).rows.map(({ score }) => score)).size).toBe(1);
  }
});

test('a query may have hundreds of words, and bad settings are named', () => {
  const table = tableOf([['kite']]);
  expect(found(table, `${Array.from({ length: 800 }, (_, at) => `word${at}`).join(' ')} kite`)).toEqual([1]);
  const bad = {
    bm25_k1: '-1',
    bm25_match: '150%',
    bm25_synonyms: 'new york,nyc',
    bm25_language: 'elvish',
    bm25_fields: 'title=-1',
  };
  const { plan, ids } = rank(table, 'kite', bad);
  expect(plan.warnings.map(({ key }) => key).sort()).toEqual(Object.keys(bad).sort());
  expect(ids).toEqual([1]);
});

test('on a source with a field called ranker, the key still filters it', () => {
  const { schema } = readDataset({
    fields: [{ name: 'ranker', type: 'text' }],
    entries: [{ entry_id: 1, title: 'a' }],
  });
  const plan = planSearch(schema, { query: 'ranker=smith', params: { ranker: 'bm25' } });
  expect([plan.tuning.ranker, plan.warnings]).toEqual(['bm25', []]);
  expect(plan.filters.some(({ label }) => label.includes('smith'))).toBe(true);
});

test.for([true, false])('a word that no row has is corrected (indexed: %s)', (indexed) => {
  const table = tableOf([['lantern light'], ['lantern'], ['lectern']], indexed);
  const query = 'keywords=Lantren+ligth+zzzz&title=-lantren';
  const { matrix, plan } = rank(table, query);
  const corrections = correctSpelling(table, plan.keywords.scope, unknownWords(matrix.words!));
  expect(withCorrections(query, corrections)).toBe('keywords=lantern+light+zzzz&title=-lantren');
});

test('each ranker exports its own forms, and the add-on hears nothing of the others', () => {
  const source = assumedSource(tableOf([['kite']]).schema, 'posts');
  const exported = (ranker: string) =>
    exportAll(
      source,
      { query: 'red rope&body=-wool', params: { ranker, bm25_synonyms: 'rope,cord', relevance: 'title' } },
      true,
    );
  expect(Object.keys(exported('fulltext'))).toEqual(['sql', 'model', 'indexes']);
  expect(exported('super').url!.text).not.toMatch(/ranker|bm25/);
  const { text } = exported('bm25').opensearch!;
  expect(text).toMatch(/^# This has never been run/);
  const [, index, search] = text.split(/^(?:PUT|GET) .*$/m).map((part, at) => at > 0 && JSON.parse(part));
  expect(search.query.bool.must.combined_fields).toMatchObject({ query: 'red rope', fields: ['title^3', 'body^1'] });
  expect(search.query.bool.filter).toContainEqual({ bool: { must_not: { wildcard: { 'body.raw': '*wool*' } } } });
  expect(index.mappings.properties.body).toMatchObject({ type: 'text', fields: { raw: { type: 'keyword' } } });
  expect(index.settings.analysis.filter.same.synonyms).toEqual(['rope, cord']);
});

test('every breakdown adds up to its score, from the index as from the text, and no dial needs new counts', () => {
  const arbitrary = searchArbitraries();
  let explained = 0;
  for (const json of fc.sample(arbitrary.dataset, { seed: 19, numRuns: 3 })) {
    const { schema, entries } = readDataset(json);
    const [scanned, indexed] = [new EntryTable(schema, entries), new EntryTable(schema, entries)];
    Array.from(indexed.buildIndexes([...schema.slots.keys()]));
    const property = fc.property(arbitrary.wordSearch, ({ query, params }) => {
      const { plan, matrix, rows, scores } = rank(indexed, query, params);
      expect(rank(scanned, query, params).scores).toEqual(scores);
      for (const { row, id, score } of matrix.words ? rows : []) {
        const evidence = gatherEvidence(schema, indexed.byId(`${id}`)!, plan);
        const { fields } = explainWords(matrix.words!, matrix.rows[row]!, evidence, plan.tuning);
        const sum = (parts: { points: number }[]) => parts.reduce((total, { points }) => total + points, 0);
        expect(sum(fields)).toBeCloseTo(score, 5);
        for (const { lines, points, words, weight } of fields) {
          expect(sum(lines)).toBeCloseTo(points, 9);
          for (const { count, each, rarity, repeats, share, points } of lines)
            expect(weight * count * each * rarity * repeats * share).toBeCloseTo(points, 9);
          const counted = lines.filter(({ kind }) => kind === 'word').map(({ text, count }) => ({ term: text, count }));
          expect(counted).toEqual(words);
        }
        if (score > 0) explained++;
      }
      for (const dial of dialsOf(plan.tuning)) {
        const turned = planSearch(schema, { query, params: formatTuning(dial.at(0.5)) });
        expect([matrixKey(turned), dialsOf(turned.tuning).find(({ label }) => label === dial.label)?.value]).toEqual([
          matrixKey(plan),
          0.5,
        ]);
      }
    });
    fc.assert(property, { seed: 19, numRuns: Number(process.env.TABLESMITH_SEARCH_RUNS ?? 30) });
  }
  expect(explained).toBeGreaterThan(300);
});

test('FULLTEXT is asked for each word once, and for no stop word, which MySQL’s later indexes would hold', () => {
  const source = assumedSource(tableOf([['kite']]).schema, 'posts');
  const { sql } = exportAll(source, { query: 'The kite about "Kite rope"', params: { ranker: 'fulltext' } }, true);
  expect(sql!.text).toContain("AGAINST ('Kite rope')");
});

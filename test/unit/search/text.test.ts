import { fromWall, periodEdge } from '@shared/search/dates';
import { gatherEvidence } from '@shared/search/engine/breakdown';
import { EntryTable } from '@shared/search/engine/entry-table';
import { buildMatrix } from '@shared/search/engine/matrix';
import { best, rankOf } from '@shared/search/engine/rank';
import { planSearch } from '@shared/search/plan/plan';
import { readDataset } from '@shared/search/sources/dataset';
import { NOT_PLAIN } from '@shared/search/sql/pattern';
import { compareCodePoints, fold, occurrences } from '@shared/search/text';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { searchArbitraries } from '../../support/search-arbitraries';

const foldByDefinition = (text: string) =>
  text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .toLowerCase()
    .replaceAll('ς', 'σ');

test('folding run by run is folding the whole text', () => {
  fc.assert(
    fc.property(
      fc.oneof(fc.string({ unit: 'grapheme' }), fc.string({ unit: 'binary' }), searchArbitraries().text(8)),
      (text) => {
        expect(fold(text)).toBe(foldByDefinition(text));
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});

test('every character that the server is trusted with folds to one character, of the same kind', () => {
  const notPlain = new RegExp(NOT_PLAIN.replaceAll('\\x', '\\u'), 'u');
  const isWord = (character: string) => /[\p{L}\p{M}\p{N}_]/u.test(character);
  const plain = Array.from({ length: 0x20000 }, (_, point) => String.fromCodePoint(point)).filter(
    (character) => !notPlain.test(character),
  );
  expect(plain.length).toBeGreaterThan(30_000);
  expect(plain.filter((c) => [...fold(c)].length !== 1 || /\p{M}/u.test(c) || isWord(c) !== isWord(fold(c)))).toEqual(
    [],
  );
});

test.for([
  ["kite. (kite) kite's a--kite", 4],
  ["kites box-kite's kite-shaped kite_2 𐐨kite kite-𐐨", 0],
] as const)('whole words in %s', ([text, count]) => {
  expect(occurrences(text, 'kite', true)).toHaveLength(count);
});

test('text sorts by code point', () => {
  expect(['🪁', 'ｚ', 'ab', 'a'].sort(compareCodePoints)).toEqual(['a', 'ab', 'ｚ', '🪁']);
});

test('highlights and gaps are placed in the stored text, whatever folding does to its length', () => {
  const body = 'Cre\u0300me bru\u0302le\u0301e 🪁 İZMİR';
  const { schema, entries } = readDataset({ fields: [{ name: 'body', type: 'text' }], entries: [{ id: 1, body }] });
  const plan = planSearch(schema, { query: 'brulee izmir', params: { relevance: 'body', relevance_proximity: 'yes' } });
  const [field] = gatherEvidence(schema, entries[0]!, plan).fields;
  expect(field!.matches.map(({ start, end }) => body.slice(start, end))).toEqual(['bru\u0302le\u0301e', 'İZMİR']);
  expect(field!.gaps).toEqual([{ terms: ['brulee', 'izmir'], gap: 3 }]);
});

test('the index finds gaps and phrases as a scan does, also past the positions that it can hold', () => {
  const { text } = searchArbitraries();
  const padding = fc.constantFrom(0, 0, 0, 495, 32_760).map((times) => ' x'.repeat(times));
  const body = fc.tuple(text(6), padding, text(6), padding, text(3)).map((parts) => parts.join(' '));
  const fields = [
    { name: 'body', type: 'text' },
    { name: 'parts', type: 'grid', columns: [{ name: 'name', type: 'text' }] },
  ];
  const rows = fc.sample(fc.record({ body, parts: fc.array(fc.record({ name: text(5) }), { maxLength: 3 }) }), {
    seed: 1,
    numRuns: 80,
  });
  const { schema, entries } = readDataset({ fields, entries: rows.map((row, id) => ({ id, ...row })) });
  const [scanned, indexed] = [new EntryTable(schema, entries), new EntryTable(schema, entries)];
  Array.from(indexed.buildIndexes([...schema.slots.keys()]));
  for (const query of [
    'kite|cafe|𐐨𐐨|red|凧',
    'x|aa',
    '"x+kite"',
    '"x+x"',
    '"e+k"|"x+cafe"',
    'x+CAFE&where=exact',
    'x+café&where=exact',
  ]) {
    const plan = planSearch(schema, {
      query: `keywords=${query}`,
      params: { relevance: 'body+parts', relevance_proximity: 'yes' },
    });
    const expected = buildMatrix(scanned, plan, 0);
    expect(expected.rows.length, query).toBeGreaterThan(0);
    expect(buildMatrix(indexed, plan, 0), query).toEqual(expected);
  }
});

test('picking the best rows is sorting them all', () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -3, max: 3 }), { maxLength: 60, size: 'max' }),
      fc.nat(12),
      (numbers, count) => {
        const scores = Float64Array.from(numbers);
        const sorted = [...numbers.keys()].sort((a, b) => numbers[b]! - numbers[a]!);
        expect(best(scores, count)).toEqual(sorted.slice(0, count));
        expect(sorted.map((row) => rankOf(scores, row))).toEqual(sorted.map((_, at) => at + 1));
      },
    ),
    { seed: 1 },
  );
});

test('a period takes in both passes of an hour that the clocks repeat', () => {
  const edge = (text: string, end: 'from' | 'to') =>
    new Date(fromWall(periodEdge(text, end)!, 'Europe/London', end) * 1000).toISOString();
  expect([edge('2024102701', 'from'), edge('2024102701', 'to')]).toEqual([
    '2024-10-27T00:00:00.000Z',
    '2024-10-27T01:59:59.000Z',
  ]);
  expect(['202', '20230229', '202400', '2024010124'].map((text) => periodEdge(text, 'to'))).toEqual(
    Array(4).fill(undefined),
  );
});

import { gatherEvidence } from '@shared/search/engine/breakdown';
import { EntryTable } from '@shared/search/engine/entry-table';
import { buildMatrix, idAt } from '@shared/search/engine/matrix';
import { matrixOf } from '@shared/search/engine/plain-matrix';
import { rankPage, resultRows } from '@shared/search/engine/result-rows';
import { contenders, turnedDial } from '@shared/search/engine/shortlist';
import { planSearch } from '@shared/search/plan/plan';
import { dialsOf, trackRange } from '@shared/search/plan/rankers';
import { readDataset } from '@shared/search/sources/dataset';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const words = fc.constantFrom('kite', 'rope', 'red', 'sail', 'wind', 'a', 'longer', 'unremarkable');
const text = (maxLength: number) => fc.array(words, { maxLength, size: 'max' }).map((all) => all.join(' '));
const entry = fc.record({ title: text(5), body: text(40), tier: fc.option(fc.integer({ min: -1, max: 9 })) });
const { schema, entries } = readDataset({
  fields: [
    { name: 'body', type: 'text' },
    { name: 'tier', type: 'number' },
  ],
  entries: fc
    .sample(entry, { seed: 19, numRuns: 2500 })
    .map((row, at) => ({ ...row, entry_id: at + 1, status: 'open' })),
});
const table = new EntryTable(schema, entries);

function finish(work: Generator) {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

function page(matrix, plan, shown: number) {
  const ranked = rankPage(matrix, plan, shown);
  const ids = ranked.map(({ row }) => idAt(matrix, row));
  return resultRows(matrix, plan, ranked, new Map(ids.map((id) => [id, gatherEvidence(schema, table.byId(id), plan)])));
}

const searches = fc.record({
  query: fc
    .tuple(fc.constantFrom('kite', 'red+rope', 'kite+sail+wind'), fc.constantFrom('', '&offset=7', '&limit=3'))
    .map((parts) => `keywords=${parts.join('')}`),
  params: fc.record({
    ranker: fc.constantFrom('super', 'bm25', 'fulltext'),
    relevance: fc.constantFrom('title=3+body=1', 'title=-2+body=31'),
    relevance_proximity: fc.constantFrom('no', 'yes'),
    relevance_multiplier: fc.constantFrom('', 'tier'),
  }),
});

test('anywhere on a slider, its shortlist gives the page and the arithmetic that all the matches give', () => {
  const property = fc.property(searches, fc.nat(), fc.array(fc.nat(20), { minLength: 3 }), (search, pick, stops) => {
    const plan = planSearch(schema, search);
    const matrix = buildMatrix(table, plan, 2e9);
    const at = pick % dialsOf(plan.tuning).length;
    const dial = dialsOf(plan.tuning)[at];
    const few = matrixOf(JSON.parse(JSON.stringify(finish(contenders(matrix, plan, at, 10)))));
    expect(few.ids.length).toBeLessThan(matrix.rows.length / 4);
    const [least, most] = trackRange(dial.track, dial.value);
    for (const stop of stops) {
      const value = Number((least + (stop / 20) * (most - least)).toFixed(6));
      const moved = { ...plan, tuning: dial.at(value) };
      expect(turnedDial(plan.tuning, moved.tuning)).toBe(value === dial.value ? undefined : at);
      expect(page(few, moved, 10)).toEqual(page(matrix, moved, 10));
    }
  });
  fc.assert(property, { seed: 19, numRuns: 40 });
});

test('a page too far down gets no shortlist', () => {
  const plan = planSearch(schema, { query: 'keywords=kite&offset=600', params: { ranker: 'bm25' } });
  expect(finish(contenders(buildMatrix(table, plan, 2e9), plan, 0, 20))).toBeUndefined();
});

import { measure, overall } from '@shared/search/tuning/measures';
import { suggestWeights } from '@shared/search/tuning/suggest';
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

const start = {
  fields: ['title', 'body'].map((name) => ({ name, slots: [], weight: 1 })),
  ranker: 'super' as const,
  numbers: {},
  written: {},
  insideWords: false,
  proximity: null,
  multipliers: [],
};

/** Two rows: one with the term once in its title, and one with it `inBody` times in its body. */
function query(inBody: number, wanted: 'title' | 'body') {
  const matrix = {
    ids: ['body', 'title'],
    rows: Uint32Array.of(0, 1),
    counts: [Uint32Array.of(0, 1), Uint32Array.of(inBody, 0)],
    values: [],
  };
  return { matrix, ratings: new Map([[wanted, 3]]) };
}

function suggest(queries: ReturnType<typeof query>[]) {
  const work = suggestWeights(start, queries);
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

test('a pattern that all the queries share is found, and carries over to unseen ones', () => {
  const { tuning, heldOut } = suggest([query(2, 'title'), query(2, 'title'), query(2, 'title')]);
  expect(tuning.fields[0]!.weight).toBeGreaterThan(2 * tuning.fields[1]!.weight);
  expect(heldOut.before).toBeCloseTo(1 / Math.log2(3));
  expect(heldOut.after).toBe(1);
});

test('a gain that rests on one query is not reported as held out', () => {
  const { fitted, heldOut } = suggest([query(2, 'title'), query(30, 'body'), query(30, 'body')]);
  expect(fitted.after).toBe(1);
  expect(heldOut.after).toBe(heldOut.before);
});

import { loadSchema } from '@shared/contract/catalog';
import { applyPlan, rehearse } from '@shared/contract/changes';
import { exportSearch, guessMapping, refreshSource, runSearch } from '@shared/contract/search';
import { fulltextIndexPlan } from '@shared/search/words/fulltext-indexes';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { scratchDatabase } from '../../support/mariadb';
import { rankingOf, runModels, runSql } from '../../support/search-exports';

const WORDS = [
  'kite',
  'kites',
  'Red',
  'rope',
  'box-kite',
  "heron's",
  'café',
  'the',
  'about',
  'an',
  'wind',
  'a_b',
  '2024',
];
const QUERIES = [
  'kite',
  'red rope',
  'the heron’s CAFE?',
  'kite kite "red wind" -rope',
  'a_b 2024',
  'the an',
  "'); -- \\ :limit:",
];
const params = { ranker: 'fulltext', fulltext_fields: 'title=2.5+body=1+note=0.3' };

test('FULLTEXT is predicted without indexes, and its migration, SQL and model rank as the playground does', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`CREATE TABLE posts (id INT PRIMARY KEY, title VARCHAR(200), body TEXT, note VARCHAR(99) CHARSET latin1,
    kind ENUM('a', 'b'), status VARCHAR(10), price INT, KEY ft_title (price)) CHARSET utf8mb4 COLLATE utf8mb4_general_ci`);
  const text = (maxLength: number) =>
    fc.array(fc.constantFrom(...WORDS), { maxLength }).map((words) => words.join(' '));
  const rows = fc.sample(fc.tuple(text(3), fc.option(text(10)), text(2)), { seed: 19, numRuns: 40 });
  await db.connection.query('INSERT INTO posts VALUES ?', [
    rows.map((texts, at) => [at + 1, ...texts, 'a', at % 7 ? 'open' : 'closed', at]),
  ]);
  const target = { connectionId: host.connect(db.url), database: db.name };
  const { guess } = await host.call(guessMapping, { ...target, table: 'posts' });
  const source = { kind: 'table', ...target, mapping: guess } as const;
  const searches = [...QUERIES, 'kite wind&price-from=9&body=-rope&orderby=price'].map((query) => ({ query, params }));
  const runAll = () => Promise.all(searches.map((search) => host.call(runSearch, { source, search })));

  const refused = await host.call(runSearch, {
    source,
    search: { query: 'kite', params: { ...params, fulltext_fields: 'kind+title' } },
  });
  expect(refused.warnings[0]?.message).toContain('FULLTEXT needs a CHAR, VARCHAR or TEXT column');
  const predicted = await runAll();
  expect(predicted[0]!.words?.predicted).toBe(true);

  const { indexes } = await host.call(exportSearch, { source, search: searches[0]! });
  const readPlan = async () =>
    fulltextIndexPlan(
      (await host.call(loadSchema, { source: { kind: 'database', ...target } })).schema,
      'posts',
      indexes!.columns,
    );
  const plan = (await readPlan())!;
  expect(await host.call(rehearse, { plan, target })).toMatchObject({ verdict: 'passed' });
  await host.call(applyPlan, { plan, target });
  expect(await readPlan()).toBeUndefined();
  // On a table of one page, InnoDB's estimate of the number of rows is then exact.
  await db.run('ANALYZE TABLE posts');
  await host.call(refreshSource, { source });

  const pages = await runAll();
  const exports = await Promise.all(searches.map((search) => host.call(exportSearch, { source, search })));
  const models = runModels(db, [
    ...exports.map(({ model }) => ({ text: model!.text, arguments: [] })),
    ...QUERIES.map((keywords) => ({ text: exports[0]!.model!.text, arguments: [keywords] })),
  ]);
  for (const [at, { rows, method }] of pages.entries()) {
    const ranking = rankingOf(rows);
    expect(method).toBe('fulltext');
    expect(await runSql(db, exports[at]!.sql!.text)).toEqual(ranking);
    expect(models[at]).toEqual(ranking);
    if (at < QUERIES.length) expect(models[searches.length + at]).toEqual(ranking);
    expect(Object.fromEntries(rankingOf(predicted[at]!.rows))).toEqual(
      Object.fromEntries(ranking.map(([id, score]) => [id, expect.closeTo(score!, 4)])),
    );
    for (const { score, termBreakdown } of rows)
      expect(termBreakdown!.fields.reduce((sum, { points }) => sum + points, 0)).toBeCloseTo(score!, 5);
  }
  expect(pages.filter(({ total }) => total > 5)).toHaveLength(6);
});

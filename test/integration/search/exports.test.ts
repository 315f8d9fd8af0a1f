import { writeFileSync } from 'node:fs';
import { exportSearch, runSearch, type SearchSource } from '@shared/contract/search';
import { readDataset } from '@shared/search/sources/dataset';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { type ScratchDatabase, scratchDatabase } from '../../support/mariadb';
import { searchArbitraries } from '../../support/search-arbitraries';
import { cases, dataset, now } from '../../support/search-cases';
import { rankingOf, runModels, runSql } from '../../support/search-exports';
import { loadAssumedTables, loadExpressionEngine } from '../../support/search-tables';
import { tempDir } from '../../support/temp';

async function engineSource(host: ReturnType<typeof testApp>, db: ScratchDatabase): Promise<SearchSource> {
  await loadExpressionEngine(db, dataset, 'split');
  return { kind: 'engine', connectionId: host.connect(db.url), database: db.name, prefix: 'exp_', timeZone: 'UTC' };
}

test('the exported SQL ranks every case as expected', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const source = await engineSource(host, db);
  await db.run(`SET timestamp = ${now}`);
  for (const { id, query, params, expect: expected } of cases) {
    const { sql } = await host.call(exportSearch, { source, search: { query, params } });
    expect
      .soft(await runSql(db, sql!.text), id)
      .toEqual(rankingOf(expected.scores ?? expected.ids.map((entry_id: number) => ({ entry_id }))));
  }
});

test('the exported SQL ranks random searches as the playground does', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  using dir = tempDir();
  const arbitrary = searchArbitraries({ plain: true });
  const [json] = fc.sample(arbitrary.dataset, { seed: 7, numRuns: 1 });
  const { schema, entries } = readDataset(json);
  await loadAssumedTables(db, schema, entries, 'utf8mb4_unicode_ci');
  writeFileSync(dir.join('entries.json'), JSON.stringify(json));
  const source = { kind: 'file', path: dir.join('entries.json') } as const;
  await fc.assert(
    fc.asyncProperty(arbitrary.search, async (random) => {
      // The export says that proximity differs where keywords overlap or touch, as they can inside words and phrases.
      const mayOverlap = random.params.relevance.includes('within') || /"|'|%2|%3|%5|%F0|\.\*/.test(random.query);
      const search = mayOverlap ? { ...random, params: { ...random.params, relevance_proximity: 'no' } } : random;
      const { sql } = await host.call(exportSearch, { source, search });
      expect(await runSql(db, sql!.text)).toEqual(rankingOf((await host.call(runSearch, { source, search })).rows));
    }),
    { seed: 7, numRuns: Number(process.env.TABLESMITH_SEARCH_RUNS ?? 100) },
  );
});

test('the exported model ranks as the playground does, for its own keywords and for a visitor’s', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const source = await engineSource(host, db);
  const params = {
    relevance: 'title=5+summary=1+body=2+parts=3',
    relevance_proximity: 'yes',
    relevance_multiplier: 'tier=2+price=0.1',
  };
  const visitors = [
    'red rope',
    'CAFÉ',
    'rope -red',
    '"red rope" anchor',
    '50%',
    "heron's",
    "'); DROP TABLE x; -- \\",
    ':find0: :limit:',
    `${Array.from({ length: 30 }, (_, at) => `-unheard${at}`).join(' ')} red rope`,
    '',
  ];
  const own = cases.filter(({ query }) => !query.includes('&&')).map(({ query, params }) => ({ query, params }));
  const tuned = (await host.call(exportSearch, { source, search: { query: 'keywords=kite', params } })).model!.text;

  const calls = visitors.map((keywords) => ({ text: tuned, arguments: [keywords] }));
  for (const search of own)
    calls.push({ text: (await host.call(exportSearch, { source, search })).model!.text, arguments: [] });
  const searches = [
    ...visitors.map((keywords) => ({ query: `keywords=${keywords.replaceAll('%', '%25')}`, params })),
    ...own,
  ];
  const results = runModels(db, calls);
  for (const [at, search] of searches.entries()) {
    expect.soft(results[at], search.query).toEqual(rankingOf((await host.call(runSearch, { source, search })).rows));
  }
  expect(results[0]).toHaveLength(4);
});

import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import {
  changeLibrary,
  evaluateQueries,
  explainRow,
  guessMapping,
  openSource,
  readLibrary,
  refreshSource,
  runSearch,
  snapshotStatus,
  suggestTuning,
} from '@shared/contract/search';
import { ratingsFor } from '@shared/search/tuning/ratings';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { scratchDatabase } from '../../support/mariadb';
import { now } from '../../support/search-cases';
import { tempDir } from '../../support/temp';

const FILMS =
  'id,title,body\n1,Shark bay,A diver meets a shark\n2,Red kite,A kite in the wind\n3,Old boat,A boat sinks\n4,Kite shop,Rope\n';

test('ratings that the release stored open whole and stay attached, and its query of 33 words spoils nothing', async () => {
  await using host = testApp();
  const folder = join(packageRoot, 'test/fixtures/released-search');
  cpSync(folder, join(host.dataDir, 'search'), { recursive: true });
  const { data: stored } = JSON.parse(readFileSync(join(folder, readdirSync(folder)[0]!), 'utf8'));
  const source = { kind: 'sample' } as const;
  const { rated, ...rest } = await host.call(readLibrary, { source });
  expect({ rated, ...rest }).toEqual(stored);
  for (const { query, ratings } of rated)
    expect([...ratingsFor(rated, query)], query).toEqual(expect.arrayContaining(ratings));
  expect(Object.fromEntries(ratingsFor(rated, 'delta&tags=x'))).toMatchObject({ 2: 2, 3: 0 });
  expect([...ratingsFor(rated, 'Sail repair')]).toEqual([['4', 3]]);

  const change = { kind: 'rate', query: 'keywords=delta', id: '9', rating: 1 } as const;
  const after = await host.call(changeLibrary, { source, change });
  expect(after.rated.map(({ ratings }) => ratings.filter(([id]) => id !== '9'))).toEqual(
    rated.map(({ ratings }) => ratings),
  );

  const { queries, overall } = await host.call(evaluateQueries, {
    source,
    queries: rated,
    now,
    weightings: [{ relevance: 'title' }],
  });
  expect(queries.at(-1)!.rankings).toMatchObject([{ refusal: expect.stringContaining('33 keywords'), top: [] }]);
  expect(overall[0]!.ndcg).toBeGreaterThan(0);
});

test('the commands import ratings, measure the saved settings, fail below a threshold, and export', async () => {
  using dir = tempDir();
  const run = (...args: string[]) => runCli(args, { home: dir.join('home'), cwd: dir.path });
  writeFileSync(dir.join('films.csv'), FILMS);
  writeFileSync(dir.join('qrels'), '7 0 2 3\n7 0 3 1\n8 0 1 2\n8 0 99 0\n');
  writeFileSync(dir.join('topics'), '7\tkite\n8\tshark attack\n');
  expect(await run('ratings', 'import', 'films.csv', 'qrels', '--topics', 'topics')).toMatchObject({
    stdout: expect.stringContaining('Imported 2 queries with 4 ratings.'),
    stderr: expect.stringContaining('lacks 1 of the 4 rated rows, such as "99"'),
  });
  await using host = testApp({ dataDir: dir.join('home') });
  const search = { query: 'boat&search_in=body', params: { relevance: 'body' } };
  await host.call(changeLibrary, {
    source: { kind: 'file', path: dir.join('films.csv') },
    change: { kind: 'remember', search, inHistory: false },
  });

  const [failed, looser, exported, unranked] = await Promise.all([
    run('evaluate', 'films.csv', '--min-ndcg', '0.5', '--json'),
    run('evaluate', 'films.csv', '--min-ndcg', '0.5', '--param', 'where=any'),
    run('ratings', 'export', 'films.csv', 'out.qrels', '--format', 'trec'),
    run('search', 'films.csv', 'kite&limit=5'),
  ]);
  const ofKite = 7 / (7 + 1 / Math.log2(3));
  expect({ code: failed.code, ...JSON.parse(failed.stdout) }).toMatchObject({
    code: 1,
    ndcg: expect.closeTo(ofKite / 2, 9),
    queries: [
      { query: 'shark attack', ndcg: 0, missed: [{ id: '1', rating: 2, rank: null }] },
      { query: 'kite', ids: ['2'] },
    ],
  });
  expect(looser).toMatchObject({ code: 0, stdout: expect.stringMatching(/^nDCG@10 +0\.959\n/) });
  expect(exported.code).toBe(0);
  expect(readFileSync(dir.join('out.qrels'), 'utf8')).toBe(readFileSync(dir.join('qrels'), 'utf8'));
  expect(unranked).toMatchObject({
    stdout: '1.  #4  Kite shop\n2.  #2  Red kite\n',
    stderr: expect.stringContaining('--param relevance=body'),
  });
});

test('Suggest finds the ranker that helps, and its settings reach the figure that it gives', async () => {
  await using host = testApp();
  using dir = tempDir();
  const source = { kind: 'file', path: dir.join('films.csv') } as const;
  writeFileSync(source.path, FILMS);
  const queries = ['sharks', 'winds', 'sinking'].map((word, at) => ({
    query: `keywords=${word}`,
    ratings: [[String(at + 1), 3]] as [string, number][],
  }));
  const steps: { ranker: string; tried: number; share: number }[] = [];
  const { params, heldOut, rankers } = await host.call(
    suggestTuning,
    { source, queries, now, params: { relevance: 'title' } },
    { onProgress: (step) => steps.push(step) },
  );
  expect([...new Set(steps.map(({ ranker }) => ranker))]).toEqual(['super', 'bm25', 'fulltext']);
  expect(steps).toEqual(steps.toSorted((a, b) => a.share - b.share));
  expect(steps.at(-1)).toMatchObject({
    tried: steps.length,
    share: expect.toSatisfy((share) => share > 2 / 3 && share < 1),
  });
  expect(heldOut).toEqual({ before: 0, after: 1 });
  expect(rankers.map(({ tuning, fitted }) => [tuning.ranker, fitted.after])).toEqual([
    ['super', 0],
    ['bm25', 1],
    ['fulltext', 0],
  ]);
  expect((await host.call(evaluateQueries, { source, queries, now, weightings: [params] })).overall[0]!.ndcg).toBe(1);
});

test('people are linked by both names and can be weighted, a mirror is left out, and production asks first', async () => {
  await using db = await scratchDatabase();
  let agrees = false;
  await using host = testApp({ answer: () => agrees });
  await db.run(`CREATE TABLE film (film_id INT PRIMARY KEY, title TEXT, description TEXT);
    CREATE TABLE film_text (film_id INT PRIMARY KEY, title TEXT CHARSET latin1, description TEXT);
    CREATE TABLE film_french (film_id INT PRIMARY KEY, title TEXT);
    CREATE TABLE actor (actor_id INT PRIMARY KEY, first_name TEXT COLLATE utf8mb4_unicode_ci, last_name TEXT COLLATE utf8mb4_general_ci);
    CREATE TABLE film_actor (actor_id INT, film_id INT, PRIMARY KEY (actor_id, film_id));
    INSERT INTO film VALUES (1, 'Café stone', NULL), (2, 'Sea', 'Waves'); INSERT INTO film_text SELECT * FROM film;
    INSERT INTO film_french VALUES (1, 'Pierre'), (2, 'Mer');
    INSERT INTO actor VALUES (1, 'Ann', 'Stone'); INSERT INTO film_actor VALUES (1, 2)`);
  const profile = { ...(await host.app.connections.profile(host.connect(db.url))), production: true };
  const connectionId = host.app.connections.addTransient(profile, { secrets: { password: db.password } });
  const where = { connectionId, database: db.name };
  const { guess: mapping } = await host.call(guessMapping, { ...where, table: 'film' });
  expect(mapping.grids.map(({ name }) => name)).toEqual(['french']);
  const source = { kind: 'table', ...where, mapping } as const;
  const search = { query: 'stone', params: { relevance: 'title=1+actor=4' } };
  const found = async () => (await host.call(runSearch, { source, search })).rows.map(({ id, score }) => [id, score]);

  await host.call(openSource, { source });
  await host.call(openSource, { source });
  expect(host.questions).toMatchObject([{ title: 'Copy a production table into memory?' }]);
  expect(await found()).toEqual([
    ['2', 4],
    ['1', 1],
  ]);
  expect(await host.call(snapshotStatus, { source })).toMatchObject({ state: 'server', needsConsent: true });

  agrees = true;
  await host.call(refreshSource, { source });
  await expect.poll(async () => (await host.call(snapshotStatus, { source })).state, { timeout: 30_000 }).toBe('ready');
  expect(await found()).toEqual([
    ['2', 4],
    ['1', 1],
  ]);
  expect(await host.call(explainRow, { source, search, now, row: '1' })).toMatchObject([
    { rank: 2, result: { id: '1', score: 1 } },
  ]);
});

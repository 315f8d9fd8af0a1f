import type { Database } from '@main/search/worker/remote-database';
import { countOnServer } from '@main/search/worker/server-count';
import { ServerWords } from '@main/search/worker/server-words';
import { breakDown, gatherEvidence } from '@shared/search/engine/breakdown';
import { EntryTable } from '@shared/search/engine/entry-table';
import { buildMatrix, idAt, type Matrix } from '@shared/search/engine/matrix';
import { best, scoreRows } from '@shared/search/engine/rank';
import { type Plan, planSearch } from '@shared/search/plan/plan';
import { assumedSource } from '@shared/search/sources/assumed-tables';
import { readDataset } from '@shared/search/sources/dataset';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { scratchDatabase } from '../../support/mariadb';
import { searchArbitraries } from '../../support/search-arbitraries';
import { now } from '../../support/search-cases';
import { loadAssumedTables } from '../../support/search-tables';

const numRuns = Number(process.env.TABLESMITH_SEARCH_RUNS ?? 100);
const arbitrary = searchArbitraries();

function ranking(matrix: Matrix, plan: Plan) {
  const scores = scoreRows(matrix, plan.tuning);
  return best(scores, scores.length).map((row) => [idAt(matrix, row), scores[row]] as const);
}

test.for([
  { seed: 1, collation: 'utf8mb4_general_ci', mode: '' },
  { seed: 2, collation: 'utf8mb4_bin', mode: 'NO_BACKSLASH_ESCAPES,ANSI_QUOTES' },
  { seed: 3, collation: 'utf8mb4_turkish_ci', mode: 'ONLY_FULL_GROUP_BY' },
])('a scan, the word index and the server rank alike under $collation', async ({ seed, collation, mode }) => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const { schema, entries } = readDataset(fc.sample(arbitrary.dataset, { seed, numRuns: 1 })[0]);
  await loadAssumedTables(db, schema, entries, collation);
  await using session = await (await host.app.connections.link(host.connect(db.url))).openSession({
    database: db.name,
  });
  await session.run(`SET sql_mode = '${mode}'`);
  const database: Database = {
    async stream(statements, onRow) {
      for (const [at, sql] of statements.entries()) for (const row of await session.rows(sql)) onRow(row, at);
    },
  };
  // As MySQL answers when a value is too long for a regular expression. Older servers take the same way round.
  const impatient: Database = {
    stream: (statements, ...rest) =>
      statements[0]!.includes('REGEXP') ? Promise.reject({ errno: 3699 }) : database.stream(statements, ...rest),
  };
  const source = assumedSource(schema, 'entries');
  const [scanned, indexed] = [new EntryTable(schema, entries), new EntryTable(schema, entries)];
  Array.from(indexed.buildIndexes([...schema.slots.keys()]));
  let scored = 0;

  await fc.assert(
    fc.asyncProperty(arbitrary.search, async (search) => {
      const plan = planSearch(schema, search);
      const expected = ranking(buildMatrix(scanned, plan, now), plan);
      expect(ranking(buildMatrix(indexed, plan, now), plan)).toEqual(expected);
      for (const server of [database, impatient]) {
        const backend = { source, flavor: session.flavor, database: server };
        expect(ranking(await countOnServer(backend, plan, now, new AbortController().signal), plan)).toEqual(expected);
      }
      for (const [id, score] of expected) {
        expect(breakDown(gatherEvidence(schema, scanned.byId(id)!, plan), plan.tuning).score).toBe(score);
      }
      if (new Set(expected.map(([, score]) => score)).size > 1) scored++;
    }),
    { seed, numRuns },
  );
  expect(scored).toBeGreaterThan(numRuns / 5);

  await fc.assert(
    fc.asyncProperty(arbitrary.wordSearch, async (search) => {
      const plan = planSearch(schema, search);
      fc.pre(plan.wording !== undefined);
      const expected = ranking(buildMatrix(indexed, plan, now), plan);
      for (const server of [database, impatient]) {
        const words = new ServerWords({ source, flavor: session.flavor, database: server });
        expect(ranking(await words.count(plan, plan.wording!, now, new AbortController().signal), plan)).toEqual(
          expected,
        );
      }
    }),
    { seed, numRuns: Math.ceil(numRuns / 3) },
  );
});

test('where most rows match, the server drops its condition and still ranks as a scan does', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const bodies = ['red kite', 'kites, café kite', 'a kite', 'kíte rope', 'kite', 'rope', '', null];
  const statuses = ['open', 'Open', 'open ', 'ópen', 'opened', 'closed', 'open'];
  const { schema, entries } = readDataset({
    fields: [{ name: 'body', type: 'text' }],
    entries: Array.from({ length: 1100 }, (_, at) => ({
      entry_id: at + 1,
      title: at % 11 === 0 ? 'Kite' : 'Sail',
      body: bodies[at % bodies.length],
      status: statuses[at % statuses.length],
    })),
  });
  await loadAssumedTables(db, schema, entries, 'utf8mb4_general_ci');
  await using session = await (await host.app.connections.link(host.connect(db.url))).openSession({
    database: db.name,
  });
  const sent: string[] = [];
  const database: Database = {
    async stream(statements, onRow) {
      sent.push(...statements);
      for (const [at, sql] of statements.entries()) for (const row of await session.rows(sql)) onRow(row, at);
    },
  };
  const words = new ServerWords({ source: assumedSource(schema, 'entries'), flavor: session.flavor, database });
  for (const query of ['kite', 'keywords=red kite&status=-open']) {
    sent.length = 0;
    const plan = planSearch(schema, { query, params: { ranker: 'bm25' } });
    const found = ranking(await words.count(plan, plan.wording!, now, new AbortController().signal), plan);
    expect(sent.filter((sql) => sql.endsWith('WHERE TRUE'))).toHaveLength(1);
    expect(found.length).toBeGreaterThan(100);
    expect(found).toEqual(ranking(buildMatrix(new EntryTable(schema, entries), plan, now), plan));
  }
});

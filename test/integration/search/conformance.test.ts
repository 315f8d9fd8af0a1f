import {
  guessMapping,
  openSource,
  runSearch,
  type SearchSource,
  snapshotStatus,
  surveyDatabase,
} from '@shared/contract/search';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { scratchDatabase } from '../../support/mariadb';
import { asExpected, cases, casesPath, dataset, now } from '../../support/search-cases';
import { loadExpressionEngine, loadPlainTables } from '../../support/search-tables';

describe.for(['file', 'plain tables', 'wide', 'wide-matrix', 'split'] as const)(
  'the search cases from %s',
  (layout) => {
    const host = testApp();
    let db: Awaited<ReturnType<typeof scratchDatabase>> | undefined;
    let source: SearchSource = { kind: 'file', path: casesPath };

    beforeAll(async () => {
      if (layout === 'file') return;
      db = await scratchDatabase();
      // Read-only, so that a statement that wrote would be refused.
      const where = {
        connectionId: host.app.connections.addTransient(
          { ...(await host.app.connections.profile(host.connect(db.url))), readOnly: true },
          { secrets: { password: db.password } },
        ),
        database: db.name,
      };
      if (layout === 'plain tables') {
        await loadPlainTables(db, dataset);
        const { guess } = await host.call(guessMapping, { ...where, table: 'entries' });
        // All is as guessed, but for what no schema can say: which columns are not to be searched.
        const fields = guess.fields.map((field) => ({ ...field, searchable: !/^notes$|_id$/.test(field.column) }));
        source = { kind: 'table', ...where, mapping: { ...guess, fields } };
      } else {
        await loadExpressionEngine(db, dataset, layout, layout === 'split' ? 'site_' : 'exp_');
        const { enginePrefixes } = await host.call(surveyDatabase, where);
        source = { kind: 'engine', ...where, prefix: enginePrefixes[0]!, timeZone: 'UTC' };
      }
    });
    afterAll(async () => {
      await host[Symbol.asyncDispose]();
      await db?.[Symbol.asyncDispose]();
    });

    async function expectEveryCase(method: string, time: number) {
      const methods = new Set();
      for (const { id, query, params, expect: expected } of cases) {
        const page = await host.call(runSearch, { source, search: { query, params }, now: time });
        expect.soft(asExpected(page), id).toEqual(expected);
        methods.add(page.method);
      }
      methods.delete('reranked');
      expect([...methods]).toEqual([method]);
    }

    test('pass before there is an index', () => expectEveryCase(layout === 'file' ? 'scan' : 'server', now));

    test('pass from the snapshot and its word index', async () => {
      await host.call(openSource, { source });
      await expect
        .poll(async () => (await host.call(snapshotStatus, { source })).state, { timeout: 60_000 })
        .toBe('ready');
      // Another second, so that no earlier count is used again.
      await expectEveryCase('index', now + 1);
    });
  },
);

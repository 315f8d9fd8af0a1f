import { readFileSync, writeFileSync } from 'node:fs';
import { EMPTY_SCHEMA } from '@shared/schema/model';
import { diffSchemas } from '@shared/schema/plan';
import { expect, test } from 'vitest';
import { scratchDatabase, serverIs } from '../../support/mariadb';
import { liveSchema, runChanges } from '../../support/schemas';

const vendor = (await serverIs('mariadb')) ? 'mariadb' : 'mysql';
const fixture = (name: string) => new URL(`../../fixtures/tables/${name}`, import.meta.url);

// With TABLESMITH_RECORD=1 it also saves the server's text, for unit/schema/conformance.test.ts.
test('tables of every kind are read in full, and made again to the letter', async () => {
  await using live = await liveSchema(
    ['both', vendor].map((name) => readFileSync(fixture(`${name}.sql`), 'utf8')).join('\n'),
  );
  await using copy = await scratchDatabase();
  const textsOf = async (db) => Promise.all((await db.tables()).map(db.showCreate));
  const tables = await textsOf(live.db);
  if (process.env.TABLESMITH_RECORD) {
    const server = (await live.db.value('SELECT VERSION()')).match(/^[\d.]+/)[0];
    writeFileSync(fixture(`${vendor}.json`), `${JSON.stringify({ server, tables }, null, 2)}\n`);
  }

  const { schema, warnings } = await live.load();
  expect(warnings).toEqual([]);
  await runChanges(copy, diffSchemas(EMPTY_SCHEMA, schema), vendor);
  const withoutCounter = (text: string) => text.replace(/ AUTO_INCREMENT=\d+/, '');
  expect(await textsOf(copy)).toEqual(tables.map(withoutCounter));
});

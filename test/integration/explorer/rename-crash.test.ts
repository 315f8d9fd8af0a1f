import { runOperation } from '@shared/contract/explorer';
import { parseSchema } from '@shared/schema/parse';
import { changesToSql, diffSchemas } from '@shared/schema/plan';
import { afterAll, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { scratchDatabase, startMariaDb } from '../../support/mariadb';

// A plain RENAME TABLE of each of these crashes MariaDB 10.11, so they get a server of their own.
const server = await startMariaDb();
afterAll(() => server.stop());
const NAMES = [
  ['order-items', 'order_items_old'],
  ['a b c d', 'abcdefghijklmnopqrs'],
  ['名前', 'größe'],
] as const;

const schemaWith = (name: string) => `CREATE TABLE p (id INT PRIMARY KEY);
  CREATE TABLE \`${name}\` (id INT PRIMARY KEY, p INT, FOREIGN KEY (p) REFERENCES p (id))`;

test.for(
  NAMES.flatMap(
    (names) =>
      [
        ['explorer', ...names],
        ['diff', ...names],
      ] as const,
  ),
)('the %s renames %s to %s, and the server lives', async ([by, from, to]) => {
  await using db = await scratchDatabase(server.url);
  await using host = testApp();
  await db.run(`${schemaWith(from)}; ALTER TABLE \`${from}\` FORCE, ALGORITHM=COPY`);
  const before = await db.showCreate(from);
  if (by === 'explorer') {
    const operation = { do: 'rename', database: db.name, name: from, to } as const;
    await host.call(runOperation, { connectionId: host.connect(db.url), operation });
  } else {
    const [start, goal] = [from, to].map((name) => parseSchema(schemaWith(name)).schema);
    await db.run(changesToSql(diffSchemas(start!, goal!, [{ kind: 'table', from, to }])).join(';'));
  }
  await db.run(`ALTER TABLE \`${to}\` ADD extra INT; ALTER TABLE \`${to}\` DROP extra`);
  expect(await db.showCreate(to)).toBe(before.replaceAll(from, to));
});

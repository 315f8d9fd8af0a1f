import { restoreDump } from '@shared/contract/transfer';
import { expect, test } from 'vitest';
import { serverIs } from '../../support/mariadb';
import { transferSetup } from '../../support/transfer';

test.for(['mysql', 'mariadb'] as const)('a dump that commit 094ece2 made of %s restores whole', async (vendor) => {
  await using t = await transferSetup();
  const path = `test/fixtures/dumps/released-${vendor}.sql`;
  await t.call(restoreDump, { ...t.place, path, translate: !(await serverIs(vendor)) });
  expect(await t.db.rows('SELECT id, name, HEX(photo), letters FROM author ORDER BY id')).toEqual([
    [0, "Zoë 😀 o'\\", '00FF27', 9],
    [2, 'Al', null, 2],
  ]);
  await t.db.run("INSERT INTO book VALUES (2, 2, 'new')");
  expect(await t.db.rows('SELECT title, twice(id) FROM titles ORDER BY id')).toEqual([
    ['a;\nb', 2],
    ['NEW', 4],
  ]);
});

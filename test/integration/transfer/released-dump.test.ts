import { statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { writeLabel } from '@main/backups/folder';
import { restoreBackup } from '@shared/contract/backups';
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

test("a backup of the other vendor's server is translated, once its mappings are agreed to", async () => {
  await using t = await transferSetup();
  const source = (await serverIs('mysql')) ? '10.11.19-MariaDB' : '8.0.45';
  const table = (await serverIs('mysql')) ? '(a TEXT) ENGINE=Aria' : "(a TEXT CHECK (REGEXP_LIKE(a, 'x')))";
  const dump = `-- Server version ${source}\nCREATE TABLE note ${table};\nINSERT INTO note VALUES ('x');\n`;
  const path = t.file('shop.sql.gz', gzipSync(dump));
  const label = { series: 'job', collation: '', madeAt: 0, bytes: statSync(path).size, rows: 1, tables: ['note'] };
  await writeLabel({ ...t.place, ...label, path });
  await t.call(restoreBackup, { ...t.place, path });
  expect(t.host.questions).toMatchObject([{ title: expect.stringMatching(/^Translate/) }]);
  expect(await t.db.rows('SELECT a FROM note')).toEqual([['x']]);
});

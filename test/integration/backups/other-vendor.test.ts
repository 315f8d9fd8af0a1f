import { statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { writeLabel } from '@main/backups/folder';
import { restoreBackup } from '@shared/contract/backups';
import { expect, test } from 'vitest';
import { serverIs } from '../../support/mariadb';
import { transferSetup } from '../../support/transfer';

const [SOURCE, TABLE] = (await serverIs('mysql'))
  ? ['10.11.19-MariaDB', '(a TEXT) ENGINE=Aria']
  : ['8.0.45', "(a TEXT CHECK (REGEXP_LIKE(a, 'x')))"];

test.for([
  ['latin1_bin', /^latin1_bin$/],
  ['utf8mb4_unheard_of', /^utf8mb4_/],
] as const)("the other vendor's backup in %s is translated, and creates nothing unasked", async ([collation, made]) => {
  let agrees = false;
  await using t = await transferSetup({ answer: () => agrees });
  const dump = `-- Server version ${SOURCE}\nCREATE TABLE note ${TABLE};\nINSERT INTO note VALUES ('x');\n`;
  const path = t.file('shop.sql.gz', gzipSync(dump));
  const label = { series: 'job', collation, madeAt: 0, bytes: statSync(path).size, rows: 1, tables: ['note'] };
  await writeLabel({ ...t.place, ...label, path });
  const database = t.other.name;
  const found = () =>
    t.db.rows(`SELECT DEFAULT_COLLATION_NAME FROM information_schema.SCHEMATA WHERE SCHEMA_NAME = '${database}'`);
  await t.db.run(`DROP DATABASE ${database}`);

  await expect(t.call(restoreBackup, { ...t.place, database, path })).rejects.toThrow();
  expect([t.host.questions, await found()]).toMatchObject([[{ title: expect.stringMatching(/^Translate/) }], []]);
  agrees = true;
  await t.call(restoreBackup, { ...t.place, database, path });
  expect(await found()).toEqual([[expect.stringMatching(made)]]);
  expect(await t.db.rows(`SELECT a FROM ${database}.note`)).toEqual([['x']]);
});

import { dumpDatabase, restoreDump } from '@shared/contract/transfer';
import { expect, test } from 'vitest';
import { serverIs } from '../../support/mariadb';
import { transferSetup } from '../../support/transfer';

/** A dump has its tables by name, so `a` is a child that comes before its parent and `z` one that comes after. */
const family = (type: string, key = 'id') => `DROP TABLE IF EXISTS a, z, m; CREATE TABLE m (${key} ${type} PRIMARY KEY);
  CREATE TABLE a (m ${type}, FOREIGN KEY (m) REFERENCES m (${key}));
  CREATE TABLE z (m ${type}, CONSTRAINT to_m FOREIGN KEY (m) REFERENCES m (${key}));
  INSERT INTO m VALUES (1); INSERT INTO a VALUES (1); INSERT INTO z VALUES (1)`;

async function dumped(type: string) {
  const t = await transferSetup();
  const request = { ...t.place, path: t.dir.join('family.sql') };
  const state = () =>
    Promise.all(
      ['a', 'm', 'z']
        .flatMap((name) => [`SHOW CREATE TABLE ${name}`, `SELECT * FROM ${name}`])
        .map((sql) => t.db.rows(sql)),
    );
  await t.db.run(family(type));
  await t.call(dumpDatabase, request);
  return { ...t, request, state, before: await state() };
}

test.for([
  ['INT', [family('BIGINT'), family('INT UNSIGNED'), family('CHAR(3)'), family('INT', 'renamed')]],
  ['CHAR(3) COLLATE utf8mb4_bin', [family('CHAR(3) COLLATE utf8mb4_general_ci'), family('CHAR(3) CHARSET latin1')]],
] as const)('a dump with keys of %s restores over tables whose keys have changed', async ([type, changes]) => {
  await using t = await dumped(type);
  for (const change of changes) {
    await t.db.run(change);
    await t.call(restoreDump, t.request);
    expect(await t.state()).toEqual(t.before);
  }
});

test('a table that does not fit one which stays is refused before anything is dropped', async () => {
  await using t = await dumped('INT');
  await t.db.run(family('BIGINT'));
  const changed = await t.state();
  await expect(t.call(restoreDump, { ...t.request, tables: ['a'] })).rejects.toThrow(
    /a\.m \(int.*cannot refer to m\.id \(bigint/,
  );
  const parentAlone = t.call(restoreDump, { ...t.request, tables: ['m'] });
  if (await serverIs('mariadb')) expect((await parentAlone).notes).toContainEqual(expect.stringMatching(/key of a no/));
  else {
    await expect(parentAlone).rejects.toThrow('m cannot be created beside a');
    expect(await t.state()).toEqual(changed);
  }

  await t.db.run(`${family('INT')}; RENAME TABLE z TO y; INSERT INTO a VALUES (1)`);
  await expect(t.call(restoreDump, t.request)).rejects.toThrow('both have a foreign key named to_m');
  expect(await t.db.rows('SELECT COUNT(*) FROM a')).toEqual([['2']]);
});

test('a table that has been restored is never taken for the one that it replaced', async () => {
  await using t = await transferSetup();
  await t.db.run(family('INT'));
  const dump = `SET foreign_key_checks = 0;
    DROP TABLE IF EXISTS a; CREATE TABLE a (m BIGINT) ENGINE=MyISAM; INSERT INTO a VALUES (5);
    DROP TABLE IF EXISTS m; CREATE TABLE m (id BIGINT PRIMARY KEY);
    DROP TABLE IF EXISTS z;`;
  await t.call(restoreDump, { ...t.place, path: t.file('dump.sql', dump) });
  expect(await t.db.rows('SELECT m FROM a')).toEqual([['5']]);
});

test('a script that reads a table before dropping it does not lose it sooner', async () => {
  await using t = await transferSetup();
  await t.db.run(family('INT'));
  const script = `SET foreign_key_checks = 0; DROP TABLE IF EXISTS n;
    CREATE TABLE n (id BIGINT, FOREIGN KEY (id) REFERENCES m (id));
    INSERT INTO n SELECT id FROM m; DROP TABLE IF EXISTS m;`;
  await expect(t.call(restoreDump, { ...t.place, path: t.file('script.sql', script) })).rejects.toThrow();
  expect(await t.db.rows('SELECT id FROM m')).toEqual([[1]]);
});

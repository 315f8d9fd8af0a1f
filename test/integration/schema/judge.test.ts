import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { rehearsePlan } from '@main/changes/rehearsal';
import { loadPair } from '@main/sources/load-source';
import type { Rename } from '@shared/schema/model';
import { changesToSql, ResolvedPlan } from '@shared/schema/plan';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { scratchDatabase, serverIs } from '../../support/mariadb';
import { liveSchema, serverText } from '../../support/schemas';
import { tempDir } from '../../support/temp';

const onMySql = await serverIs('mysql');

/** A database that the client made from a script, to compare files with. */
async function madeFrom(script: string) {
  const dir = tempDir();
  const live = await liveSchema();
  const { db, host, target } = live;
  execFileSync('mariadb', [...db.client.args, db.name], { env: db.client.env, input: script });
  const path = dir.join('goal.sql');
  return {
    ...live,
    async compare(
      text: string,
      { renames = [] as Rename[], scratchConnectionId = target.connectionId, fileFirst = false } = {},
    ) {
      writeFileSync(path, text);
      const sides = [
        { kind: 'database', ...target },
        { kind: 'file', path, scratchConnectionId },
      ] as const;
      const [from, to] = fileFirst ? [sides[1], sides[0]] : sides;
      const [before, after] = await loadPair(host.app, from, to, { renames: () => renames });
      const { changes } = ResolvedPlan.of({ before: before.schema, after: after.schema, renames });
      return { sql: changesToSql(changes), warnings: [...before.warnings, ...after.warnings] };
    },
    async [Symbol.asyncDispose]() {
      await live[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

const SAME = { sql: [], warnings: [] };
const partitioned = (
  name: string,
  years: number[],
  extra = '',
) => `CREATE TABLE ${name} (id int, d date${extra}) PARTITION BY RANGE (TO_DAYS(d))
  (${years.map((year) => `PARTITION p${year} VALUES LESS THAN (TO_DAYS('${year}-01-01'))`)});`;
const RESPELLED = `CREATE TABLE a (g varchar(9) binary, d datetime, e date AS (DATE(d)), b decimal(5,2) DEFAULT 1.005, n int, engine text, CHECK (NOT (n > b) OR engine = 'V8'));
  CREATE TABLE k (id int PRIMARY KEY, p int, /*!50705 shape geometry NOT NULL,*/ FOREIGN KEY (p) REFERENCES k (id));
  CREATE INDEX k_p ON k (p);
  CREATE VIEW v AS SELECT k.*, a.n FROM k JOIN a ON a.n = k.id WHERE d > DATE_SUB(NOW(), INTERVAL 7 DAY);
  CREATE VIEW w AS SELECT * FROM v;
  ${partitioned('t', [2024])}
  ${
    onMySql
      ? "CREATE TABLE m (f tinyint(1) unsigned, j json, x text AS (j->>'$.x'), d date, e date AS (date_add(d, interval 1 day)));"
      : `CREATE TABLE m (s varchar(2000), KEY (s));
         CREATE TABLE h (id int PRIMARY KEY, s timestamp(6) AS ROW START, e timestamp(6) AS ROW END, PERIOD FOR SYSTEM_TIME(s,e)) WITH SYSTEM VERSIONING;`
  }`;

test('a file equals the database that it made, from either side and on the command line', async () => {
  await using live = await madeFrom(RESPELLED);
  expect(await live.compare(RESPELLED)).toEqual(SAME);
  expect(await live.compare(RESPELLED, { fileFirst: true })).toEqual(SAME);
  using dir = tempDir();
  writeFileSync(dir.join('schema.sql'), RESPELLED);
  expect(await runCli(['diff', live.db.url, dir.join('schema.sql'), '--scratch', live.db.url])).toMatchObject({
    code: 0,
    stdout: '',
    stderr: '',
  });
});

test('a real change comes alone and in the words of the file, also under a new name', async () => {
  await using live = await madeFrom(partitioned('t', [2024], ', n int'));
  expect((await live.compare(partitioned('t', [2024], ', n DEC(4,1) DEFAULT 1.25'))).sql).toEqual([
    'ALTER TABLE `t` MODIFY COLUMN `n` decimal(4,1) DEFAULT 1.25',
  ]);
  expect((await live.compare(partitioned('t', [2024, 2025], ', n int'))).sql).toEqual([
    expect.stringContaining('ADD PARTITION'),
  ]);
  const renames = [{ kind: 'table', from: 't', to: 'u' } as const];
  expect((await live.compare(partitioned('u', [2024], ', n int'), { renames })).sql).toEqual([
    'RENAME TABLE `t` TO `u`',
  ]);
});

test('without a scratch server the texts decide, and what they leave open is named', async () => {
  const plain = 'CREATE TABLE plain (id INTEGER);';
  await using live = await madeFrom(partitioned('t', [2024]) + plain);
  const scratchConnectionId = 'no-such-connection';
  expect(await live.compare(partitioned('t', [2024]) + plain, { scratchConnectionId })).toEqual({
    sql: [expect.stringContaining('PARTITION BY')],
    warnings: [expect.stringMatching(/^Could not confirm .*: table t\. /)],
  });
  expect(await live.compare('CREATE TABLE plain (id INTEGER, n int)', { scratchConnectionId })).toMatchObject({
    warnings: [],
  });
});

test('building a file leaves the databases that it names as they are', async () => {
  await using other = await scratchDatabase();
  await other.run('CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)');
  await using live = await madeFrom(`CREATE TABLE t (n decimal(3,1) DEFAULT 1.25); INSERT INTO t VALUES (2);
    CREATE TABLE k (id int); CREATE TABLE f (n int); CREATE VIEW v AS SELECT 1 AS id`);
  const texts = [await serverText(live.db), await serverText(other)];

  const { sql, warnings } = await live.compare(`USE ${live.db.name}; CREATE TABLE ${live.db.name}.t (n int);
    DROP TABLE ${live.db.name}.t, ${other.name}.t; CREATE TABLE ${live.db.name}.t (n decimal(3,1) DEFAULT 1.25);
    CREATE TABLE k (id int, FOREIGN KEY (id) REFERENCES ${other.name}/*! */./**/t (id));
    CREATE TABLE f (n bigint) DATA DIRECTORY = '/nowhere'; CREATE VIEW v AS SELECT * FROM ${other.name}.t`);

  expect(sql.join()).not.toContain('TABLE `t`');
  expect(warnings).toEqual([
    expect.stringContaining(`table k, view v. It names the real database ${other.name}.`),
    expect.stringContaining('table f. It keeps its rows outside its database.'),
  ]);
  expect([await serverText(live.db), await serverText(other)]).toEqual(texts);
  expect([...(await live.db.rows('SELECT n + 0e0 FROM t')), ...(await other.rows('SELECT id FROM t'))]).toEqual([
    [2],
    [1],
  ]);
});

test('a dump that is cut short is no goal, and a file of several databases takes a choice', async () => {
  using dir = tempDir();
  const [from, cut, several] = ['from.sql', 'cut.sql', 'several.sql'].map((name) => dir.join(name));
  writeFileSync(from!, 'CREATE TABLE a (x int); CREATE TABLE b (x int);');
  writeFileSync(cut!, '-- MariaDB dump 10.19\nCREATE TABLE a (x int);\n');
  writeFileSync(several!, 'USE one; CREATE TABLE a (x int); USE two; CREATE TABLE a (x int); CREATE TABLE b (x int);');
  const runs = [
    [from, cut],
    [cut, from, '--down'],
    [from, several],
    [from, several, '--file-database', 'two'],
  ];
  expect(await Promise.all(runs.map((args) => runCli(['diff', ...(args as string[])])))).toMatchObject([
    { code: 2, stdout: '', stderr: expect.stringContaining('is cut short') },
    { stdout: '', stderr: expect.stringContaining('is cut short') },
    { code: 2, stderr: expect.stringMatching(/both one and two.*--file-database/s) },
    { code: 0, stdout: '', stderr: '' },
  ]);
});

test("a rehearsal fails where the server's text differs, though the diff sees nothing", async () => {
  await using live = await liveSchema('CREATE TABLE t (n int)');
  const plan = ResolvedPlan.of(await live.planTo('CREATE TABLE t (n int); CREATE VIEW v AS SELECT n AS Total FROM t'));
  const rehearsal = await rehearsePlan(live.host.app, plan, {
    scratchConnectionId: live.target.connectionId,
    up: ({ session }) => session.run('CREATE VIEW v AS SELECT n AS total FROM t'),
  });
  expect(rehearsal).toMatchObject({
    verdict: 'failed',
    mismatches: [{ expected: expect.stringContaining('`Total`'), actual: expect.stringContaining('`total`') }],
  });
});

import { execFileSync } from 'node:child_process';
import { Children } from '@main/changes/online/children';
import { COPY_MODE, RowMirror } from '@main/changes/online/mirror';
import { copyNames, TableCopy } from '@main/changes/online/table-copy';
import { findProgram } from '@main/core/programs';
import { loadProject } from '@main/projects/detect';
import { migrate } from '@main/projects/run';
import { applyPlan } from '@shared/contract/changes';
import { onlineRefusals } from '@shared/contract/online';
import { describe, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { scratchDatabase, serverIs } from '../../support/mariadb';
import { writeFiles } from '../../support/projects';
import { liveSchema } from '../../support/schemas';
import { startSshd } from '../../support/sshd';
import { tempDir } from '../../support/temp';

type Db = Awaited<ReturnType<typeof scratchDatabase>>;

/** The numbers from 1 to `side` squared. The tool copies up to 4,000 rows in one chunk. */
const numbers = (
  side: number,
) => `(WITH RECURSIVE s (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM s WHERE n < ${side - 1})
  SELECT a.n * ${side} + b.n + 1 AS n FROM s a, s b) numbers`;
const shop = (side: number) => `
  CREATE TABLE shop (id INT PRIMARY KEY); INSERT INTO shop VALUES (1), (2), (3);
  CREATE TABLE sale (
    id INT AUTO_INCREMENT PRIMARY KEY, shop_id INT, other_id INT, a VARCHAR(20) COMMENT 'it''s generated é', b VARCHAR(20),
    gone INT, price FLOAT, twice INT AS (gone * 2) VIRTUAL, CHECK (price >= 0),
    CONSTRAINT sale_shop FOREIGN KEY (shop_id) REFERENCES shop (id) ON DELETE CASCADE, FOREIGN KEY (other_id) REFERENCES shop (id)
  ) AUTO_INCREMENT = 9000;
  INSERT INTO sale (id, shop_id, other_id, a, b, gone, price) SELECT n, 1 + n % 3, 1, CONCAT('a😀', n), CONCAT('b', n), n, n / 7 FROM ${numbers(side)}; ANALYZE TABLE sale;
  UPDATE sale SET id = 0 WHERE id = 1`;
const SHOP = shop(5);
const CHILDREN = `
  CREATE TABLE line (id INT PRIMARY KEY, sale_id INT, refund_id INT, n INT, FOREIGN KEY (sale_id) REFERENCES sale (id) ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT refund FOREIGN KEY (refund_id) REFERENCES sale (id), KEY (n));
  INSERT INTO line VALUES (1, 6, 3, 0), (2, 9, NULL, 0), (3, 12, 12, 0)`;
const RETYPE = 'ALTER TABLE sale MODIFY price DOUBLE';
const WIDEN = 'ALTER TABLE sale MODIFY id BIGINT AUTO_INCREMENT';

/** All that the server says the database holds, apart from the history. */
async function contents(db: Db) {
  const tables = (await db.rows('SHOW TABLES')).flat().filter((name) => !name.includes('migrations'));
  const held = [];
  for (const name of tables)
    held.push(
      (await db.rows(`SHOW CREATE TABLE \`${name}\``))[0],
      await db.rows(`SELECT * FROM \`${name}\` ORDER BY 1`),
    );
  const triggers =
    await db.rows(`SELECT TRIGGER_NAME, EVENT_OBJECT_TABLE, ACTION_ORDER, ACTION_STATEMENT, SQL_MODE, DEFINER
    FROM information_schema.TRIGGERS WHERE TRIGGER_SCHEMA = DATABASE() ORDER BY 1`);
  return { held, triggers };
}

async function migrateOnline(db: Db, sql: string, options: { signal?: AbortSignal; at?(stage: string): void } = {}) {
  using dir = tempDir();
  await using host = testApp();
  writeFiles(dir.path, { '001_change.up.sql': sql, '001_change.down.sql': '' });
  const stages = new Set<string>();
  const { steps } = await migrate(host.app, await loadProject(host.app, dir.path), {
    target: { connectionId: host.connect(db.url), database: db.name },
    command: { action: 'up' },
    online: { minRows: 0 },
    signal: options.signal,
    onProgress({ online }) {
      const stage = online?.stage === 'copying' && online.copied === 0 ? 'starting' : online?.stage;
      if (stage && !stages.has(stage)) options.at?.(stage);
      if (stage) stages.add(stage);
    },
  });
  return { ...steps[0], stages: [...stages] };
}

describe.runIf(findProgram('pt-online-schema-change'))(
  'through pt-online-schema-change (needs percona-toolkit)',
  () => {
    test('the table ends as the ALTER itself leaves it, with the writes made meanwhile', async () => {
      await using db = await scratchDatabase();
      await using twin = await scratchDatabase();
      const alter = `SET sql_mode = ''; ALTER TABLE sale MODIFY id BIGINT AUTO_INCREMENT, CHANGE a b VARCHAR(30) COMMENT 'change b gone',
      RENAME COLUMN b TO a, DROP twice, DROP gone, ADD gone INT DEFAULT 7, ADD UNIQUE KEY (a), ADD FOREIGN KEY (id2) REFERENCES shop (id), ADD id2 INT`;
      const writes = `UPDATE sale SET a = 'new', b = 'newer' WHERE id IN (2); UPDATE sale SET b = 'late' WHERE id = 3600;
      UPDATE sale SET id = 8000 WHERE id = 6; DELETE FROM sale WHERE id IN (9, 3597); DELETE FROM shop WHERE id = 2;
      INSERT INTO sale (shop_id, a, b) VALUES (1, 'x', 'y')`;
      await Promise.all([db.run(shop(70)), twin.run(`${shop(70)}; ${writes}; ${alter}`)]);

      const step = await migrateOnline(db, alter, {
        at: (stage) => {
          // This holds up the relay, so the writes fall between the first chunk and the second.
          if (stage === 'copying')
            execFileSync('mariadb', [...db.client.args, db.name], { env: db.client.env, input: writes });
        },
      });

      expect(step.failure).toBeUndefined();
      expect(step).toMatchObject({
        outcome: 'done',
        warnings: [],
        stages: ['starting', 'copying', 'comparing', 'swapping'],
      });
      expect(await contents(db)).toEqual(await contents(twin));
    });

    test.for([
      ['a duplicate under a new key', `${WIDEN}, ADD UNIQUE (other_id)`, /lacks 24 rows of sale/],
      [
        'a value that a lax session would cut',
        "SET sql_mode = ''; ALTER TABLE sale MODIFY b VARCHAR(2)",
        /too long|truncated/,
      ],
      ['a required column', `${WIDEN}, ADD must INT NOT NULL`, /must has neither NULL nor a default/],
      ['the loss of the key', 'ALTER TABLE sale MODIFY id INT, DROP PRIMARY KEY', /needs a primary key/],
    ] as const)('%s stops it, and nothing is changed', async ([, sql, message]) => {
      await using db = await scratchDatabase();
      await db.run(SHOP);
      const before = await contents(db);

      expect((await migrateOnline(db, sql)).failure?.error.message).toMatch(message);
      expect(await contents(db)).toEqual(before);
    });

    test('Apply hands its ALTER over too', async () => {
      await using live = await liveSchema('CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t VALUES (1, 2)');
      const plan = await live.planTo('CREATE TABLE t (id INT PRIMARY KEY, n BIGINT)');
      const stages = new Set();

      const result = await live.host.call(
        applyPlan,
        { plan, target: live.target, online: { minRows: 0 } },
        { onProgress: ({ online }) => void stages.add(online?.stage) },
      );

      expect(result).toEqual({ ran: [expect.stringContaining('ALTER TABLE `t`')] });
      expect(stages).toContain('swapping');
      expect((await contents(live.db)).held).toEqual([['t', expect.stringContaining('bigint')], [[1, '2']]]);
    });

    test('a cancel in the middle of the copy leaves nothing behind', async () => {
      await using db = await scratchDatabase();
      await db.run(SHOP);
      const before = await contents(db);
      const stop = new AbortController();

      const step = await migrateOnline(db, WIDEN, {
        signal: stop.signal,
        at: (stage) => stage === 'copying' && stop.abort(),
      });

      expect(step.failure?.error.code).toBe('cancelled');
      expect(await contents(db)).toEqual(before);
    });

    test('keys that refer to the table hold throughout and keep their names, and what a killed run left is removed', async () => {
      await using db = await scratchDatabase();
      await db.run(`${SHOP}; ${CHILDREN}`);
      await using twin = await scratchDatabase();
      await twin.run(`${SHOP}; ${CHILDREN}; ${RETYPE}`);
      // What a run leaves that is killed just before the swap.
      await using host = testApp();
      await (await host.app.connections.link(host.connect(db.url))).withSession(
        { database: db.name },
        async (session) => {
          const [names, { signal }] = [copyNames(db.name, 'sale'), new AbortController()];
          const copy = new TableCopy(session, names, signal);
          const original = await copy.read('sale');
          await copy.create(original);
          const mirror = new RowMirror(original, await copy.read(names.copy), new Map());
          await copy.startMirroring(mirror);
          await session.batch([`SET sql_mode = '${COPY_MODE}'`, mirror.chunk(Buffer.from('FROM sale'))]);
          await new Children(session, names).moveToCopy(signal);
        },
      );
      for (const each of [db, twin]) {
        await each.run('UPDATE sale SET id = 7000 WHERE id = 6; DELETE FROM sale WHERE id = 9');
        await expect(each.run('DELETE FROM sale WHERE id = 3')).rejects.toThrow(/foreign key constraint fails/);
      }

      const { failure, warnings } = await migrateOnline(db, RETYPE);

      expect([failure, warnings]).toEqual([undefined, []]);
      expect(await contents(db)).toEqual(await contents(twin));
    });

    test('triggers are kept on MySQL and never fired by the copy; MariaDB, which cannot swap under a lock, refuses', async () => {
      await using db = await scratchDatabase();
      await using twin = await scratchDatabase();
      const triggers = `${SHOP}; CREATE TABLE log (n INT); SET sql_mode = 'NO_BACKSLASH_ESCAPES';
        CREATE TRIGGER z_first BEFORE INSERT ON sale FOR EACH ROW BEGIN SET NEW.a = 'é\\'; INSERT INTO log VALUES (1); END;
        SET sql_mode = DEFAULT; CREATE TRIGGER a_second BEFORE INSERT ON sale FOR EACH ROW SET NEW.b = NEW.a`;
      const kept = await serverIs('mysql');
      await Promise.all([db.run(triggers), twin.run(triggers)]);
      if (kept) await twin.run(WIDEN);

      const { failure } = await migrateOnline(db, WIDEN);

      expect(failure?.error.code, failure?.error.message).toBe(kept ? undefined : 'not-online');
      expect(await contents(db)).toEqual(await contents(twin));
    });

    test('a change that does not block runs as it is', async () => {
      await using db = await scratchDatabase();
      await db.run('CREATE TABLE t (a INT)');

      expect(
        await migrateOnline(db, 'ALTER TABLE t ADD KEY (a); ALTER TABLE t COMMENT "x"; ALTER TABLE t RENAME u'),
      ).toMatchObject({
        outcome: 'done',
        stages: [],
      });
      expect((await contents(db)).held).toEqual([['u', expect.stringContaining('KEY `a`')], []]);
    });

    test('the command converts a table with a key of bytes and text through a tunnel, and records the file', async () => {
      await using db = await scratchDatabase();
      await using twin = await scratchDatabase();
      await using sshd = await startSshd();
      using dir = tempDir();
      const table = `CREATE TABLE \`wörd\` (hash BINARY(16), w VARCHAR(20), PRIMARY KEY (hash, w)) CHARSET latin1;
      INSERT INTO \`wörd\` SELECT UNHEX(MD5(n)), CONCAT('é', n) FROM ${numbers(70)}; ANALYZE TABLE \`wörd\``;
      const alter = 'ALTER TABLE `wörd` CONVERT TO CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci';
      await Promise.all([db.run(table), twin.run(`${table}; ${alter}`)]);
      writeFiles(dir.path, { '001_convert.up.sql': alter, '001_convert.down.sql': '' });
      const where = ['--project', dir.path, '--db', db.url];

      const { code, stderr } = await runCli(['migrate', 'up', '--online-rows', '0', ...where, ...sshd.cliArgs]);

      expect(code, stderr).toBe(0);
      expect(stderr).toContain('Copying wörd with pt-online-schema-change');
      expect(await contents(db)).toEqual(await contents(twin));
      expect((await runCli(['migrate', 'status', ...where])).stdout).toMatch(/^applied .* convert/m);
    });
  },
);

test('what a copy could not take is known beforehand, and only of changes that block', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`${SHOP}; ${CHILDREN}; CREATE TABLE tree (id INT PRIMARY KEY, up INT, n INT)`);
  const target = { connectionId: host.connect(db.url), database: db.name };
  const refusals = (statements: string[], minRows = 0) =>
    host.call(onlineRefusals, { target, statements, online: { minRows } });
  const selfReference = 'ALTER TABLE tree ADD FOREIGN KEY (up) REFERENCES tree (id)';
  const required = `${RETYPE}, ADD code INT NOT NULL`;

  expect(
    await refusals([RETYPE, 'ALTER TABLE sale ADD code INT NOT NULL', 'ALTER TABLE sale MODIFY b VARCHAR(9)']),
  ).toEqual([]);
  expect(await refusals([required], 1000)).toEqual([]);
  expect(await refusals([required, selfReference])).toEqual([
    expect.stringMatching(/^sale cannot .* code has neither NULL nor a default/),
    expect.stringMatching(/^tree cannot .* refers to itself/),
  ]);
});

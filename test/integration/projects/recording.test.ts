import { projectStatus, runMigrations } from '@shared/contract/projects';
import { expect, test, vi } from 'vitest';
import { testApp } from '../../support/app';
import { scratchDatabase } from '../../support/mariadb';
import { CI4_MIGRATIONS, ci4DatabaseConfig, ci4Migration, writeFiles } from '../../support/projects';
import { tempDir } from '../../support/temp';

const query = (sql: string) => `$this->db->query("${sql}");`;
const create = (table: string) => query(`CREATE TABLE ${table} (id INT PRIMARY KEY)`);

async function project(bodies: string[], options = '') {
  const [db, host, dir] = [await scratchDatabase(), testApp(), tempDir()];
  const files = bodies.map((body, at) => [
    `${CI4_MIGRATIONS}/2025-01-01-10000${at}_Step${at}.php`,
    ci4Migration(`Step${at}`, body),
  ]);
  writeFiles(dir.path, { 'app/Config/Database.php': ci4DatabaseConfig(), ...Object.fromEntries(files) });
  const where = { dir: dir.path, target: { connectionId: host.connect(db.url + options), database: db.name } };
  return {
    db,
    async up(signal?: AbortSignal) {
      const { steps } = await host.call(
        runMigrations,
        { ...where, command: { action: 'up' }, mode: 'run' },
        { signal },
      );
      return steps.map(({ outcome }) => outcome);
    },
    unfinished: async () => (await host.call(projectStatus, where)).unfinished,
    tables: async () => (await db.rows('SHOW TABLES')).flat().filter((name) => name !== 'migrations'),
    recorded: async () => Number(await db.value('SELECT COUNT(*) FROM migrations')),
    sleeper: () =>
      vi.waitUntil(
        () => db.value("SELECT ID FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND STATE = 'User sleep'"),
        { timeout: 20_000 },
      ),
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

const TOLERANT = `try { ${create('b')} } catch (\\Throwable $e) { ${create('c')} }`;

test.for([
  ['in one request', create('b'), ''],
  ['by a file that catches errors', TOLERANT, ''],
  ['by a statement that goes alone', query('SET @a = 1') + create('b'), ''],
  ['without pipelining', create('b'), '?pipelining=off'],
] as const)('nothing runs after a file that cannot be recorded, when it is followed %s', async ([, next, options]) => {
  await using run = await project(
    [create('a') + query('ALTER TABLE migrations ADD CHECK (batch > 9)'), next, create('d')],
    options,
  );
  expect(await run.up()).toEqual(['failed', 'not-run', 'not-run']);
  expect([await run.tables(), await run.recorded()]).toEqual([['a'], 0]);
  expect(await run.unfinished()).toMatchObject({
    id: expect.stringContaining('Step0'),
    ran: [expect.stringContaining('CREATE TABLE a'), expect.stringContaining('ALTER')],
    error: expect.stringContaining('the history table could not be updated'),
  });
});

test.for([
  ['is refused', create('a')],
  ['is not SQL', query("CREATE TABLE '")],
  ['is two', query('CREATE TABLE b (id INT); CREATE TABLE c (id INT)')],
  ['is never reached', "if ($this->db->tableExists('migrations')) throw new \\Exception('No');"],
] as const)('a file is recorded although the first statement of the next %s', async ([, next]) => {
  await using run = await project([create('a'), next, create('d')]);
  expect(await run.up()).toEqual(['done', 'failed', 'not-run']);
  expect([await run.tables(), await run.recorded()]).toEqual([['a'], 1]);
  expect(await run.unfinished()).toMatchObject({ id: expect.stringContaining('Step1'), ran: [] });
});

test('a file sees the row of the one before it, and one without statements is recorded in its turn', async () => {
  await using run = await project(['', '', query('CREATE TABLE seen SELECT COUNT(*) AS n FROM migrations')]);
  expect(await run.up()).toEqual(['done', 'done', 'done']);
  expect([Number(await run.db.value('SELECT n FROM seen')), await run.recorded()]).toEqual([2, 3]);
});

test.for(['cancelled', 'killed'])(
  'a run that is %s in the first statement of a file has recorded the one before',
  async (end) => {
    await using run = await project([
      create('a'),
      query('SELECT 1 FROM migrations WHERE SLEEP(id + 60) = 0') + create('b'),
      create('d'),
    ]);
    const stop = new AbortController();
    const running = run.up(stop.signal);
    const id = await run.sleeper();
    if (end === 'killed') await run.db.run(`KILL ${id}`);
    else stop.abort();
    expect(await running).toEqual(['done', 'failed', 'not-run']);
    expect([await run.tables(), await run.recorded()]).toEqual([['a'], 1]);
    await expect.poll(run.unfinished).toMatchObject({ id: expect.stringContaining('Step1') });
  },
);

import { runMigrations } from '@shared/contract/projects';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { blog, farBlog, writeMixedMigrations } from '../../support/far-work';
import { scratchDatabase } from '../../support/mariadb';
import { ci4DatabaseConfig, writeFiles } from '../../support/projects';
import { startSlowLink } from '../../support/slow-link';
import { tempDir } from '../../support/temp';

const ROUND_TRIP_MS = 4;

test('the relay counts requests that wait for each other, and not those that travel together', async () => {
  await using db = await scratchDatabase();
  await using far = await startSlowLink(db.url, ROUND_TRIP_MS);
  await using host = testApp();
  const link = await host.app.connections.link(host.connect(far.through(db.url)));
  await using session = await link.openSession();
  expect(await far.count(() => Promise.all([1, 2, 3].map((n) => session.run(`DO ${n}`))))).toBe(3);
  expect(await far.count(() => session.tryEach(['DO 1', 'DO 2', 'DO 3']))).toBe(1);
});

test('a table or a view opens in three round trips', async () => {
  await using far = await farBlog(ROUND_TRIP_MS);
  expect([await far.open('post'), await far.open('titles'), await far.open('author')]).toEqual([3, 3, 3]);
});

test.for([
  ['a narrower column', 'ci4', blog('title VARCHAR(20) NOT NULL')],
  ['a narrower column that the rows do not fit', 'sql', blog('title VARCHAR(20) NOT NULL')],
  ['a new column', 'ci3', blog('title VARCHAR(100) NOT NULL, hits INT')],
  ['a new unique index', 'ci4', blog('title VARCHAR(100) NOT NULL, UNIQUE KEY (title)')],
  ['a new table', 'ci4', `${blog()}; CREATE TABLE tag (id INT PRIMARY KEY)`],
] as const)('%s is rehearsed as a %s file within 25 round trips', async ([, format, goal]) => {
  await using far = await farBlog(ROUND_TRIP_MS);
  expect(await far.rehearse(goal, format)).toBeLessThanOrEqual(25);
});

test('a history row travels with the next file, and takes no round trip of its own', async () => {
  await using db = await scratchDatabase();
  await using far = await startSlowLink(db.url, ROUND_TRIP_MS);
  await using host = testApp();
  using dir = tempDir();
  const target = { connectionId: host.connect(far.through(db.url)), database: db.name };
  await host.app.connections.link(target.connectionId);
  writeFiles(dir.path, { 'app/Config/Database.php': ci4DatabaseConfig() });
  writeMixedMigrations(dir.path, 12);

  const trips = await far.count(() =>
    host.call(runMigrations, { dir: dir.path, target, command: { action: 'up' }, mode: 'run' }),
  );

  expect(Number(await db.value('SELECT COUNT(*) FROM migrations'))).toBe(12);
  // 21 statements, 3 look-ups and 7 for the run itself. A row that is kept waiting on a busy machine goes alone.
  expect(trips).toBeLessThanOrEqual(31 + 4);
});

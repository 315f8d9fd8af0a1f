import { fillTables, previewFill } from '@shared/contract/testdata';
import { relationshipsOf } from '@shared/relations/relationships';
import { parseSchema } from '@shared/schema/parse';
import { quoteId } from '@shared/sql/quote';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { AWKWARD_SQL, sampleSql } from '../../support/designer';
import { scratchDatabase } from '../../support/mariadb';

async function setUp(sql: string) {
  const db = await scratchDatabase();
  const host = testApp();
  await db.run(sql);
  const names = parseSchema(sql).schema.tables.map(({ name }) => name);
  const target = { connectionId: host.connect(db.url), database: db.name };
  const request = (rows: number | Record<string, number>, seed = 1) => ({
    ...target,
    seed,
    tables: (typeof rows === 'number' ? names.map((name) => [name, rows] as const) : Object.entries(rows)).map(
      ([name, count]) => ({ name, rows: count }),
    ),
  });
  return {
    db,
    fill: (...args: Parameters<typeof request>) => host.call(fillTables, request(...args)),
    preview: (...args: Parameters<typeof request>) => host.call(previewFill, request(...args)),
    contents: () => Promise.all(names.map((name) => db.rows(`SELECT * FROM ${quoteId(name)} ORDER BY 1`))),
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}

test('fills the sample with no orphan, and with the same rows for the same seed', async () => {
  await using first = await setUp(sampleSql());
  await using second = await setUp(sampleSql());
  await using third = await setUp(sampleSql());
  const { sql, warnings } = await first.preview(60);
  expect(warnings.join()).toContain('order_items_take_stock');
  expect((await first.contents()).flat()).toEqual([]);

  expect(await first.fill(60)).toEqual({ rows: 540 });
  await Promise.all([second.fill(60), third.fill(60, 2)]);
  expect(await second.contents()).toEqual(await first.contents());
  expect(await third.contents()).not.toEqual(await first.contents());
  const email = await first.db.value('SELECT email FROM users WHERE id = 1');
  expect(email).toMatch(/^\S+@example\.\w+$/);
  expect(sql).toContain(email);

  // Filling again meets every unique value of the first fill.
  await first.fill(60);
  for (const { child, columns, parent } of relationshipsOf(parseSchema(sampleSql()).schema)) {
    const [[linked, found]] = (await first.db.rows(
      `SELECT COUNT(c.${columns}), COUNT(p.id) FROM ${child} c LEFT JOIN ${parent} p ON p.id = c.${columns}`,
    )) as [[string, string]];
    expect(Number(linked), `${child}.${columns}`).toBeGreaterThan(30);
    expect(found, `${child}.${columns}`).toBe(linked);
  }
});

test('fits every type, odd names, composite keys and tables with no key', async () => {
  await using world = await setUp(`${AWKWARD_SQL}
    CREATE TABLE kinds (a tinyint unsigned NOT NULL UNIQUE, price decimal(3,2) NOT NULL, c decimal(2,2), d float(4,1), e double, f bit(10),
      email char(5) NOT NULL UNIQUE, h tinytext, i binary(4) NOT NULL UNIQUE, j blob, k set('x','y'), l date, m time(3), birth timestamp NULL,
      o year, p json, q point NOT NULL, r multipolygon, s geometrycollection, created_at tinyint, year tinyint NOT NULL,
      title varchar(200) CHARSET latin1 NOT NULL, v int AS (a + 1) STORED, w int INVISIBLE, UNIQUE (title(3)));
    CREATE TABLE parts (i binary(4) NOT NULL, FOREIGN KEY (i) REFERENCES kinds (i))`);
  await world.fill(100);
  await world.fill({ kinds: 20, parts: 5 }, 2);
  expect(await world.db.value('SELECT COUNT(*) FROM kinds')).toBe('120');
});

test('meets checks that plausible values do not', async () => {
  await using world =
    await setUp(`CREATE TABLE bookings (id int PRIMARY KEY, price decimal(8,2) NOT NULL CHECK (price BETWEEN 7000 AND 7005),
    state varchar(9) NOT NULL, opens date NOT NULL, closes date NOT NULL, code varchar(12) NOT NULL, pin varchar(30) NOT NULL,
    low int NOT NULL, twice int AS (low * 2), CHECK (state IN ('held', 'paid')), CHECK (closes > opens AND opens >= '2031-01-01'),
    CHECK (code REGEXP '^[A-Z]{2}-[0-9]{4}$'), CHECK (char_length(pin) = 21), CHECK (twice < -10))`);
  expect(await world.fill(30)).toEqual({ rows: 30 });
});

test('names a check that cannot be met, and inserts nothing, even into MyISAM', async () => {
  await using world = await setUp(`CREATE TABLE a (id int PRIMARY KEY) ENGINE=MyISAM;
    CREATE TABLE b (n int NOT NULL, CONSTRAINT sane CHECK (n > 0), CONSTRAINT hopeless CHECK (n > 5 AND n < 5))`);
  await expect(world.fill(20)).rejects.toMatchObject({
    code: 'check-not-met',
    message: expect.stringContaining('hopeless of b'),
  });
  expect((await world.contents()).flat()).toEqual([]);
});

test('uses up every one-to-one parent and every pair, then says that there is no more room', async () => {
  await using world = await setUp(`CREATE TABLE users (id int PRIMARY KEY); CREATE TABLE tags (id int PRIMARY KEY);
    CREATE TABLE profiles (user_id int PRIMARY KEY); CREATE TABLE tags_users (tag_id int, user_id int, PRIMARY KEY (tag_id, user_id))`);
  await expect(world.fill({ profiles: 1 })).rejects.toMatchObject({ hint: expect.stringContaining('Fill users too') });
  await world.fill({ users: 40, tags: 3, profiles: 40, tags_users: 120 });
  await expect(world.fill({ profiles: 1 })).rejects.toThrow('no room');
});

test('fills a circle of references whatever their keys, and again once they have rows', async () => {
  const circle = (type: string) => `
    CREATE TABLE stores (id ${type} PRIMARY KEY, manager_id ${type} NOT NULL UNIQUE);
    CREATE TABLE managers (id ${type} PRIMARY KEY, store_id ${type} NOT NULL, FOREIGN KEY (store_id) REFERENCES stores (id));
    ALTER TABLE stores ADD FOREIGN KEY (manager_id) REFERENCES managers (id)`;
  await using numbered = await setUp(circle('int'));
  await using coded = await setUp(circle('char(8)'));
  const joined = 'managers m JOIN stores s ON s.id = m.store_id JOIN managers boss ON boss.id = s.manager_id';
  for (const world of [numbered, coded]) {
    await world.fill(5);
    await world.fill(5);
    expect(await world.db.value(`SELECT COUNT(*) FROM ${joined}`)).toBe('10');
  }
});

test('a refusal by the server half-way takes every row back', async () => {
  await using world = await setUp(`CREATE TABLE a (id int PRIMARY KEY); CREATE TABLE b (id int PRIMARY KEY);
    CREATE TRIGGER veto BEFORE INSERT ON b FOR EACH ROW SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'not today'`);
  await expect(world.fill(5)).rejects.toThrow('Filling b failed: not today');
  expect((await world.contents()).flat()).toEqual([]);
});

import { writeFileSync } from 'node:fs';
import { fillTables, readFillSettings, saveFillSettings } from '@shared/contract/testdata';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { type TransferSetup, transferSetup } from '../../support/transfer';

const counts = (t: TransferSetup, ...tables: string[]) =>
  Promise.all(tables.map(async (name) => Number(await t.db.value(`SELECT COUNT(*) FROM ${name}`))));
const fill = (t: TransferSetup, ...tables: any[]) => t.call(fillTables, { ...t.place, seed: 1, tables });

test('the command fills every table, with those that triggers fill and those with little room', async () => {
  await using t = await transferSetup();
  await t.other.run('CREATE TABLE region (id INT PRIMARY KEY); INSERT INTO region VALUES (77)');
  await t.db.run(`CREATE TABLE article (id INT PRIMARY KEY AUTO_INCREMENT, title VARCHAR(40) NOT NULL);
    CREATE TABLE a_search (doc INT PRIMARY KEY, title VARCHAR(40));
    CREATE PROCEDURE add_search(n INT, words TEXT) INSERT INTO a_search VALUES (n, words);
    CREATE TRIGGER searchable AFTER INSERT ON article FOR EACH ROW CALL add_search(NEW.id, NEW.title)`);
  await t.db.run(`CREATE TABLE kind (id TINYINT PRIMARY KEY); CREATE TABLE flag (state ENUM('on', 'off') PRIMARY KEY);
    CREATE TABLE note (article_id TINYINT NOT NULL);
    CREATE TABLE sale (day DATE NOT NULL, zone INT NOT NULL) PARTITION BY RANGE (YEAR(day)) (PARTITION p VALUES LESS THAN (1995));
    CREATE TABLE shelf (zone INT NOT NULL) PARTITION BY LIST (zone) (PARTITION p VALUES IN (5001, 5002));
    CREATE TABLE shop (area INT NOT NULL, FOREIGN KEY (area) REFERENCES ${t.other.name}.region (id))`);
  const { code, stderr } = await runCli(['test-data', t.db.url, '--rows', '130']);
  expect(stderr).toContain('kind has room for only 127 new rows');
  expect(code).toBe(0);
  expect(await counts(t, 'article', 'a_search', 'kind', 'flag', 'note', 'sale', 'shelf', 'shop')).toEqual([
    130, 130, 127, 2, 130, 130, 130, 130,
  ]);
  expect(await t.db.value('SELECT COUNT(*) FROM article JOIN a_search USING (title) WHERE doc = id')).toBe('130');
  expect(await runCli(['test-data', t.db.url, '--rows', '1', '--table', 'kind'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no room'),
  });
  await t.db.run('DROP TABLE shop');
});

test('rows meet what triggers demand, and children follow the keys that triggers give', async () => {
  await using t = await transferSetup();
  await t.db.run(`CREATE TABLE account (code CHAR(36) PRIMARY KEY, age INT NOT NULL, plan VARCHAR(9) NOT NULL, starts DATE NOT NULL, balance INT NOT NULL);
    CREATE TABLE payment (id INT PRIMARY KEY, code CHAR(36) NOT NULL, amount INT NOT NULL, FOREIGN KEY (code) REFERENCES account (code))`);
  await t.db.run(`CREATE TRIGGER vet BEFORE INSERT ON account FOR EACH ROW BEGIN
    SET NEW.code = UUID();
    IF NEW.age < 200 OR NEW.age > 210 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'age';
    ELSEIF NEW.plan NOT IN ('gold', 'free') THEN SIGNAL SQLSTATE '45000'; END IF;
    IF NEW.starts <= CURDATE() THEN SIGNAL SQLSTATE '45000'; END IF; END`);
  await t.db.run(`CREATE TRIGGER covered BEFORE INSERT ON payment FOR EACH ROW BEGIN
    IF NEW.amount > (SELECT balance FROM account WHERE code = NEW.code) THEN SIGNAL SQLSTATE '45000'; END IF;
    UPDATE account SET balance = balance - NEW.amount WHERE code = NEW.code; END`);
  await fill(t, { name: 'account', rows: 30 }, { name: 'payment', rows: 30 });
  expect(await counts(t, 'account', 'payment JOIN account USING (code)')).toEqual([30, 30]);
});

test('sums, long intervals, a table of one row and a generated parent key are met', async () => {
  await using t = await transferSetup();
  await t.db.run(`CREATE TABLE bill (id INT PRIMARY KEY, code INT AS (id + 1000) STORED UNIQUE, net DECIMAL(8,2) NOT NULL, tax DECIMAL(8,2) NOT NULL,
      post DECIMAL(8,2) NOT NULL, total DECIMAL(9,2) NOT NULL, CHECK (total = net + tax + post));
    CREATE TABLE clerk (born DATE NOT NULL, hired DATE NOT NULL, code INT NOT NULL, CHECK (hired > born + INTERVAL 18 YEAR), FOREIGN KEY (code) REFERENCES bill (code));
    CREATE TABLE setup (id INT PRIMARY KEY CHECK (id = 1)) ENGINE=MyISAM`);
  await fill(t, ...['bill', 'clerk', 'setup'].map((name) => ({ name, rows: 10, atMost: true })));
  expect(await counts(t, 'bill', 'clerk', 'setup')).toEqual([10, 10, 1]);
});

const ORDERS = `CREATE TABLE buyer (id INT PRIMARY KEY);
  CREATE TABLE orders (id BIGINT PRIMARY KEY, buyer_id INT NOT NULL, total DECIMAL(6,2) NOT NULL, placed DATE, status VARCHAR(9), coupon VARCHAR(7),
    FOREIGN KEY (buyer_id) REFERENCES buyer (id))`;

test('saved settings give each column its range, list, pattern and share of NULLs', async () => {
  await using t = await transferSetup();
  await t.db.run(ORDERS);
  const columns = [
    { name: 'id', range: ['9007199254740993', '9007199254741999'] as [string, string] },
    { name: 'buyer_id', list: [2, 3] },
    { name: 'total', range: [-0.02, 0.02] as [number, number] },
    { name: 'placed', range: ['2031-02-27', '2031-03-01'] as [string, string], nulls: 0 },
    { name: 'status', list: ["it's\\", 'paid'], nulls: 100 },
    { name: 'coupon', pattern: '(AB|CD)-[[:digit:]]{4}', nulls: 50 },
  ];
  const settings = { rows: 5, tables: [{ name: 'orders', rows: 200, columns }] };
  const path = t.dir.join('fill.json');
  await t.call(saveFillSettings, { path, settings });
  expect(await t.call(readFillSettings, { path })).toEqual(settings);
  expect(await runCli(['test-data', t.db.url, '--settings', path])).toMatchObject({ code: 0 });
  const [found] =
    await t.db.rows(`SELECT MIN(id) >= 9007199254740993, MIN(buyer_id), MAX(buyer_id), MIN(total), MAX(total), MIN(placed), MAX(placed),
      COUNT(placed), COUNT(status), COUNT(coupon) BETWEEN 70 AND 130, MIN(coupon REGEXP '^(AB|CD)-[0-9]{4}$') FROM orders`);
  expect(found!.map(String)).toEqual([
    '1',
    '2',
    '3',
    '-0.02',
    '0.02',
    '2031-02-27',
    '2031-03-01',
    '200',
    '0',
    '1',
    '1',
  ]);

  writeFileSync(path, '{"format": "tablesmith-test-data", "version": 2}');
  await expect(t.call(readFillSettings, { path })).rejects.toThrow('newer');
});

test('a setting that its column cannot hold is named, and nothing is inserted', async () => {
  await using t = await transferSetup();
  await t.db.run(ORDERS);
  for (const setting of [
    { name: 'total', list: ['1), (2'] },
    { name: 'total', range: [1, 10000] },
    { name: 'total', range: [5, 1] },
    { name: 'total', list: ['1.234'] },
    { name: 'total', nulls: 5 },
    { name: 'placed', list: ['2031-02-30'] },
    { name: 'status', range: ['a', 'b'] },
    { name: 'coupon', pattern: '\\d{8}' },
    { name: 'coupon', pattern: '(' },
    { name: 'gone', list: [1] },
  ]) {
    await expect(fill(t, { name: 'buyer', rows: 2 }, { name: 'orders', rows: 2, columns: [setting] })).rejects.toThrow(
      `orders.${setting.name}`,
    );
  }
  expect(await counts(t, 'buyer', 'orders')).toEqual([0, 0]);
});

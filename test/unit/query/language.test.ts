import { complete } from '@shared/completion/complete';
import { hover } from '@shared/completion/hover';
import { formatScript } from '@shared/sql/format';
import { bindParameters, parameterNames } from '@shared/sql/parameters';
import { DEFAULT_SQL_MODE as mode } from '@shared/sql/quote';
import { maskValues, mayHoldSecret } from '@shared/sql/redact';
import { splitStatements } from '@shared/sql/splitter';
import { destroyedObject, isPlainRead, sourceTables, unguardedWrite } from '@shared/sql/statement-facts';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const link = {
  from: { database: 'blog', table: 'order line', columns: ['order_id', 'shop'] },
  to: { database: 'blog', table: 'orders', columns: ['id', 'shop'] },
};
const COLUMNS = { orders: ['id', 'shop', 'placed_at'], 'order line': ['order_id', 'shop', 'rank'] };
const catalog: any = {
  database: 'blog',
  databases: async () => ['blog', 'other'],
  objects: async (database) =>
    database === 'blog'
      ? [...Object.keys(COLUMNS).map((name) => ({ name, kind: 'table' })), { name: 'tidy', kind: 'procedure' }]
      : [{ name: 'far', kind: 'table' }],
  table: async (database, name) =>
    Object.hasOwn(COLUMNS, name)
      ? {
          database,
          name,
          columns: COLUMNS[name].map((column) => ({ name: column, type: 'int', definition: 'int NOT NULL' })),
          links: name === 'order line' ? [link] : [],
        }
      : undefined,
  referrers: async (_, name) => (name === 'orders' ? [link] : []),
};
const suggest = async (text: string) =>
  (await complete(text.replace('|', ''), text.indexOf('|'), mode, catalog)).suggestions.map(({ insert }) => insert);

test.for([
  ['SELECT * FROM ord|', ['orders', '`order line`']],
  ['SELECT * FROM orders, `order |', ['`order line`']],
  ['SELECT * FROM other.|', ['far']],
  ['SELECT l.| FROM orders o JOIN `order line` AS l', ['order_id', 'shop', '`rank`']],
  ['SELECT sh| FROM orders o, blog.`order line` l', ['o.shop', 'l.shop']],
  ['SELECT at| FROM orders', ['placed_at']],
  ['SELECT * FROM orders o WHERE EXISTS (SELECT 1 FROM `order line` l WHERE o.p|)', ['placed_at']],
  ['SELECT o.| FROM `order line` o UNION SELECT 1 FROM orders o', ['order_id']],
  ['SELECT d.| FROM (SELECT id, COUNT(*) AS n FROM orders) d', ['id', 'n']],
  ['WITH c AS (SELECT shop s FROM orders) SELECT c.| FROM c', ['s']],
  ['UPDATE orders SET pl|', ['placed_at']],
  ['INSERT INTO orders (id, |', ['id', 'shop']],
  ['SELECT * FROM orders o JOIN |', ['`order line` ol ON ol.order_id = o.id AND ol.shop = o.shop']],
  ['SELECT * FROM `order line` l JOIN orders o ON |', ['o.id = l.order_id AND o.shop = l.shop']],
  ['SELECT * FROM orders wh|', ['WHERE']],
  ['SELECT date_f|', ['DATE_FORMAT($0)']],
  ['CALL |', ['tidy']],
] as [string, string[]][])('completes %s', async ([text, first]) => {
  expect((await suggest(text)).slice(0, first.length)).toEqual(first);
});

test('nothing is suggested in a string or a comment', async () => {
  expect([await suggest("SELECT 'ord|'"), await suggest('SELECT 1 -- ord|')]).toEqual([[], []]);
});

test('hover finds a column through its alias', async () => {
  expect((await hover('SELECT o.shop FROM `order line`, orders o', 10, mode, catalog))?.text).toBe(
    'orders.shop int NOT NULL',
  );
});

test.for([
  ['DELETE FROM post', 'post'],
  ["UPDATE LOW_PRIORITY db.post SET a = (SELECT 1 FROM b WHERE c), d = 'WHERE' -- WHERE", 'post'],
  ['WITH x AS (SELECT 1 FROM b WHERE c) DELETE FROM post', 'post'],
  ['SET STATEMENT max_statement_time = 1 FOR DELETE FROM post', 'post'],
  ['ANALYZE FORMAT=JSON UPDATE post SET a = 1', 'post'],
  ['DELETE FROM post\n\nWHERE id = 3', undefined],
  ['EXPLAIN DELETE FROM post', undefined],
  ['INSERT INTO post VALUES (1) ON DUPLICATE KEY UPDATE a = 1', undefined],
])('the unguarded write in %s is on %s', ([sql, table]) => {
  expect(unguardedWrite(sql!, {})?.table).toBe(table);
});

test('parameters are found outside strings, comments and labels, and stay values', () => {
  const sql = "SELECT :a, ':b', @x:=:a -- :c\nLIMIT :n; l:LOOP";
  expect(parameterNames(sql, mode)).toEqual(['a', 'n']);
  const values: any = [
    { name: 'a', type: 'text', value: "'; --\\" },
    { name: 'n', type: 'number', value: '5' },
  ];
  expect(bindParameters('SELECT :a LIMIT :n', values, mode)).toBe("SELECT '''; --\\\\' LIMIT 5");
  expect(() => bindParameters(':n', [{ ...values[1], value: '1 OR 1' }], mode)).toThrow('not a number');
});

test.for([
  "CREATE USER 'a'@'%' IDENTIFIED VIA ed25519 USING PASSWORD('hunter2')",
  'ALTER USER a IDENTIFIED BY "hunter2" REPLACE \'hunter2\'',
  'CREATE USER a IDENTIFIED BY hunter2',
  'CREATE USER a IDENTIFIED WITH caching_sha2_password BY `hunter2`',
  "SET PASSWORD FOR a = 'hunter2",
  "CHANGE MASTER TO MASTER_PASSWORD = 'hunter2'",
  "CHANGE REPLICATION SOURCE TO SOURCE_PASSWORD='hunter2'",
  "CREATE TABLE t (a INT) CONNECTION='mysql://u:hunter2@h/d/t'",
  "SELECT AES_DECRYPT(a, 'hunter2')",
  "UPDATE users SET `password` = MD5('hunter2')",
  "/*!50000 GRANT ALL ON *.* TO a IDENTIFIED/**/BY 'hunter2' */",
])('the secret in %s is masked', (sql) => {
  expect([mayHoldSecret(sql), maskValues(sql, mode).includes('hunter2')]).toEqual([true, false]);
});

test('formatting lays out what it can and changes nothing but white space', () => {
  const script =
    "select count(*), 5--2 from user where a = :a; GRANT ALL ON a.* TO 'u'@'h';\nDELIMITER //\nselect 'a  b' -- c\nfrom t//";
  const { text } = formatScript(script, mode);
  expect(text).toContain('select\n  count(*),');
  expect(text).toContain("'u'@'h'");
  expect(text).toContain("DELIMITER //\nselect\n  'a  b' -- c\nfrom\n  t//");
  expect(text.replace(/\s/g, '')).toBe(script.replace(/\s/g, ''));
  expect(splitStatements(text)).toHaveLength(3);
});

test('no half-typed statement crashes a reader', async () => {
  const pieces =
    "SELECT FROM JOIN ON AS WITH UNION UPDATE DELETE INTO SET STATEMENT FOR DROP TABLE ( ) , . ; ` ' : orders o __proto__".split(
      ' ',
    );
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom(...pieces), { maxLength: 25, size: 'max' }),
      fc.nat(),
      async (parts, place) => {
        const sql = parts.join(' ');
        const offset = place % (sql.length + 1);
        const { start, end } = await complete(sql, offset, mode, catalog);
        expect(start <= offset && offset <= end).toBe(true);
        await hover(sql, offset, mode, catalog);
        for (const read of [unguardedWrite, destroyedObject, isPlainRead, sourceTables]) read(sql, {});
      },
    ),
    { seed: 4, numRuns: 1500 },
  );
});

import { snippetSource } from '@shared/completion/own-snippets';
import { parsePlan } from '@shared/sql/explain/parse-plan';
import { withTableNames } from '@shared/sql/explain/table-names';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { splitStatements } from '@shared/sql/splitter';
import { calledNames, modeAfter, rowSource, tableUpdatedWholesale } from '@shared/sql/statement-effects';
import fc from 'fast-check';
import { expect, test } from 'vitest';

test.for([
  [
    'UPDATE IGNORE t SET a = (SELECT 1 FROM u WHERE b) WHERE c > 1 ORDER BY c LIMIT 5',
    { query: 'SELECT 1 FROM t WHERE c > 1', limit: 5 },
  ],
  ['UPDATE t JOIN u USING (id) SET t.set = @a', { query: 'SELECT 1 FROM t JOIN u USING (id)' }],
  [
    'DELETE t FROM t JOIN u USING (id) WHERE u.limit -- why\n LIMIT 2',
    { query: 'SELECT 1 FROM t JOIN u USING (id) WHERE u.limit', limit: 2 },
  ],
  ['DELETE FROM t USING t, u WHERE t.a = u.a', { query: 'SELECT 1 FROM t, u WHERE t.a = u.a' }],
  [
    'WITH o AS (SELECT 1 a) DELETE FROM t WHERE a IN (TABLE o)',
    { query: 'WITH o AS (SELECT 1 a) SELECT 1 FROM t WHERE a IN (TABLE o)' },
  ],
  ['INSERT t (a, b) VALUES (1, 2), (3, 4) ON DUPLICATE KEY UPDATE a = 1, b = VALUES(b)', { listed: 2 }],
  ['REPLACE t SET a = 1, b = 2', { listed: 1 }],
  ['INSERT INTO t SELECT a FROM u ON DUPLICATE KEY UPDATE a = 1', { query: 'SELECT a FROM u' }],
  ['TRUNCATE shop.`a b`', { query: 'SELECT 1 FROM `shop`.`a b`', wholeTable: true }],
  ['TRUNCATE TABLE t', { query: 'SELECT 1 FROM `t`', wholeTable: true }],
  ['DELETE FROM t WHERE id = @id', undefined],
  ['DROP TABLE a, b', undefined],
] as const)('the rows of %s', ([sql, source]) => {
  expect(rowSource(sql, {})).toEqual(source);
});

test('a WHERE that names no column guards nothing', () => {
  const conditions = ['1=1', 'TRUE', "'a' LIKE 'a' LIMIT 9", 'id = 1', '`key`'];
  const tables = conditions.map((condition) => tableUpdatedWholesale(`UPDATE t SET a = b WHERE ${condition}`, {}));
  expect(tables).toEqual(['t', 't', 't', undefined, undefined]);
});

test('any run of tokens can be examined', () => {
  const words =
    "UPDATE DELETE INSERT WITH SET FROM WHERE USING VALUES SELECT DROP TABLE LIMIT sql_mode = ( ) , . t 1 '".split(' ');
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...words), { maxLength: 12 }), (parts) => {
      const sql = parts.join(' ');
      for (const examine of [rowSource, tableUpdatedWholesale, calledNames]) examine(sql, {});
      expect(modeAfter(sql, DEFAULT_SQL_MODE, DEFAULT_SQL_MODE)).toEqual(DEFAULT_SQL_MODE);
    }),
    { seed: 17, numRuns: 1000 },
  );
});

test('only a capital \\G outside quotes asks for vertical rows', () => {
  const statements = splitStatements(String.raw`SELECT 1\G; SELECT 2\g SELECT '\G'`);
  expect(statements.map(({ vertical }) => vertical)).toEqual([true, undefined, undefined]);
});

test("a snippet's own dollars and backslashes are not tab stops", () => {
  expect(snippetSource("'$.a\\n' $1 ${1:$x} ${2}")).toBe("'\\$.a\\\\n' \\$1 ${1:\\$x} ${2}");
});

test("MySQL's sentences name the table beside an alias that means one table", () => {
  const tree =
    '-> Nested loop inner join\n    -> Table scan on f\n    -> Index lookup on i using k (a=1)\n    -> Table scan on x';
  const sql = 'SELECT 1 FROM film f JOIN inventory i WHERE EXISTS (SELECT 1 FROM a x) OR EXISTS (SELECT 1 FROM b x)';
  expect(withTableNames(parsePlan(tree), sql, {}).children.map(({ title }) => title)).toEqual([
    'Table scan on film (f)',
    'Index lookup on inventory (i) using k',
    'Table scan on x',
  ]);
});

import { groupForBatch, isSurelySingle } from '@main/connections/batch-groups';
import { expect, test } from 'vitest';

const sizes = (statements: string[], acrossModes = false) =>
  groupForBatch(statements, acrossModes).map(({ length }) => length);

test.for([
  'CREATE DEFINER=CURRENT_USER() TRIGGER t BEFORE INSERT ON a FOR EACH ROW SET NEW.id = 1',
  'create function f() returns int return 3',
  'ALTER EVENT e DO SET @a = 4',
])('a stored program has a request to itself: %s', (sql) => {
  expect(sizes(['DO 1', sql, 'DO 2'], true)).toEqual([1, 1, 1]);
  expect(isSurelySingle(sql)).toBe(false);
});

test('a change of mode is joined only on request, and a change of character set never', () => {
  const around = (set: string) => ['CREATE TABLE `event` (id INT)', set, 'DO 2'];
  expect(sizes(around("SET sql_mode = ''"))).toEqual([1, 1, 1]);
  expect(sizes(around("SET sql_mode = ''"), true)).toEqual([3]);
  expect(sizes(around("SET sql_mode = '', NAMES latin1"), true)).toEqual([1, 1, 1]);
});

test("a migration's text shares a request only if it cannot be two statements", () => {
  expect(['DROP TABLE a;\n', 'DROP TABLE a; DROP TABLE b', 'CALL p()'].map(isSurelySingle)).toEqual([
    true,
    false,
    false,
  ]);
});

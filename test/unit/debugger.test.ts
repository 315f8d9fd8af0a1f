import { effectsOf } from '@shared/debugger/effects';
import { instrument } from '@shared/debugger/instrument';
import { parseWatch } from '@shared/debugger/watch';
import { SqlText } from '@shared/refactor';
import { parseObject } from '@shared/schema/parse';
import { parseFlavor } from '@shared/sql/flavor';
import { expect, test } from 'vitest';

function effects(text: string) {
  const sql = new SqlText(text);
  return effectsOf(sql, sql.whole, new Set(['other']));
}

test.for([
  'INSERT IGNORE INTO `other`.t VALUES (1)',
  'UPDATE a JOIN other.b ON a.id = b.id SET b.n = 1',
  'WITH c AS (SELECT 1) DELETE FROM other.t',
  'SET STATEMENT max_statement_time = 1 FOR TRUNCATE other.t',
  'CALL other.p',
  'IF other.f(1) > 0',
  'SET n = NEXTVAL(other.s)',
  'PREPARE s FROM @text',
  'EXECUTE IMMEDIATE @text',
  'SET @a = 1, GLOBAL max_connections = 1',
  'SET @@global.max_connections = 1',
  'DROP DATABASE other',
  "SELECT 1 INTO OUTFILE 'x'",
])('%s reaches beyond a scratch database', (text) => {
  expect(effects(text).escape).toBeDefined();
});

test.for([
  ['INSERT INTO t SELECT n FROM other.u', ['into', 't']],
  ['UPDATE t SET n = (SELECT 1 FROM other.u)', ['t']],
  ['SELECT n INTO a FROM other.u FOR UPDATE', []],
  ['START TRANSACTION', []],
] as const)('%s stays inside it', ([text, targets]) => {
  expect(effects(text)).toEqual({ targets, dynamic: false });
});

test.for([
  ['id = 9007199254740993', '9007199254740992', false],
  ['total >= 9.5', '10.00', true],
  ["name != 'o''neil'", "o'neil", false],
  ['n <> 1', null, false],
  ['n is null', null, true],
] as const)('the watch %s on %s', ([text, value, holds]) => {
  expect(parseWatch(text)?.holds(value)).toBe(holds);
});

test('on MySQL no probe stands between a statement and the reading of its diagnostics', () => {
  const program = parseObject(`CREATE PROCEDURE p() BEGIN
    l: LOOP DO 1; LEAVE l; END LOOP; GET DIAGNOSTICS @n = NUMBER; DO 2; END`);
  const bodyOn = (version: string) =>
    instrument(program, { programs: [], points: [], scopes: [] }, { flavor: parseFlavor(version) }).body;
  const untouched = /DO 1;\s*LEAVE l;.*END LOOP;\s*GET DIAGNOSTICS.*DO 2;\s*END;/s;
  expect(bodyOn('8.0.45')).toMatch(untouched);
  expect(bodyOn('10.11.19-MariaDB')).not.toMatch(untouched);
});

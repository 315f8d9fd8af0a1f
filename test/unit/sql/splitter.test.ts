import { MARIADB_10, MYSQL_8, parseFlavor } from '@shared/sql/flavor';
import { tokenize, tokenValue } from '@shared/sql/lexer';
import { quoteId, quoteString } from '@shared/sql/quote';
import { StatementSplitter, splitStatements, statementAt } from '@shared/sql/splitter';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const split = (script, mode?) => splitStatements(script, mode).map((statement) => statement.sql);
const modes = fc.record({ ansiQuotes: fc.boolean(), noBackslashEscapes: fc.boolean() });
const FRAGMENTS = [
  ...`' " \` \\ ; ; ;; // $$ /* */ /*!50000 /*M! -- - # ( ) : . @ 1e x é \\G BEGIN END IF THEN CASE`.split(' '),
  ...[' ', ' ', '\n', '\r\n', 'DELIMITER ', 'CREATE PROCEDURE p() ', 'SELECT 1', 'BEGIN NOT ATOMIC '],
];
const scripts = fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 40, size: 'max' }).map((parts) => parts.join(''));

test('quotes and comments hide delimiters, and -- needs a space', () => {
  expect(split("SELECT ';'; # don't\nSELECT 5--2; -- it's\nSELECT `a;`, \"b;\" /* ; */")).toEqual([
    "SELECT ';'",
    'SELECT 5--2',
    'SELECT `a;`, "b;"',
  ]);
});

test('DELIMITER is obeyed and never sent', () => {
  const trigger = 'CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW BEGIN SET @a = 1; SET @b = 2; END';
  expect(split(`DELIMITER $$\r\n${trigger}$$\r\ndelimiter ;\r\nSELECT 1\\G SELECT 2`)).toEqual([
    trigger,
    'SELECT 1',
    'SELECT 2',
  ]);
});

test.for([
  'CREATE DEFINER=`a`@`%` PROCEDURE IF NOT EXISTS p(begin INT) BEGIN SELECT end, IF(1, 2, 3) FROM t; DROP TABLE IF EXISTS x; END',
  'CREATE FUNCTION f() RETURNS TEXT CHARACTER SET utf8 BEGIN RETURN CASE WHEN 1 THEN IF(1, 2, 3) ELSE REPEAT(1, 2) END; END',
  'CREATE FUNCTION f() RETURNS INT RETURN IF(1, 2, 3)',
  'CREATE TRIGGER t BEFORE UPDATE ON a FOR EACH ROW IF NEW.end THEN SET @a = 1; ELSEIF 2 THEN BEGIN END; ELSE SET @a = 2; END IF',
  'CREATE PROCEDURE p() a: BEGIN DECLARE EXIT HANDLER FOR NOT FOUND BEGIN ROLLBACK; END; b: LOOP LEAVE b; END LOOP b; END a',
  'CREATE EVENT e ON SCHEDULE EVERY 1 DAY DO BEGIN REPEAT DO 1; UNTIL 1 END REPEAT; WHILE 0 DO DO 1; END WHILE; END',
  'BEGIN NOT ATOMIC CASE 1 WHEN 1 THEN SELECT 1; ELSE SELECT 2 FOR UPDATE; END CASE; END',
  '/*!50003 CREATE*/ /*!50003 TRIGGER t AFTER DELETE ON a FOR EACH ROW BEGIN DO 1; END */',
  '/*!50000 DELETE FROM post */',
  'BEGIN',
])('stays whole without DELIMITER: %s', (statement) => {
  expect(split(`${statement};\nSELECT 9;`)).toEqual([statement, 'SELECT 9']);
});

test('the mode decides where a string ends', () => {
  const script = "SELECT 'a\\'; SELECT 'b'";
  expect(split(script)).toHaveLength(1);
  expect(split(script, { ansiQuotes: false, noBackslashEscapes: true })).toHaveLength(2);
});

test('a blank line does not end a statement', () => {
  const script = 'SELECT 1;\n\nDELETE FROM post\n\nWHERE id = 3; SELECT 2;\n';
  const at = (offset) => statementAt(script, splitStatements(script), offset);
  expect(at(12)).toMatchObject({ sql: 'DELETE FROM post\n\nWHERE id = 3', line: 3 });
  expect([at(9)?.sql, at(10)?.sql, at(script.length)?.sql]).toEqual(['SELECT 1', undefined, 'SELECT 2']);
});

test('any text splits the same in pieces as whole', () => {
  fc.assert(
    fc.property(scripts, modes, fc.integer({ min: 1, max: 9 }), (script, mode, size) => {
      const splitter = new StatementSplitter(mode);
      const found = [];
      const drain = () => {
        for (let next = splitter.next(); next; next = splitter.next()) found.push(next);
      };
      for (let at = 0; at < script.length; at += size) {
        splitter.push(script.slice(at, at + size));
        drain();
      }
      splitter.end();
      drain();
      expect(found).toEqual(splitStatements(script, mode));
      for (const { sql, start, end } of found) expect(script.slice(start, end)).toBe(sql);
    }),
    { seed: 4, numRuns: 4000 },
  );
});

test('tokens cover everything but white space', () => {
  fc.assert(
    fc.property(scripts, modes, (script, mode) => {
      const joined = tokenize(script, { mode, comments: true }).map((token) => token.text);
      expect(joined.join('').replace(/\s/g, '')).toBe(script.replace(/\s/g, ''));
    }),
    { seed: 4, numRuns: 1000 },
  );
});

test('quoted text and names read back as one token', () => {
  fc.assert(
    fc.property(scripts, modes, (text, mode) => {
      const tokens = tokenize(`${quoteString(text, mode)},${quoteId(text)}`, { mode });
      expect(tokens.map((token) => tokenValue(token, mode))).toEqual([text, ',', text]);
    }),
    { seed: 4, numRuns: 1000 },
  );
});

test('numbers, names and literals are told apart', () => {
  const kinds = tokenize("1.5e-3 .5 2fa t.1a 0xFF b'1' @@a.b <=>").map((token) => token.kind);
  expect(kinds.join(' ')).toBe('number number word word symbol word hex bits variable symbol');
});

test('a version comment is code only for a server that runs it', () => {
  const words = (flavor) => tokenize('/*!80000 a */ /*M! b */ /*!50000 c */', { flavor }).map((token) => token.text);
  expect([words(MYSQL_8), words(MARIADB_10)]).toEqual([
    ['a', 'c'],
    ['b', 'c'],
  ]);
  expect(parseFlavor('5.5.5-10.11.6-MariaDB-0+deb12u1')).toEqual({ vendor: 'mariadb', version: [10, 11, 6] });
});

import { MARIADB_10, MYSQL_8 } from '@shared/sql/flavor';
import { Collations } from '@shared/transfer/restore/collations';
import { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { privilegeTest } from '@shared/transfer/restore/privileges';
import { expect, test } from 'vitest';

const read = (sql: string, flavor = MYSQL_8) => new DumpStatement(sql, { flavor });

// § is the database shop, and ¤ is a table, an alias or a column that is also called shop.
const STATEMENTS = `USE §
DROP DATABASE IF EXISTS §
ALTER SCHEMA § CHARACTER SET latin1
DROP TABLE IF EXISTS §.¤, §.b , c, §.d
DROP VIEW ¤, §.b
CREATE TABLE IF NOT EXISTS §.¤ (¤ INT, b INT DEFAULT (NEXTVAL(§.s)), FOREIGN KEY (b) REFERENCES §.p (id) ON DELETE CASCADE ON UPDATE CASCADE, CHECK (¤.b > 0))
CREATE TABLE ¤ LIKE §.b
CREATE TABLE ¤ (LIKE §.b)
CREATE UNIQUE INDEX ¤ USING BTREE ON §.t (a)
DROP INDEX ¤ ON §.t
ALTER TABLE §.¤ RENAME TO §.b
ALTER TABLE ¤ RENAME §.b
ALTER TABLE ¤ EXCHANGE PARTITION p WITH TABLE §.b
RENAME TABLE §.a TO §.¤, §.c TO §.d
TRUNCATE §.¤
TRUNCATE TABLE §.¤
LOCK TABLES §.a WRITE, §.¤ READ
OPTIMIZE TABLE ¤, §.b
INSERT LOW_PRIORITY IGNORE INTO §.¤ VALUES (1.5, 'shop.item', -.5)
INSERT §.¤ SET a = 1
INSERT INTO ¤ VALUES (1, 'a\\'', 2.5), (2, "it's", (SELECT MAX(¤.id) FROM §.¤))
INSERT INTO ¤ VALUES (§.f(1), NEXT VALUE FOR §.s)
REPLACE INTO §.t SELECT ¤.a, ¤.* FROM §.b ¤ ON DUPLICATE KEY UPDATE ¤.a = 1, ¤.b = 2
LOAD DATA INFILE 'x' REPLACE INTO TABLE §.¤
UPDATE §.a AS ¤, §.b JOIN §.c ON ¤.x = c.x SET ¤.a = 1, ¤.b = §.b.b
DELETE ¤.*, §.b FROM §.a ¤ JOIN §.b USING (id), §.c WHERE ¤.id IN (1, ¤.b)
DELETE FROM ¤ USING §.¤, §.b
CALL §.¤
GRANT SELECT ON §.* TO ¤
SET STATEMENT max_statement_time = 1 FOR UPDATE §.¤ SET a = 1
CREATE VIEW §.v AS SELECT sequence AS s, ¤.a, view w, ¤.b, EXTRACT(DAY FROM ¤.d), TRIM(¤.a FROM ¤.b) FROM ((§.¤ JOIN §.b ON ((¤.a = §.b.a))), §.c) ORDER BY ¤.a, ¤.b
CREATE VIEW v AS WITH ¤ AS (SELECT 1 a FROM §.t), b AS (SELECT ¤.a FROM ¤) SELECT STRAIGHT_JOIN ¤.a FROM (SELECT ¤.a, ¤.b FROM ¤) x, §.u
/*!50003 CREATE*/ /*!50017 DEFINER=root@localhost*/ /*!50003 TRIGGER §.t AFTER UPDATE ON §.¤ FOR EACH ROW INSERT INTO §.log VALUES (NEW.a, OLD.a) */
CREATE PROCEDURE §.p() BEGIN DECLARE ¤ ROW TYPE OF t; SELECT a, b INTO ¤.a, ¤.b FROM §.t FOR UPDATE; SET ¤.a = 1, ¤.b = 2; DROP DATABASE §; END
CREATE EVENT §.e ON SCHEDULE EVERY 1 DAY DO DELETE FROM §.¤
DROP FUNCTION IF EXISTS §.¤
SELECT 'shop.item' /* shop.item */ /*M!100000 , shop.item */`.split('\n');

test.for(STATEMENTS)('exactly the databases are redirected in %s', (template) => {
  let seed = template.length;
  const pick = (...choices: string[]) => {
    seed = (seed * 48271) % 2147483647;
    return choices[seed % choices.length]!;
  };
  for (let round = 0; round < 20; round++) {
    const marked = template
      .replace(/'.*?'|".*?"|\/\*.*\*\/|[A-Z]+| /g, (part) => {
        if (part === ' ') return pick(' ', '\n', ' /* a.b */ ');
        return /^[A-Z]/.test(part) ? pick(part, part.toLowerCase()) : part;
      })
      .replace(/§\./g, () => pick('§.', '§ . '))
      .replace(/¤/g, () => pick('shop', '`shop`'));
    const statement = read(marked.replace(/§/g, () => pick('shop', '`shop`')));
    const moved = statement.rewritten({ database: () => 'else`where', collation: () => undefined });
    expect(moved).toBe(marked.replaceAll('§', '`else``where`'));
    expect(statement.mentions).toHaveLength(template.split('§').length - 1);
  }
});

test('SQL in a string is followed where it will be prepared, and a row is left alone', () => {
  const replacements = { database: () => 'other', collation: () => undefined };
  expect(read("SET @s = 'DELETE FROM shop.t'").rewritten(replacements)).toBe("SET @s = 'DELETE FROM `other`.t'");
  expect(read("INSERT INTO t VALUES ('DELETE FROM shop.t')").mentions).toEqual([]);
});

test('a name is found after any number of rows, which are not kept as tokens', () => {
  const rows = "(1.5, 'a.b'),".repeat(5000);
  expect(read(`INSERT INTO t VALUES ${rows}(shop.f(), '')`).mentions).toMatchObject([{ database: 'shop' }]);
  expect(read(`INSERT INTO shop.t VALUES ${rows}(1, '')`).tokens.length).toBeLessThan(300);
});

test("mysqldump's GTID lines and definers are recognised", () => {
  expect(read("SET @@GLOBAL.GTID_PURGED=/*!80000 '+'*/ '3e11fa47-71ca-11e1-9e33-c80aa9429562:1-5'").topic).toBe('gtid');
  expect(read('SET @@SESSION.SQL_LOG_BIN= 0').topic).toBe('gtid');
  expect(read('SET @MYSQLDUMP_TEMP_LOG_BIN = @@SESSION.SQL_LOG_BIN').topic).toBe('other');
  expect(read('SET sql_log_bin = 0, foreign_key_checks = 0').topic).toBe('other');
  const view =
    '/*!50001 CREATE ALGORITHM=UNDEFINED */ /*!50013 DEFINER=`a`@`%` SQL SECURITY DEFINER */ /*!50001 VIEW v AS SELECT 1 */';
  expect(read(view)).toMatchObject({ topic: 'view', definer: 'a@%' });
  expect(read('CREATE DEFINER=CURRENT_USER VIEW v AS SELECT 1').definer).toBeUndefined();
});

test('the nearest collation never merges values that the first told apart', () => {
  const named = (text: string) => new Collations(text.split(' ').map((each) => `utf8mb4_${each}`));
  const [old, mysql] = [
    named('general_ci unicode_520_ci bin nopad_bin'),
    named('0900_ai_ci 0900_as_cs swedish_ci bin'),
  ];
  expect(old.nearest('utf8mb4_0900_ai_ci')).toBe('utf8mb4_unicode_520_ci');
  expect(old.nearest('utf8mb4_0900_as_ci')).toBe('utf8mb4_nopad_bin');
  expect(mysql.nearest('utf8mb4_uca1400_as_cs')).toBe('utf8mb4_0900_as_cs');
  expect(mysql.nearest('utf8mb4_uca1400_swedish_ai_ci')).toBe('utf8mb4_swedish_ci');
  expect(mysql.nearest('gb18030_bin')).toBeUndefined();
});

test('grants are read with their wildcards, tables and partial revokes', () => {
  const lines = [
    'GRANT INSERT, CREATE VIEW ON *.* TO `u`@`%`',
    'REVOKE INSERT ON `secret`.* FROM `u`@`%`',
    'GRANT DROP ON `shop\\_%`.* TO `u`@`%`',
    'GRANT SELECT (`a`, `b`), ALTER ON `one`.`t` TO `u`@`%`',
    'GRANT `reader`@`%` TO `u`@`%`',
  ];
  const may = (privilege: string, database?: string, name?: string) =>
    privilegeTest(lines, { flavor: MYSQL_8 })({ privilege, database, name });
  expect([may('INSERT', 'x'), may('DROP', 'shop_a'), may('ALTER', 'one', 't')]).toEqual([true, true, true]);
  expect([may('INSERT', 'secret'), may('DROP', 'shopxa'), may('ALTER', 'one', 'u'), may('SUPER')]).not.toContain(true);
  expect(privilegeTest([], { flavor: MARIADB_10 })({ privilege: 'REFERENCES', database: 'x' })).toBe(true);
});

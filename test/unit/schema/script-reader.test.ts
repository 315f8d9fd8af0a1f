import { writeFileSync } from 'node:fs';
import { readSchemaFile } from '@main/catalog/read-file';
import { objectsOf } from '@shared/schema/model';
import { parseSchema, readScript } from '@shared/schema/parse';
import { changesToSql, diffSchemas } from '@shared/schema/plan';
import { MARIADB_10, MYSQL_8 } from '@shared/sql/flavor';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { tempDir } from '../../support/temp';

const differences = (a: string, b: string) => changesToSql(diffSchemas(parseSchema(a).schema, parseSchema(b).schema));
const TRIGGER = 'CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW BEGIN SET NEW.a = 1; END';

test.for([
  `DELIMITER //\nDROP TRIGGER IF EXISTS g;\n${TRIGGER}//`,
  `DELIMITER //\nCREATE PROCEDURE p() BEGIN DO 1; END;\n${TRIGGER};\nDROP PROCEDURE p//`,
  `use shop\n${TRIGGER};`,
  `SET STATEMENT lock_wait_timeout = 5 FOR CREATE INDEX i ON t (a); DROP INDEX i ON t; ${TRIGGER}`,
  `${TRIGGER}; CREATE TRIGGER IF NOT EXISTS g AFTER DELETE ON t FOR EACH ROW DO 1`,
])('the trigger is found in %j', (script) => {
  expect(differences(`CREATE TABLE t (a int); ${TRIGGER}`, `CREATE TABLE t (a int);\n${script}`)).toEqual([]);
});

test.for([
  'DROP TABLE IF EXISTS b',
  'DROP VIEW IF EXISTS b',
  'CREATE DATABASE shop',
  'DROP DATABASE IF EXISTS shop',
  'CREATE USER ann',
  'GRANT CREATE VIEW ON shop.* TO ann',
  'CREATE INDEX i ON a (x)',
  'CREATE TABLE c LIKE a',
  'CREATE VIEW v AS SELECT 1',
  'CREATE TEMPORARY TABLE c (x int)',
  'RENAME TABLE a TO c',
  'INSERT INTO a VALUES (1)',
  "INSERT INTO a VALUES ('open);",
  '/* never closed',
  'CREATE TABLE c (x int) /* never closed',
])('a definition that follows %j without a semicolon is refused', (statement) => {
  expect(() => parseSchema(`CREATE TABLE a (x int);\n${statement} CREATE TABLE b (x int);`)).toThrow(
    expect.objectContaining({ code: 'sql-parse', line: 2 }),
  );
});

const START = 'CREATE TABLE a (x int, y int, KEY (y)); CREATE TABLE b (x int); CREATE VIEW v AS SELECT 1';

test.for([
  'source more.sql',
  'CALL make_tables()',
  'CREATE PROCEDURE p() CREATE TABLE b (x int); CALL p(); DROP PROCEDURE p',
  "PREPARE s FROM 'CREATE TABLE b (x int)'; EXECUTE s",
  'BEGIN NOT ATOMIC CREATE TABLE b (x int); END',
  'CREATE TABLE b (x int); DROP TABLE backup.b',
  'CREATE PROCEDURE p() BEGIN DO 1; END\nCREATE TABLE b (x int); DROP PROCEDURE p',
])('after %j nothing is dropped, and the line is named', (statement) => {
  const goal = `CREATE TABLE a (x int, z int);\n${statement};`;
  expect(parseSchema(goal).warnings).toEqual([expect.stringMatching(/^Line 2 was not read/)]);
  expect(differences(START, goal)).toEqual(['ALTER TABLE `a` ADD COLUMN `z` int']);
});

test('a call that defines nothing holds back no drop, and neither does an edit of the same file', () => {
  expect(differences('CREATE TABLE b (x int)', 'CREATE PROCEDURE p() DO 1; CALL p(); DROP PROCEDURE p')).toEqual([
    'DROP TABLE `b`',
  ]);
  const { schema } = parseSchema('CREATE TABLE b (x int); CALL p()');
  expect(diffSchemas(schema, { ...schema, tables: [] })).toMatchObject([{ kind: 'drop-table' }]);
});

test('later changes to views, programs and sequences are followed', () => {
  const script = `CREATE VIEW v AS SELECT 1; ALTER VIEW v AS SELECT 2; RENAME TABLE v TO w;
    CREATE PROCEDURE p() DO 1; ALTER PROCEDURE p COMMENT 'c' SQL SECURITY INVOKER;
    CREATE EVENT e ON SCHEDULE EVERY 1 DAY DO DO 1; ALTER EVENT e RENAME TO f DISABLE;
    CREATE SEQUENCE s CACHE 5; ALTER SEQUENCE s INCREMENT 2 RESTART 9`;
  const result = `CREATE VIEW w AS SELECT 2; CREATE PROCEDURE p() COMMENT 'c' SQL SECURITY INVOKER DO 1;
    CREATE EVENT f ON SCHEDULE EVERY 1 DAY DISABLE DO DO 1; CREATE SEQUENCE s CACHE 5 INCREMENT BY 2`;
  expect(differences(script, result)).toEqual([]);
});

test("a foreign key's own index gives way to a later one", () => {
  const { tables } = parseSchema(
    'CREATE TABLE k (p int, FOREIGN KEY (p) REFERENCES p (id)); CREATE INDEX k_p ON k (p)',
  ).schema;
  expect(tables[0]!.indexes).toEqual([{ name: 'k_p', kind: 'plain', parts: [{ column: 'p' }] }]);
});

test('version comments are read as the server at hand reads them', () => {
  const script = 'CREATE TABLE t (a int /*!50705 , b int */ /*M!100100 , c int */); /*!90900 DROP TABLE t */;';
  const columns = (flavor) => readScript(script, { flavor }).schema.tables[0]?.columns.map(({ name }) => name);
  expect([MYSQL_8, MARIADB_10, undefined].map(columns)).toEqual([['a', 'b'], ['a', 'c'], undefined]);
});

test("a table takes its database's character set as it is at that point", () => {
  const goal = 'CREATE TABLE a (s text); ALTER DATABASE CHARSET cp1251; CREATE TABLE b (s text)';
  expect(differences('CREATE DATABASE shop CHARSET latin1; CREATE TABLE a (s text)', goal)).toEqual([
    'ALTER DATABASE CHARACTER SET cp1251',
    'CREATE TABLE `b` (\n  `s` text\n) DEFAULT CHARSET=cp1251',
  ]);
});

test.for([
  ["SET @old = @@sql_mode, SQL_MODE = 'traditional'", 'TRADITIONAL'],
  ["SET sql_mode = 'ANSI'; SET @old = @@SESSION.sql_mode; SET sql_mode = ''; SET sql_mode = @old", 'ANSI'],
  ["SET SESSION sql_mode := STRICT_ALL_TABLES; SET sql_mode = CONCAT(@@sql_mode, ',ANSI')", 'STRICT_ALL_TABLES,ANSI'],
  ["SET @old = @@sql_mode; SET sql_mode = ''; SET sql_mode = @old", undefined],
  ["SET GLOBAL sql_mode = 'ANSI'", undefined],
  ['-- phpMyAdmin SQL Dump\nSET SQL_MODE = "NO_AUTO_VALUE_ON_ZERO"', undefined],
])('after %j a program has the mode %s', ([settings, mode]) => {
  expect(objectsOf(parseSchema(`${settings}; CREATE PROCEDURE p() DO 1`).schema)[0]!.sqlMode).toBe(mode);
});

test('of several databases one is chosen, and those that stay empty do not count', () => {
  const script = 'USE blog; CREATE TABLE t (a int); USE phpmyadmin; INSERT INTO pma VALUES (1);';
  expect(readScript(script)).toMatchObject({ database: 'blog', schema: { tables: [{ name: 't' }] } });
  const both = `${script} USE shop; CREATE TABLE t (b int); ALTER TABLE blog.t ADD c int`;
  expect(() => readScript(both)).toThrow(expect.objectContaining({ details: { databases: ['blog', 'shop'] } }));
  expect(() => readScript(both, { database: 'shpo' })).toThrow('but not shpo');
  const columns = (database: string) =>
    readScript(both, { database }).schema.tables[0]!.columns.map(({ name }) => name);
  expect(['blog', 'shop'].map(columns)).toEqual([['a', 'c'], ['b']]);
});

test.for([
  ['-- MariaDB dump 10.19\nCREATE TABLE a (x int);\n-- Table structure', true],
  ['-- MySQL dump 10.13\nCREATE TABLE a (x int);\n-- Dump completed on 2026-01-01', false],
  ['-- MySQL dump 10.13\nCREATE TABLE a (x int);\n/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;', false],
  ["CREATE TABLE a (x text); INSERT INTO a VALUES ('one'), ('tw", true],
  ['CREATE TABLE a (x int); INSERT INTO a VALUES (1)', false],
] as const)('%j is cut short: %s', ([script, isCutShort]) => {
  expect(readScript(script).isCutShort).toBe(isCutShort);
});

const ROWS = Buffer.from("INSERT INTO t VALUES (_binary '\xc0\xa8\x81\xff\x90');\n", 'latin1');

test.for([
  ['/*!50503 SET NAMES utf8mb4 */;', 'utf8', 'größe'],
  ["set names 'UTF8' collate utf8_bin;", 'utf8', 'größe'],
  ['', 'utf8', 'größe'],
  ['SET NAMES cp1251;', 'cp1251', 'да'],
  ['SET CHARACTER SET latin2;', 'latin2', 'łódź'],
  ['/*!40101 SET NAMES latin1 */; /*!40101 SET character_set_client = utf8 */;', 'utf8', 'größe'],
  ['SET NAMES latin1;', 'koi8-r', 'да', 'koi8-r'],
])('after %j, definitions in %s are read whatever bytes the rows hold', async ([head, saved, member, encoding]) => {
  using dir = tempDir();
  const path = dir.join('dump.sql');
  writeFileSync(
    path,
    Buffer.concat([
      Buffer.from(`${head}\n`),
      ROWS,
      iconv.encode(`CREATE TABLE t (s enum('${member}'));\n`, saved),
      ROWS,
    ]),
  );
  const { schema, warnings } = await readSchemaFile(path, { encoding });
  expect([schema.tables[0]!.columns[0]!.type.values, warnings]).toEqual([[member], []]);
});

test('a character whose second byte is a backslash does not escape its quote', async () => {
  using dir = tempDir();
  writeFileSync(
    dir.join('dump.sql'),
    iconv.encode("SET NAMES sjis;\nCREATE TABLE t (a int COMMENT '表');\nCREATE TABLE u (a int);", 'shift_jis'),
  );
  expect((await readSchemaFile(dir.join('dump.sql'))).schema.tables).toMatchObject([
    { columns: [{ comment: '表' }] },
    { name: 'u' },
  ]);
});

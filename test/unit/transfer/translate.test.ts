import { readFileSync } from 'node:fs';
import { type Flavor, MARIADB_10, MYSQL_8 } from '@shared/sql/flavor';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { splitStatements } from '@shared/sql/splitter';
import { dumpedFrom } from '@shared/transfer/dump-format';
import { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { Translator } from '@shared/transfer/translate/translator';
import { expect, test } from 'vitest';

const recorded = (vendor: string) =>
  readFileSync(new URL(`../../fixtures/dumps/${vendor}.sql`, import.meta.url), 'utf8');

function translated(script: string, flavor: Flavor) {
  const translator = new Translator(flavor);
  const statements = splitStatements(script).map(({ sql }) =>
    translator.translate(new DumpStatement(sql, { flavor }), DEFAULT_SQL_MODE),
  );
  translator.assertWhole();
  return { sql: statements.join(';\n'), mappings: translator.mappings };
}

test.for([
  ['mysql', MYSQL_8],
  ['mariadb', MARIADB_10],
] as const)("a dump of %s's needs nothing for a server of its own kind", ([vendor, flavor]) => {
  const untouched = splitStatements(recorded(vendor)).map(({ sql }) => sql);
  expect(translated(recorded(vendor), flavor)).toEqual({ sql: untouched.join(';\n'), mappings: [] });
});

test("MariaDB's definitions are put in MySQL's words", () => {
  const { sql, mappings } = translated(recorded('mariadb'), MYSQL_8);
  for (const text of [
    "`meta` json DEFAULT ('{}') COMMENT 'x',",
    '`token` char(36) DEFAULT (uuid())',
    '`seen` datetime DEFAULT current_timestamp(),',
    '`copy` int(11) DEFAULT (`qty`)',
    'KEY `hidden` (`qty`) /*!80000 INVISIBLE */',
    'CONSTRAINT `item_sane`',
    'CONSTRAINT `item_qty_chk` CHECK (`qty` > `id`)',
  ])
    expect(sql).toContain(text);
  expect(sql).not.toMatch(/Aria|`whole`|VERSIONING|PAGE_|TIME_ROUND|`CONSTRAINT_1`/);
  expect(mappings).toContain('A unique key on long text is left out, so duplicates are no longer refused: item.whole.');
});

test.for([
  [
    'CREATE TABLE t (a int, b int AS (a) VIRTUAL, c int);\nINSERT INTO t VALUES (1,1,2),(-3,-3,4)',
    '(1,DEFAULT,2),(-3,DEFAULT,4)',
  ],
  ["CREATE TABLE t (h int INVISIBLE, b text AS (h) STORED);\nINSERT INTO t (`h`, `b`) VALUES (1,'1,2')", '(1,DEFAULT)'],
  ['CREATE TABLE t (j longtext CHECK (json_valid(`j`)), KEY k (j(9)))', 'j longtext, KEY k (j(9)), CONSTRAINT'],
  ['CREATE TABLE t (a int, UNIQUE KEY a (a) USING HASH) ENGINE=MEMORY', 'USING HASH'],
  ["CREATE TABLE t (`uuid` int COMMENT 'uuid ENGINE=Aria')", "(`uuid` int COMMENT 'uuid ENGINE=Aria')"],
  [`CREATE TABLE ${'t'.repeat(60)} (a int, CONSTRAINT CONSTRAINT_1 CHECK (a > 0))`, 'CONSTRAINT `chk_1`'],
])('for MySQL, %s', ([script, expected]) => {
  expect(translated(script!, MYSQL_8).sql).toContain(expected);
});

test.for([
  ['CREATE SEQUENCE `ticket` start with 1', MYSQL_8, 'ticket is a sequence'],
  ["SET sql_mode = 'ORACLE'", MYSQL_8, 'ORACLE'],
  ['CREATE TABLE t (a date, b date, PERIOD FOR p (a, b))', MYSQL_8, 't has a PERIOD'],
  ["CREATE VIEW v AS select regexp_like('a','A','c')", MARIADB_10, 'match type'],
] as const)('%s has no counterpart', ([script, flavor, problem]) => {
  expect(() => translated(script, flavor)).toThrow(problem);
});

test.for([
  ['-- Server: MySQL 8.0.45', 'mysql'],
  ['-- Server version\t10.11.19-MariaDB-0+deb12u1', 'mariadb'],
  ['-- Server version: 8.0.36-0ubuntu0.22.04.1', 'mysql'],
  ['-- written by hand', undefined],
])('%s tells the vendor', ([line, vendor]) => {
  expect(dumpedFrom(`-- A dump\r\n${line}\r\n`)?.vendor).toBe(vendor);
});

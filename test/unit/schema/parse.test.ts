import { readFileSync } from 'node:fs';
import { samplePath } from '@main/core/paths';
import { EMPTY_SCHEMA } from '@shared/schema/model';
import { parseColumn, parseSchema, parseServerTable, parseTable, SchemaParser } from '@shared/schema/parse';
import { changesToSql, diffSchemas, sqlScript } from '@shared/schema/plan';
import { printColumn, printTable } from '@shared/schema/print';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { randomPair } from '../../support/random-schemas';

const differences = (a: string, b: string) => changesToSql(diffSchemas(parseSchema(a).schema, parseSchema(b).schema));

test("MySQL 8's own clauses print back: a functional key, invisible parts, a parser, an SRID", () => {
  const text = `CREATE TABLE \`t\` (
  \`my_row_id\` bigint unsigned NOT NULL AUTO_INCREMENT /*!80023 INVISIBLE */,
  \`email\` varchar(90) DEFAULT (concat(_utf8mb4'a',_utf8mb4'😀')),
  \`place\` point NOT NULL /*!80003 SRID 4326 */,
  PRIMARY KEY (\`my_row_id\`),
  KEY \`lower\` ((lower(\`email\`)) DESC) /*!80000 INVISIBLE */,
  FULLTEXT KEY \`words\` (\`email\`) /*!50100 WITH PARSER \`ngram\` */ ,
  CONSTRAINT \`t_chk_1\` CHECK ((\`email\` <> _utf8mb4'')) /*!80016 NOT ENFORCED */
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_0900_ai_ci ROW_FORMAT=COMPRESSED KEY_BLOCK_SIZE=8`;
  const table = parseTable(text);
  expect(table.indexes[1]).toMatchObject({
    parts: [{ expression: 'lower(`email`)', descending: true }],
    invisible: true,
  });
  expect(printTable(table, { vendor: 'mysql' })).toBe(text);
});

test('text from an ANSI_QUOTES server reads as the same table', () => {
  const text = "CREATE TABLE `a b` (\n  `n` int DEFAULT (`m` + 1) CHECK (`n` <> '\"'),\n  `m` int,\n  KEY `k` (`n`)\n)";
  expect(parseTable(text.replaceAll('`', '"'))).toEqual(parseTable(text));
});

test('an attribute without a field is carried as written', () => {
  const definition = '`a` int NOT NULL COLUMN_FORMAT FIXED ENGINE_ATTRIBUTE \'{"x": 1}\'';
  expect(printColumn(parseColumn(definition))).toBe(definition);
});

test.for([
  ['one that the parser does not know', '`a` int QUANTUM ENTANGLED,'],
  ['one that the model would drop', 'CONSTRAINT `f` FOREIGN KEY (`id`) REFERENCES `p` (`id`) MATCH FULL,'],
])('a table with a clause, %s, refuses edits by its name', ([, line]) => {
  const table = parseServerTable(
    't',
    `CREATE TABLE \`t\` (\n  \`id\` int,\n  ${line}\n  KEY \`k\` (\`id\`)\n)`,
    'mysql',
  );
  const before = { ...EMPTY_SCHEMA, tables: [table] };
  expect(diffSchemas(before, structuredClone(before))).toEqual([]);
  expect(() => diffSchemas(before, parseSchema('CREATE TABLE t (id BIGINT)').schema)).toThrow(line);
  expect(() => diffSchemas(before, EMPTY_SCHEMA)).toThrow(line);
});

test("phpMyAdmin's later ALTERs and stand-in tables give the finished schema", () => {
  const dump = `-- phpMyAdmin SQL Dump
-- Server version: 10.4.28-MariaDB
SET SQL_MODE = "NO_AUTO_VALUE_ON_ZERO";
START TRANSACTION;
CREATE DATABASE IF NOT EXISTS \`shop\` DEFAULT CHARACTER SET latin1; USE \`shop\`;
CREATE TABLE \`item\` (\`id\` int(11) NOT NULL, \`parent\` int(11) DEFAULT NULL) ENGINE=InnoDB;
INSERT INTO \`item\` VALUES (1, NULL);
CREATE TABLE \`ids\` (\n\`id\` int(11)\n);
DROP TABLE IF EXISTS \`ids\`;
CREATE ALGORITHM=UNDEFINED DEFINER=\`root\`@\`localhost\` SQL SECURITY DEFINER VIEW \`ids\`  AS SELECT \`shop\`.\`item\`.\`id\` AS \`id\` FROM \`shop\`.\`item\` ;
ALTER TABLE \`item\` ADD PRIMARY KEY (\`id\`), ADD KEY \`parent\` (\`parent\`);
ALTER TABLE \`item\` MODIFY \`id\` int(11) NOT NULL AUTO_INCREMENT, AUTO_INCREMENT=2;
ALTER TABLE \`item\` ADD CONSTRAINT \`item_ibfk_1\` FOREIGN KEY (\`parent\`) REFERENCES \`shop\`.\`item\` (\`id\`);
COMMIT;`;
  expect(
    differences(
      dump,
      'CREATE TABLE item (id INT AUTO_INCREMENT PRIMARY KEY, parent INT REFERENCES item (id)); CREATE VIEW ids AS SELECT id FROM item',
    ),
  ).toEqual([]);
  expect(sqlScript(differences('', dump))).not.toMatch(/shop|DEFINER|AUTO_INCREMENT=/);
});

test('renames, drops and new indexes in a script are followed', () => {
  const script = `CREATE TABLE a (id INT PRIMARY KEY, x INT, y INT, KEY xy (x, y)); CREATE TABLE b (a_id INT REFERENCES a (id)); CREATE TABLE c LIKE a;
    ALTER TABLE a CHANGE id code INT NOT NULL, DROP y, ADD z DATE FIRST, ALTER x SET DEFAULT 3, RENAME KEY xy TO k;
    RENAME TABLE a TO parent; CREATE UNIQUE INDEX u ON parent (z); DROP TABLE c`;
  const result = `CREATE TABLE parent (z DATE, code INT PRIMARY KEY, x INT DEFAULT 3, KEY k (x), UNIQUE u (z));
    CREATE TABLE b (a_id INT, FOREIGN KEY (a_id) REFERENCES parent (code))`;
  expect(differences(script, result)).toEqual([]);
});

test('statements sent together under another delimiter are all read', () => {
  const script = 'DELIMITER //\nSET @a = 1;\nCREATE TABLE a (id INT);\nCREATE TABLE b (id INT);';
  expect(parseSchema(script).schema.tables.map(({ name }) => name)).toEqual(['a', 'b']);
});

test('what cannot be followed is said', () => {
  expect(parseSchema('CALL make_tables();\nsource more.sql;').warnings).toEqual([
    'Line 1 was not read: CALL make_tables()',
    'Line 2 was not read: source more.sql',
  ]);
});

test.for([
  ['CREATE TABLE a (id INT);  CREATE TABLE b (id INT,)', 1, 50, 'Expected a column name'],
  ['-- note\nCREATE TABLE a (\n  s VARCHAR\n)', 4, 1, 'a length'],
  ["CREATE TABLE a (\n  s TEXT COMMENT 'open\n)", 2, 18, 'never closed'],
  ['CREATE TABLE a (id INT)\nCREATE TABLE b (id INT)', 2, 1, 'a table option or ";"'],
  ['CREATE TABLE a (id INT, ID INT)', 1, 25, 'defined twice'],
  ['CREATE TABLE a (id INT, KEY (x))', 1, 25, 'not a column'],
  ['ALTER TABLE a ADD x INT', 1, 13, 'has not been created'],
  ['CREATE TABLE a.t (id INT);\nCREATE TABLE b.t (id INT)', 2, 16, 'one database'],
  ['SET NAMES utf8\nCREATE TABLE a (id INT);', 2, 1, 'Expected ";"'],
  ['CREATE TABLE a (\n\u00a0id INT)', 2, 1, 'non-breaking space'],
  ['id,name\n1,Ann', 1, 1, 'Expected a statement'],
])('%j is refused at %i:%i', ([sql, line, column, words]) => {
  expect(() => parseSchema(sql)).toThrow(
    expect.objectContaining({ code: 'sql-parse', line, column, message: expect.stringContaining(words) }),
  );
});

test('input past the limits is refused', () => {
  expect(() => parseSchema(`CREATE TABLE a (n INT CHECK ${'('.repeat(100_000)}`)).toThrow('nested more than 500');
  expect(() => parseSchema(`CREATE TABLE a (${Array.from({ length: 6000 }, (_, n) => `c${n} INT`)})`)).toThrow(
    'at most 5000',
  );
  expect(() => parseSchema(`CREATE TABLE a (n INT COMMENT '${'x'.repeat(9_000_000)}')`)).toThrow('8 MiB');
});

const scripts = [
  readFileSync(samplePath('schema.sql'), 'utf8'),
  ...Array.from({ length: 20 }, (_, seed) => randomPair(seed).statements[1].join(';\n')),
];

test('a script reads the same in pieces of any size, and prints to one that reads the same', () => {
  fc.assert(
    fc.property(fc.constantFrom(...scripts), fc.integer({ min: 1, max: 300 }), (script, size) => {
      const parser = new SchemaParser();
      for (let at = 0; at < script.length; at += size) parser.push(script.slice(at, at + size));
      expect(parser.finish()).toMatchObject(parseSchema(script));
      expect(differences(script, sqlScript(differences('', script)))).toEqual([]);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('damaged scripts give a schema or a placed error, never a crash', () => {
  const scraps = [
    '',
    '(',
    ')',
    ',',
    "'",
    '`',
    '"',
    ';',
    '/*!',
    '*/',
    ' DEFAULT ',
    ' KEY ',
    ' ALTER TABLE ',
    ' PARTITION BY ',
    '\0',
    '0x',
    ' AS ',
    '=',
  ];
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(30), fc.constantFrom(...scraps)), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(fc.constantFrom(...scripts.slice(1)), damage, (script, edits) => {
      const text = edits.reduce(
        (sql, [at, length, scrap]) => sql.slice(0, at % sql.length) + scrap + sql.slice((at % sql.length) + length),
        script,
      );
      try {
        differences(script, text);
      } catch (error) {
        expect(error).toMatchObject({ code: 'sql-parse', line: expect.any(Number), column: expect.any(Number) });
      }
    }),
    { seed: 2, numRuns: Number(process.env.TABLESMITH_FUZZ_RUNS ?? 1000) },
  );
});

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { exportRows, importRows, restoreDump } from '@shared/contract/transfer';
import { expect, test } from 'vitest';
import { AWKWARD, awkwardTable, createAwkwardTable, createNumbers, fingerprint } from '../../support/awkward-data';
import { cancelAt, transferSetup } from '../../support/transfer';

test.for(['csv', 'tsv', 'json', 'jsonl', 'xlsx', 'sql', 'csv.gz'])(
  'every type survives export to %s and loading it again',
  async (extension) => {
    await using t = await transferSetup();
    await createAwkwardTable(t.db);
    // MySQL's default mode refuses zero dates, and so does an import.
    await t.db.run(`UPDATE ${awkwardTable} SET da = NULL, dt = NULL WHERE id = 2 AND @@sql_mode LIKE '%NO_ZERO%'`);
    await t.other.run(await t.db.showCreate(AWKWARD));
    const path = t.dir.join(`rows.${extension}`);

    await t.call(exportRows, { ...t.place, table: AWKWARD, path, format: extension.replace('.gz', '') as 'csv' });
    if (extension === 'sql') await t.call(restoreDump, { ...t.otherPlace, path });
    else await t.call(importRows, { ...t.otherPlace, table: AWKWARD, file: { path } });

    expect(await fingerprint(t.other)).toEqual(await fingerprint(t.db));
  },
);

test('a query keeps both of two columns with one name, exact numbers, and formulas as text', async () => {
  await using t = await transferSetup();
  const sql =
    "SELECT 7 AS id, -8 AS id, 9007199254740993 AS big, 1.50 AS price, '=cmd|x' AS `=name`, NULL AS none, '' AS blank;";
  const exported = async (format: 'csv' | 'json', options = {}) => {
    await t.call(exportRows, { ...t.place, sql, format, path: t.dir.join('out'), ...options });
    return readFileSync(t.dir.join('out'), 'utf8');
  };

  expect(await exported('csv')).toBe('id,id,big,price,\'=name,none,blank\n7,-8,9007199254740993,1.50,"\'=cmd|x",,""\n');
  expect(await exported('csv', { guardFormulas: false, header: false, separator: ';', bom: true })).toBe(
    '\ufeff7;-8;9007199254740993;1.50;"=cmd|x";;""\n',
  );
  expect(JSON.parse(await exported('json'))).toEqual([
    { id: 7, id_2: -8, big: '9007199254740993', price: '1.50', '=name': '=cmd|x', none: null, blank: '' },
  ]);
});

test('a BIT is the same number as a column and as an expression', async () => {
  await using t = await transferSetup();
  await t.db.run('CREATE TABLE flag (bits BIT(10)); INSERT INTO flag VALUES (49), (513)');
  const sql = 'SELECT bits, COALESCE(bits) AS again FROM flag';
  await t.call(exportRows, { ...t.place, sql, format: 'csv', path: t.dir.join('out') });
  expect(readFileSync(t.dir.join('out'), 'utf8')).toBe('bits,again\n49,49\n513,513\n');
});

test('a seeder hands CodeIgniter every value unchanged', async () => {
  await using t = await transferSetup();
  await t.db.run(String.raw`CREATE TABLE post (id BIGINT UNSIGNED, body TEXT, data BLOB, twice DECIMAL(30) AS (id + 0));
    INSERT INTO post (id, body, data) VALUES (1, 'it''s \\ ?> $x\n😀', 0xFF00), (18446744073709551615, NULL, NULL)`);
  const path = t.dir.join('PostSeeder.php');
  await t.call(exportRows, { ...t.place, table: 'post', path, format: 'seeder' });
  const runner = t.file(
    'run.php',
    String.raw`<?php namespace CodeIgniter\Database;
    class Seeder { public $db;
      function __construct() { $this->db = $this; }
      function table($name) { echo $name; return $this; }
      function insertBatch($rows) { echo json_encode(array_map(fn ($row) => [...$row, 'data' => bin2hex($row['data'] ?? '')], $rows)); } }
    require $argv[1]; (new \App\Database\Seeds\PostSeeder())->run();`,
  );

  expect(JSON.parse(execFileSync('php', [runner, path], { encoding: 'utf8' }).replace(/^post/, ''))).toEqual([
    { id: 1, body: "it's \\ ?> $x\n😀", data: 'ff00' },
    { id: '18446744073709551615', body: null, data: '' },
  ]);
});

test('a cancelled or failed export leaves the older file as it was, and nothing beside it', async () => {
  await using t = await transferSetup();
  await createNumbers(t.db, 15);
  const path = t.file('numbers.out', 'older');
  const request = { ...t.place, path, format: 'xlsx' as const };

  await expect(t.call(exportRows, { ...request, table: 'numbers' }, cancelAt(/Exporting/))).rejects.toMatchObject({
    code: 'cancelled',
  });
  await expect(
    t.call(exportRows, { ...request, sql: "SELECT REPEAT('x', id) AS x FROM numbers WHERE id > 32700" }),
  ).rejects.toThrow(/32,767 characters.*No file was written/);
  await expect(t.call(exportRows, { ...request, sql: 'DELETE FROM numbers RETURNING id' })).rejects.toThrow(
    'DELETE cannot be exported',
  );

  expect(readdirSync(t.dir.path)).toEqual(['numbers.out']);
  expect(readFileSync(path, 'utf8')).toBe('older');
});

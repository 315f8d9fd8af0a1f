import { existsSync, readFileSync } from 'node:fs';
import { EMPTY_SCHEMA, Table } from '@shared/schema/model';
import { parseTable } from '@shared/schema/parse';
import { changesToSql, diffSchemas } from '@shared/schema/plan';
import { printTable } from '@shared/schema/print';
import { describe, expect, test } from 'vitest';

const path = new URL('../../../../shared/conformance/create-tables.json', import.meta.url);
const present = existsSync(path);
const data = present ? JSON.parse(readFileSync(path, 'utf8')) : { tables: [] };
const cases = data.tables.map(({ source, sql }) => ({
  sql,
  vendor: /mariadb/i.test(data.sources[source].server) ? 'mariadb' : 'mysql',
}));

describe.skipIf(!present)('tables recorded from real servers (skipped without create-tables.json)', () => {
  test('each prints back from its fields, after a trip through JSON and the validator', () => {
    expect(cases.length).toBeGreaterThan(100);
    for (const { sql, vendor } of cases) {
      const table = Table.parse(JSON.parse(JSON.stringify(parseTable(sql, vendor))));
      expect.soft(printTable(table, { vendor })).toBe(sql);
    }
  });

  test('no clause is carried verbatim', () => {
    const carried = cases.flatMap(({ sql, vendor }) => {
      const { columns, indexes, partitioning, options } = parseTable(sql, vendor);
      const parts = [...columns, ...indexes, ...(partitioning?.partitions ?? [])];
      return [...parts.flatMap(({ verbatim }) => verbatim ?? []), ...(options.other ?? [])];
    });
    expect(carried).toEqual([]);
  });

  test('changing one column changes only its line, and alters only that column', () => {
    for (const { sql, vendor } of cases) {
      const before = parseTable(sql, vendor);
      for (const [at, column] of before.columns.entries()) {
        const after = { ...before, columns: before.columns.with(at, { ...column, comment: 'changed' }) };
        const lines = printTable(after, { vendor }).split('\n');
        expect(sql.split('\n').flatMap((line, number) => (line === lines[number] ? [] : [number]))).toEqual([at + 1]);

        const changes = diffSchemas({ ...EMPTY_SCHEMA, tables: [before] }, { ...EMPTY_SCHEMA, tables: [after] });
        // MySQL shows the table's collation on a column that merely follows it.
        const follows = vendor === 'mysql' && !column.charset && column.collation === before.options.collation;
        const shown = lines[at + 1].trim().replace(/,$/, '');
        const definition = follows ? shown.replace(` COLLATE ${column.collation}`, '') : shown;
        expect(changesToSql(changes, { vendor })).toEqual([
          `ALTER TABLE \`${before.name}\` MODIFY COLUMN ${definition}`,
        ]);
      }
    }
  });
});

import { existsSync, readFileSync } from 'node:fs';
import { EMPTY_SCHEMA, Table } from '@shared/schema/model';
import { parseTable } from '@shared/schema/parse';
import { changesToSql, diffSchemas } from '@shared/schema/plan';
import { printTable } from '@shared/schema/print';
import { describe, expect, test } from 'vitest';

const readJson = (url: URL) => JSON.parse(readFileSync(url, 'utf8'));

/** What each server made of test/fixtures/tables/*.sql. */
const own = ['mysql', 'mariadb'].flatMap((vendor) =>
  readJson(new URL(`../../fixtures/tables/${vendor}.json`, import.meta.url)).tables.map((sql) => ({ sql, vendor })),
);

/** A larger collection, where one lies beside the project. */
function further() {
  const path = new URL('../../../../shared/conformance/create-tables.json', import.meta.url);
  if (!existsSync(path)) return [];
  const { tables, sources } = readJson(path);
  return tables.map(({ source, sql }) => ({
    sql,
    vendor: /mariadb/i.test(sources[source].server) ? 'mariadb' : 'mysql',
  }));
}

const cases = [...own, ...further()];

/** Apart from three spellings that are free: quotes round a partition's name, `\'` in a string, and a last space. */
const spelled = (sql: string) =>
  sql
    .replace(/PARTITION `(\w+)`/g, 'PARTITION $1')
    .replace(/(?<=\w)\\'/g, "''")
    .replace(/ $/gm, '');

describe('tables recorded from real servers', () => {
  test('each prints back from its fields, after a trip through JSON and the validator', () => {
    expect(own.length).toBeGreaterThan(120);
    for (const { sql, vendor } of cases) {
      const table = Table.parse(JSON.parse(JSON.stringify(parseTable(sql, vendor))));
      expect.soft(spelled(printTable(table, { vendor }))).toBe(spelled(sql));
    }
  });

  test('no clause is carried verbatim', () => {
    // Rare storage options have no field of their own, and the tables that have them are named for it.
    const carried = cases
      .filter(({ sql }) => !sql.startsWith('CREATE TABLE `with_'))
      .flatMap(({ sql, vendor }) => {
        const { columns, indexes, partitioning, options } = parseTable(sql, vendor);
        const parts = [...columns, ...indexes, ...(partitioning?.partitions ?? [])];
        return [...parts.flatMap(({ verbatim }) => verbatim ?? []), ...(options.other ?? [])];
      });
    expect(carried).toEqual([]);
  });

  test('changing one column changes only its line, and alters only that column', () => {
    for (const { sql, vendor } of cases) {
      const before = parseTable(sql, vendor);
      const original = printTable(before, { vendor }).split('\n');
      for (const [at, column] of before.columns.entries()) {
        const after = { ...before, columns: before.columns.with(at, { ...column, comment: 'changed' }) };
        const lines = printTable(after, { vendor }).split('\n');
        expect(original.flatMap((line, number) => (line === lines[number] ? [] : [number]))).toEqual([at + 1]);

        const changes = diffSchemas({ ...EMPTY_SCHEMA, tables: [before] }, { ...EMPTY_SCHEMA, tables: [after] });
        // MySQL shows the table's collation on a column that merely follows it.
        const follows = vendor === 'mysql' && !column.charset && column.collation === before.options.collation;
        const shown = lines[at + 1].trim().replace(/,$/, '');
        const definition = follows ? shown.replace(` COLLATE ${column.collation}`, '') : shown;
        const alters = changesToSql(changes, { vendor }).filter((statement) => !statement.startsWith('SET '));
        expect(alters).toEqual([`ALTER TABLE \`${before.name.replaceAll('`', '``')}\` MODIFY COLUMN ${definition}`]);
      }
    }
  });
});

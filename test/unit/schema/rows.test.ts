import { parseSchema } from '@shared/schema/parse';
import { changesToSql, invertChanges, ResolvedPlan } from '@shared/schema/plan';
import { lossesOf, rowChecksOf, rowTrialsOf } from '@shared/schema/risk';
import { expect, test } from 'vitest';

function onMySql(before: string, after: string) {
  const schema = (columns: string) => ({
    ...parseSchema(`CREATE TABLE t (${columns})`).schema,
    vendor: 'mysql' as const,
  });
  return ResolvedPlan.of({ before: schema(before), after: schema(after), renames: [] });
}

test('a signed DECIMAL, which MySQL would stop at 63 bits, is unsigned before it is a BIGINT UNSIGNED again', () => {
  const { changes } = onMySql('n BIGINT UNSIGNED', 'n DECIMAL(24,4)');
  expect(changesToSql(invertChanges(changes))).toEqual([
    'ALTER TABLE `t` MODIFY COLUMN `n` decimal(24,4) unsigned',
    'ALTER TABLE `t` MODIFY COLUMN `n` bigint unsigned',
  ]);
});

test('a new SRID and a multi-valued index are put to the server, and not to a query that cannot read them', () => {
  const plan = onMySql(
    'p POINT, j JSON',
    "p POINT SRID 4326, j JSON, UNIQUE tags ((cast(json_extract(`j`,_utf8mb4'$[*]') as unsigned array)))",
  );
  expect(rowTrialsOf(plan)).toMatchObject([
    { description: 'rows whose p would not convert to point with SRID 4326', looksSafe: false },
    { addition: expect.stringMatching(/^ADD UNIQUE KEY `tags` .* as unsigned array/) },
  ]);
  expect(rowChecksOf(plan)).toEqual([]);
});

test.for([
  ['DECIMAL(2,2)', 'DECIMAL(2,2) UNSIGNED'],
  ['DECIMAL(2,2)', 'VARCHAR(4)'],
  ['MEDIUMINT', 'FLOAT'],
  ["ENUM('1','1.50')", 'DECIMAL(4,2)'],
  ["ENUM('0','2020')", 'YEAR'],
])('%s to %s is named as a risk', ([from, to]) => {
  expect(onMySql(`v ${from}`, `v ${to}`).changes.flatMap(lossesOf)).not.toEqual([]);
});

import { perform } from '@main/admin/actions';
import { bitValue, markBitForms } from '@main/connections/bit-forms';
import { readTableFacts } from '@main/query/table-facts';
import { cellLiteral } from '@shared/rows/cell';
import { MYSQL_8 as flavor } from '@shared/sql/flavor';
import { DEFAULT_SQL_MODE as mode, quoteString } from '@shared/sql/quote';
import { expect, test } from 'vitest';

// Every reply here was recorded from MySQL 8.0.45.

/** A session that answers each statement with the rows of the first pattern that it matches. */
function replaying(replies: [RegExp, (string | null)[][]][], warnsOf = /^$/): any {
  const query = async (sql: string) => ({
    rows: replies.find(([pattern]) => pattern.test(sql))?.[1] ?? [],
    warningCount: Number(warnsOf.test(sql)),
  });
  return {
    ...{ flavor, mode, query, quote: quoteString },
    rows: async (sql: string) => (await query(sql)).rows,
    batch: (statements: string[]) => Promise.all(statements.map(query)),
  };
}

test.for([
  ['SELECT b FROM t', '0031', { name: 'b', database: 'd', table: 't', orgTable: 't', orgName: 'b' }, 49n],
  ['SELECT b FROM t', '3439', { name: 'b', database: 'd', table: 't', orgTable: 't', orgName: 'b' }, 13369n],
  ['SELECT COALESCE(b) FROM t', '3439', { name: 'COALESCE(b)' }, 49n],
  ['SELECT MAX(b) AS most, IFNULL(b, b) AS x FROM t', '3439', { name: 'x' }, 49n],
  ['SELECT IFNULL(b, b) AS x, MAX(b) AS most FROM t', '3439', { name: 'most' }, 13369n],
  ['SELECT * FROM (SELECT COALESCE(b) c FROM t) d', '3439', { name: 'c', table: 'd', orgName: 'c' }, 49n],
  ['SELECT IF(id, b, b) AS x FROM t', 'e282acc281', { name: 'x' }, 0x8081n],
  ['SELECT c FROM v', '3439', { name: 'c', table: 'v', orgTable: 'v', orgName: 'c' }, 49n],
] as const)('a BIT(16) from %s that arrives as 0x%s', ([sql, hex, names, value]) => {
  const column: any = { type: 16, flags: 32, length: 16, database: '', table: '', orgTable: '', orgName: '', ...names };
  markBitForms([column], sql, { flavor, mode });
  expect(bitValue(column, Buffer.from(hex, 'hex'), 0, hex.length / 2)).toBe(value);
});

test("a typed shape is sent with its column's SRID, unless it names its own", async () => {
  const session = replaying([
    [/^SHOW FULL COLUMNS/, [['p', 'point', null, 'YES', '', null, '', 'select,insert,update,references', '']]],
    [/SRS_ID/, [['p', '4326']]],
  ]);
  const [column] = (await readTableFacts(session, 'd', 'place')).columns;
  expect(cellLiteral(column!, 'POINT(12 34)', session)).toBe(
    "ST_GeomFromText('POINT(12 34)', 4326, 'axis-order=long-lat')",
  );
  expect(cellLiteral(column!, 'SRID=0;POINT(12 34)', session)).toContain(', 0,');
});

test('Optimize does not report the warning about its own sql_mode', async () => {
  const warning =
    "'NO_ZERO_DATE', 'NO_ZERO_IN_DATE' and 'ERROR_FOR_DIVISION_BY_ZERO' sql modes should be used with strict mode. They will be merged with strict mode in a future release.";
  const session = replaying(
    [
      [/^SHOW WARNINGS/, [['Warning', '3135', warning]]],
      [/^OPTIMIZE/, [['d.t', 'optimize', 'status', 'OK']]],
    ],
    /sql_mode/,
  );
  const link: any = { assertWritable() {}, confirmDestructive() {}, withSession: (_options, work) => work(session) };
  const action = { do: 'maintain', operation: 'OPTIMIZE', database: 'd', tables: ['t'] } as any;
  expect(await perform(link, action, { progress() {} } as any)).toEqual([
    { subject: 'd.t', level: 'status', text: 'OK' },
  ]);
});

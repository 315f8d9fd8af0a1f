import { allOf, EMPTY_QUERY, outputOf, sourceOf } from '@shared/query-builder/model';
import { printQuery } from '@shared/query-builder/print';
import { problemOf } from '@shared/query-builder/problems';
import { readQuery } from '@shared/query-builder/read';
import { DEFAULT_SQL_MODE, parseSqlMode } from '@shared/sql/quote';
import { expect, test } from 'vitest';
import { builtQuery, ROWS, TABLES, TEXTS, testCatalog, writtenCondition } from '../../support/built-queries';
import { type ScratchDatabase, scratchDatabase } from '../../support/mariadb';

const COUNT = Number(process.env.TABLESMITH_BUILT_QUERIES ?? 60);
const MODES = ['', 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES,PIPES_AS_CONCAT'];

async function shop(sqlMode = '') {
  const db = await scratchDatabase();
  await db.run(`${TABLES} ${ROWS} SET foreign_key_checks = 0, sql_mode = '${sqlMode}'`);
  return db;
}

/** A SELECT's headings and rows, or the tables as a write leaves them. */
async function outcome(db: ScratchDatabase, sql: string) {
  await db.run('BEGIN');
  const [result, fields] = await db.connection.query<any>({ sql, rowsAsArray: true });
  const rows = fields
    ? result
    : await db.rows(
        'SELECT id, name, price FROM post UNION ALL SELECT * FROM author UNION ALL SELECT * FROM `odd ``table`',
      );
  await db.run('ROLLBACK');
  const lines = rows.map((row: unknown) => JSON.stringify(row));
  return { names: fields?.map(({ name }) => name), rows: /order by[^)]*$/i.test(sql) ? lines : lines.sort() };
}

function throughCanvas(sql: string, mode = DEFAULT_SQL_MODE) {
  const { value, reason } = readQuery(sql, mode);
  expect(reason ?? problemOf(value, mode), sql).toBeUndefined();
  return printQuery(value!, mode);
}

test.for(MODES)('a built statement keeps its outcome through SQL and back, in the mode "%s"', async (sqlMode) => {
  await using db = await shop(sqlMode);
  const catalog = testCatalog(parseSqlMode(sqlMode));
  let withRows = 0;
  for (let seed = 1; seed <= COUNT; seed++) {
    const sql = printQuery(builtQuery(seed, catalog), catalog.mode);
    const again = throughCanvas(sql, catalog.mode);
    const expected = await outcome(db, sql);
    expect(await outcome(db, again), `seed ${seed}\n${sql}\n${again}`).toEqual(expected);
    if (expected.rows.length > 0) withRows++;
  }
  expect(withRows).toBeGreaterThan(COUNT / 2);
});

test.for(MODES)('a written condition keeps its rows through the canvas, in the mode "%s"', async (sqlMode) => {
  await using db = await shop(sqlMode);
  let valid = 0;
  for (let seed = 1; seed <= COUNT; seed++) {
    const sql = `select id from post where ${writtenCondition(seed)}`;
    const expected = await outcome(db, sql).catch(() => undefined);
    if (!expected) continue;
    valid++;
    const again = throughCanvas(sql, parseSqlMode(sqlMode));
    expect(await outcome(db, again), `seed ${seed}\n${sql}\n${again}`).toEqual(expected);
  }
  expect(valid).toBeGreaterThan(COUNT * 0.8);
});

const WRITTEN = [
  'select p.id, a.name who, count(*), sum( price ) s from post p left outer join author a on a.id = p.author_id group by 1, 2 having s > 2 order by s desc limit 1, 4',
  'select distinct a.name from author a, post p where p.author_id = a.id and p.price between 2 and 9 and a.id <> 3',
  'select id, boss from author join post using (id) natural left join `odd ``table`',
  'select a.id, o.id oid from author a left join (post p join `odd ``table` o on o.order = p.id) on p.author_id = a.id',
  'select a.id, o.id oid from (author a join post p on p.author_id = a.id) right join `odd ``table` o on o.order = p.id + 1',
  'select a.id from (author a, post p) join author b on b.id = a.boss and p.id = 1',
  'select id from author union all select end from post union select 40 order by 1 desc limit 4',
  'with recursive n (i) as (select 1 union all select i + 1 from n where i < 4) select n.i, name from n join author on id = n.i',
  'select id, rank() over w r from post force index (primary) window w as (order by end) order by id',
  "select date '2020-01-01' + interval id day, case when end and id then 1 end, 'a' 'b', binary name, id div 2 as 'x y' from post",
  'select end, sum(price) total from post group by end with rollup',
  'select (select count(*) from post where author_id = a.id) n, a.* from author a where not exists (select 1 from author b where b.boss = a.id)',
  'select t.n from (select max(id) n from post group by end) t where t.n in ((select 12), 9) for update;',
  "select /*+ MAX_EXECUTION_TIME(900) */ sql_small_result id -- the key\nfrom post # all\nwhere name like '50!%' escape '!' or name = \"o'neil\" or name like '50\\%'",
  "insert into post (id, name) values (1, 'x'), (50, default) on duplicate key update name = values(name)",
  'insert ignore post (id, name) select id + 10, name from author where boss is not null',
  "insert into author set id = 9, name = 'n'",
  "insert into author values (9, 'n', null)",
  'update post set price = price * 2, name = (select max(name) from author) where end = 1 order by id desc limit 2',
  'update post p join author a on a.id = p.author_id set p.name = a.name where a.boss = 1',
  'delete a from post p join author a on a.id = p.author_id where p.id > 10',
  'delete from post where id > 4 order by id limit 2',
];

test('written statements, and the same as the server stores them in views, keep their outcome', async () => {
  await using db = await shop();
  for (const sql of WRITTEN) {
    expect(await outcome(db, throughCanvas(sql)), sql).toEqual(await outcome(db, sql));
    // MySQL stores a ROLLUP in words that it cannot run.
    if (!sql.startsWith('select') || /for update|rollup|\/\*/.test(sql)) continue;
    await db.run(`CREATE OR REPLACE VIEW v AS ${sql}`);
    const stored = await db.value(
      'SELECT view_definition FROM information_schema.views WHERE table_schema = DATABASE()',
    );
    expect(await outcome(db, throughCanvas(stored)), stored).toEqual(await outcome(db, stored));
  }
});

test.for(MODES)('a value finds only itself, in the mode "%s"', async (sqlMode) => {
  await using db = await shop(sqlMode);
  for (const [at, text] of TEXTS.entries()) {
    for (const kind of text ? (['text', 'number'] as const) : (['text'] as const)) {
      const query = {
        ...EMPTY_QUERY,
        sources: [sourceOf({ kind: 'table', name: 'odd `table' })],
        outputs: [outputOf('id')],
        where: allOf({ kind: 'test', left: "`a.b, 'c'`", operator: '=', right: [{ kind, text }] }),
      };
      expect(await db.rows(printQuery(query, parseSqlMode(sqlMode)))).toEqual([[at + 1]]);
    }
  }
});

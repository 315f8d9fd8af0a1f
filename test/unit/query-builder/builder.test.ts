import { codeIgniterCode } from '@shared/query-builder/codeigniter';
import { toggled, withAlias, withKind, withOrigin, withOutputs, withoutSource } from '@shared/query-builder/edits';
import { unjoinedTable, withLink } from '@shared/query-builder/joins';
import { allOf, outputOf, Query } from '@shared/query-builder/model';
import { printQuery } from '@shared/query-builder/print';
import { problemOf } from '@shared/query-builder/problems';
import { readQuery } from '@shared/query-builder/read';
import { Scope } from '@shared/query-builder/scope';
import { expect, test } from 'vitest';
import { builtQuery, testCatalog } from '../../support/built-queries';

const catalog = testCatalog();
const { mode } = catalog;
const read = (sql: string) => readQuery(sql, mode).value!;
const scope = (sql: string) => new Scope(read(sql), catalog);
const line = (query: Query) => printQuery(query, mode).replace(/\s+/g, ' ');
const adding = (sql: string, name: string) => line(withOrigin(scope(sql), { kind: 'table', name }));

test('a new table is joined by a declared or inferred relationship', () => {
  expect(adding('select name from post', 'author')).toBe(
    'SELECT post.name FROM post JOIN author ON author.id = post.author_id',
  );
  expect(adding('select * from author', 'author')).toBe(
    'SELECT * FROM author JOIN author AS author_2 ON author_2.id = author.boss',
  );
  expect(adding('select * from author a left join post p on p.author_id = a.id', 'odd `table')).toContain(
    'LEFT JOIN `odd ``table` ON `odd ``table`.`order` = p.id',
  );
});

test('a link between two columns joins the later table, and keeps an OR apart', () => {
  const linked = (sql: string) =>
    line(withLink(scope(sql), { source: 1, column: 'name' }, { source: 0, column: 'name' }));
  expect(linked('select * from post p, author a')).toContain('p JOIN author AS a ON a.name = p.name');
  expect(linked('select * from post p join author a on 1 or 2')).toContain('ON (1 OR 2) AND a.name = p.name');
  expect(linked('select * from post p join author a using (id)')).toContain('ON a.id = p.id AND a.name = p.name');
});

test('a table that nothing joins is named', () => {
  const unjoined = (rest: string) => unjoinedTable(scope(`select * from post p ${rest}`));
  expect(['join author a', 'cross join author a', 'join author a where a.id = p.id'].map(unjoined)).toEqual([
    'a',
    undefined,
    undefined,
  ]);
});

test('an alias is followed, except in text and where a subquery hides it', () => {
  const query = read(
    "select post.id, 'post.id' from post where exists (select 1 from author where id = post.end) and post.id in (select post.end from post)",
  );
  expect(line(withAlias(query, 0, 'p', mode))).toBe(
    "SELECT p.id, 'post.id' FROM post AS p WHERE EXISTS ( SELECT 1 FROM author WHERE id = p.end ) AND p.id IN ( SELECT post.end FROM post )",
  );
});

test('removing a table clears what names it, but never widens a write', () => {
  const rest = 'from post p join author a on a.id = p.author_id where a.boss = 1 and p.id > 2';
  expect(line(withoutSource(scope(`select p.id, a.name n ${rest} order by n`), 1))).toBe(
    'SELECT p.id FROM post AS p WHERE p.id > 2',
  );
  expect(line(withoutSource(scope(`delete p ${rest}`), 1))).toContain('a.boss = 1');
});

test('the grouping follows the plain columns until it is set', () => {
  const counted = withOutputs(read('select name from post'), [
    outputOf('name'),
    { ...outputOf('*'), aggregate: 'COUNT' },
  ]);
  expect(toggled(new Scope(counted, catalog), { source: 0, column: 'end' }).groupBy).toEqual(['name', 'post.end']);
  expect(toggled(new Scope({ ...counted, groupBy: ['id'] }, catalog), { source: 0, column: 'end' }).groupBy).toEqual([
    'id',
  ]);
});

test('what is unfinished stops a run', () => {
  const deleting = (text: string) =>
    problemOf({ ...read('delete from post'), where: allOf({ kind: 'sql', text }) }, mode);
  expect(deleting('')).toContain('Fill in');
  expect(deleting('id = 1) OR (1')).toContain('parenthesis');
  expect(deleting('1; DROP TABLE post')).toContain('semicolon');
  expect(deleting('id = 1 /* and')).toContain('comment');
  expect(deleting("name = '?;'")).toBeUndefined();
  expect(problemOf(withKind(read('select name from post group by name'), 'DELETE'), mode)).toContain('grouping');
});

test('comments are kept, and what has no place is refused whole', () => {
  expect(printQuery(read('select /* a */ id + /* b */ 1 from post -- c'), mode)).toBe(
    '/* a */\n-- c\nSELECT id + /* b */ 1\nFROM post',
  );
  for (const sql of [
    '(select 1) union (select 2)',
    'select 1; select 2',
    'select /*!50000 1 */',
    'select a into @a from t',
    'select * from',
    'show tables',
    "select 'a",
  ])
    expect(readQuery(sql, mode).reason, sql).toBeDefined();
});

test('any start of a statement is read or refused, and a built one is stored whole', () => {
  for (let seed = 1; seed <= 20; seed++) {
    const query = builtQuery(seed, catalog);
    expect(Query.parse(JSON.parse(JSON.stringify(query)))).toEqual(query);
    const sql = printQuery(query, mode);
    for (let end = 1; end < sql.length; end += 7) {
      const { value, reason } = readQuery(sql.slice(0, end), mode);
      expect(reason ?? new Scope(value, catalog).tables).toBeDefined();
    }
  }
});

test('CodeIgniter code binds values, and says what its builder lacks', () => {
  const sql = `select p.id, count(*) n from post p left join author a on a.id = p.author_id
    where p.name = '$x''y' and (p.price > 2.50 or p.id in (select boss from author)) and p.end = :end group by p.id order by n desc limit 5`;
  expect(codeIgniterCode(read(sql), mode)).toBe(String.raw`use CodeIgniter\Database\RawSql;

$db = db_connect();

$subquery1 = $db->table('author')
    ->select('boss');

$rows = $db->table('post p')
    ->select('p.id')
    ->select(new RawSql('count(*) AS n'))
    ->join('author a', 'a.id = p.author_id', 'left')
    ->where('p.name', '$x\'y')
    ->groupStart()
    ->where(new RawSql('p.price > 2.50'))
    ->orWhereIn('p.id', $subquery1)
    ->groupEnd()
    ->where(new RawSql('p.end = ' . $db->escape($parameters['end'])))
    ->groupBy('p.id')
    ->orderBy('n', 'DESC')
    ->limit(5)
    ->get()
    ->getResultArray();
`);
  expect(codeIgniterCode(read('delete from post where id > 1 limit 0'), mode)).toContain(
    'cannot express this LIMIT.\n$db->query(',
  );
});

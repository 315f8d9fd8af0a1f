import { Replay } from '@shared/projects/replay';
import { parseSchema } from '@shared/schema/parse';
import { expect, test } from 'vitest';

const replay = () =>
  new Replay(
    parseSchema(`CREATE TABLE t (id smallint NOT NULL AUTO_INCREMENT PRIMARY KEY, s varchar(20) DEFAULT 'x',
      n int AS (id + 1), at datetime ON UPDATE CURRENT_TIMESTAMP); CREATE TABLE u (id int)`).schema,
  );

test.for([
  ['ALTER TABLE t MODIFY id int NOT NULL', 'id: smallint to int, loses AUTO_INCREMENT'],
  [
    "ALTER TABLE t CHANGE s body varchar(30) DEFAULT 'y'",
    "s: renamed to body, varchar(20) to varchar(30), default 'x' to 'y'",
  ],
  ['ALTER TABLE t RENAME COLUMN s TO body', 's: renamed to body'],
  ["ALTER TABLE t MODIFY at datetime COMMENT 'when'", "at: loses ON UPDATE CURRENT_TIMESTAMP, gains comment 'when'"],
  ['ALTER TABLE t ADD k char(2) NOT NULL', 'add column k char(2) NOT NULL'],
  ['ALTER TABLE t DROP n', 'drop column n int AS (id + 1) VIRTUAL'],
])('%s is described as before and after, and loses nothing', ([sql, detail]) => {
  expect(replay().review(sql!)).toEqual({
    changes: [{ title: 'Alter table t', details: [detail], losses: [] }],
    mayCut: false,
  });
});

test.for([
  ['ALTER TABLE `t` DROP COLUMN `s`', 'The values of t.s are deleted.', false],
  ["alter table t drop S, add s varchar(20) default 'x' after id", 'The values of t.s are deleted.', false],
  ['/* why */ DROP TABLE IF EXISTS u, absent', 'The rows of u are deleted.', false],
  ['TRUNCATE u', 'The rows of u are deleted.', false],
  ['CREATE OR REPLACE TABLE u (id int)', 'The rows of u are deleted.', false],
  ['DELETE FROM u WHERE id > 3', 'Some rows of u are deleted.', false],
  ['DELETE FROM u', 'The rows of u are deleted.', false],
  ['DELETE u FROM t JOIN u USING (id)', 'Some rows of u are deleted.', false],
  ['DELETE a.* FROM t JOIN `u` AS a ON a.id = t.id WHERE t.s AND a.id', 'Some rows of u are deleted.', false],
  ['DELETE FROM a USING t, shop.u a WHERE a.id = t.id', 'Some rows of u are deleted.', false],
  ['ALTER TABLE t MODIFY s varchar(5)', 'Values of t.s that do not fit varchar(5) are cut or padded.', true],
  ['ALTER TABLE unknown DROP a, MODIFY b int', 'The values of unknown.a are deleted.', true],
] as const)('%s names its loss', ([sql, loss, mayCut]) => {
  const review = replay().review(sql);
  expect([review.changes.flatMap(({ losses }) => losses), review.mayCut]).toEqual([[loss], mayCut]);
});

test('each statement sees what those before it did, and their renames add up', () => {
  const run = replay();
  const reviews = [
    'ALTER TABLE t CHANGE s a varchar(90)',
    'RENAME TABLE t TO tmp, u TO t, tmp TO v',
    'ALTER TABLE v CHANGE a b varchar(50)',
  ].map((sql) => run.review(sql));
  expect(reviews.map(({ mayCut }) => mayCut)).toEqual([false, false, true]);
  expect(run.plan.renames).toEqual([
    { kind: 'column', table: 'v', from: 's', to: 'b' },
    { kind: 'table', from: 't', to: 'v' },
    { kind: 'table', from: 'u', to: 't' },
  ]);
});

import { readAlterStatement } from '@shared/sql/alter-statement';
import { expect, test } from 'vitest';

test('renamed and dropped columns are read from the clauses, and never from texts or nested lists', () => {
  const { database, table, columnFates } = readAlterStatement(
    `alter table \`a.b\`.t change A \`b c\` enum('x, drop y') comment 'CHANGE p q', rename column b to a, drop column if exists d,
      drop \`key\`, drop key k, drop foreign key f, add unique (e, f), /* drop g, */ alter h drop default`,
  )!;

  expect([database, table]).toEqual(['a.b', 't']);
  expect(Object.fromEntries(columnFates)).toEqual({ a: 'b c', b: 'a', d: null, key: null });
});

test.for([
  ['ALTER TABLE t MODIFY a INT, ALGORITHM=COPY', true],
  ['ALTER TABLE t DROP PARTITION p1, p2', true],
  ['ALTER TABLE t EXCHANGE PARTITION p WITH TABLE u', true],
  ['ALTER TABLE t RENAME TO u', true],
  ['/*!40000 ALTER TABLE t DISABLE KEYS */', true],
  ['ALTER TABLE t PARTITION BY HASH (a)', false],
  ['ALTER TABLE t ADD `partition` INT, ADD `lock` INT', false],
] as const)('%s runs as written: %s', ([sql, asWritten]) => {
  expect(readAlterStatement(sql)?.runsAsWritten).toBe(asWritten);
});

test('on a copy, only the table and its constraints get other names', () => {
  const statement = readAlterStatement(
    'ALTER TABLE t DROP FOREIGN KEY Fk, DROP KEY fk, ADD CONSTRAINT fresh CHECK (fk)',
  );

  expect(statement?.on('`c`', new Map([['fk', 'other']]), 'LOCK=NONE')).toBe(
    'ALTER TABLE `c` LOCK=NONE,  DROP FOREIGN KEY `other`, DROP KEY fk, ADD CONSTRAINT fresh CHECK (fk)',
  );
  expect(readAlterStatement('ALTER VIEW v AS SELECT 1')).toBeUndefined();
});

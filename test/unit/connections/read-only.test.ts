import { MYSQL_8 } from '@shared/sql/flavor';
import { parseSqlMode } from '@shared/sql/quote';
import { readOnlyRefusal } from '@shared/sql/read-only';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const lines = (text: string) => text.trim().split(/\n\s*/);

const READS = lines(`
  SELECT 'DELETE; DROP', \`update\`, t.delete, REPLACE(a, 'x', 'y'), INSERT(a, 1, 2, 'z') FROM t;
  (SELECT 1) UNION (SELECT 2)
  WITH c AS (SELECT 1) SELECT * FROM c INTO @x
  /* DELETE */ SELECT /*!40001 SQL_NO_CACHE */ * FROM t -- ; DELETE
  SHOW CREATE TABLE t
  EXPLAIN UPDATE t SET a = 1
  EXPLAIN ANALYZE SELECT 1
  ANALYZE FORMAT=JSON SELECT 1
  SET sql_mode = '' /*!80030 , show_gipk_in_create_table_and_information_schema = 1 */
  SET @a = (SELECT 1, 2), SESSION time_zone = '+00:00', @@session.sql_mode = ''
  SET NAMES 'utf8mb4' COLLATE utf8mb4_bin
  SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ
  SET STATEMENT max_statement_time = 1 FOR SELECT 1
  START TRANSACTION /*!40100 WITH CONSISTENT SNAPSHOT */, READ ONLY
  LOCK TABLES t READ
  CHECKSUM TABLE t`);

const WRITES = lines(`
  insert into t values (1)
  /*!50000 DELETE FROM t */
  /*M!100100 DELETE FROM t */
  /*!99999 SELECT */ DROP TABLE t
  SELECT 1; DROP TABLE t
  SHOW TABLES; DROP TABLE t
  WITH c AS (SELECT 1) DELETE FROM t
  SELECT * FROM t INTO OUTFILE 'out.txt'
  SELECT * FROM t FOR UPDATE
  SELECT NEXT VALUE FOR s
  DO SETVAL(s, 1)
  CALL p()
  EXECUTE IMMEDIATE 'DELETE FROM t'
  PREPARE s FROM 'DELETE FROM t'
  BEGIN NOT ATOMIC DELETE FROM t; END
  EXPLAIN ANALYZE DELETE t FROM t, u
  ANALYZE DELETE FROM t
  ANALYZE TABLE t
  LOCK INSTANCE FOR BACKUP
  SET @@PERSIST.sql_mode = ''
  SET PERSIST_ONLY sql_mode = ''
  SET STATEMENT tx_read_only=0 FOR SELECT f()
  SET STATEMENT max_statement_time=1 FOR DROP TABLE t
  SET @a = 1, @@session.\`tx_read_only\` = 0
  SET @a = 1, GLOBAL sql_mode = ''
  SET @@global.time_zone = '+00:00'
  SET PERSIST wait_timeout = 1
  SET PASSWORD = 'x'
  SET NAMES gbk
  SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED, READ WRITE
  SET GLOBAL TRANSACTION READ ONLY
  START SLAVE
  LOCK TABLES t READ, u WRITE
  KILL 7
  FLUSH LOGS`);

test.for(READS)('allows %s', (sql) => {
  expect(readOnlyRefusal(sql, { flavor: MYSQL_8 })).toBeNull();
});

test.for(WRITES)('refuses %s', (sql) => {
  expect(readOnlyRefusal(sql, { flavor: MYSQL_8 })).not.toBeNull();
});

test("reads quotes as the session's sql_mode does", () => {
  const sql = "SELECT '\\' INTO OUTFILE \"out.txt\" -- '";
  expect(readOnlyRefusal(sql)).toBeNull();
  expect(readOnlyRefusal(sql, { mode: parseSqlMode('NO_BACKSLASH_ESCAPES') })).toBe('INTO OUTFILE');
});

test('no spacing, case or comment between the words turns a write into a read', () => {
  const gaps = fc.array(fc.constantFrom(' ', '\n', '\t', '/**/', '/* SELECT */', ' -- SELECT\n', ' #\n'), {
    minLength: 1,
  });
  const plain = fc.constantFrom(...WRITES.filter((sql) => !sql.includes('/*')));
  const property = fc.property(plain, gaps, (sql, fillers) => {
    const disguised = sql
      .toLowerCase()
      .split(' ')
      .map((word, index) => fillers[index % fillers.length] + word);
    return readOnlyRefusal(disguised.join('')) !== null;
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

import { MARIADB_10, MYSQL_8 } from '@shared/sql/flavor';
import { nearestCollation, StandIns } from '@shared/sql/stand-ins';
import { expect, test } from 'vitest';

const of = (names: string) => names.split(' ').map((name) => `utf8mb4_${name}`);
const OLD = of('general_ci bin unicode_ci unicode_520_ci');
const MARIADB = [...OLD, ...of('nopad_bin uca1400_ai_ci uca1400_nopad_ai_ci uca1400_nopad_as_cs')];
const MYSQL = [...OLD, ...of('0900_ai_ci 0900_as_cs 0900_bin')];

test.for([
  ['0900_ai_ci', MARIADB, 'uca1400_nopad_ai_ci'],
  ['de_pb_0900_as_cs', MARIADB, 'uca1400_nopad_as_cs'],
  ['0900_bin', MARIADB, 'nopad_bin'],
  ['0900_ai_ci', OLD, 'unicode_520_ci'],
  ['0900_as_cs', OLD, 'bin'],
  ['uca1400_ai_ci', MYSQL, '0900_ai_ci'],
  ['nopad_bin', MYSQL, '0900_bin'],
  ['general_nopad_ci', MYSQL, 'general_ci'],
  ['genral_ci', MYSQL, undefined],
  ['0900_ai_cj', MARIADB, undefined],
] as const)('the nearest to %s', ([name, known, nearest]) => {
  expect(nearestCollation(`utf8mb4_${name}`, new Set(known))).toBe(nearest && `utf8mb4_${nearest}`);
});

test('only a collation that is used as one is replaced, and it can be told again', () => {
  const standIns = new StandIns(MARIADB_10, MARIADB);
  const table = (collation: string) =>
    `CREATE TABLE t (utf8mb4_0900_ai_ci TEXT COLLATE ${collation} COMMENT 'COLLATE utf8mb4_0900_ai_ci') COLLATE = ${collation}`;
  expect(standIns.rewrite(table('utf8mb4_0900_ai_ci'))).toBe(table('utf8mb4_uca1400_nopad_ai_ci'));
  expect(standIns.original('utf8mb4_uca1400_nopad_ai_ci')).toBe('utf8mb4_0900_ai_ci');
  expect(standIns.lost.size).toBe(0);

  standIns.rewrite("SELECT 'a' COLLATE utf8mb4_sv_0900_ai_ci");
  expect([...standIns.lost]).toEqual(['utf8mb4_sv_0900_ai_ci']);
});

test("MariaDB's own types and engine have stand-ins on MySQL, which are noted as lost", () => {
  const standIns = new StandIns(MYSQL_8, MYSQL);
  const sql = 'CREATE TABLE t (`uuid` uuid DEFAULT (uuid()), `ip` inet6) ENGINE=Aria PAGE_CHECKSUM=1';
  expect(standIns.rewrite(sql).trim()).toBe(
    'CREATE TABLE t (`uuid` char(36) DEFAULT (uuid()), `ip` varchar(45)) ENGINE=MyISAM',
  );
  expect(standIns.lost).toContain('inet6');
  expect(new StandIns(MARIADB_10, MARIADB).rewrite(sql)).toBe(sql);
});

test("what MySQL's version comments would hide from MariaDB is said in its words", () => {
  const sql = 'ALTER TABLE t ADD n int /*!80023 INVISIBLE */, ADD KEY k (n) /*!80000 INVISIBLE */';
  expect(new StandIns(MARIADB_10, MARIADB).rewrite(sql)).toBe(
    'ALTER TABLE t ADD n int INVISIBLE, ADD KEY k (n) IGNORED',
  );
  expect(new StandIns(MYSQL_8, MYSQL).rewrite(sql)).toBe(sql);
});

import { tablesAtRisk } from '@shared/backups/at-risk';
import { checksumDifferences, surplusOf } from '@shared/backups/backup';
import { troubleOf } from '@shared/backups/job';
import { dueAround } from '@shared/backups/schedule';
import { Replay } from '@shared/projects/replay';
import { parseSchema } from '@shared/schema/parse';
import { ResolvedPlan } from '@shared/schema/plan';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';

afterEach(() => vi.unstubAllEnvs());

test.for(['UTC', 'America/New_York', 'Asia/Kolkata'])('due times enclose the present and follow on, in %s', (zone) => {
  vi.stubEnv('TZ', zone);
  const schedules = fc.record({
    every: fc.constantFrom('hour', 'day', 'week'),
    weekday: fc.nat(6),
    hour: fc.nat(23),
    minute: fc.nat(59),
  });
  const moments = fc.integer({ min: Date.UTC(2026, 0), max: Date.UTC(2027, 0) });
  const property = fc.property(schedules, moments, (schedule, now) => {
    const { last, next } = dueAround(schedule, now);
    expect([last <= now, now < next, new Date(next).getMinutes()]).toEqual([true, true, schedule.minute]);
    expect([dueAround(schedule, next).last, dueAround(schedule, next - 1).last]).toEqual([next, last]);
    if (schedule.every === 'week') expect(new Date(next).getDay()).toBe(schedule.weekday);
  });
  fc.assert(property, { seed: 20, numRuns: 300 });
});

test('a job is overdue a quarter of an hour after a missed time, and failed until a run succeeds', () => {
  const at = (day: number, hour: number, minute = 0) => new Date(2026, 5, day, hour, minute).getTime();
  const schedule = { every: 'day', weekday: 0, hour: 2, minute: 0 };
  const job: any = { name: 'Shop', schedule, installed: { scheduler: 'cron', since: at(1, 12) } };
  const run = (startedAt: number, state: string): any => ({
    startedAt,
    state,
    failures: state === 'failed' ? [{ message: 'The disk is full.' }] : [],
  });
  const kind = (runs: any[], now: number) => troubleOf(job, runs, now)?.kind;
  expect([at(1, 13), at(2, 2, 14), at(2, 2, 16)].map((now) => kind([], now))).toEqual([
    undefined,
    undefined,
    'overdue',
  ]);
  expect(kind([run(at(2, 2), 'done')], at(3, 1))).toBeUndefined();
  expect(kind([run(at(2, 2), 'running')], at(3, 3))).toBe('overdue');
  expect(kind([run(at(2, 9), 'cancelled'), run(at(2, 2), 'failed')], at(2, 10))).toBe('failed');
  expect(kind([run(at(2, 9), 'done'), run(at(2, 2), 'failed')], at(2, 10))).toBeUndefined();
});

test('backups that failed their verification do not push out good ones', () => {
  const older: any[] = [false, false, true, false, undefined].map((verified, age) => ({ age, verified }));
  const ages = (keep: number) => surplusOf(older, keep).map(({ age }: any) => age);
  expect([ages(1), ages(2), ages(3)]).toEqual([[0, 1, 2, 3, 4], [3, 4], []]);
});

test('checksums tell a missing table, missing rows and other values apart', () => {
  const sums = (...all: [string, number, string][]) =>
    all.map(([table, rows, sum]) => ({ database: '', table, rows, sum }));
  const dumped = sums(['a', 1, '5'], ['b', 2, '5'], ['c', 2, '5'], ['d', 2, '5']);
  expect(checksumDifferences(dumped, sums(['b', 1, '5'], ['c', 2, '6'], ['d', 2, '5']))).toEqual([
    'a is missing.',
    'b has 1 row instead of 2.',
    'c has other values.',
  ]);
});

const schemaOf = (sql: string) => parseSchema(sql).schema;

test.for<[string[], string[]]>([
  [['ALTER TABLE a ADD z INT', 'CREATE TABLE d (id INT)'], []],
  [['ALTER TABLE a ADD z INT', 'ALTER TABLE b DROP x'], ['b']],
  [['ALTER TABLE a MODIFY x VARCHAR(2)', 'ALTER TABLE b MODIFY x VARCHAR(20)'], ['a']],
  [['DROP TABLE IF EXISTS `a`, b'], ['a', 'b']],
  [
    ['TRUNCATE a', 'DELETE FROM b WHERE id = 1'],
    ['a', 'b'],
  ],
  [
    ['RENAME TABLE a TO c', 'ALTER TABLE c DROP x'],
    ['a', 'c'],
  ],
  [['ALTER TABLE a DROP x, RENAME TO c'], ['a']],
])('of a migration that runs %j, %j are at risk', ([statements, expected]) => {
  const replay = new Replay(schemaOf('CREATE TABLE a (id INT, x VARCHAR(9)); CREATE TABLE b (id INT, x VARCHAR(9));'));
  const step: any = { statements, changes: statements.flatMap((sql) => replay.review(sql).changes) };
  expect(tablesAtRisk([step]).sort()).toEqual(expected);
});

test('a table whose key is widened along with one at risk is copied too', () => {
  const tables = (type: string, more: string) =>
    schemaOf(`CREATE TABLE p (id ${type} PRIMARY KEY${more}); CREATE TABLE other (id ${type});
      CREATE TABLE c (p ${type}, KEY k (p), CONSTRAINT f FOREIGN KEY (p) REFERENCES p (id));`);
  const { changes } = ResolvedPlan.of({ before: tables('INT', ', x INT'), after: tables('BIGINT', ''), renames: [] });
  expect(tablesAtRisk([], changes).sort()).toEqual(['c', 'p']);
});

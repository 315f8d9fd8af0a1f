import { parsePlan } from '@shared/sql/explain/parse-plan';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const steps = (step) => [step, ...step.children.flatMap(steps)];

// These plans were written for the tests. No MySQL server produced them.

test("MySQL's first JSON format", () => {
  const scan = {
    table_name: 'p',
    access_type: 'ALL',
    rows_examined_per_scan: 900,
    cost_info: { prefix_cost: '91.25' },
  };
  const lookup = {
    table_name: 'a',
    access_type: 'eq_ref',
    key: 'PRIMARY',
    ref: ['blog.p.author_id'],
    rows_examined_per_scan: 1,
  };
  const grouping = {
    using_temporary_table: true,
    using_filesort: false,
    nested_loop: [{ table: scan }, { table: lookup }],
  };
  const block = {
    select_id: 1,
    cost_info: { query_cost: '406.25' },
    ordering_operation: { using_filesort: true, grouping_operation: grouping },
  };
  expect(steps(parsePlan(JSON.stringify({ query_block: block })))).toMatchObject([
    { title: 'Query #1', cost: 406.25 },
    { concerns: ['filesort'] },
    { concerns: ['temporary'] },
    { title: 'Nested loop join' },
    { title: 'p', rows: 900, cost: 91.25, concerns: ['full-scan'] },
    {
      title: 'a',
      concerns: [],
      details: [
        ['Index', 'PRIMARY'],
        ['Matched with', 'blog.p.author_id'],
      ],
    },
  ]);
});

test("MySQL's second JSON format", () => {
  const scan = { operation: 'Table scan on p', access_type: 'table', estimated_rows: 900, estimated_total_cost: 91.25 };
  expect(
    steps(parsePlan(JSON.stringify({ query: 'select', operation: 'Sort: p.title', inputs: [scan] }))),
  ).toMatchObject([
    { title: 'Sort', concerns: ['filesort'] },
    { rows: 900, cost: 91.25, concerns: ['full-scan'] },
  ]);
});

test("MySQL's measured tree", () => {
  const tree = `-> Table scan on <temporary>  (actual time=2..2.5 rows=4 loops=1)
    -> Aggregate using temporary table  (actual time=2..2 rows=4 loops=1)
        -> Nested loop inner join  (cost=1.2e+6 rows=9) (actual time=0.1..1 rows=9 loops=1)
            -> Table scan on p  (cost=0.35..91.25 rows=900) (actual time=0.05..0.5 rows=880 loops=2)
            -> Single-row index lookup on a using PRIMARY (id=p.author_id)  (cost=0.25 rows=1) (never executed)`;
  expect(steps(parsePlan(tree))).toMatchObject([
    { concerns: [] },
    { concerns: ['temporary'] },
    { cost: 1_200_000, children: { length: 2 } },
    { title: 'Table scan on p', concerns: ['full-scan'], cost: 91.25, rows: 900, actualRows: 880, actualMs: 1 },
    { title: 'Single-row index lookup on a using PRIMARY', actualRows: undefined },
  ]);
});

test('what MySQL cannot measure is not drawn as a plan', () => {
  expect(() => parsePlan('-> <not executable by iterator executor>\n')).toThrow('cannot measure');
});

test('other text is a plan or a plain refusal', () => {
  const keys = fc.constantFrom('query_block', 'table', 'nested_loop', 'operation', 'cost_info', 'rows', 'select_id');
  fc.assert(
    fc.property(
      fc.oneof(
        fc.string(),
        fc.object({ key: keys }).map((value) => JSON.stringify(value)),
      ),
      (text) => {
        let title;
        try {
          title = parsePlan(text).title;
        } catch (error) {
          title = (error as any).code === 'unreadable-plan' ? 'refused' : error;
        }
        expect(typeof title).toBe('string');
      },
    ),
    { seed: 4, numRuns: 500 },
  );
});

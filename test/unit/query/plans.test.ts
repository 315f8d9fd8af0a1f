import { readFileSync } from 'node:fs';
import { parsePlan } from '@shared/sql/explain/parse-plan';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const steps = (step) => [step, ...step.children.flatMap(steps)];

/** As MySQL 8.0.45 gave it, for 900 posts by 40 authors. */
const recorded = (name: string) => steps(parsePlan(readFileSync(`test/fixtures/mysql-plans/${name}.txt`, 'utf8')));

test("MySQL's first JSON format", () => {
  expect(recorded('grouped-join')).toMatchObject([
    { title: 'Query #1', cost: 406 },
    { concerns: ['filesort'] },
    { concerns: ['temporary'] },
    { title: 'Nested loop join' },
    { title: 'p', rows: 900, cost: 91, concerns: ['full-scan'] },
    {
      title: 'a',
      concerns: [],
      details: expect.arrayContaining([
        ['Index', 'PRIMARY'],
        ['Matched with', 'blog.p.author_id'],
      ]),
    },
  ]);
});

// This one is not recorded: the format came after 8.0.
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
  expect(recorded('grouped-join-measured')).toMatchObject([
    { title: 'Sort', concerns: ['filesort'] },
    { concerns: [] },
    { concerns: ['temporary'] },
    { cost: 406, children: { length: 2 } },
    { title: 'Filter', details: [['On', '(p.author_id is not null)']] },
    { title: 'Table scan on p', concerns: ['full-scan'], cost: 91, rows: 900, actualRows: 900, actualMs: 0.385 },
    { title: 'Single-row index lookup on a using PRIMARY', loops: 900, actualMs: expect.closeTo(1.143) },
  ]);
  expect(recorded('never-executed').at(-1)).toMatchObject({ rows: 1, actualRows: undefined });
  expect(recorded('hash-join')[2]).toMatchObject({
    rows: 1_080_000,
    concerns: ['join-buffer'],
    children: { length: 2 },
  });
});

test('what MySQL cannot measure is not drawn as a plan', () => {
  expect(() => recorded('not-executable')).toThrow('cannot measure');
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

test("MariaDB's plan is read though it leaves the quotes and backslashes of names unescaped", () => {
  const plan = parsePlan(String.raw`{
  "query_block": {
    "select_id": 1,
    "table": {
      "table_name": "k"id",
      "access_type": "ref",
      "possible_keys": [
        "PRIMARY",
        "v\"
      ],
      "key": "v\",
      "used_key_parts": ["v\", "i"d"],
      "ref": ["shop.o.i"d", "const"],
      "rows": 1,
      "attached_condition": "k.v = '{"a": "b"}'"
    }
  }
}`);
  for (const text of ['k"id', 'PRIMARY, v\\', 'shop.o.i"d, const', `k.v = '{"a": "b"}'`])
    expect(JSON.stringify(plan)).toContain(JSON.stringify(text).slice(1, -1));
});

import { parseSchema } from '@shared/schema/parse';
import { ResolvedPlan } from '@shared/schema/plan';
import { lossesOf, warningsOf } from '@shared/schema/risk';
import { expect, test } from 'vitest';

function reportOn(start: string, goal: string, steps = []) {
  const plan = ResolvedPlan.of({
    before: parseSchema(start).schema,
    after: parseSchema(goal).schema,
    renames: [],
    steps,
  });
  return plan.changes.flatMap((change) => [...lossesOf(change), ...warningsOf(change, plan)]);
}

test.for([
  ['utf8mb3', 'utf8mb4', 0],
  ['ascii', 'utf8mb4', 0],
  ['latin1', 'utf8mb4', 1],
  ['utf8mb3', 'utf16', 1],
] as const)('a TEXT from %s to %s is at risk only if its bytes can grow', ([from, to, losses]) => {
  const table = (charset: string) => `CREATE TABLE t (a TEXT CHARACTER SET ${charset})`;
  expect(reportOn(table(from), table(to))).toHaveLength(losses);
});

test('a trigger that is dropped and made again warns of its definer, and one that is only dropped does not', () => {
  const table = 'CREATE TABLE t (n INT)';
  const schema = `${table}; CREATE DEFINER = app@localhost TRIGGER g BEFORE UPDATE ON t FOR EACH ROW SET NEW.n = 1`;
  const step = { table: 't', summary: 'Reset', when: 'after', quiet: true, up: ['UPDATE t SET n = 0'], down: [] };
  expect(reportOn(schema, schema, [step])).toEqual([expect.stringMatching(/^The definer of g is .*app/)]);
  expect(reportOn(schema, table)).toEqual([]);
});

test.for([
  ['INSERT INTO `log` VALUES (NEW.n)', 1],
  ['INSERT log SELECT NEW.n', 1],
  ['INSERT INTO log (n) VALUES (NEW.n)', 0],
  ['INSERT INTO other VALUES (NEW.n)', 0],
] as const)('a new column of log, under a trigger that runs %s', ([body, warnings]) => {
  const schema = (columns: string) =>
    `CREATE TABLE t (n INT); CREATE TABLE log (${columns}); CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW ${body}`;
  expect(reportOn(schema('n INT'), schema('n INT, at DATE'))).toHaveLength(warnings);
});

import { loadForDiff } from '@main/sources/load-source';
import { listDifferences, selectDifferences, withRequired } from '@shared/schema/checklist';
import type { Change } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { changesToSql, diffSchemas, invertChanges, narrowPlan, ResolvedPlan, sqlScript } from '@shared/schema/plan';
import { rowChecksOf } from '@shared/schema/risk';
import { expect, test } from 'vitest';
import { serverIs } from '../../support/mariadb';
import { randomPair, randomSource } from '../../support/random-schemas';
import { liveSchema, runChanges, serverText } from '../../support/schemas';

const onMariaDb = await serverIs('mariadb');

// TABLESMITH_PAIRS=5000 for a long run; TABLESMITH_FIRST_PAIR=n to start at the seed of a failure.
const first = Number(process.env.TABLESMITH_FIRST_PAIR ?? 1);
const seeds = Array.from({ length: Number(process.env.TABLESMITH_PAIRS ?? 40) }, (_, at) => first + at);

function oneEditAtATime(changes: Change[]) {
  return changes.flatMap((change) =>
    change.kind === 'alter-table' && !change.atomic
      ? change.edits.map((edit) => ({ ...change, edits: [edit] }))
      : [change],
  );
}

test.runIf(onMariaDb).for(seeds)('pair %i: up reaches the goal, down returns, and rows survive', async (seed) => {
  const { statements, inserts, renames, survivors } = randomPair(seed);
  const random = randomSource(-seed);
  const script = (sql: string[]) => ['SET foreign_key_checks = 0', ...sql, 'SET foreign_key_checks = 1'].join(';\n');
  await using start = await liveSchema(script([...statements[0], ...inserts]));
  await using goal = await liveSchema(script(statements[1]));
  const { db } = start;
  const [startText, goalText] = [await serverText(db), await serverText(goal.db)];
  const [before, served] = [(await start.load()).schema, (await goal.load()).schema];
  const written = parseSchema(script(statements[1])).schema;
  expect(changesToSql(diffSchemas(served, written)), 'the goal as written and as served').toEqual([]);

  const goalHere = { kind: 'database', ...goal.target, connectionId: start.target.connectionId } as const;
  const [from, to] = await loadForDiff(start.host.app, { kind: 'database', ...start.target }, goalHere, {});
  expect(diffSchemas(from.schema, to.schema), 'read only where they differ').toEqual(diffSchemas(before, served));

  const plan = ResolvedPlan.of({ before, after: random.chance(0.5) ? written : served, renames });
  const up = plan.changes;
  expect(ResolvedPlan.of({ ...narrowPlan(plan) }).changes).toEqual(up);
  for (const { kind, countSql } of rowChecksOf(plan)) {
    const count = Number(await db.value(countSql));
    if (kind !== 'dropped') expect(count, countSql).toBe(0);
  }

  const vendor = random.pick(['mariadb', undefined]);

  const run = async (changes: Change[], side: number, text: string) => {
    await runChanges(db, changes, vendor);
    const sql = sqlScript(changesToSql(changes));
    expect(await serverText(db), sql).toBe(text);
    for (const query of survivors(side)) expect(await db.value(query), `${sql}\n${query}`).toBe(1);
  };
  for (const arrange of [(changes: Change[]) => changes, oneEditAtATime]) {
    await run(arrange(up), 1, goalText);
    await run(arrange(invertChanges(up)), 0, startText);
  }

  const differences = listDifferences(plan);
  expect(differences.length > 0).toBe(up.length > 0);
  const everything = selectDifferences(
    plan,
    differences.map(({ id }) => id),
  );
  expect(changesToSql(diffSchemas(everything.after, served)), 'with everything ticked').toEqual([]);
  const ticked = withRequired(
    differences,
    differences.filter(() => random.chance(0.3)).map(({ id }) => id),
  );
  const part = selectDifferences(plan, ticked);
  await runChanges(db, ResolvedPlan.of(part).changes, vendor).catch((error) =>
    expect.fail(`${error.message}\nwith ${[...ticked]} ticked`),
  );
  expect(changesToSql(diffSchemas((await start.load()).schema, part.after)), `with ${[...ticked]} ticked`).toEqual([]);
});

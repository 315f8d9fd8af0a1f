import { runMigrationText } from '@main/migrations/execute';
import { loadForDiff } from '@main/sources/load-source';
import { writeMigration } from '@shared/codegen/migrations/write';
import { loadSchema } from '@shared/contract/catalog';
import { listDifferences, selectDifferences, withRequired } from '@shared/schema/checklist';
import type { Change } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { changesToSql, diffSchemas, invertChanges, narrowPlan, ResolvedPlan, sqlScript } from '@shared/schema/plan';
import { rowChecksOf } from '@shared/schema/risk';
import { splitStatements } from '@shared/sql/splitter';
import { afterAll, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { type ScratchDatabase, scratchDatabase, serverIs, testServerUrl } from '../../support/mariadb';
import { randomPair, randomSource } from '../../support/random-schemas';
import { runChanges, serverText } from '../../support/schemas';

// TABLESMITH_PAIRS=5000 for a long run; TABLESMITH_FIRST_PAIR=n to start at the seed of a failure.
const first = Number(process.env.TABLESMITH_FIRST_PAIR ?? 1);
const seeds = Array.from({ length: Number(process.env.TABLESMITH_PAIRS ?? 56) }, (_, at) => first + at);

const vendor = (await serverIs('mariadb')) ? 'mariadb' : 'mysql';
const host = testApp();
const connectionId = host.connect(testServerUrl());
afterAll(() => host[Symbol.asyncDispose]());

const sourceOf = ({ name }: ScratchDatabase) => ({ kind: 'database', connectionId, database: name }) as const;
const read = async (db: ScratchDatabase) => (await host.call(loadSchema, { source: sourceOf(db) })).schema;
const script = (sql: string[]) => ['SET foreign_key_checks = 0', ...sql, 'SET foreign_key_checks = 1'].join(';\n');

function oneEditAtATime(changes: readonly Change[]) {
  return changes.flatMap((change) =>
    change.kind === 'alter-table' && !change.atomic
      ? change.edits.map((edit) => ({ ...change, edits: [edit] }))
      : [change],
  );
}

/** Each pair takes one of these ways up and down. */
const WAYS = ['statements', 'portable statements', 'one edit at a time', 'sql', 'ci4', 'ci3', 'ee'] as const;

async function travel(db: ScratchDatabase, plan: ResolvedPlan, way, direction: 'up' | 'down', strict: boolean) {
  const changes = direction === 'up' ? plan.changes : invertChanges(plan.changes);
  if (way === 'statements') return runChanges(db, changes, vendor);
  if (way === 'portable statements') return runChanges(db, changes);
  if (way === 'one edit at a time') return runChanges(db, oneEditAtATime(changes), vendor);
  const { files } = writeMigration({ plan, settings: { format: way }, now: new Date() }).migrations[0]!;
  const { text } = files.at(direction === 'up' ? 0 : -1)!;
  const link = await host.app.connections.link(connectionId);
  // The session has the server's own mode, as a client's or a framework's does.
  await link
    .withSession({ database: db.name }, async (session) => {
      if (way === 'sql') for (const { sql } of splitStatements(text)) await session.run(sql);
      else await runMigrationText(session, text, direction, { framework: way, charset: 'utf8mb4', strict });
    })
    .catch((error) => expect.fail(`${error.message}\nin: ${error.details?.statement ?? text}`));
}

async function checkTicking(db: ScratchDatabase, plan: ResolvedPlan, random) {
  const differences = listDifferences(plan);
  const ticked = withRequired(
    differences,
    differences.filter(() => random.chance(0.3)).map(({ id }) => id),
  );
  const part = selectDifferences(plan, ticked);
  await runChanges(db, ResolvedPlan.of(part).changes, vendor).catch((error) =>
    expect.fail(`${error.message}\nwith ${[...ticked]} ticked`),
  );
  expect(changesToSql(diffSchemas(await read(db), part.after)), `with ${[...ticked]} ticked`).toEqual([]);
}

test.concurrent.for(seeds)('pair %i: up reaches the goal, down returns, and rows survive', async (seed) => {
  const { statements, inserts, renames, survivors } = randomPair(seed, vendor);
  const random = randomSource(-seed);
  await using db = await scratchDatabase();
  await using goal = await scratchDatabase();
  await db.run(script([...statements[0], ...inserts]));
  await goal.run(script(statements[1]));
  const texts = [await serverText(db), await serverText(goal)];
  const [before, served] = [await read(db), await read(goal)];
  const written = parseSchema(script(statements[1])).schema;
  expect(changesToSql(diffSchemas(served, written)), 'the goal as written and as served').toEqual([]);

  const plan = ResolvedPlan.of({ before, after: random.chance(0.5) ? written : served, renames });
  expect(ResolvedPlan.of({ ...narrowPlan(plan) }).changes).toEqual(plan.changes);
  for (const { kind, countSql } of rowChecksOf(plan)) {
    const count = Number(await db.value(countSql));
    if (kind !== 'dropped' && kind !== 'lost') expect(count, countSql).toBe(0);
  }
  const everything = listDifferences(plan).map(({ id }) => id);
  expect(everything.length > 0).toBe(plan.changes.length > 0);
  const { after: allTicked } = selectDifferences(plan, everything);
  expect(changesToSql(diffSchemas(served, allTicked)), 'with everything ticked').toEqual([]);

  const way = WAYS[seed % WAYS.length];
  const strict = random.chance(0.5);
  for (const [direction, side] of [
    ['up', 1],
    ['down', 0],
  ] as const) {
    await travel(db, plan, way, direction, strict);
    const sql = `${way}, ${direction}:\n${sqlScript(changesToSql(side ? plan.changes : invertChanges(plan.changes)))}`;
    expect(await serverText(db), sql).toBe(texts[side]);
    for (const query of survivors(side)) expect(Number(await db.value(query)), `${sql}\n${query}`).toBe(1);
  }

  if (seed % 3 > 0) return;
  const [from, to] = await loadForDiff(host.app, sourceOf(db), sourceOf(goal), {});
  expect(diffSchemas(from.schema, to.schema), 'read only where they differ').toEqual(
    diffSchemas(await read(db), served),
  );
  await checkTicking(db, plan, random);
});

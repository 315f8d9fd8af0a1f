import { MigrationFormat } from '@shared/codegen/migrations/settings';
import { writeMigration } from '@shared/codegen/migrations/write';
import { rehearseMigrations } from '@shared/contract/migrations';
import { parseSchema } from '@shared/schema/parse';
import { ResolvedPlan } from '@shared/schema/plan';
import { lossesOf, warningsOf } from '@shared/schema/risk';
import { afterAll, expect, test } from 'vitest';
import { randomTableChange } from '../../support/random-rows';
import { runMigrations } from '../../support/run-migrations';
import { liveSchema } from '../../support/schemas';
import { readAlike, readValues } from '../../support/typed-values';

// TABLESMITH_ROW_CASES=5000 for a long run; TABLESMITH_FIRST_ROW_CASE=n to start at the seed of a failure.
const first = Number(process.env.TABLESMITH_FIRST_ROW_CASE ?? 1);
const seeds = Array.from({ length: Number(process.env.TABLESMITH_ROW_CASES ?? 50) }, (_, at) => first + at);
const REHEARSED_ONE_IN = Number(process.env.TABLESMITH_REHEARSED_ONE_IN ?? 7);
const totals = { cases: 0, refused: 0, columns: 0, named: 0, namedAndChanged: 0, rehearsed: 0 };
const live = await liveSchema();
const { schema: empty } = await live.load();
afterAll(async () => {
  await live[Symbol.asyncDispose]();
  if (process.env.TABLESMITH_ROW_CASES) console.log(totals);
});

test.for(seeds)(
  'case %i: every value reads the same after up and after down, or its column was named',
  async (seed) => {
    const { db, host, target } = live;
    const { fates, start, goal, insert, renames } = randomTableChange(seed);
    await db.run(
      `SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO'; DROP TABLE IF EXISTS t; ${start}; ${insert}; SET sql_mode = ''`,
    );
    const before = { ...empty, tables: parseSchema(await db.showCreate('t')).schema.tables };
    const plan = ResolvedPlan.of({ before, after: parseSchema(goal).schema, renames });
    const settings = { format: MigrationFormat.options[seed % MigrationFormat.options.length]! };
    const { migrations } = writeMigration({ plan, settings, now: new Date() });
    const report = plan.changes.flatMap((change) => [...lossesOf(change), ...warningsOf(change, plan)]).join('\n');
    const story = [start, goal, settings.format, report].join('\n');
    const named = new Set(fates.filter(({ old }) => new RegExp(`\\bt\\.${old.name}\\b`).test(report)));
    expect(
      [...named].filter(({ harmless }) => harmless),
      story,
    ).toEqual([]);

    const changed = new Set<(typeof fates)[number]>();
    const rows = await readValues(
      db,
      't',
      fates.map(({ old }) => old),
      'n',
    );
    let isRefused = false;
    for (const [direction, side] of [
      ['up', 'goal'],
      ['down', 'old'],
    ] as const) {
      await runMigrations(live, migrations, settings, direction).catch((error) => {
        // The server may stop at a value, which loses nothing, but only in a change that was said to be at risk.
        expect([error.errno > 0, named.size > 0], `${error.message}\n${story}`).toEqual([true, true]);
        isRefused = true;
      });
      if (isRefused) break;
      const present = fates.filter((fate) => fate[side]);
      const found = await readValues(
        db,
        't',
        present.map((fate) => fate[side]!),
        'n',
      );
      expect(found.length, story).toBe(rows.length);
      for (const [at, fate] of present.entries())
        if (rows.some((row, n) => !readAlike(row[fates.indexOf(fate)]!, found[n]![at]!))) changed.add(fate);
      expect(
        [...changed].filter((fate) => !named.has(fate)),
        `after ${direction}\n${story}`,
      ).toEqual([]);
    }

    if (seed % REHEARSED_ONE_IN === 0 && !isRefused) {
      const request = { plan, settings, migrations, target, scratchConnectionId: target.connectionId };
      const rehearsal = await host.call(rehearseMigrations, request);
      expect(rehearsal.verdict, `${JSON.stringify(rehearsal)}\n${story}`).toBe('passed');
      totals.rehearsed++;
    }
    totals.cases++;
    totals.refused += Number(isRefused);
    if (isRefused) return;
    totals.columns += fates.length;
    totals.named += named.size;
    totals.namedAndChanged += changed.size;
  },
);

test.skipIf(seeds.length < 50)(
  'naming is no way out: most columns are not named, and most named ones do change',
  () => {
    expect(totals.refused).toBeLessThan(totals.cases / 3);
    expect(totals.named).toBeLessThan(totals.columns / 3);
    expect(totals.namedAndChanged).toBeGreaterThan(totals.named / 2);
  },
);

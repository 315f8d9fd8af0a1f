import { checkRows } from '@shared/contract/changes';
import { parseSchema } from '@shared/schema/parse';
import { changesToSql, invertChanges, ResolvedPlan } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import { afterAll, expect, test } from 'vitest';
import { liveSchema } from '../../support/schemas';
import { readAlike, readValues, TYPED_VALUES, TYPES } from '../../support/typed-values';

// TABLESMITH_RETYPES=all tries every value in every other type. Otherwise each type's first goes to a few.
const all = process.env.TABLESMITH_RETYPES === 'all';
const starts = TYPES.flatMap((type, at) =>
  TYPED_VALUES[type]!.slice(0, all ? undefined : 1).map((value) => ({ type, value, at })),
);
const totals = { retypes: 0, changed: 0, refused: 0 };
const live = await liveSchema();
afterAll(async () => {
  await live[Symbol.asyncDispose]();
  if (all) console.log(totals);
});

test.for(starts)(
  '$value as $type is listed exactly where a retype does not keep it',
  { timeout: 300_000 },
  async ({ type, value, at }) => {
    const { db, host, target } = live;
    const goals = TYPES.filter((goal, place) => goal !== type && (all || (place + at) % 10 === 0));
    const table = (types: string[]) =>
      `CREATE TABLE t (id INT PRIMARY KEY, ${types.map((each, n) => `c${n} ${each} NULL`)}) ENGINE=MyISAM`;
    const build = (count: number) =>
      db.run(
        `SET sql_mode = ''; DROP TABLE IF EXISTS t; ${table(Array(count).fill(type))}; INSERT INTO t VALUES (1, ${Array(count).fill(value)})`,
      );
    const read = async (as: string) => (await readValues(db, 't', [{ name: 'c0', type: as }]))[0]![0]!;

    await build(goals.length);
    const findings = await host.call(checkRows, { plan: await live.planTo(table(goals)), target });
    expect(findings.filter(({ error }) => error)).toEqual([]);
    await build(1);
    const { schema: before } = await live.load();
    const start = await read(type);
    for (const [n, goal] of goals.entries()) {
      const { changes } = ResolvedPlan.of({ before, after: parseSchema(table([goal])).schema, renames: [] });
      const run = (steps: typeof changes, as: string) =>
        db.run(changesToSql(steps, { vendor: before.vendor }).join(';')).then(
          () => read(as),
          () => undefined,
        );
      const up = await run(changes, goal);
      const down = up && (await run(invertChanges(changes), type));
      const keptUp = !!up && readAlike(start, up);
      // Text comes back as the new type spells it.
      const kept =
        keptUp && !!down && readAlike(start, /CHAR|TEXT|BINARY|BLOB/.test(type) ? { ...down, type: goal } : down);
      const story = `${value} as ${type} to ${goal}: ${JSON.stringify([start, up, down].map((each) => each?.text?.slice(0, 30)))}`;
      const listed = findings.some(({ count, examples }) => count > 0 && examples.columns.includes(`c${n}`));
      expect.soft(listed, `listed, ${story}`).toBe(!kept);
      if (!keptUp || down?.bytes !== start.bytes)
        expect.soft(changes.flatMap(lossesOf), `named, ${story}`).not.toEqual([]);
      totals.retypes++;
      if (!kept) totals[up ? 'changed' : 'refused']++;
      await (down ? db.run(`UPDATE t SET c0 = ${value}`) : build(1));
    }
  },
);

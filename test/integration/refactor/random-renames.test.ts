import { followRenaming } from '@shared/refactor';
import type { Rename, SchemaObject } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { expect, test } from 'vitest';
import { type ScratchDatabase, scratchDatabase } from '../../support/mariadb';
import { QUERY_TABLES, randomQueries } from '../../support/random-queries';

const SEEDS = Number(process.env.TABLESMITH_SEEDS ?? 8);
const VIEW = 'SELECT id, x, y + k AS n FROM a';

function tablesSql(tables: [string, string[]][]) {
  return tables
    .map(([name, columns], n) => {
      const rows = [0, 1, 2, 3].map((row) => `(${columns.map((_, at) => ((row + 1) * (at + 1) + n * at) % 5)})`);
      return `CREATE TABLE \`${name}\` (${columns.map((column) => `\`${column}\` INT`)}); INSERT INTO \`${name}\` VALUES ${rows};`;
    })
    .join('\n');
}

/** The names and rows of all that an object returns, and the rows that it leaves in the tables. */
async function outcome(db: ScratchDatabase, { kind, body }: SchemaObject, tables: string[]) {
  const isView = kind === 'view';
  await db.run(
    isView ? `CREATE OR REPLACE VIEW it AS ${body}` : `DROP PROCEDURE IF EXISTS it; CREATE PROCEDURE it(p INT) ${body}`,
  );
  const after = tables.map((name) => `SELECT * FROM \`${name}\`;`).join(' ');
  try {
    const sql = `BEGIN; ${isView ? 'SELECT * FROM it' : 'CALL it(1)'}; ${after}`;
    const [results, fields] = (await db.connection.query({ sql, rowsAsArray: true })) as [any[], any[]];
    return {
      names: fields.slice(0, -tables.length).map((list) => list?.map(({ name }) => name.trim())),
      rows: results.filter(Array.isArray).map((rows) => rows.map((row) => JSON.stringify(row)).sort()),
    };
  } finally {
    await db.run('ROLLBACK');
  }
}

test('views and procedures return and write what they did, whatever is renamed', {
  timeout: SEEDS * 10_000,
}, async () => {
  const oldNames = Object.keys(QUERY_TABLES);
  const start = `${tablesSql(Object.entries(QUERY_TABLES))} CREATE VIEW v AS ${VIEW}`;
  const { schema } = parseSchema(start);
  await using before = await scratchDatabase();
  await before.run(start);
  let [judged, rewritten] = [0, 0];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const random = randomQueries(seed * 7919);
    const tables = random.renaming();
    const renames = tables
      .flatMap(({ from, to, columns }): Rename[] => [
        { kind: 'table', from, to },
        ...columns.map((column) => ({ kind: 'column' as const, table: to, ...column })),
      ])
      .filter(({ from, to }) => from !== to);
    const follow = (object: SchemaObject) => followRenaming(schema, [object], { renames });
    await using after = await scratchDatabase();
    await after.run(tablesSql(tables.map(({ to, columns }) => [to, columns.map((column) => column.to)])));
    await after.run(`CREATE VIEW v AS ${follow(schema.views[0]!).objects[0]!.body}`);

    for (let n = 0; n < 50; n++) {
      const object: SchemaObject =
        n % 4 === 0
          ? { kind: 'view', name: 'it', body: random.query() }
          : { kind: 'procedure', name: 'it', parameters: 'p INT', body: random.body() };
      // The server decides which of the made-up statements are SQL.
      const expected = await outcome(before, object, oldNames).catch(() => undefined);
      if (!expected) continue;
      const { objects, unfollowed } = follow(object);
      if (unfollowed.some((sentence) => !sentence.includes('a string holds'))) continue;
      const actual = await outcome(
        after,
        objects[0]!,
        tables.map(({ to }) => to),
      ).catch((error) => error.message);
      const story = `seed ${seed}: ${JSON.stringify(renames.map((each) => Object.values(each).slice(1).join(' ')))}\n${object.body}\n${objects[0]!.body}\n`;
      expect.soft(actual, story).toEqual(expected);
      judged++;
      if (objects[0] !== object) rewritten++;
    }
  }
  expect(judged).toBeGreaterThan(SEEDS * 20);
  expect(rewritten).toBeGreaterThan(judged / 2);
});

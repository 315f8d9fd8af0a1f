import { instrument } from '@shared/debugger/instrument';
import type { Legend } from '@shared/debugger/model';
import { deadlineSql, READ_TRACE, startSql, WARNINGS_MARK } from '@shared/debugger/probes';
import { Recording } from '@shared/debugger/recording';
import { parseObject, parseServerTable } from '@shared/schema/parse';
import { printObject } from '@shared/schema/print';
import { parseFlavor } from '@shared/sql/flavor';
import { expect, test } from 'vitest';
import { scratchDatabase } from '../../support/mariadb';
import { PROGRAM_NAMES, PROGRAM_TABLES, randomPrograms } from '../../support/random-programs';

const SEEDS = Number(process.env.TABLESMITH_PROGRAMS ?? 20);

test('random programs do the same with probes as without', { timeout: 30_000 + SEEDS * 1000 }, async () => {
  await using db = await scratchDatabase();
  const flavor = parseFlavor(await db.value('SELECT VERSION()'));
  await db.run(PROGRAM_TABLES);
  const table = parseServerTable('item', await db.showCreate('item'), flavor.vendor);

  async function observe(programs: string[]) {
    await db.run(`${PROGRAM_NAMES.map((name) => `DROP ${name.replace(' ', ' IF EXISTS ')};`).join('')}
      TRUNCATE seen; TRUNCATE item; INSERT INTO item (v, u) VALUES (1, 1), (2, 2), (3, NULL)`);
    for (const sql of programs) await db.run(sql);
    await db.run(`${startSql(5000)}; ${deadlineSql(20)}; SET @trail = 'start', @b = NULL; DO LAST_INSERT_ID(0)`);
    let [results, error]: [any[], string?] = [[], undefined];
    await db.connection.query('CALL top(1, @b)').then(
      ([sets]) => (results = [sets].flat().filter(Array.isArray)),
      ({ errno, message }) => (error = `${errno} ${message}`),
    );
    const last = (await db.connection.query('SHOW WARNINGS'))[0];
    const isMark = (set?: any[]) => set?.[0]?.[WARNINGS_MARK] !== undefined;
    const sent = results.filter((_, at) => isMark(results[at + 1])).flat();
    return {
      error,
      results: results.filter((set, at) => !isMark(set) && !isMark(results[at + 1])),
      warnings: error ? [] : [...sent, ...last].map(({ Code }) => Code),
      session: await db.rows('SELECT @trail, @b, LAST_INSERT_ID()'),
      rows: [await db.rows('SELECT * FROM item ORDER BY id'), await db.rows('SELECT * FROM seen ORDER BY id')],
    };
  }

  const met = new Set<string>();
  for (let seed = 1; seed <= SEEDS; seed++) {
    const programs = randomPrograms(seed, flavor.vendor === 'mariadb');
    const legend: Legend = { programs: [], points: [], scopes: [] };
    const recording = programs.map((sql) => {
      const program = parseObject(sql);
      return printObject(instrument(program, legend, { flavor, table, outermost: program.name === 'top' }));
    });
    const plain = await observe(programs);
    expect.soft(await observe(recording), `seed ${seed}`).toEqual(plain);

    const [log, total] = (await db.rows(READ_TRACE))[0]!;
    const { steps } = new Recording({ ...legend, log, total });
    expect(steps).toHaveLength(Math.min(Number(total), 5000));
    for (const { program, point } of steps) met.add(program.name).add(point.kind);
  }
  expect([...met].sort()).toEqual(['end', 'fn', 'guard', 'handler', 'helper', 'return', 'statement', 'top']);
});

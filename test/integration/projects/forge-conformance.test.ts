import { readFileSync } from 'node:fs';
import { runMigrationText } from '@main/migrations/execute';
import { afterAll, expect, test, vi } from 'vitest';
import { testApp } from '../../support/app';
import { scratchDatabase, testServerUrl } from '../../support/mariadb';
import { asShownHere, errorHere, modeHere } from '../../support/recordings';

const { cases, header } = JSON.parse(readFileSync(new URL('../../fixtures/forge.json', import.meta.url), 'utf8'));

const PARENTS = {
  ci3: 'CI_Migration',
  ci4: '\\CodeIgniter\\Database\\Migration',
  ee: '\\ExpressionEngine\\Service\\Migration\\Migration',
};

const runs = cases.flatMap((each: any) => [
  { ...each, expected: each },
  ...(each.ee
    ? [
        {
          ...each,
          id: each.id.replace('ci3', 'ee'),
          framework: 'ee',
          php: each.php.replaceAll('$this->', 'ee()->'),
          expected: each.ee,
        },
      ]
    : []),
]);

const oneSpace = (sql: string) => sql.replace(/'(?:[^'\\]|\\.)*'|\s+/gs, (found) => (found[0] === "'" ? found : ' '));

/** MySQL shows it where it was written, and MariaDB never. */
const USUAL_ACTION = / ON (?:DELETE|UPDATE) RESTRICT/g;

const host = testApp();
const connectionId = host.connect(testServerUrl());
afterAll(() => host[Symbol.asyncDispose]());

test.for<any>(runs)('$id', async ({ framework, config, given, php, expected }) => {
  await using db = await scratchDatabase();
  for (const sql of given) await db.run(sql);
  const link = await host.app.connections.link(connectionId);
  const text = `<?php class Example extends ${PARENTS[framework as 'ci3']} { function up() {\n${php}\n} function down() {} }`;

  const { sent, error } = await link.withSession({ database: db.name }, async (session) => {
    await session.run(`SET sql_mode = '${modeHere(header.server_sql_mode)}'`);
    const stream = vi.spyOn(session, 'stream');
    const error = await runMigrationText(session, text, 'up', { framework, ...config }).catch((thrown) => thrown);
    return { error, sent: stream.mock.calls.map(([sql]) => sql.toString()) };
  });

  // An unescaped quote leaves no telling which spaces are inside a string.
  const spaced = framework === 'ee' ? (sql: string) => sql.replace(/\s+/g, ' ') : oneSpace;
  expect(sent.filter((sql) => !/^(SHOW|SELECT|SET NAMES)/.test(sql)).map(spaced)).toEqual(expected.statements);
  expect(error?.errno).toBe(errorHere(expected.errno));
  expect(error?.code.replace(/^ER_.*|^\w+$/, 'refused')).toBe(
    expected.error && (expected.errno ? 'refused' : 'php-error'),
  );
  const tables: Record<string, string> = {};
  for (const name of await db.tables()) tables[name] = (await db.showCreate(name)).replace(USUAL_ACTION, '');
  expect(tables).toEqual(await asShownHere(expected.tables ?? {}));
  for (const [name, rows] of Object.entries(expected.rows ?? {})) {
    expect((await db.rows(`SELECT * FROM ${name}`)).map((row) => row.map((cell) => cell?.toString() ?? null))).toEqual(
      rows,
    );
  }
});

import { execFileSync } from 'node:child_process';
import { readFileSync, renameSync, rmSync } from 'node:fs';
import { samplePath } from '@main/core/paths';
import { lintMigrations } from '@shared/contract/project-lint';
import { runMigrations } from '@shared/contract/projects';
import type { LintReport } from '@shared/projects/lint/model';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { isolatedEnvironment, runCli } from '../../support/cli';
import { scratchDatabase, testServerUrl } from '../../support/mariadb';
import { ci3Migration, ci4Migration, createsTable, writeFiles } from '../../support/projects';
import { randomSource } from '../../support/random-schemas/source';
import { tempDir } from '../../support/temp';
import { FAULTY, HARMLESS, TABLE } from './lint-cases';

const ROUNDS = Number(process.env.TABLESMITH_LINT_ROUNDS ?? 1);
const brief = ({ findings }: Pick<LintReport, 'findings'>) =>
  findings.map(({ file, line, level, rule, accepted }) => `${file}:${line} ${accepted ? 'accepted' : level} ${rule}`);

type Writer = { call(sql: string): string; files(n: number, up: string, down: string): Record<string, string> };
const two = (n: number) => String(n).padStart(2, '0');
const query = (sql: string) => `$this->db->query("${sql}");`;
const KINDS: Record<string, Writer> = {
  ci4: {
    call: query,
    files: (n, up, down) => ({ [`20${two(n)}-01-01-000000_M${n}.php`]: ci4Migration(`M${n}`, up, down) }),
  },
  ci3: { call: query, files: (n, up, down) => ({ [`0${two(n + 1)}_m${n}.php`]: ci3Migration(`m${n}`, up, down) }) },
  ee: {
    call: (sql) => `ee()->db->query("${sql}");`,
    files: (n, up, down) => ({
      [`20${two(n)}_01_01_000000_m${n}.php`]: `<?php\nuse ExpressionEngine\\Service\\Migration\\Migration;\nclass M${n} extends Migration {\npublic function up() {\n${up}\n}\npublic function down() {\n${down}\n}\n}\n`,
    }),
  },
  sql: {
    call: (sql) => `${sql};`,
    files: (n, up, down) => ({ [`0${two(n + 1)}_m.up.sql`]: up, [`0${two(n + 1)}_m.down.sql`]: down }),
  },
};

async function lint(dir: string, scope = {}, db?: { url: string; name: string }) {
  await using host = testApp();
  const connectionId = host.connect(db?.url ?? testServerUrl());
  const target = db && { connectionId, database: db.name };
  return await host.call(lintMigrations, { dir, scope, target, scratchConnectionId: connectionId });
}

// Each round deals all the cases out among the kinds of project.
const histories = Array.from({ length: ROUNDS }, (_, round) => {
  const cases = randomSource(round + 1).shuffled([...FAULTY, ...HARMLESS]);
  return Object.keys(KINDS).map((kind, at) => ({
    round,
    kind,
    cases: cases.filter((_: unknown, n: number) => n % 4 === at),
  }));
}).flat();

test.for(histories)(
  'finds each planted fault at its line, and nothing else: $kind, round $round',
  async ({ round, kind, cases }) => {
    using dir = tempDir();
    const { call, files } = KINDS[kind]!;
    const { chance } = randomSource(round);
    writeFiles(
      dir.path,
      files(0, cases.map((_: unknown, n: number) => call(`CREATE TABLE t${n} ${TABLE}`)).join('\n'), ''),
    );
    const expected: string[] = [];
    for (const [n, { up, down, badDown }] of cases.entries()) {
      const body = (lines: string[]) =>
        lines
          .map((line) => line.replaceAll('@', `t${n}`).split(' => '))
          .map(([sql, found]) => `${chance(0.5) ? '\n/* why */\n' : ''}${call(sql!)}${found ? ` # => ${found}` : ''}`)
          .join('\n');
      const written = files(n + 1, body(up), body(down));
      writeFiles(dir.path, written);
      for (const [name, text] of Object.entries(written)) {
        for (const [at, line] of text.split('\n').entries()) {
          expected.push(...(line.split(' # => ')[1]?.split(', ') ?? []).map((found) => `${name}:${at + 1} ${found}`));
          if (badDown && (name.endsWith('.down.sql') ? at === 0 : line.includes('function down')))
            expected.push(`${name}:${at + 1} ${badDown} bad-down`);
        }
      }
    }

    const report = await lint(dir.path, { latest: cases.length });

    expect(report.notes).toEqual([]);
    expect(
      brief(report)
        .filter((found) => !expected.includes(`${found}?`))
        .sort(),
    ).toEqual(expected.filter((found) => !found.endsWith('?')).sort());
  },
);

test('finds no harm in the sample project', async () => {
  const report = await lint(samplePath('project'));
  expect(report.files).toHaveLength(8);
  expect(report.findings.filter(({ level }) => level === 'error')).toEqual([]);
});

test("judges by the database's sizes and rows, under the names that it has, and leaves it as it was", async () => {
  using dir = tempDir();
  await using host = testApp();
  await using db = await scratchDatabase();
  writeFiles(dir.path, {
    '1_base.up.sql': `CREATE TABLE post ${TABLE}; CREATE TABLE big (id INT PRIMARY KEY, n INT);`,
  });
  const target = { connectionId: host.connect(db.url), database: db.name };
  await host.call(runMigrations, { dir: dir.path, target, command: { action: 'up' }, mode: 'run' });
  await db.run(`INSERT INTO post (title, note, qty) VALUES ('a', 'far too long', 1), ('a', 'ok', 2);
    INSERT INTO big WITH RECURSIVE d AS (SELECT 0 AS n UNION ALL SELECT n + 1 FROM d WHERE n < 316) SELECT a.n * 317 + b.n, 0 FROM d a, d b`);
  const before = await db.showCreate('post');
  const up = [
    'ALTER TABLE post CHANGE note remark VARCHAR(20);',
    'ALTER TABLE post MODIFY remark VARCHAR(5);',
    'ALTER TABLE post MODIFY qty TINYINT NOT NULL DEFAULT 0;',
    'ALTER TABLE post ADD UNIQUE one (title);',
    'ALTER TABLE big MODIFY n BIGINT;',
    'UPDATE post SET qty = qty * 100;',
    'ALTER TABLE post MODIFY qty TINYINT UNSIGNED NOT NULL DEFAULT 0;',
  ];
  const down = `ALTER TABLE post DROP KEY one, CHANGE remark note VARCHAR(20), MODIFY qty INT NOT NULL DEFAULT 0; ALTER TABLE big MODIFY n INT`;
  writeFiles(dir.path, { '2_m.up.sql': up.join('\n'), '2_m.down.sql': down });

  const report = await lint(dir.path, {}, db);

  expect(report.notes).toEqual([]);
  expect(brief(report).map((found) => found.replace('2_m.up.sql:', ''))).toEqual([
    '1 error breaks-code',
    '2 error values-cut',
    '2 warning blocks-writes',
    '3 warning values-cut',
    '3 warning blocks-writes',
    '4 error rows-refused',
    '5 error blocks-writes',
    '7 error values-cut',
    '7 warning blocks-writes',
  ]);
  expect(report.findings[1]).toMatchObject({
    size: { rows: 2 },
    rows: [{ count: 1, examples: { rows: [['1', 'far too long']] } }],
  });
  expect(await db.showCreate('post')).toBe(before);
});

test('starts from a copy of the database where the history does not run from nothing', async () => {
  using dir = tempDir();
  await using db = await scratchDatabase();
  await db.run(`CREATE TABLE post ${TABLE}; INSERT INTO post (note) VALUES ('kept')`);
  writeFiles(dir.path, {
    '1_m.up.sql': '-- With old Mac line ends\rALTER TABLE post DROP price, DROP note',
    '1_m.down.sql': 'SELECT 1',
  });

  expect(brief(await lint(dir.path))).toEqual(['1_m.up.sql:2 error fails']);
  const report = await lint(dir.path, {}, db);
  expect(report.findings.find(({ rule }) => rule === 'data-loss')?.message).toContain(
    '1 row whose note would be deleted',
  );
});

test('sees what a file does under IF EXISTS to a table that only the database has', async () => {
  using dir = tempDir();
  await using db = await scratchDatabase();
  await db.run('CREATE TABLE legacy SELECT 1 AS n');
  writeFiles(dir.path, { '1_m.up.sql': 'DROP TABLE IF EXISTS legacy', '1_m.down.sql': 'SELECT 1' });

  expect(brief(await lint(dir.path, {}, db))).toContain('1_m.up.sql:1 error data-loss');
});

test('--since lints what a branch adds as one release, and finds what it does to released files', async () => {
  using repository = tempDir();
  const dir = repository.join('my site');
  const env = isolatedEnvironment(repository.path);
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], {
      cwd: repository.path,
      env,
    });
  const name = (day: number, title: string) => `2024-01-${two(day)}-000000_${title}.php`;
  const add = (day: number, title: string, ...bodies: string[]) =>
    writeFiles(dir, { [name(day, title)]: ci4Migration(title, bodies[0]!, bodies[1]) });
  const edit = (file: string, change: (text: string) => string) =>
    writeFiles(dir, { [file]: change(readFileSync(`${dir}/${file}`, 'utf8')) });
  const run = (...args: string[]) => runCli(['migrate', 'lint', '--scratch', testServerUrl(), ...args], { cwd: dir });
  for (const [day, title] of ['A', 'B', 'C', 'D'].entries())
    add(2 * day + 1, title, ...createsTable(title.toLowerCase()));
  git('init', '-q', '-b', 'main');
  git('add', '.');
  git('commit', '-qm', 'Release');

  add(10, 'E', ...createsTable('e'));
  add(11, 'F', "$this->forge->dropColumn('e', 'title');", query('ALTER TABLE e ADD title VARCHAR(40) NOT NULL'));
  add(
    12,
    'G',
    "// tablesmith:accept data-loss, breaks-code It was never used.\n$this->forge->dropTable('d');",
    createsTable('d')[0],
  );
  edit(name(1, 'A'), (text) =>
    text.replace('public function up', '// Why\n\npublic function up').replaceAll('\n', '\r\n'),
  );
  const harmless = await run('--since', 'main');
  expect(harmless.stdout).toContain('3 migrations linted: 2 accepted.');
  expect(harmless.code).toBe(0);

  rmSync(`${dir}/${name(12, 'G')}`);
  edit(name(3, 'B'), (text) => text.replace('40', '50'));
  add(4, 'Late', ...createsTable('late'));
  renameSync(`${dir}/${name(5, 'C')}`, `${dir}/${name(13, 'C')}`);
  const harmful = await run('--since', 'main', '--output', 'github');
  expect(harmful.stdout.match(/^::.*?(?=::)/gm)).toEqual([
    `::error file=my site/${name(3, 'B')},line=6,title=A released file was changed (edited)`,
    `::error file=my site/${name(4, 'Late')},line=1,title=The version is out of order (out-of-order)`,
    `::error file=my site/${name(13, 'C')},line=1,title=A released file was changed (edited)`,
  ]);
  expect(harmful.code).toBe(1);

  expect(await run('--since=--all')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('Git knows no branch'),
  });
});

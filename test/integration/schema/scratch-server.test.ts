import { delimiter, dirname } from 'node:path';
import { chooseScratchServer, withScratchDatabase } from '@main/changes/scratch';
import { writeMigration } from '@shared/codegen/migrations/write';
import { loadSchema } from '@shared/contract/catalog';
import { assessRisk, rehearse } from '@shared/contract/changes';
import { inspectDestination, rehearseMigrations } from '@shared/contract/migrations';
import { checkHistory } from '@shared/contract/projects';
import { parseSchema } from '@shared/schema/parse';
import { afterAll, expect, test, vi } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { NO_SERVER } from '../../support/designer';
import { scratchDatabase, serverIs, startServer, testServerUrl, urlParts } from '../../support/mariadb';
import { CI4_MIGRATIONS, ci4DatabaseConfig, ci4Migration, writeFiles } from '../../support/projects';
import { liveSchema } from '../../support/schemas';
import { startSshd } from '../../support/sshd';
import { tempDir } from '../../support/temp';

const START = 'CREATE TABLE t (id INT PRIMARY KEY, s VARCHAR(30))';
const GOAL = 'CREATE TABLE t (id INT PRIMARY KEY, s VARCHAR(30), n INT)';

const { TABLESMITH_MYSQLD: mysqld, PATH } = process.env;
if (mysqld) vi.stubEnv('PATH', `${PATH}${delimiter}${dirname(mysqld)}`);

/** One app for the tests that need a sandbox, which takes seconds to make. */
const host = testApp();
afterAll(() => host[Symbol.asyncDispose]());

/** A database on a machine where no server program is installed. */
async function withoutSandbox(profile = {}, options: Parameters<typeof testApp>[0] = {}) {
  const live = await liveSchema(START, options);
  vi.spyOn(live.host.app.scratchSandboxes, 'programs').mockResolvedValue([]);
  const connectionId = live.host.app.connections.addTransient({ ...urlParts(live.db.url), name: 'Shop', ...profile });
  const request = { plan: await live.planTo(GOAL), target: { ...live.target, connectionId } };
  return { ...live, request, rehearse: () => live.host.call(rehearse, request) };
}

test("a sandbox of the same series has the target's way of treating names, its binary log and its settings", async () => {
  await using server = await startServer({
    args: ['--lower-case-table-names=1', '--log-bin=binlog', '--sql-mode=NO_ZERO_DATE'],
  });
  await using db = await scratchDatabase(server.url);
  await db.run(`ALTER DATABASE ${db.name} COLLATE latin1_german1_ci`);
  const target = { connectionId: host.connect(db.url), database: db.name };

  await withScratchDatabase(host.app, { target }, async ({ session, server: chosen }) => {
    expect(chosen).toMatchObject({ name: expect.stringMatching(/\d \(a sandbox\)$/), weaker: undefined });
    expect(chosen.link.profile.port).not.toBe(server.port);
    expect(await session.rows('SELECT @@lower_case_table_names, @@log_bin, @@sql_mode, @@collation_database')).toEqual([
      ['1', '1', 'NO_ZERO_DATE', 'latin1_german1_ci'],
    ]);
    expect((await host.app.connections.list()).map(({ id }) => id)).not.toContain(chosen.link.profile.id);
  });
});

test("a server named in the connection's settings comes first, and one named for the work before that", async () => {
  await using live = await withoutSandbox();
  const { app } = live.host;
  const [inSettings, forWork] = [live.host.connect(testServerUrl()), live.host.connect(testServerUrl())];
  const own = app.connections.addTransient({ ...urlParts(live.db.url), scratchServer: inSettings });
  const target = { ...live.target, connectionId: own };
  const chosen = async (connectionId?: string) =>
    (await chooseScratchServer(app, { target, connectionId })).link.profile.id;

  expect([await chosen(), await chosen(forWork)]).toEqual([inSettings, forWork]);
  await app.connections.removeTransient(inSettings);
  expect(await chosen()).toBe(own);
});

test("with no like server installed, the target's own is used, on loopback without a question", async ({ skip }) => {
  skip(!(await serverIs('local')), 'The server is on another machine');
  await using live = await withoutSandbox();
  expect(await live.rehearse()).toMatchObject({
    verdict: 'passed',
    message: expect.stringContaining('(its own server)'),
  });
  expect((await live.host.call(assessRisk, live.request)).changes).toMatchObject([{ lock: { level: 'instant' } }]);
  expect(live.host.questions).toEqual([]);
});

test('production is asked about for each rehearsal, and its lock badges go by that answer', async () => {
  const answers = [true, false];
  await using live = await withoutSandbox({ production: true }, { answer: () => answers.shift() });
  const lock = async () => (await live.host.call(assessRisk, live.request)).changes[0].lock;

  expect([(await live.rehearse()).verdict, await lock()]).toMatchObject(['passed', { level: 'instant' }]);
  expect(await live.rehearse()).toMatchObject({
    verdict: 'not-rehearsed',
    message: expect.stringContaining('A scratch database on Shop was not allowed'),
  });
  expect(await lock()).toMatchObject({ level: 'unknown', withheld: true });
  expect(live.host.questions).toHaveLength(2);
});

test('a read-only connection is passed over', async () => {
  await using live = await withoutSandbox({ readOnly: true });
  expect((await live.rehearse()).message).toMatch(/^Not rehearsed.*Shop is read-only/);
});

test.for([
  ['SELECT', 'not-rehearsed', 0],
  ['SELECT, CREATE, ALTER', 'not-rehearsed', 1],
  ['ALL', 'passed', 1],
] as const)('an account with %s on scratch databases: %s', async ([privileges, verdict, questions]) => {
  await using admin = await scratchDatabase();
  const user = admin.name;
  await admin.run(`CREATE USER ${user} IDENTIFIED BY 'pw'; GRANT SELECT ON *.* TO ${user};
    GRANT ${privileges} ON \`tablesmith\\_scratch\\_%\`.* TO ${user}`);
  try {
    await using live = await withoutSandbox({ user, password: 'pw', production: true }, { answer: () => true });
    const result = await live.rehearse();
    expect([result.verdict, live.host.questions.length], result.message).toEqual([verdict, questions]);
    if (verdict !== 'passed') expect(result.message).toContain('may not create and drop databases');
  } finally {
    await admin.run(`DROP USER ${user}`);
  }
});

test('a server elsewhere needs --yes each time, until the window has been given consent once', async () => {
  await using sshd = await startSshd();
  await using db = await scratchDatabase();
  await db.run(START);
  using home = tempDir();
  writeFiles(home.path, { 'goal.sql': GOAL });
  const args = ['--from', db.url, '--to', home.join('goal.sql'), '--out', home.join('out'), '--format', 'ci4'];
  const generate = (...more: string[]) =>
    runCli(['generate', ...args, '--dry-run', '--rehearse', 'auto', ...sshd.cliArgs, ...more], {
      home: home.path,
      env: NO_SERVER,
    });

  expect(await generate('--yes')).toMatchObject({ code: 0, stderr: expect.stringContaining('(its own server)') });
  expect(await generate()).toMatchObject({ stdout: '', stderr: expect.stringContaining('Add --yes') });

  await using live = await withoutSandbox({ ssh: sshd.settings }, { answer: () => true, dataDir: home.path });
  expect([(await live.rehearse()).verdict, (await live.rehearse()).verdict]).toEqual(['passed', 'passed']);
  expect(live.host.questions).toHaveLength(1);
  expect((await generate()).code).toBe(0);
});

test("the target's rules for primary keys hold on another server, and the start is built in spite of them", async ({
  skip,
}) => {
  skip(!mysqld, 'MariaDB has no sql_require_primary_key');
  await using server = await startServer();
  await using db = await scratchDatabase(server.url);
  await db.run('CREATE TABLE old (n INT); SET GLOBAL sql_require_primary_key = ON');
  const target = { connectionId: host.connect(db.url), database: db.name };
  const { schema: before } = await host.call(loadSchema, { source: { kind: 'database', ...target } });
  const plan = { before, after: parseSchema('CREATE TABLE old (n INT); CREATE TABLE t (n INT)').schema, renames: [] };
  const on = { target, scratchConnectionId: host.connect(testServerUrl()) };

  expect(await host.call(rehearse, { plan, ...on })).toMatchObject({ stage: 'up', error: { errno: 3750 } });
  const keyed = { ...plan, after: parseSchema(`CREATE TABLE old (n INT); ${START}`).schema };
  expect(await host.call(rehearse, { plan: keyed, ...on })).toMatchObject({ verdict: 'passed' });
});

// As MySQL 8.0.45 shows a table that was made with its default settings.
const fromMySql = (more = '') => ({
  ...parseSchema(`CREATE TABLE \`t\` (
  \`id\` int NOT NULL,
  \`s\` varchar(30) DEFAULT NULL,${more}
  PRIMARY KEY (\`id\`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_0900_ai_ci`).schema,
  ...{ vendor: 'mysql' as const, charset: 'utf8mb4', collation: 'utf8mb4_0900_ai_ci' },
});

test('a server of the other vendor stands in, says that it proves less, and gives no lock badge', async () => {
  const request = (more: string) => ({
    plan: { before: fromMySql(), after: fromMySql(more), renames: [] },
    scratchConnectionId: 'sandbox',
  });
  const asFile = (more: string, change = (text: string) => text) => {
    const { plan, ...on } = request(more);
    const settings = { format: 'ci4' as const };
    const { migrations } = writeMigration({ plan, settings, now: new Date() });
    for (const file of migrations[0].files) file.text = change(file.text);
    return host.call(rehearseMigrations, { plan, settings, migrations, ...on });
  };
  const column = 'code char(3) COLLATE utf8mb4_0900_as_cs, hidden int /*!80023 INVISIBLE */,';

  const weaker = { verdict: 'passed', weaker: true, message: expect.stringMatching(/on MariaDB .* weaker proof/) };
  expect(await host.call(rehearse, request(column))).toMatchObject(weaker);
  expect(await asFile(column)).toMatchObject(weaker);
  expect((await host.call(assessRisk, request(column))).changes).toMatchObject([
    { lock: { level: 'unknown', withheld: true } },
  ]);
  expect(await asFile('KEY lowered ((lower(s))),')).toMatchObject({ verdict: 'not-rehearsed' });
  // No server would take this.
  expect(await asFile('n int,', (text) => text.replaceAll("'t'", "'absent'"))).toMatchObject({ verdict: 'failed' });
});

test('a project that is built on another kind of server keeps its own collations, and is not blamed', async () => {
  await using db = await scratchDatabase();
  using dir = tempDir();
  const connectionId = host.connect(db.url);
  const link = await host.app.connections.link(connectionId);
  // Without MySQL at hand, the shared server is taken for one.
  Object.assign(link, { flavor: { ...link.flavor, vendor: 'mysql', version: [8, 0, 45] } });
  const where = { dir: dir.path, target: { connectionId, database: db.name }, scratchConnectionId: 'sandbox' };
  const add = (name: string, up: string, down: string) =>
    writeFiles(dir.path, {
      [`${CI4_MIGRATIONS}/${name}.php`]: ci4Migration(
        name.split('_')[1],
        ...([up, down].map((sql) => `$this->db->query('${sql}');`) as [string, string]),
      ),
    });

  add('2025-01-01-000000_Make', `${START} COLLATE utf8mb4_0900_ai_ci`, 'DROP TABLE t');
  const { schema, warnings } = await host.call(loadSchema, { source: { kind: 'project', ...where } });
  expect(schema.tables[0].options.collation).toBe('utf8mb4_0900_ai_ci');
  expect(warnings).toEqual([expect.stringContaining('from MySQL 8.0')]);

  add('2025-01-02-000000_Index', 'CREATE INDEX lowered ON t ((lower(s)))', 'DROP INDEX lowered ON t');
  expect(await host.call(checkHistory, where)).toMatchObject({
    caveat: expect.stringContaining('weaker'),
    findings: [{ kind: 'not-checked' }],
  });
});

test("a file is rehearsed in the project's own strict mode", async () => {
  await using live = await liveSchema(START);
  const plan = await live.planTo(GOAL);
  const verdictWith = async (config: string) => {
    using dir = tempDir();
    writeFiles(dir.path, { 'app/Config/Database.php': ci4DatabaseConfig(config), [`${CI4_MIGRATIONS}/.gitkeep`]: '' });
    const { settings } = await live.host.call(inspectDestination, { dir: dir.path });
    const { migrations } = writeMigration({ plan, settings, now: new Date() });
    const tooLong = `$this->db->query("INSERT INTO t (id, s) VALUES (77, REPEAT('x', 31))"); $this->db->query('DELETE FROM t WHERE id = 77');`;
    for (const file of migrations[0].files) file.text = file.text.replace(/function up[^{]*\{/, `$& ${tooLong}`);
    const { target } = live;
    const on = { target, scratchConnectionId: target.connectionId };
    return (await live.host.call(rehearseMigrations, { plan, settings, migrations, ...on })).verdict;
  };
  expect([await verdictWith(''), await verdictWith("'strictOn' => true")]).toEqual(['passed', 'failed']);
});

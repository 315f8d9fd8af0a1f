import { closeSync, openSync, writeFileSync } from 'node:fs';
import { runMigrations } from '@shared/contract/projects';
import { testApp } from '../support/app';
import { alternate, milliseconds, reportRatio, scaled, timeProgram } from '../support/bench';
import { cliPath, isolatedEnvironment, runCli } from '../support/cli';
import { scratchDatabase, startMariaDb, testServerUrl } from '../support/mariadb';
import { CI4_MIGRATIONS, ci4DatabaseConfig, ci4Migration, writeFiles } from '../support/projects';
import { tempDir } from '../support/temp';

const COUNT = scaled(200);

// The shared server is on a memory disk, where a schema change costs far less than on any server that keeps its data.
await using server = await startMariaDb({ onDisk: true });

/** In turn: a table, a column with an index, another table with a foreign key, and a few rows. */
function body(index: number) {
  const table = `t${index - (index % 4)}`;
  const fields = `'id' => ['type' => 'INT', 'unsigned' => true, 'auto_increment' => true],
    'title' => ['type' => 'VARCHAR', 'constraint' => 160], 'status' => ['type' => 'ENUM', 'constraint' => ['draft', 'open'], 'default' => 'draft'],
    'parent_id' => ['type' => 'INT', 'unsigned' => true, 'null' => true], 'created_at' => ['type' => 'DATETIME', 'null' => true]`;
  const create = `$this->forge->addField([${fields}])->addPrimaryKey('id')->addKey('title')`;
  return [
    `${create}->createTable('${table}');`,
    `$this->forge->addColumn('${table}', ['slug' => ['type' => 'VARCHAR', 'constraint' => 80, 'after' => 'title']]);
    $this->forge->addUniqueKey('slug')->processIndexes('${table}');`,
    `${create}->addForeignKey('parent_id', '${table}', 'id', '', 'CASCADE')->createTable('${table}_notes');`,
    `foreach (['a', 'b', 'c'] as $slug) $this->db->table('${table}')->insert(['title' => strtoupper($slug), 'slug' => $slug]);`,
  ][index % 4]!;
}

using dir = tempDir();
writeFiles(dir.path, { 'app/Config/Database.php': ci4DatabaseConfig() });

/** The text differs each time, so that no parsed file is left over from the run before. */
function writeMigrations() {
  for (let index = 0; index < COUNT; index++) {
    const source = `${ci4Migration(`Step${index}`, body(index))}// ${performance.now()}\n`;
    writeFiles(dir.path, { [`${CI4_MIGRATIONS}/2025-01-01-${100_000 + index}_Step${index}.php`]: source });
  }
}
writeMigrations();
const migrateArgs = (url: string) => ['migrate', 'up', '--project', dir.path, '--db', url];

/** What a real run sends: each file's statements, and its row in the history table. */
async function sameSql(url: string) {
  await using db = await scratchDatabase(url);
  const { steps } = JSON.parse((await runCli([...migrateArgs(db.url), '--json'])).stdout);
  const rows = await db.rows('SELECT * FROM migrations ORDER BY id');
  if (rows.length !== COUNT) throw new Error(`Only ${rows.length} migrations ran.`);
  const record = (index: number) => db.connection.format('INSERT INTO migrations VALUES (?)', [rows[index]]);
  const statements = steps.flatMap((step: any, index: number) => [...step.statements, record(index)]);
  return [await db.showCreate('migrations'), ...statements].map((sql) => `${sql};\n`).join('');
}
writeFileSync(dir.join('same.sql'), await sameSql(testServerUrl()));

async function inApp(url: string) {
  await using db = await scratchDatabase(url);
  await using host = testApp();
  writeMigrations();
  const target = { connectionId: host.connect(db.url), database: db.name };
  const ms = await milliseconds(() =>
    host.call(runMigrations, { dir: dir.path, target, command: { action: 'up' }, mode: 'run' }),
  );
  if (Number(await db.value('SELECT COUNT(*) FROM migrations')) !== COUNT) throw new Error('Not all migrations ran.');
  return ms;
}

async function commandLine(url: string) {
  await using db = await scratchDatabase(url);
  return (
    await timeProgram(process.execPath, [cliPath, ...migrateArgs(db.url)], {
      env: isolatedEnvironment(dir.join('home')),
    })
  ).ms;
}

async function client(url: string) {
  await using db = await scratchDatabase(url);
  const script = openSync(dir.join('same.sql'), 'r');
  const { ms } = await timeProgram('mariadb', [...db.client.args, db.name], {
    env: db.client.env,
    stdio: [script, 'ignore', 'inherit'],
  });
  closeSync(script);
  return ms;
}

for (const [how, ours, url] of [
  ['in the running app, server on disk', inApp, server.url],
  ['by tablesmith migrate up, server on disk', commandLine, server.url],
  ['by tablesmith migrate up, server on a memory disk', commandLine, testServerUrl()],
] as const) {
  const times = await alternate(
    () => ours(url),
    () => client(url),
  );
  reportRatio(`${COUNT} migrations ${how}, against the same SQL piped to mariadb`, times, 1.5);
}

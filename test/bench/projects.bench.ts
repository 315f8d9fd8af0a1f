import { closeSync, openSync, writeFileSync } from 'node:fs';
import { alternate, reportRatio, scaled, timeProgram } from '../support/bench';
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
for (let index = 0; index < COUNT; index++) {
  const name = `Step${index}`;
  writeFiles(dir.path, {
    [`${CI4_MIGRATIONS}/2025-01-01-${100_000 + index}_${name}.php`]: ci4Migration(name, body(index)),
  });
}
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

async function ours(url: string) {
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

for (const [place, url] of [
  ['on disk', server.url],
  ['on a memory disk', testServerUrl()],
] as const) {
  const times = await alternate(
    () => ours(url),
    () => client(url),
  );
  reportRatio(
    `tablesmith migrate up, ${COUNT} migrations, server ${place}, against the SQL piped to mariadb`,
    times,
    1.5,
  );
}

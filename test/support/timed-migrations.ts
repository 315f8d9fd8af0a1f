import { closeSync, openSync, writeFileSync } from 'node:fs';
import { runMigrations } from '@shared/contract/projects';
import { testApp } from './app';
import { milliseconds, timeProgram } from './bench';
import { cliPath, isolatedEnvironment, runCli } from './cli';
import { writeMixedMigrations } from './far-work';
import { scratchDatabase } from './mariadb';
import { ci4DatabaseConfig, writeFiles } from './projects';
import { tempDir } from './temp';

/** Three ways to run `count` migrations on a new database of the server, which `through` may lead to by a relay. */
export async function timedMigrations(count: number, server: string, through = (url: string) => url) {
  const dir = tempDir();
  writeFiles(dir.path, { 'app/Config/Database.php': ci4DatabaseConfig() });
  writeMixedMigrations(dir.path, count);
  const migrateArgs = (url: string) => ['migrate', 'up', '--project', dir.path, '--db', url];

  /** What a real run sends: each file's statements, and its row in the history table. */
  async function sameSql() {
    await using db = await scratchDatabase();
    const { steps } = JSON.parse((await runCli([...migrateArgs(db.url), '--json'])).stdout);
    const rows = await db.rows('SELECT * FROM migrations ORDER BY id');
    if (rows.length !== count) throw new Error(`Only ${rows.length} migrations ran.`);
    const record = (index: number) => db.connection.format('INSERT INTO migrations VALUES (?)', [rows[index]]);
    const statements = steps.flatMap((step: any, index: number) => [...step.statements, record(index)]);
    return [await db.showCreate('migrations'), ...statements].map((sql) => `${sql};\n`).join('');
  }
  writeFileSync(dir.join('same.sql'), await sameSql());

  return {
    async inApp() {
      await using db = await scratchDatabase(server);
      await using host = testApp();
      writeMixedMigrations(dir.path, count);
      const target = { connectionId: host.connect(through(db.url)), database: db.name };
      const ms = await milliseconds(() =>
        host.call(runMigrations, { dir: dir.path, target, command: { action: 'up' }, mode: 'run' }),
      );
      if (Number(await db.value('SELECT COUNT(*) FROM migrations')) !== count)
        throw new Error('Not all migrations ran.');
      return ms;
    },
    async commandLine() {
      await using db = await scratchDatabase(server);
      const env = isolatedEnvironment(dir.join('home'));
      return (await timeProgram(process.execPath, [cliPath, ...migrateArgs(through(db.url))], { env })).ms;
    },
    async client() {
      await using db = await scratchDatabase(server);
      const script = openSync(dir.join('same.sql'), 'r');
      const { hostname, port } = new URL(through(db.url));
      const { ms } = await timeProgram('mariadb', [...db.client.args, `-h${hostname}`, `-P${port}`, db.name], {
        env: db.client.env,
        stdio: [script, 'ignore', 'inherit'],
      });
      closeSync(script);
      return ms;
    },
    [Symbol.dispose]: () => dir[Symbol.dispose](),
  };
}

import { rmSync } from 'node:fs';
import { checkRows } from '@shared/contract/changes';
import { alternate, milliseconds, reportRatio, scaled, timeProgram } from '../support/bench';
import { cliPath, isolatedEnvironment } from '../support/cli';
import { scratchDatabase, testServerUrl } from '../support/mariadb';
import { liveSchema } from '../support/schemas';
import { tempDir } from '../support/temp';

const columns = (
  title = 100,
  price = 'DECIMAL(10,2)',
) => `id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY, parent_id INT UNSIGNED,
  title VARCHAR(${title}) NOT NULL DEFAULT '', slug VARCHAR(80) NOT NULL, body TEXT, price ${price} DEFAULT 0,
  state ENUM('draft','live') NOT NULL DEFAULT 'draft', hits INT NOT NULL DEFAULT 0,
  created_at DATETIME DEFAULT CURRENT_TIMESTAMP, updated_at TIMESTAMP NULL ON UPDATE CURRENT_TIMESTAMP, UNIQUE (slug)`;

async function generating() {
  using home = tempDir();
  await using first = await scratchDatabase();
  await using second = await scratchDatabase();
  for (const db of [first, second]) {
    const table = (n: number) =>
      `CREATE TABLE t${n} (${columns(db === second && n === 505 ? 200 : 100)}, FOREIGN KEY (parent_id) REFERENCES t${n - (n % 10)} (id))`;
    for (let n = 0; n < 1000; n += 100) await db.run(Array.from({ length: 100 }, (_, at) => table(n + at)).join(';'));
  }
  const run = async (args: string[], exitCode: number) => {
    const options = { env: isolatedEnvironment(home.path), exitCodes: [exitCode], stdio: 'ignore' as const };
    return (await timeProgram(process.execPath, [cliPath, ...args], options)).ms;
  };
  const generate = () => {
    rmSync(home.join('out'), { recursive: true, force: true });
    const sides = ['--from', first.url, '--to', second.url];
    return run(['generate', ...sides, '--out', home.join('out'), '--format', 'ci4', '--rehearse', testServerUrl()], 0);
  };
  const times = await alternate(generate, () => run(['diff', first.url, second.url], 1), 5);
  reportRatio('generating and rehearsing one change among 1,000 tables against their diff', times, 3);
}

async function checking() {
  const count = scaled(1_000_000);
  await using live = await liveSchema(`CREATE TABLE post (${columns()})`);
  const { db, host, target } = live;
  const digits = `(${Array.from({ length: 10 }, (_, digit) => `SELECT ${digit} AS d`).join(' UNION ')})`;
  const numbers = `SELECT 1 + ${[0, 1, 2, 3, 4, 5].map((at) => `d${at}.d * ${10 ** at}`).join(' + ')} AS n
    FROM ${[0, 1, 2, 3, 4, 5].map((at) => `${digits} AS d${at}`)}`;
  await db.run(`INSERT INTO post (id, title, slug, body, price)
    SELECT n, CONCAT('The title of post ', n, REPEAT('!', n % 40)), CONCAT('post-', n), REPEAT('body ', 20), n / 100
    FROM (${numbers}) AS numbers WHERE n <= ${count} ORDER BY n`);
  const plan = await live.planTo(`CREATE TABLE post (${columns(60, 'DECIMAL(12,2)')})`);
  const expected = Number(await db.value('SELECT COUNT(*) FROM post WHERE CHAR_LENGTH(title) > 60'));
  const check = () =>
    milliseconds(async () => {
      const counts = (await host.call(checkRows, { plan, target })).map((finding) => finding.error ?? finding.count);
      if (counts.join() !== `${expected},0`) throw new Error(`The row check found ${counts}, not ${expected} and 0.`);
    });
  const copy = async () => {
    await db.run('DROP TABLE IF EXISTS copy; CREATE TABLE copy LIKE post');
    return milliseconds(() => db.run('INSERT INTO copy SELECT * FROM post'));
  };
  const name = `row check of two retyped columns in ${count.toLocaleString('en')} rows against copying the table`;
  reportRatio(name, await alternate(check, copy), 1);
}

await generating();
await checking();

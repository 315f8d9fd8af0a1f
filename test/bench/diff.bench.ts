import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { alternate, report, reportRatio, scaled, timeProgram } from '../support/bench';
import { cliPath, isolatedEnvironment } from '../support/cli';
import { type ScratchDatabase, scratchDatabase } from '../support/mariadb';
import { tempDir } from '../support/temp';

/** Ten columns, three indexes and a foreign key. On the second side, one table in fifty differs. */
function tableSql(n: number, second: boolean) {
  const differs = second && n % 50 === 0;
  return `CREATE TABLE t${n} (id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY, parent_id INT UNSIGNED,
    title VARCHAR(${differs ? 200 : 100}) NOT NULL DEFAULT '' COMMENT 'title ${n}', slug VARCHAR(80) NOT NULL, body TEXT,
    price DECIMAL(10,2) DEFAULT 0, state ENUM('draft','live') NOT NULL DEFAULT 'draft', hits INT NOT NULL DEFAULT 0,
    created_at DATETIME DEFAULT CURRENT_TIMESTAMP, updated_at TIMESTAMP NULL ON UPDATE CURRENT_TIMESTAMP,
    ${differs ? 'note TEXT,' : ''} UNIQUE (slug), FOREIGN KEY (parent_id) REFERENCES t${n - (n % 10)} (id))`;
}

async function grow(db: ScratchDatabase, from: number, to: number, second: boolean) {
  for (let n = from; n < to; n += 100) {
    await db.run(Array.from({ length: Math.min(100, to - n) }, (_, at) => tableSql(n + at, second)).join(';'));
  }
}

async function main() {
  using home = tempDir();
  // The benchmark's server is thrown away whole, which is far quicker than dropping these.
  const [first, second] = [await scratchDatabase(), await scratchDatabase()];
  await first.run('SET GLOBAL innodb_file_per_table = 0');
  let size = 0;
  const growTo = async (count: number) => {
    await Promise.all([grow(first, size, count, false), grow(second, size, count, true)]);
    size = count;
  };
  const diff = async (urls = [first.url, second.url]) =>
    (
      await timeProgram(process.execPath, [cliPath, 'diff', ...urls], {
        env: isolatedEnvironment(home.path),
        exitCodes: [1],
      })
    ).ms;
  const dump = async () =>
    (await timeProgram('mariadb-dump', [...first.client.args, '--no-data', first.name], { env: first.client.env })).ms;

  /** Counts, on the wire, the times that the client speaks after the server has. */
  async function roundTrips() {
    let trips = 0;
    const relay = createServer((client) => {
      const server = connect(first.port, first.host);
      let answered = false;
      server.on('data', () => {
        answered = true;
      });
      client.on('data', () => {
        trips += Number(answered);
        answered = false;
      });
      client.pipe(server).pipe(client);
      for (const socket of [client, server]) socket.on('error', () => undefined);
    }).listen(0, '127.0.0.1');
    await once(relay, 'listening');
    const port = String((relay.address() as AddressInfo).port);
    await diff([first, second].map(({ url }) => Object.assign(new URL(url), { port }).href));
    relay.close();
    return trips;
  }

  await growTo(10);
  const fewTrips = await roundTrips();
  await growTo(1000);
  const manyTrips = await roundTrips();
  report(
    'diff: round trips for 1,000 tables against 10',
    manyTrips / fewTrips,
    1.2,
    '×',
    `${manyTrips} against ${fewTrips}`,
  );
  const thousand = await alternate(diff, dump, 5);
  reportRatio('diff of two 1,000-table databases against one mariadb-dump --no-data', thousand, 0.5);
  await growTo(Math.max(1000, scaled(10_000)));
  const large = await alternate(diff, async () => thousand.ours);
  reportRatio(`diff of ${size.toLocaleString('en')} tables against 1,000`, large, 12);
  for (const { connection } of [first, second]) connection.destroy();
}

await main();

import { alternate, report, reportRatio, scaled, timeProgram } from '../support/bench';
import { cliPath, isolatedEnvironment } from '../support/cli';
import { scratchDatabase } from '../support/mariadb';
import { startSlowLink } from '../support/slow-link';
import { tempDir } from '../support/temp';

const ROWS = scaled(1_000_000);
const rowsName = `${ROWS.toLocaleString('en')} rows`;

await using source = await scratchDatabase();
await using target = await scratchDatabase();
using dir = tempDir();
const [oursFile, theirsFile] = [dir.join('ours.sql'), dir.join('theirs.sql')];

async function createOrders(tables: number, rowsEach: number) {
  for (const db of [source, target]) for (const table of await db.tables()) await db.run(`DROP TABLE ${table}`);
  for (let table = 1; table <= tables; table++) {
    await source.run(`CREATE TABLE orders${table} (id INT PRIMARY KEY, customer INT NOT NULL, email VARCHAR(80) NOT NULL,
        city VARCHAR(40), total DECIMAL(10,2), quantity SMALLINT, placed DATETIME, note VARCHAR(200));
      INSERT INTO orders${table} SELECT id, customer, CONCAT('user', customer, '@example.com'),
        ELT(id % 5 + 1, 'Leeds', 'Köln', 'São Paulo', 'Washington, D.C.', 'Łódź'), customer / 100, id % 9,
        FROM_UNIXTIME(1600000000 + id * 61), IF(id % 4, CONCAT('Order ', id, ' of O''Neil''s customer ', customer), NULL)
      FROM (SELECT seq AS id, seq * 7919 % 100003 AS customer FROM seq_1_to_${Math.round(rowsEach)}) AS numbers`);
  }
}

let peakMiB = 0;
async function ours(...args: string[]) {
  const run = await timeProgram(process.execPath, [cliPath, ...args], { env: isolatedEnvironment(dir.path) });
  peakMiB = Math.max(peakMiB, run.peakMiB);
  return run.ms;
}
const client = async (program: string, ...args: string[]) =>
  (await timeProgram(program, [...source.client.args, ...args], source.client)).ms;

function reportMemory(name: string) {
  report(`${name}: peak memory`, peakMiB, 250, 'MiB');
  peakMiB = 0;
}

const dumps = (runs: number) =>
  alternate(
    () => ours('dump', source.url, '--out', oursFile),
    () => client('mariadb-dump', '--single-transaction', `--result-file=${theirsFile}`, source.name),
    runs,
  );

async function restores(path: string, { url = target.url, port = target.port, runs = 3 } = {}) {
  const tables = await source.tables();
  const sums = async (db: typeof source) => (await db.rows(`CHECKSUM TABLE ${tables}`)).map(([, sum]) => sum).join();
  async function checked(restore: () => Promise<number>) {
    await target.run(`DROP TABLE IF EXISTS ${tables}`);
    const ms = await restore();
    if ((await sums(target)) !== (await sums(source))) throw new Error('The restore gave other rows.');
    return ms;
  }
  return alternate(
    () => checked(() => ours('restore', url, path)),
    () => checked(() => client('mariadb', `--port=${port}`, '-e', `source ${path}`, target.name)),
    runs,
  );
}

await createOrders(1, ROWS);
reportRatio(`Dump ${rowsName}, against mariadb-dump`, await dumps(3), 1.5);
reportRatio(`Check and restore ${rowsName}, against the mariadb client`, await restores(theirsFile), 1.5);
reportMemory('Dump and restore of one table');

await createOrders(8, ROWS / 8);
reportRatio(`Dump eight tables, ${rowsName}, from one snapshot, against mariadb-dump`, await dumps(7), 0.8);
reportRatio('Check and restore our dump of those eight, against the mariadb client', await restores(oursFile), 0.75);
reportMemory('Dump and restore of eight tables');

// Our dump has a third of the statements of mariadb-dump's, so it is the one on which the client does best.
await createOrders(61, 20);
await dumps(1);
await using far = await startSlowLink(target.url);
reportRatio(
  'Restore 61 small tables over an 80 ms round trip, against the mariadb client',
  await restores(oursFile, { url: far.through(target.url), port: far.port, runs: 1 }),
  0.25,
);

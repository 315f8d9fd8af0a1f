import { closeSync, openSync, writeSync } from 'node:fs';
import { alternate, report, reportRatio, scaled, timeProgram } from '../support/bench';
import { cliPath, isolatedEnvironment } from '../support/cli';
import { scratchDatabase } from '../support/mariadb';
import { tempDir } from '../support/temp';

const ROWS = scaled(1_000_000);
const CITIES = ['Leeds', 'Köln', 'São Paulo', '"Washington, D.C."', 'Łódź'];
const rowsName = `${ROWS.toLocaleString('en')} rows`;

function writeOrders(path: string) {
  const file = openSync(path, 'w');
  let text = 'id,customer,email,city,total,quantity,placed,note\n';
  for (let id = 1; id <= ROWS; id++) {
    const customer = (id * 7919) % 100_003;
    const placed = new Date(1_600_000_000_000 + id * 61_000).toISOString().slice(0, 19).replace('T', ' ');
    const note = id % 4 === 0 ? '\\N' : `Order ${id} of O'Neil's customer ${customer}`;
    text += `${id},${customer},user${customer}@example.com,${CITIES[id % 5]},${(customer / 100).toFixed(2)},${id % 9},${placed},${note}\n`;
    if (id % 10_000 === 0 || id === ROWS) {
      writeSync(file, text);
      text = '';
    }
  }
  closeSync(file);
}

await using db = await scratchDatabase();
using dir = tempDir();
const csv = dir.join('orders.csv');
writeOrders(csv);
await db.run(`CREATE TABLE orders (id INT PRIMARY KEY, customer INT NOT NULL, email VARCHAR(80) NOT NULL, city VARCHAR(40),
  total DECIMAL(10,2), quantity SMALLINT, placed DATETIME, note VARCHAR(200))`);

let peakMiB = 0;
async function ours(command: string, ...args: string[]) {
  const run = await timeProgram(process.execPath, [cliPath, command, db.url, ...args], {
    env: isolatedEnvironment(dir.path),
  });
  peakMiB = Math.max(peakMiB, run.peakMiB);
  return run.ms;
}
const client = async (program: string, ...args: string[]) =>
  (await timeProgram(program, [...db.client.args, ...args, db.name], db.client)).ms;

const checksums = new Set<string>();
async function intoEmptyTable(load: () => Promise<number>) {
  await db.run('TRUNCATE orders');
  const ms = await load();
  checksums.add((await db.rows('CHECKSUM TABLE orders'))[0]![1]);
  return ms;
}

const loadData = `LOAD DATA LOCAL INFILE '${csv}' INTO TABLE orders CHARACTER SET utf8mb4 FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"' IGNORE 1 LINES`;
const imports = await alternate(
  () => intoEmptyTable(() => ours('import', csv, '--table', 'orders')),
  () => intoEmptyTable(() => client('mariadb', '--local-infile', '-e', loadData)),
);
if (checksums.size !== 1) throw new Error('The import and LOAD DATA gave different rows.');
reportRatio(`Import ${rowsName} of CSV, against LOAD DATA LOCAL`, imports, 1.5);
report('Import: peak memory', peakMiB, 250, 'MiB');

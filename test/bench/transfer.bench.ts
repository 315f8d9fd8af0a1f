import { closeSync, openSync, writeSync } from 'node:fs';
import { quoteString } from '@shared/sql/quote';
import { median, report, reportRatio, scaled, timeProgram } from '../support/bench';
import { cliPath, isolatedEnvironment } from '../support/cli';
import { scratchDatabase, startMariaDb } from '../support/mariadb';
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

// A server of its own, because one case turns local_infile off.
await using server = await startMariaDb();
await using db = await scratchDatabase(server.url);
using dir = tempDir();
const csv = dir.join('orders.csv');
writeOrders(csv);
const CREATE_ORDERS = `CREATE TABLE orders (id INT PRIMARY KEY, customer INT NOT NULL, email VARCHAR(80) NOT NULL, city VARCHAR(40),
  total DECIMAL(10,2), quantity SMALLINT, placed DATETIME, note VARCHAR(200))`;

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

const loadData = `LOAD DATA LOCAL INFILE ${quoteString(csv)} INTO TABLE orders CHARACTER SET utf8mb4 FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"' IGNORE 1 LINES`;
const baseline = () => client('mariadb', '--local-infile', '-e', loadData);
const into = (path: string, ...args: string[]) => ours('import', path, '--table', 'orders', ...args);

async function withoutLocalInfile() {
  await db.run('SET GLOBAL local_infile = 0');
  return into(csv).finally(() => db.run('SET GLOBAL local_infile = 1'));
}

async function intoNewTable() {
  await db.run('DROP TABLE orders');
  return into(csv, '--create');
}

const [json, xlsx] = [dir.join('orders.json'), dir.join('orders.xlsx')];
const CASES: [what: string, limit: number, load: () => Promise<number>][] = [
  ['CSV', 1.5, () => into(csv)],
  ['CSV without local_infile', 1.5, withoutLocalInfile],
  ['CSV into a new table', 1.5, intoNewTable],
  ['JSON', 1.8, () => into(json)],
  ['XLSX', 4, () => into(xlsx)],
];

const contents = new Set<string>();
async function intoEmptyTable(load: () => Promise<number>, check: boolean) {
  await db.run(`DROP TABLE IF EXISTS orders; ${CREATE_ORDERS}`);
  const ms = await load();
  // Not CHECKSUM TABLE, as the new table's types differ.
  const row = "CONCAT_WS('|', id, customer, email, city, total, quantity, placed, note)";
  if (check) contents.add(String(await db.rows(`SELECT COUNT(*), SUM(CRC32(${row})) FROM orders`)));
  if (contents.size > 1) throw new Error('An import and LOAD DATA gave different rows.');
  return ms;
}

await intoEmptyTable(baseline, true);
for (const path of [json, xlsx]) await ours('export', '--table', 'orders', '--out', path);
peakMiB = 0;

// Each round has one baseline for all the cases, which keeps the file quick.
const baselines: number[] = [];
const times = CASES.map((): number[] => []);
for (let round = 0; round < 3; round++) {
  baselines.push(await intoEmptyTable(baseline, false));
  for (const [at, [, , load]] of CASES.entries()) times[at]!.push(await intoEmptyTable(load, round === 0));
}
for (const [at, [what, limit]] of CASES.entries()) {
  const measured = { ours: median(times[at]!), baseline: median(baselines) };
  reportRatio(`Import ${rowsName} of ${what}, against LOAD DATA LOCAL`, measured, limit);
}
report('Import: peak memory', peakMiB, 250, 'MiB');

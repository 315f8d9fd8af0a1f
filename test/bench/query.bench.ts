import { alternate, report, reportRatio, scaled, timeProgram } from '../support/bench';
import { cliPath, isolatedEnvironment } from '../support/cli';
import { scratchDatabase } from '../support/mariadb';
import { tempDir } from '../support/temp';

await using db = await scratchDatabase();
using home = tempDir();
await db.run(`
  CREATE TABLE sale (id INT PRIMARY KEY, name VARCHAR(40), email VARCHAR(60), amount DECIMAL(10, 2), sold_at DATETIME, note VARCHAR(80));
  INSERT INTO sale SELECT seq, CONCAT('Customer ', seq), CONCAT('customer', seq, '@example.com'), seq / 100,
    '2020-01-01' + INTERVAL seq MINUTE, IF(seq % 5, CONCAT('Order ', MD5(seq)), NULL) FROM seq_1_to_${scaled(1_000_000)}`);

const MILLION = 'SELECT * FROM sale';
const TEN_MILLION = Array(10).fill(MILLION).join(' UNION ALL ');
const ours = (sql: string) =>
  timeProgram(process.execPath, [cliPath, 'query', db.url, '--format', 'tsv', '-e', sql], {
    env: isolatedEnvironment(home.path),
  });
const theirs = () =>
  timeProgram('mariadb', [...db.client.args, '--quick', '--batch', db.name, '-e', MILLION], { env: db.client.env });

let peakMiB = 0;
const times = await alternate(
  async () => {
    const run = await ours(MILLION);
    peakMiB = Math.max(peakMiB, run.peakMiB);
    return run.ms;
  },
  async () => (await theirs()).ms,
  5,
);
reportRatio('`query --format tsv`, a million rows, against `mariadb --quick --batch`', times, 1);
report('`query --format tsv`, a million rows, peak memory', peakMiB, 200, 'MiB');
const larger = (await ours(TEN_MILLION)).peakMiB;
report(
  '`query --format tsv`, peak memory at ten million rows against one million',
  larger / peakMiB,
  1.1,
  '×',
  `${Math.round(larger)} MiB against ${Math.round(peakMiB)} MiB`,
);

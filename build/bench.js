// Runs test/bench/*.bench.ts, or those named: `npm run bench -- query search`. Each gets its own process and server.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { alias, bundle, root } from './bundle.js';

const wanted = process.argv.slice(2);
const all = readdirSync(join(root, 'test/bench')).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? []);
const names = all.filter((name) => wanted.length === 0 || wanted.some((part) => name.startsWith(part)));
if (names.length === 0) {
  console.error(`No such benchmark. There are: ${all.join(', ')}`);
  process.exit(2);
}

await bundle({ ifStale: true });
const outDir = join(root, 'out/bench');
const input = {
  ...Object.fromEntries(names.map((name) => [name, join(root, `test/bench/${name}.bench.ts`)])),
  'support-mariadb': join(root, 'test/support/mariadb.ts'),
};
await build({
  configFile: false,
  logLevel: 'warn',
  root,
  resolve: { alias },
  build: { ssr: true, target: 'node20', outDir, rolldownOptions: { input } },
});
const { startMariaDb } = await import('../out/bench/support-mariadb.js');

const results = join(outDir, 'results.md');
writeFileSync(results, '| Benchmark | Measured | Target, at most | | Detail |\n|---|---|---|---|---|\n');
for (const name of names) {
  console.log(`\n${name}`);
  const server = await startMariaDb({ args: ['--innodb-buffer-pool-size=2G', '--innodb-log-file-size=512M'] });
  const env = { ...process.env, TABLESMITH_TEST_URL: server.url, TABLESMITH_BENCH_RESULTS: results };
  const { status } = spawnSync(process.execPath, [join(outDir, `${name}.js`)], { stdio: 'inherit', env });
  await server.stop();
  if (status !== 0) process.exitCode = 2;
}
const table = readFileSync(results, 'utf8');
console.log(`\n${table}`);
if (table.includes('MISSED')) process.exitCode ??= 1;

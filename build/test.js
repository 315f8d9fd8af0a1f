// Runs every test on MariaDB, then those that use a server again on the MySQL that TABLESMITH_MYSQLD names.
import { spawnSync } from 'node:child_process';

const { TABLESMITH_MYSQLD: mysqld, ...environment } = process.env;

function run(command, env) {
  const { status } = spawnSync(command, { shell: true, stdio: 'inherit', env });
  if (status !== 0) process.exit(status ?? 1);
}

function versionOf(program) {
  const { stdout, error } = spawnSync(program, ['--no-defaults', '--version'], { encoding: 'utf8' });
  const version = /\sVer\s+(.*)/.exec(stdout ?? '')?.[1];
  if (version && !/mariadb/i.test(version)) return version;
  console.error(`TABLESMITH_MYSQLD must name MySQL's mysqld, but ${program} gave: ${error?.message ?? stdout}`);
  process.exit(1);
}

// Asked first, so that a wrong path is not found out after the whole first round.
const version = mysqld && versionOf(mysqld);
run('vitest run', environment);
run('playwright test', environment);
if (version) {
  console.log(`\nAgain on MySQL ${version}`);
  const onMySql = { ...process.env, TABLESMITH_TEST_URL: '' };
  run('vitest run --project integration', onMySql);
  run('playwright test', onMySql);
} else console.log('\nSkipped MySQL. Set TABLESMITH_MYSQLD to the path of its mysqld to run the tests on it too.');

// Makes sure of the programs that the tests run. As root on Debian or Ubuntu it installs them; elsewhere it says how.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { findChrome, findHeadlessShell } from './find-chrome.js';

const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin', '/usr/libexec'];
const has = (...names) => names.some((name) => folders.some((folder) => existsSync(join(folder, name))));
const phpHas = (extension) => spawnSync('php', ['-r', `exit(extension_loaded('${extension}') ? 0 : 1);`]).status === 0;

const release = existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
const isDebian = /^ID=debian$/m.test(release);

const TOOLS = [
  {
    name: 'MariaDB',
    found: () => has('mariadbd') && has('mariadb-dump'),
    apt: 'mariadb-server mariadb-client',
    dnf: 'mariadb-server',
    pacman: 'mariadb',
    brew: 'mariadb',
  },
  {
    name: 'OpenSSH',
    found: () => has('sshd') && has('ssh-agent'),
    apt: 'openssh-server openssh-client',
    dnf: 'openssh-server openssh-clients',
    pacman: 'openssh',
    brew: 'openssh',
  },
  { name: 'OpenSSL', found: () => has('openssl'), apt: 'openssl', dnf: 'openssl', pacman: 'openssl', brew: 'openssl' },
  {
    name: 'PHP',
    found: () => phpHas('pdo_mysql') && phpHas('mbstring'),
    apt: 'php-cli php-mysql php-mbstring',
    dnf: 'php-cli php-mysqlnd php-mbstring',
    pacman: 'php',
    brew: 'php',
  },
  { name: 'Chromium', found: findChrome, apt: 'chromium', dnf: 'chromium', pacman: 'chromium', brew: 'google-chrome' },
  // Ubuntu has no such package, and the tests do without it.
  { name: "Chromium's headless shell", found: () => !isDebian || findHeadlessShell(), apt: 'chromium-headless-shell' },
  // These are installed on Debian's family alone; their tests say that they were skipped elsewhere.
  { name: 'pam_wrapper', found: () => spawnSync('dpkg', ['-s', 'libpam-wrapper']).status === 0, apt: 'libpam-wrapper' },
  { name: 'Eloquent', found: () => existsSync('/usr/share/php/Illuminate/Database'), apt: 'php-illuminate-database' },
  { name: 'Percona Toolkit', found: () => has('pt-online-schema-change'), apt: 'percona-toolkit' },
];

const INSTALLERS = {
  apt: 'sudo apt-get update && sudo apt-get install --no-install-recommends',
  dnf: 'sudo dnf install',
  pacman: 'sudo pacman -S',
  brew: 'brew install',
};

function packageManager() {
  if (process.platform === 'darwin') return 'brew';
  if (/^ID(_LIKE)?=.*(debian|ubuntu)/m.test(release)) return 'apt';
  return ['dnf', 'pacman'].find((name) => has(name));
}

function aptGet(...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  const { status, stdout, stderr } = spawnSync('apt-get', ['-qq', '-o', 'DPkg::Lock::Timeout=120', ...args], {
    env,
    encoding: 'utf8',
  });
  if (status !== 0) console.error(stdout, stderr);
}

const manager = packageManager();
const missing = () => TOOLS.filter((tool) => tool[manager ?? 'brew'] && !tool.found());
const packagesFor = (tools) => tools.flatMap((tool) => tool[manager].split(' '));
const namesOf = (tools) => tools.map(({ name }) => name).join(', ');

if (missing().length > 0 && manager === 'apt' && process.getuid() === 0) {
  console.error(`Installing ${namesOf(missing())}.`);
  aptGet('update');
  aptGet('install', '-y', '--no-install-recommends', ...packagesFor(missing()));
}
if (missing().length > 0) {
  const remedy = manager
    ? `Install with:\n\n  ${INSTALLERS[manager]} ${packagesFor(missing()).join(' ')}\n`
    : 'Install them and put them on the PATH. On Windows, run the tests in Debian: wsl --install -d Debian';
  console.error(`The tests need ${namesOf(missing())}. ${remedy}`);
  if (missing().some(({ name }) => name === 'Chromium'))
    console.error('TABLESMITH_CHROMIUM can name a Chromium or Chrome elsewhere.');
  process.exitCode = 1;
}

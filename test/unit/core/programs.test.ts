import { execSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { saveProgram } from '@main/app/program-settings';
import { appArmorHint } from '@main/connections/sandbox/app-armor';
import { dataFolderFor } from '@main/connections/sandbox/data-folder';
import { sandboxProgram } from '@main/connections/sandbox/server-programs';
import { renamePatiently } from '@main/core/files';
import { readLoginPath } from '@main/core/login-path';
import { onNotice } from '@main/core/notices';
import { bundleFolders } from '@main/core/program-folders';
import { phpEnvironment } from '@main/projects/run/php-environment';
import { parseFlavor } from '@shared/sql/flavor';
import { describe, expect, test, vi } from 'vitest';
import { findChrome } from '../../../build/find-chrome.js';
import { programSaying, put } from '../../support/programs';
import { tempDir } from '../../support/temp';

const INSTALLED = {
  darwin: [
    'opt/homebrew/opt/mysql@8.4/bin/mysqld',
    'opt/homebrew/opt/mysql@8.0/bin/mysqld',
    'usr/local/opt/php@8.1/bin/php',
    'me/Library/Application Support/Herd/bin/php',
    'Users/Shared/Herd/services/mysql/8.0.36/bin/mysqld',
    'Users/Shared/DBngin/mariadb/10.11.6/bin/mariadbd',
    'Users/Shared/DBngin/mariadb/10.6.4/bin/mariadbd',
    'Applications/MAMP/Library/bin/mysql80/bin/mysqld',
    'Applications/MAMP/bin/php/php8.3.14/bin/php',
    'Applications/XAMPP/xamppfiles/sbin/mysqld',
  ],
  win32: [
    'Program Files/MariaDB 11.4/bin/mariadbd.exe',
    'Program Files/MySQL/MySQL Server 8.0/bin/mysqld.exe',
    'me/.config/herd/bin/php84/php.exe',
    'laragon/bin/mysql/mysql-8.0.30-winx64/bin/mysqld.exe',
    'laragon/bin/php/php-8.1.10-Win32-vs16-x64/php.exe',
    'wamp64/bin/mariadb/mariadb11.3.2/bin/mariadbd.exe',
    'wamp64/bin/php/php8.2.18/php.exe',
    'xampp/mysql/bin/mysqld.exe',
    'xampp/php/php.exe',
  ],
};

test.for(['darwin', 'win32'] as const)("finds the bundles' programs on %s, the newest of each first", (platform) => {
  using disk = tempDir();
  const programs = INSTALLED[platform].map((path) => put(disk.join(path)));
  const machine = {
    platform,
    root: disk.path,
    home: disk.join('me'),
    env: { ProgramFiles: disk.join('Program Files') },
  };
  const names = ['mariadbd', 'mysqld', 'php'].map((name) => (platform === 'win32' ? `${name}.exe` : name));
  const candidates = bundleFolders(machine).flatMap((folder) => names.map((name) => join(folder, name)));
  expect(candidates.filter((path) => existsSync(path))).toEqual(programs);
});

test('finds Chrome where Windows installs it, unless another browser is named', () => {
  using disk = tempDir();
  const chrome = put(disk.join('Google/Chrome/Application/chrome.exe'));
  expect(findChrome({ platform: 'win32', env: { LOCALAPPDATA: disk.path } })).toBe(chrome);
  expect(findChrome({ platform: 'win32', env: { LOCALAPPDATA: disk.path, TABLESMITH_CHROMIUM: 'x' } })).toBe('x');
});

test('a rename is tried again while the file is busy, and only then', async () => {
  const failing = (code: string) => Object.assign(new Error(code), { code });
  const attempt = vi.fn().mockRejectedValueOnce(failing('EPERM')).mockRejectedValueOnce(failing('EBUSY'));
  await renamePatiently('a', 'b', { attempt, delays: [0, 0, 0] });
  expect(attempt).toHaveBeenCalledTimes(3);
  for (const [code, calls] of [
    ['ENOENT', 1],
    ['EPERM', 3],
  ] as const) {
    attempt.mockReset().mockRejectedValue(failing(code));
    await expect(renamePatiently('a', 'b', { attempt, delays: [0, 0] })).rejects.toThrow(code);
    expect(attempt).toHaveBeenCalledTimes(calls);
  }
});

test('AppArmor is blamed only where a profile confines the server', () => {
  using root = tempDir();
  const hint = () => appArmorHint('/usr/sbin/mysqld', '/home/a b/tablesmith/sandboxes/mysql-8.0', root.path);
  const profile = root.join('etc/apparmor.d/usr.sbin.mysqld');
  put(root.join('sys/module/apparmor/parameters/enabled'), 'Y\n');
  put(profile, '# Empty on purpose.\n# /usr/sbin/mysqld {\n');
  expect(hint()).toBeUndefined();
  put(profile, '/usr/sbin/mysqld flags=(complain) {\n}\n');
  expect(hint()).toBeUndefined();
  put(profile, '#include <tunables/global>\n\n/usr/sbin/mysqld {\n  /var/lib/mysql/** rwk,\n}\n');
  expect(hint()).toContain('"/home/a b/tablesmith/sandbox{,es}/{,**}" rwk,');
  expect(hint()).toContain('sudo apparmor_parser -r /etc/apparmor.d/usr.sbin.mysqld');
  put(root.join('etc/apparmor.d/disable/usr.sbin.mysqld'));
  expect(hint()).toBeUndefined();
});

describe.skipIf(process.platform === 'win32')('with shell scripts for programs', () => {
  test("the login shell's PATH is read past its chatter, and a shell that hangs or is missing gives none", async () => {
    using dir = tempDir();
    const chatty = put(dir.join('zsh'), `#!/bin/sh\necho "PATH=/no $4"; PATH="${dir.path}:/b"; eval "$4"; echo bye`);
    expect(await readLoginPath(chatty)).toBe(`${dir.path}:/b`);
    expect(await readLoginPath(put(dir.join('slow'), '#!/bin/sh\nexec sleep 60'), 50)).toBeUndefined();
    expect(await readLoginPath(dir.join('missing'))).toBeUndefined();
  });

  test('the chosen PHP is the one that a command gets, whatever its name', async () => {
    using dir = tempDir();
    await saveProgram(dir.path, 'php', programSaying(dir.join('php7.4'), 'PHP 7.4.33 (cli)'));
    expect(execSync('php spark', { env: await phpEnvironment(dir.path) }).toString()).toBe('PHP 7.4.33 (cli)\n');
  });

  test('a wrong program is refused, and one that has gone is named', async () => {
    using dir = tempDir();
    const choose = (path: string) => saveProgram(dir.path, 'server', path);
    const server = programSaying(dir.join('mysqld'), 'mysqld  Ver 8.4.3 for macos14 on arm64');
    await choose(server);
    await expect(choose(dir.path)).rejects.toThrow('is not a program');
    await expect(choose(programSaying(dir.join('mysql'), 'mysql  Ver 8.4.3'))).rejects.toThrow('is another program');
    await expect(choose(put(dir.join('mariadbd'), '#!/bin/sh\nexit 1'))).rejects.toThrow('did not tell its version');
    expect(await sandboxProgram(dir.path)).toBe(server);
    rmSync(server);
    await expect(sandboxProgram(dir.path)).rejects.toThrow(`The settings name ${server}`);
  });

  test("no server is given another series' or another vendor's databases", async () => {
    using dir = tempDir();
    const folderOf = async (version: string, known?: string) =>
      (await dataFolderFor(parseFlavor(version), dir.path, known)).dataFolder;
    const told: string[] = [];
    const stopListening = onNotice(({ message }) => told.push(message));
    expect(await dataFolderFor(parseFlavor('8.0.45'), dir.path)).toEqual({
      dataFolder: 'data',
      isNew: true,
      dataSeries: 'mysql-8.0',
    });

    put(dir.join('data/ibdata1'));
    expect(await folderOf('8.0.46', 'mysql-8.0')).toBe('data');
    expect(told).toEqual([]);
    expect(await folderOf('8.4.3', 'mysql-8.0')).toBe('data-mysql-8.4');
    expect(told).toEqual([expect.stringMatching(/afresh on MySQL 8.4.* unchanged in .* choose MySQL 8.0/)]);
    stopListening();

    // The first release recorded no series.
    expect(await folderOf('10.11.9-MariaDB')).toBe('data-mariadb-10.11');
    put(dir.join('data/mysql_upgrade_info'), '10.6.4-MariaDB');
    expect(await folderOf('10.6.9-MariaDB')).toBe('data');
    const ran = ['10.6.4-MariaDB', '10.11.6-MariaDB-0+deb12u1', '8.0.45'];
    put(dir.join('server.log'), ran.map((version) => `Version: '${version}'  socket: 's'  port: 1\n`).join(''));
    put(dir.join('data-mysql-8.0/ibdata1'));
    expect(
      await Promise.all(
        ['10.6.9-MariaDB', '10.11.9-MariaDB', '11.4.2-MariaDB', '8.0.45'].map((each) => folderOf(each)),
      ),
    ).toEqual(['data-mariadb-10.6', 'data', 'data-mariadb-11.4', 'data-mysql-8.0']);
  });
});

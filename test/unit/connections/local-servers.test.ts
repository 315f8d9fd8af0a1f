import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { serversIn } from '@main/connections/local/local-servers';
import { viewOfMacOs, viewOfWindows, viewSystem } from '@main/connections/local/system-view';
import { expect, test } from 'vitest';
import { pretendRunning, put } from '../../support/programs';
import { tempDir } from '../../support/temp';

const serversAt = async (root: string, ownPorts: number[] = []) =>
  serversIn(await viewSystem(root), { root, ownPorts });

test('on Linux: option files, arguments and Docker give the ports, and our sandboxes are left out', async () => {
  using root = tempDir();
  put(root.join('etc/mysql/my.cnf'), '[client]\nport = 1\n!includedir conf.d\n');
  put(root.join('etc/mysql/conf.d/server.cnf'), '[mysqld]\r\nport = 3307 # moved\r\n');
  const commands = [
    ['/usr/sbin/mariadbd'],
    ['/opt/lampp/sbin/mysqld', '--port=3308'],
    ['/usr/bin/docker-proxy', '-host-port', '3309', '-container-port', '3306'],
    ['/usr/bin/docker-proxy', '-host-port', '8080', '-container-port', '80'],
    ['/usr/sbin/mariadbd', '--no-defaults', '--port=40000'],
    ['mysqld', '--no-defaults'],
    ['less', '/usr/sbin/mysqld'],
  ];
  pretendRunning(root.path, commands, [3307, 3308, 3309, 8080, 40000]);
  const found = await serversAt(root.path, [40000]);
  expect(found.map(({ name, port }) => `${name} ${port}`)).toEqual(['Docker 3309', 'MariaDB 3307', 'XAMPP 3308']);
});

test.runIf(process.platform === 'linux')("a socket, and a port as the kernel's own tables show it", async () => {
  using root = tempDir();
  const socket = createServer().listen(root.join('s'));
  const tcp = createServer().listen(0, '127.0.0.1');
  await once(tcp, 'listening');
  const { port } = tcp.address() as { port: number };
  const waiting = (...args: string[]) => spawn('/bin/sh', ['-c', 'read line', 'sh', ...args], { argv0: 'mysqld' });
  const servers = [waiting(`--port=${port}`), waiting('--skip-networking', `--socket=${root.join('s')}`)];
  try {
    mkdirSync(root.join('proc'));
    for (const name of ['net', ...servers.map(({ pid }) => pid)])
      symlinkSync(`/proc/${name}`, root.join(`proc/${name}`));
    const found = await serversAt(root.path);
    expect(found).toContainEqual({ name: 'MySQL', port });
    expect(found).toContainEqual({ name: 'MySQL', socketPath: root.join('s') });
  } finally {
    for (const server of servers) server.kill();
    for (const listener of [socket, tcp]) listener.close();
  }
});

test('on macOS: paths may have spaces', async () => {
  using root = tempDir();
  const options = put(root.join('Application Support/my.cnf'), '[mysqld]\nport=8889\n');
  const ps = `/Users/Shared/DBngin/mysql/8.0.27/bin/mysqld --datadir=/Users/a/Application Support/x --port=3307
/bin/sh /Applications/MAMP/Library/bin/mysqld_safe --port=8889
/Applications/MAMP/Library/bin/mysqld --defaults-file=${options} --user=a`;
  const netstat = `tcp46      0      0  *.3307                 *.*                    LISTEN
tcp4       0      0  127.0.0.1.8889         *.*                    LISTEN
tcp4       0      0  127.0.0.1.3306         127.0.0.1.50000        TIME_WAIT`;
  expect(await serversIn(viewOfMacOs(ps, netstat), { root: root.path, ownPorts: [] })).toEqual([
    { name: 'DBngin', port: 3307 },
    { name: 'MAMP', port: 8889 },
  ]);
});

test('on Windows: in any language, and a bare port 3306 is offered too', async () => {
  const tasklist = '"mysqld.exe","40","Services","0","9 K"\r\n"mysqld.exe","41","Services","0","9 K"\r\n';
  const netstat = [
    '  TCP    0.0.0.0:3306           0.0.0.0:0              ABHÖREN         7',
    '  TCP    0.0.0.0:3307           0.0.0.0:0              ABHÖREN         41',
    '  TCP    0.0.0.0:33060          0.0.0.0:0              ABHÖREN         41',
    '  TCP    127.0.0.1:50000        127.0.0.1:3306         HERGESTELLT     41',
    '  TCP    [::]:3307              [::]:0                 ABHÖREN         41',
  ].join('\r\n');
  expect(await serversIn(viewOfWindows(tasklist, netstat), { root: '', ownPorts: [] })).toEqual([
    { name: 'MySQL', port: 3307 },
    { name: 'Local server', port: 3306 },
  ]);
});

import { createCipheriv } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readSource, usualSources } from '@main/connections/other-tools/sources';
import { bringConnections, exportProfiles, findConnections, importProfiles } from '@shared/contract/connections';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { tempDir } from '../../support/temp';

const fixture = (name: string) => join(import.meta.dirname, '../../fixtures/other-tools', name);
const textOf = (name: string) => readFileSync(fixture(name), 'utf8');
const refused = (name: string, words: string) => ({ name, settings: null, notes: [expect.stringContaining(words)] });

async function read(path: string) {
  const { connections } = (await readSource(path))!;
  expect(JSON.stringify(connections)).not.toContain('hunter2');
  return connections;
}

function put(path: string, content: string | Buffer) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

test('DBeaver, with the user names from beside its passwords', async () => {
  using dir = tempDir();
  const login = (user: string) => ({ user, password: 'hunter2' });
  const users = {
    'mysql8-1': { '#connection': login('app'), 'network/ssh_tunnel': login('deploy') },
    'profile:office': { 'network/ssh_tunnel/profile/office': login('staff') },
  };
  const key = Int8Array.of(-70, -69, 74, -97, 119, 74, -72, 83, -55, 108, 45, 101, 61, -2, 84, 74);
  const iv = Buffer.alloc(16, 7);
  const cipher = createCipheriv('aes-128-cbc', key, iv);
  put(dir.join('credentials-config.json'), Buffer.concat([iv, cipher.update(JSON.stringify(users)), cipher.final()]));
  const path = put(dir.join('data-sources.json'), textOf('data-sources.json'));
  expect(await read(path)).toMatchObject([
    {
      settings: {
        ...{ name: 'Café live', group: 'Clients / Café', colour: 'red', production: true, readOnly: true },
        ...{ host: 'db.internal', port: 3307, user: 'app', database: 'shop' },
        ssh: {
          host: 'bastion.example',
          port: 2222,
          user: 'deploy',
          keyFile: '/keys/deploy',
          jump: 'hop@gate.example:22',
        },
        tls: { mode: 'verify-ca', caFile: '/keys/ca.pem' },
      },
      notes: ['Not carried over: its startup queries, its driver properties (serverTimezone).'],
    },
    { settings: { host: 'url.example', port: 3310, user: 'writer', database: 'blog', colour: 'blue', ssh: null } },
    { settings: { user: 'root', production: false, ssh: { host: 'office.example', user: 'staff', auth: 'agent' } } },
    refused('Lost profile', 'network profile'),
    refused('Reports', 'not for MySQL'),
  ]);
  put(dir.join('credentials-config.json'), 'locked with a project password');
  expect((await read(path))[0]!.notes[0]).toContain('The user name could not be read');
});

test('MySQL Workbench', async () => {
  expect(await read(fixture('connections.xml'))).toMatchObject([
    {
      settings: {
        ...{ name: 'Sales & stock', group: 'Café', host: '10.0.0.5', port: 3307, user: 'app', database: 'sales' },
        ssh: { host: 'bastion.example', port: 2200, user: 'deploy', keyFile: '/keys/deploy' },
        tls: { mode: 'verify-identity', caFile: '/keys/ca.pem' },
      },
      notes: ['Not carried over: its SQL mode.'],
    },
    { settings: { name: 'Local', ssh: null, tls: { mode: 'preferred' } }, notes: [] },
    { settings: { socketPath: '\\\\.\\pipe\\MySQL80', tls: { mode: 'off' } } },
    refused('No tunnel host', 'SSH host'),
  ]);
});

test.for(['heidisql.txt', 'heidisql.reg', 'heidisql.json'])('HeidiSQL: %s, as Windows saves it too', async (name) => {
  const connections = await read(fixture(name));
  expect(connections).toMatchObject([
    {
      settings: {
        ...{ name: 'Live', group: 'Café', colour: 'red', port: 3307, user: 'app', database: 'shop' },
        ssh: { host: 'bastion.example', port: 2222, user: 'deploy', keyFile: 'C:\\keys\\new.ppk' },
        tls: { mode: 'verify-ca' },
      },
    },
    { settings: { colour: null, database: '', ssh: null }, notes: ['Not carried over: its list of databases.'] },
    refused('Reports', 'not for MySQL'),
  ]);
  using dir = tempDir();
  const saved = Buffer.from(`\uFEFF${textOf(name).replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(await read(put(dir.join('saved'), saved))).toEqual(connections);
});

test('a damaged line of HeidiSQL is an error, not a connection without its tunnel', async () => {
  using dir = tempDir();
  const path = put(dir.join('cut.txt'), textOf('heidisql.txt').replace('NetType<|||>3<|||>2', 'NetType<|||>3'));
  await expect(readSource(path)).rejects.toThrow('Line 7 is damaged');
});

test('Sequel Ace', async () => {
  expect(await read(fixture('Favorites.plist'))).toMatchObject([
    {
      settings: {
        ...{ name: 'Staging', group: 'Café', colour: 'orange', port: 3306, user: 'app', database: 'shop' },
        ssh: { host: 'staging.example', port: 2222, user: 'deploy', keyFile: '' },
        tls: { mode: 'required', caFile: '/keys/ca.pem' },
      },
    },
    { settings: { group: '', colour: null, socketPath: '/tmp/mysql.sock', ssh: null } },
    { settings: { cleartext: true, tls: { mode: 'required' } }, notes: [expect.stringContaining('AWS IAM')] },
  ]);
});

test.for([
  ['linux', '.local/share', '.mysql/workbench'],
  ['linux', 'snap/dbeaver-ce/current/.local/share', 'snap/mysql-workbench-community/current/.mysql/workbench'],
  ['darwin', 'Library', 'Library/Application Support/MySQL/Workbench'],
  ['win32', 'AppData/Roaming', 'AppData/Roaming/MySQL/Workbench'],
] as const)('finds them on %s in %s, and a damaged file hides no other', async ([os, dbeaver, workbench]) => {
  using home = tempDir();
  const cut = textOf('data-sources.json').replace(/(?<="hunter2").*/s, ' x');
  put(join(home.path, dbeaver, 'DBeaverData/workspace6/General/.dbeaver/data-sources.json'), cut);
  put(join(home.path, workbench, 'connections.xml'), textOf('connections.xml'));
  const sources = await usualSources({ os, home: home.path, env: { SystemRoot: home.path } });
  expect(sources).toMatchObject([
    { tool: 'DBeaver', problem: expect.stringMatching(/not valid JSON\.$/) },
    { tool: 'MySQL Workbench', connections: { length: 4 } },
  ]);
});

test('one account on one server is added once, whichever tool it comes from', async () => {
  await using host = testApp();
  const find = async (name: string) => (await host.call(findConnections, { path: fixture(name) }))[0]!.connections;
  const connections = [...(await find('connections.xml')), ...(await find('heidisql.txt'))].flatMap(
    ({ settings }) => settings ?? [],
  );
  expect(await host.call(bringConnections, { connections })).toMatchObject({
    added: ['Sales & stock', 'Local', 'Pipe', 'Live'],
    skipped: ['Laragon'],
  });
  expect((await find('heidisql.reg')).map(({ savedAs }) => savedAs)).toEqual(['Live', 'Local', undefined]);
});

test("an imported file cannot hand the system's ssh a config", async () => {
  await using host = testApp();
  await using other = testApp();
  const connections = ['', '/shared/config'].map((configFile, index) => ({
    ssh: { host: `host${index}`, system: true, configFile },
  }));
  const path = join(host.dataDir, 'export.json');
  await host.call(bringConnections, { connections });
  await host.call(exportProfiles, { path });
  expect(await other.call(findConnections, { path })).toEqual([]);
  await other.call(importProfiles, { path });
  expect((await other.app.connections.saved.read()).map(({ ssh }) => ssh?.system)).toEqual([true, undefined]);
});

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  connect,
  deleteProfile,
  disconnect,
  duplicateProfile,
  exportProfiles,
  importProfiles,
  listConnections,
  profileForm,
  saveProfile,
} from '@shared/contract/connections';
import { expect, test } from 'vitest';
import { memorySecrets, testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { failureOf, isolateHome } from '../../support/connections';
import { testServerUrl, urlParts } from '../../support/mariadb';

const home = isolateHome();
const { password, ...address } = urlParts(testServerUrl());
const draft = (name: string, more = {}) => ({ settings: { ...address, name, ...more }, secrets: { password } });
const everyFile = (folder: string) =>
  readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join();

test('a password goes to the store alone, follows a duplicate, and leaves with its connection', async () => {
  const secrets = memorySecrets();
  await using host = testApp({ secrets });
  const { id } = await host.call(saveProfile, draft('Shop', { group: 'Work', colour: 'teal' }));
  const copy = await host.call(duplicateProfile, { connectionId: id });
  await host.call(deleteProfile, { connectionId: id });
  expect(await host.call(connect, { connectionId: copy.id })).toMatchObject({
    name: 'Shop copy',
    group: 'Work',
    colour: 'teal',
    state: 'connected',
  });
  expect([...secrets.values]).toEqual([[`${copy.id}/password`, password]]);
  await host.call(exportProfiles, { path: join(host.dataDir, 'export.json') });
  const form = await host.call(profileForm, { connectionId: copy.id });
  expect(form.storedSecrets).toEqual(['password']);
  expect(everyFile(host.dataDir) + JSON.stringify([form, host.events])).not.toContain(password);
});

test('with no real store, the password serves once and is then asked for each time', async () => {
  await using host = testApp({ secrets: memorySecrets(false), answer: () => ({ values: [password], save: true }) });
  const { id: connectionId } = await host.call(saveProfile, draft('Shop'));
  for (let time = 0; time < 3; time++) {
    await host.call(connect, { connectionId });
    await host.call(disconnect, { connectionId });
  }
  expect(host.questions).toMatchObject([{ offerSave: false }, { offerSave: false }]);
  expect(everyFile(host.dataDir)).not.toContain(password);
});

test('a saved password that has gone stale is asked for, and replaced only by one that works', async () => {
  const secrets = memorySecrets();
  const answers = ['typo', password];
  await using host = testApp({ secrets, answer: () => ({ values: [answers.shift()], save: true }) });
  const { id } = await host.call(saveProfile, { ...draft('Shop'), secrets: { password: 'stale' } });
  await host.call(connect, { connectionId: id });
  expect([...secrets.values.values()]).toEqual([password]);
});

test('turning on read-only mode takes effect at once, and a new colour does not disconnect', async () => {
  await using host = testApp();
  const { id: connectionId } = await host.call(saveProfile, draft('Shop'));
  const session = await (await host.app.connections.link(connectionId)).openSession();
  await host.call(saveProfile, { connectionId, ...draft('Shop', { colour: 'red' }) });
  expect(session.lost).toBe(false);
  await host.call(saveProfile, { connectionId, ...draft('Shop', { readOnly: true }) });
  expect(session.lost).toBe(true);
  const link = await host.app.connections.link(connectionId);
  expect(() => link.assertWritable()).toThrow('read-only');
});

test("two copies keep each other's changes, and a name is used once", async () => {
  await using first = testApp();
  await using second = testApp({ dataDir: first.dataDir });
  await Promise.all(
    ['a', 'b', 'c', 'd'].map((name, index) => (index % 2 ? first : second).call(saveProfile, draft(name))),
  );
  expect((await first.call(listConnections, {})).map(({ name }) => name).sort()).toEqual(['a', 'b', 'c', 'd']);
  expect((await failureOf(second.call(saveProfile, draft('a')))).code).toBe('name-taken');
});

test('a damaged file is set aside and reported', async () => {
  await using host = testApp();
  writeFileSync(join(host.dataDir, 'connections.json'), '{"version": 1, "data": [{"name": "Sho');
  await host.call(saveProfile, draft('New'));
  expect(everyFile(host.dataDir)).toContain('"Sho');
  expect(JSON.stringify(host.events)).toContain('is damaged');
});

test('an imported .my.cnf connects, is not imported twice, and survives export and import', async () => {
  const path = join(home.path, '.my.cnf');
  writeFileSync(
    path,
    `[client]\nuser=${address.user}\npassword="${password}"\n[client_shop]\nhost=${address.host}\nport=${address.port}\n`,
  );
  await using host = testApp();
  expect(await host.call(importProfiles, { path: '~/.my.cnf' })).toEqual({
    added: ['localhost', 'shop'],
    skipped: [],
    unsavedPasswords: 0,
  });
  expect((await host.call(importProfiles, { path })).added).toEqual([]);
  const shop = (await host.call(listConnections, {}))[1]!;
  expect((await host.call(connect, { connectionId: shop.id })).state).toBe('connected');

  const exported = join(home.path, 'connections.json');
  await host.call(exportProfiles, { path: exported });
  await using other = testApp();
  await other.call(importProfiles, { path: exported });
  const result = await runCli(['query', 'shop/mysql', '-e', 'SELECT DATABASE() AS d', '--format', 'tsv'], {
    home: other.dataDir,
    env: { TABLESMITH_PASSWORD: password },
  });
  expect(result.stdout).toBe('d\nmysql\n');
});

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { queryTab } from '../support/query';
import { startRelay } from '../support/relay';
import { makeKey, startSshd } from '../support/sshd';
import { tempDir } from '../support/temp';
import { expect, test } from '../support/window';

test('a new user pastes a URL, is led past a wrong key and a wrong password, and connects over SSH', async ({
  app,
  page,
  db,
}) => {
  await using sshd = await startSshd();
  await app.open();
  await app.command('Add connection');
  const dialog = page.getByRole('dialog', { name: 'Add connection' });
  const field = (label: string) => dialog.getByLabel(label, { exact: true });
  const press = (name: string) => dialog.getByRole('button', { name, exact: true }).click();

  await field('Connection URL').fill(`mysql://${db.user}:wrong@${db.host}:${db.port}/${db.name}`);
  await field('Name').fill('Shop <live>');
  await expect(field('Port')).toHaveValue(String(db.port));
  await expect(field('Connection URL')).toHaveValue('');
  await dialog.getByRole('combobox', { name: 'Group' }).fill('Clients');
  await dialog.getByRole('checkbox', { name: 'Production' }).check();

  await dialog.getByRole('tab', { name: 'SSH' }).click();
  await dialog.getByRole('switch', { name: 'Connect through an SSH tunnel' }).check();
  await press('Test');
  await expect(dialog.getByRole('alert')).toContainText('Give the SSH host');
  await dialog.getByRole('combobox', { name: 'SSH host' }).fill(sshd.host);
  await field('SSH port').fill(String(sshd.port));
  await field('Private key').fill(`${sshd.keyFile}.pub`);
  await press('Test');
  const hostKey = page.getByRole('dialog').filter({ hasText: 'SHA256:' });
  await hostKey.getByRole('button', { name: /trust/i }).click();
  await expect(dialog.getByRole('listitem', { name: 'SSH failed' })).toBeVisible();
  await expect(dialog.getByRole('alert')).toContainText('it is a public key');
  await app.screenshot('connection-ssh-failed');
  await app.expectAccessible();

  await field('Private key').fill(sshd.keyFile);
  await press('Connect');
  await expect(dialog.getByRole('alert')).toContainText('Check the user name and the password');
  await dialog.getByRole('tab', { name: 'General' }).click();
  await field('Password').fill(db.password);
  await press('Test');
  await expect(dialog.getByRole('listitem', { name: 'Database passed' })).toBeVisible();
  await app.screenshot('connection-tested');
  await app.expectAccessible();
  await press('Connect');
  await expect(app.treeItem(db.name)).toBeVisible();
  await expect(page.getByRole('treeitem', { name: 'Shop <live>' })).toHaveCount(1);

  const query = queryTab(app);
  await query.open();
  await query.write('SELECT DATABASE()');
  await sshd.kill();
  await expect(page.getByText('trying to reconnect')).toBeVisible();
  await app.screenshot('connection-dropped');
  await sshd.restart();
  await expect(page.getByText('is connected again')).toBeVisible();
  await app.tab.getByRole('button', { name: 'Run the whole script' }).click();
  await expect(query.cell(0, 0)).toHaveText(db.name);

  await app.objectAction('Shop <live>', 'Duplicate connection');
  await expect(page.getByLabel('Name', { exact: true })).toHaveValue('Shop <live> copy');
  await page.keyboard.press('Escape');
  await app.objectAction('Shop <live> copy', 'Delete connection');
  await page.getByRole('button', { name: 'Delete', exact: true }).click();
  await expect(app.treeItem('Shop <live> copy')).toHaveCount(0);
});

test('the advanced settings reach a proxy that drops pipelined commands, with a password from a command', async ({
  app,
  page,
  db,
}) => {
  await using relay = await startRelay({ pipelined: 'drop' });
  using dir = tempDir();
  writeFileSync(dir.join('token'), db.password);
  await app.open();
  await app.command('Add connection');
  const dialog = page.getByRole('dialog', { name: 'Add connection' });
  const press = (name: string) => dialog.getByRole('button', { name, exact: true }).click();
  await dialog
    .getByLabel('Connection URL')
    .fill(`mysql://${db.user}@127.0.0.1:${relay.profile.port}/${db.name}?ssl-mode=off&pipelining=off&cleartext=on`);
  await dialog.getByRole('tab', { name: 'Advanced' }).click();
  await expect(dialog.getByRole('checkbox', { name: 'Send one command at a time' })).toBeChecked();
  await dialog.getByLabel('Password command').fill(`cat "${dir.join('token')}"`);
  await app.screenshot('connection-advanced');
  await app.expectAccessible();
  await press('Test');
  await expect(dialog.getByRole('alert')).toContainText('Cleartext login needs TLS or an SSH tunnel');
  await dialog.getByRole('tab', { name: 'Advanced' }).click();
  await dialog.getByRole('checkbox', { name: 'Allow cleartext login' }).uncheck();

  await press('Test');
  const consent = page.getByRole('dialog', { name: 'Run this password command?' });
  await expect(consent).toContainText(dir.join('token'));
  await app.screenshot('connection-password-command');
  await consent.getByRole('button', { name: 'Run command' }).click();
  await expect(dialog.getByRole('listitem', { name: 'Database passed' })).toBeVisible();
  await press('Connect');
  await expect(app.treeItem(db.name)).toBeVisible();
  expect(relay.seen.early).toBe(0);
});

test("a connection is brought over from another tool, and connects through the system's ssh", async ({
  app,
  page,
  db,
}) => {
  await using sshd = await startSshd();
  const project = join(app.home, '.local/share/DBeaverData/workspace6/General/.dbeaver');
  mkdirSync(project, { recursive: true });
  const sources = JSON.parse(readFileSync('test/fixtures/other-tools/data-sources.json', 'utf8'));
  const keyPath = join(app.home, 'key');
  sshd.authorise(makeKey(keyPath, { passphrase: 'open up' }));
  const tunnel = { enabled: true, properties: { host: sshd.host, port: sshd.port, authType: 'PUBLIC_KEY', keyPath } };
  const configuration = { host: db.host, port: db.port, user: db.user, database: db.name };
  const handlers = { ssh_tunnel: { ...tunnel, user: sshd.user } };
  sources.connections.own = { provider: 'mysql', name: 'Shop', configuration: { ...configuration, handlers } };
  writeFileSync(join(project, 'data-sources.json'), JSON.stringify(sources));
  await app.open({ XDG_DATA_HOME: join(app.home, '.local/share'), XDG_CONFIG_HOME: app.home });

  await app.command('Import connections');
  const dialog = page.getByRole('dialog', { name: 'Import connections' });
  await expect(dialog.getByRole('checkbox', { name: 'Reports' })).toBeDisabled();
  await app.screenshot('connection-import');
  await app.expectAccessible();
  await dialog.getByRole('checkbox', { name: 'All from DBeaver' }).uncheck();
  await dialog.getByRole('checkbox', { name: 'Shop' }).check();
  await dialog.getByRole('button', { name: 'Import 1 connection' }).click();

  await app.objectAction('Shop', 'Edit connection');
  await page.getByRole('tab', { name: 'SSH' }).click();
  await page.getByRole('checkbox', { name: "Use the system's ssh" }).check();
  await page.getByLabel('Config file', { exact: true }).fill(sshd.configFile);
  await page.getByLabel('Known hosts file', { exact: true }).fill(join(app.home, 'hosts'));
  await app.screenshot('connection-system-ssh');
  await page.getByRole('button', { name: 'Connect', exact: true }).click();
  await page.getByRole('button', { name: 'Trust and connect' }).click();
  await page.getByLabel('Passphrase for').fill('open up');
  await app.screenshot('connection-system-ssh-prompt');
  await page.keyboard.press('Enter');
  await page.getByLabel('Password for').fill(db.password);
  await page.keyboard.press('Enter');
  await expect(app.treeItem(db.name)).toBeVisible();

  await app.command('Import connections');
  await dialog.getByRole('button', { name: 'Choose a file' }).click();
  await page.getByLabel('Path', { exact: true }).fill(resolve('test/fixtures/other-tools/connections.xml'));
  await page.keyboard.press('Enter');
  // Until the file is read, the list has DBeaver's other three.
  await expect(dialog.getByRole('checkbox', { name: 'Pipe' })).toBeChecked();
  await dialog.getByRole('button', { name: 'Import 3 connections' }).click();
  await expect(app.treeItem('Pipe')).toBeVisible();
});

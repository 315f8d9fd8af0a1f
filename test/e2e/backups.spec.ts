import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { standInCrontab } from '../support/crontab';
import { saveConnection } from '../support/profiles';
import { expect, test } from '../support/window';

test('a job is scheduled, runs with the app closed, warns of a failure, and gives a table back', async ({
  app,
  db,
  page,
}) => {
  await db.run(`CREATE TABLE post (id INT); CREATE TABLE tag (id INT); INSERT INTO post VALUES (1), (2)`);
  const crontab = standInCrontab(app.home);
  const asCron = async () => (await once(spawn('sh', ['-c', crontab.command()], { env: {} }), 'exit'))[0];
  const dialog = page.getByRole('dialog').last();
  const press = (name: string) => dialog.getByRole('button', { name, exact: true }).click();
  await saveConnection(app.home, db.url, { name: 'Local' });
  await app.open(crontab.env);
  await app.connect('Local', db.password);

  await app.objectAction(db.name, 'Back up regularly');
  await dialog.getByLabel('Name').fill('Nightly');
  await dialog.getByRole('textbox', { name: 'Folder' }).fill(join(app.home, 'backups'));
  await press('Save');
  await expect(dialog.getByRole('alert')).toContainText('could not get a secret');
  await app.screenshot('backup-job');
  await app.expectAccessible();
  await dialog.getByLabel('Keep the passwords in a file').check();
  await press('Save');
  await dialog.getByLabel(/^Password for/).fill(db.password);
  await page.keyboard.press('Enter');
  await expect(app.tab).toContainText('Every day at 02:00, through cron');
  await app.command('Close tab');
  await app.stop();

  expect(await asCron()).toBe(0);
  rmSync(join(app.home, 'backup-secrets.json'));
  expect(await asCron()).toBe(2);
  await db.run('DELETE FROM post WHERE id = 2; INSERT INTO tag VALUES (9)');
  await app.open(crontab.env);
  await app.connect('Local', db.password);
  await page.getByRole('button', { name: 'Backup failed' }).click();
  await expect(app.tab.getByRole('alert')).toContainText('could not get a secret');
  await app.screenshot('backups');
  await app.expectAccessible();
  await page.getByRole('button', { name: 'Dismiss' }).click();

  await app.tab.getByRole('button', { name: 'Restore…' }).click();
  await dialog.getByLabel('Tables', { exact: true }).fill('post');
  await page.getByRole('option', { name: 'post' }).click();
  await dialog.getByRole('heading').click();
  await expect(dialog).toContainText('Dumps post (');
  await app.screenshot('backup-restore');
  await press('Restore');
  await expect(dialog).toHaveCount(0);
  expect(await db.rows('SELECT id FROM post UNION ALL SELECT id FROM tag')).toEqual([[1], [2], [9]]);

  await page.getByRole('button', { name: 'Put tables back' }).click();
  await press('Restore');
  await expect(dialog).toHaveCount(0);
  expect(await db.rows('SELECT id FROM post')).toEqual([[1]]);
  await app.tab.getByRole('button', { name: 'Safety copies' }).click();
  await expect(app.tab.getByRole('table', { name: 'Safety copies' })).toContainText('post on Local, before Restore');
  await app.screenshot('safety-copies');
});

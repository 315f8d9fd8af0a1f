import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { saveConnection } from '../support/profiles';
import { queryTab } from '../support/query';
import { makeKey, startSshd } from '../support/sshd';
import { expect, test } from '../support/window';

const POSTS = 'CREATE TABLE post (id INT PRIMARY KEY, n INT); INSERT INTO post VALUES (1, 0), (2, 0), (3, 0)';

test('production asks once before a script, and a result is exported as its tab sees it', async ({ app, db, page }) => {
  await db.run(POSTS);
  await app.openOn(db, { production: true });
  const query = queryTab(app);
  const dialog = page.getByRole('dialog');
  await query.open();

  await query.type('replace post values (4, 0);\nupdate post set n = 1 where 1=1');
  await page.keyboard.press('ControlOrMeta+Shift+Enter');
  await expect(dialog).toContainText(/Line 1: 1 row.*Line 2: 3 rows/s);
  await app.screenshot('production-question');
  await page.keyboard.press('Escape');
  await expect(app.tab.getByText('Nothing was run.')).toBeVisible();
  expect(await db.rows('SELECT COUNT(*), SUM(n) FROM post')).toEqual([['3', '0']]);
  await app.tab.getByRole('button', { name: 'Run the whole script' }).click();
  await dialog.getByLabel('Type post to go on').fill('post');
  await page.keyboard.press('Enter');
  await expect.poll(() => db.value('SELECT SUM(n) FROM post')).toBe('4');

  await query.write('');
  await query.type('select id, n from post p where n = 1 \\G');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(app.tab.getByRole('region', { name: 'Rows, shown vertically' })).toContainText('Row 4id4n1');
  await app.screenshot('vertical');
  await page.keyboard.press('ControlOrMeta+E');
  await expect(app.tab.getByRole('list', { name: 'Findings' })).toContainText('scan of post (p)');
  await app.tab.getByText('Table', { exact: true }).click();
  await expect(app.tab.getByRole('row', { name: /^post \(p\)/ })).toContainText('Full table scan');
  await app.screenshot('plan-table');

  const path = join(app.home, 'posts.csv');
  writeFileSync(path, 'old');
  await query.write('');
  await query.type('set @least = 3;\nselect id from post where id >= @least');
  await page.keyboard.press('ControlOrMeta+Shift+Enter');
  await expect(query.cell(1, 0)).toHaveText('4');
  await app.tab.getByRole('button', { name: /^Export/ }).click();
  await app.tab.getByRole('textbox', { name: 'File' }).fill(path);
  await app.tab.getByRole('button', { name: 'Export', exact: true }).click();
  await dialog.getByRole('button', { name: 'Replace' }).click();
  await expect(app.tab).toContainText('Exported 2 rows');
  expect(readFileSync(path, 'utf8').trim().split(/\s+/)).toEqual(['id', '3', '4']);
});

test('a running query says so, and a cancel on a frozen tunnel has a way out', async ({ app, db, page }) => {
  await using sshd = await startSshd();
  const released = { sql: 'SELECT nope', connection: 'Local', database: null, at: 1_700_000_000_000, failed: true };
  writeFileSync(join(app.home, 'query-history.json'), JSON.stringify({ version: 1, data: [released] }));
  await app.openOn(db, { ssh: sshd.settings });
  const query = queryTab(app);
  const sleeping = () =>
    db.value("SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND INFO LIKE 'select sleep%'");
  await query.open();

  await query.type('select sleep(60)');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect.poll(sleeping).toBe('1');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByText('still running a statement')).toBeVisible();
  await expect(query.editor().locator('.view-line')).toHaveCount(1);
  await page.keyboard.press('ControlOrMeta+.');
  await expect.poll(sleeping).toBe('0');
  await page.keyboard.press('ControlOrMeta+Shift+H');
  const history = app.tab.getByRole('list', { name: 'History' }).getByRole('listitem');
  await expect(history).toHaveText([/ · cancelled · /, / · failed · /]);

  await query.run('select sleep(60)');
  await expect.poll(sleeping).toBe('1');
  await sshd.freeze();
  await app.tab.getByRole('button', { name: 'Cancel', exact: true }).click();
  await expect(app.tab.getByRole('button', { name: 'Cancelling…' })).toBeVisible();
  await expect(app.tab.getByRole('button', { name: 'Drop the connection' })).toBeVisible();
  await app.screenshot('stuck-cancel');
  await app.tab.getByRole('button', { name: 'Disconnect' }).click();
  await expect(app.tab.getByRole('log')).toContainText('may still be running');
  await query.run('select 7');
  await page
    .getByRole('dialog')
    .getByLabel(/password/i)
    .first()
    .fill(db.password);
  await page.keyboard.press('Enter');
  await expect(query.cell(0, 0)).toHaveText('7');
  for (const [id] of await db.rows(
    "SELECT ID FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND INFO LIKE 'select sleep%'",
  ))
    await db.run(`KILL ${id}`).catch(() => undefined);
});

test('a passphrase given to Test is not asked for again, and start-up SQL reaches the tab', async ({
  app,
  db,
  page,
}) => {
  await using sshd = await startSshd();
  const keyFile = join(app.home, 'locked');
  sshd.authorise(makeKey(keyFile, { passphrase: 'open sesame' }));
  await saveConnection(app.home, db.url, { name: 'Local', ssh: { ...sshd.settings, keyFile } });
  await app.open();
  await app.objectAction('Local', 'Edit connection');
  const form = page.getByRole('dialog').filter({ has: page.getByRole('tab', { name: 'Advanced' }) });
  const press = (name: string) => form.getByRole('button', { name, exact: true }).click();
  await form.getByRole('tab', { name: 'Advanced' }).click();
  await form.getByLabel('Start-up SQL').pressSequentially("SET @who = 'me'", { delay: 10 });
  await app.screenshot('startup-sql');

  await press('Test');
  for (const [label, secret] of [
    [/^Password for/, db.password],
    [/^Passphrase for/, 'open sesame'],
  ] as const) {
    await page.getByLabel(label).pressSequentially(secret, { delay: 10 });
    await page.keyboard.press('Enter');
  }
  await expect(form.getByRole('listitem', { name: 'Database passed' })).toBeVisible();
  await press('Connect');
  await expect(page.getByRole('dialog')).toHaveCount(0);
  const query = queryTab(app);
  await query.open();
  await query.run('SELECT @who');
  await expect(query.cell(0, 0)).toHaveText('me');
});

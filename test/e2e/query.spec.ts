import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { queryTab } from '../support/query';
import { expect, test } from '../support/window';

const BLOG = `
  CREATE TABLE author (id INT PRIMARY KEY, name VARCHAR(40) NOT NULL COMMENT 'Pen name');
  CREATE TABLE post (
    id INT PRIMARY KEY AUTO_INCREMENT, author_id INT, title VARCHAR(80), views INT NOT NULL DEFAULT 0,
    FOREIGN KEY (author_id) REFERENCES author (id));
  INSERT INTO author VALUES (1, 'Ada'), (2, 'Grace');
  INSERT INTO post (author_id, title, views)
    WITH RECURSIVE n AS (SELECT 0 AS i UNION ALL SELECT i + 1 FROM n WHERE i < 49)
    SELECT 1 + a.i % 2, CONCAT('Post ', a.i * 50 + b.i), a.i * 50 + b.i FROM n a, n b ORDER BY 3;
  ANALYZE TABLE post`;

test('completion, results, errors, a plan and cancel', async ({ app, db, page }) => {
  await db.run(BLOG);
  await app.openOn(db);
  const query = queryTab(app);
  await query.open();
  await app.screenshot('query-empty');

  await test.step('completion follows aliases and foreign keys', async () => {
    const suggestion = (text: string) => page.locator('.suggest-widget .monaco-list-row', { hasText: text }).first();
    await page.keyboard.type('SELECT * FROM po');
    await expect(suggestion('post')).toBeVisible();
    await page.keyboard.press('Tab');
    await page.keyboard.type(' p JOIN ');
    await expect(suggestion('author a ON a.id = p.author_id')).toBeVisible();
    await app.screenshot('query-completion');
    await page.keyboard.press('Tab');
    await page.keyboard.type(' WHERE a.na');
    await expect(suggestion('varchar(40)')).toBeVisible();
    await page.keyboard.press('Tab');
    await page.keyboard.type(" = 'Ada' ORDER BY 1");
    await query.pressWhenIdle('ControlOrMeta+Enter');
    await expect(query.cell(0, 5)).toHaveText('Ada');
    const word = (await query.editor().locator('.view-line').first().boundingBox())!;
    await page.mouse.move(word.x + 7.8 * 68, word.y + 10, { steps: 2 });
    await expect(page.locator('.monaco-hover').filter({ visible: true })).toContainText(/Pen\sname/);
    await app.screenshot('query-result');
    await page.mouse.move(0, 0);
  });

  await test.step('a long result is cut in sight, and goes on when scrolled', async () => {
    await expect(app.tab.getByText('First 1,000 rows')).toBeVisible();
    await app.expectAccessible();
    await query.cell(2, 2).hover();
    await page.mouse.wheel(0, 24_000);
    await expect(app.tab.getByText('1,250 rows', { exact: true })).toBeVisible();
  });

  await test.step('the statement at the cursor runs whole across a blank line', async () => {
    await query.write('DELETE FROM post\n\nWHERE id = 3;\nSELECT nope FROM post');
    await page.keyboard.press('ControlOrMeta+Home');
    await expect(query.editor().locator('[class*=willRunBar]')).toHaveCount(3);
    await query.pressWhenIdle('ControlOrMeta+Enter');
    await expect(app.tab.getByText('1 row affected')).toBeVisible();
    await query.pressWhenIdle('ControlOrMeta+Shift+Enter');
    await expect(app.tab.getByRole('alert').filter({ hasText: "Unknown column 'nope'" })).toBeVisible();
    await expect(query.editor().locator('.squiggly-error')).toHaveCount(1);
    await app.screenshot('query-error');
  });

  await test.step('the plan calls out a full scan until there is an index', async () => {
    const findings = app.tab.getByRole('list', { name: 'Findings' });
    const slow = 'SELECT name, title FROM post JOIN author ON author.id = author_id WHERE views = 7';
    await query.write('SELECT title, COUNT(*) FROM post WHERE views = 7 GROUP BY title');
    await query.pressWhenIdle('ControlOrMeta+E');
    await expect(findings).toContainText('Full table scan of post');
    await app.screenshot('query-plan');
    await app.expectAccessible();
    await db.run('CREATE INDEX by_views ON post (views)');
    await query.pressWhenIdle('ControlOrMeta+E');
    await expect(app.tab.getByRole('list', { name: 'Plan' })).toContainText('by_views');
    await expect(findings).not.toContainText('Full table scan');
    await query.write(slow);
    await app.tab.getByRole('button', { name: 'Actual figures' }).click();
    await page.getByRole('dialog').getByRole('button', { name: 'Execute' }).click();
    await expect(app.tab.getByRole('list', { name: 'Plan' })).toContainText(/actual/i);
    await app.screenshot('query-measured');
  });

  await test.step('cancel kills the statement and keeps the session', async () => {
    const sleeping = () =>
      db.value(
        "SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND INFO = 'SELECT SLEEP(600)'",
      );
    await query.run('SET @kept = 42; SELECT SLEEP(600)');
    await expect.poll(sleeping).toBe('1');
    await app.tab.getByRole('button', { name: 'Cancel' }).click();
    await expect.poll(sleeping).toBe('0');
    await query.run('SELECT @kept + :more');
    await page.getByLabel(':more').fill('1');
    await page.keyboard.press('Enter');
    await expect(query.cell(0, 0)).toHaveText('43');
  });
});

test('transactions, a drop, files, history and a crash', async ({ app, db, page }) => {
  await db.run(BLOG);
  await app.openOn(db);
  const query = queryTab(app);
  await query.open();
  const dialog = page.getByRole('dialog');

  await query.run('BEGIN; UPDATE post SET views = -1');
  await expect(dialog).toContainText('every row of post');
  await dialog.getByRole('button', { name: 'Update anyway' }).click();
  await expect(page.getByText('Transaction open')).toBeVisible();
  await app.screenshot('query-transaction');
  await app.tab.getByRole('button', { name: 'Roll back' }).click();
  await expect(page.getByText('Auto-commit', { exact: true })).toBeVisible();
  expect(await db.value('SELECT MIN(views) FROM post')).toBe(0);

  await query.run('BEGIN; SELECT id, name, CONNECTION_ID() FROM author');
  await expect(app.tab.getByRole('button', { name: 'Add row' })).toBeVisible();
  await query.cell(0, 1).click();
  await page.keyboard.type('Augusta');
  await page.keyboard.press('ControlOrMeta+S');
  await expect(dialog).toContainText("join this tab's transaction");
  await dialog.getByRole('button', { name: 'Cancel' }).click();
  await db.run(`KILL ${await query.cell(0, 2).innerText()}`);
  await expect(app.tab.getByRole('alert').filter({ hasText: 'transaction was lost' })).toBeVisible();
  await expect(app.tab.getByText('1 change staged')).toBeVisible();

  await app.crashAndReopen();
  await expect(query.editor()).toContainText('CONNECTION_ID()');
  await app.connect('Local', db.password);
  await query.save();
  await expect.poll(() => db.value('SELECT name FROM author WHERE id = 1')).toBe('Augusta');

  const path = join(app.home, 'old.sql');
  writeFileSync(path, Buffer.from("select 'café' as word\r\n", 'latin1'));
  await app.command('Open a SQL file');
  await app.pickPath(path);
  await expect(query.editor()).toContainText('café');
  await app.command('Format the SQL');
  await expect(query.editor().locator('.view-line')).toHaveCount(3);
  await page.keyboard.press('ControlOrMeta+S');
  await expect.poll(() => readFileSync(path, 'latin1')).toBe("select\r\n  'café' as word\r\n");

  await page.keyboard.press('ControlOrMeta+Shift+H');
  await expect(app.tab.getByRole('list', { name: 'History' }).getByRole('listitem')).toHaveCount(2);
  await app.screenshot('query-history');
  await page.keyboard.type('views update');
  await expect(app.tab.getByRole('list', { name: 'History' }).getByRole('listitem')).toHaveCount(1);
  await app.tab.getByRole('button', { name: /UPDATE post/ }).click();
  await expect(query.editor()).toContainText(/word;.*BEGIN;/);
  await app.command('Add to saved queries');
  await dialog.getByLabel('Name').fill('Reset views');
  await page.keyboard.press('Enter');
  await app.tab.getByText('Saved', { exact: true }).click();
  await expect(app.tab.getByRole('list', { name: 'Saved' })).toContainText('Reset views');
});

import { expect, test } from '../support/window';

test('the explorer lists, filters, duplicates, renames, truncates and drops', async ({ app, db, page }) => {
  const odd = "<b>it's `odd`</b>";
  await db.run(`
    CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(40)); INSERT INTO post VALUES (1, 'a'), (2, 'b');
    CREATE TABLE \`${odd.replaceAll('`', '``')}\` (id INT);
    CREATE VIEW titles AS SELECT title FROM post;
    CREATE TRIGGER trim_title BEFORE INSERT ON post FOR EACH ROW SET NEW.title = TRIM(NEW.title);
    CREATE FUNCTION one() RETURNS INT DETERMINISTIC RETURN 1;
    CREATE EVENT nightly ON SCHEDULE EVERY 1 DAY DISABLE DO SELECT 1`);
  await app.openOn(db);
  for (const name of ['post', odd, 'titles', 'trim_title', 'one', 'nightly'])
    await expect(app.treeItem(name)).toBeVisible();
  await app.expectAccessible();

  await page.getByRole('textbox', { name: 'Filter the explorer' }).fill('POS');
  await expect(app.treeItem('titles')).toBeHidden();
  await page.keyboard.press('Enter');
  await expect(app.treeItem('post')).toHaveAttribute('aria-selected', 'true');
  await page.keyboard.press('Shift+F10');
  await app.screenshot('explorer-menu');
  await page.getByRole('menuitem', { name: 'Duplicate' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('New name').fill('titles');
  await dialog.getByRole('button', { name: 'Duplicate' }).click();
  await expect(dialog.getByRole('alert')).toContainText('already exists');
  await app.screenshot('explorer-duplicate');
  await dialog.getByLabel('New name').fill('post_copy');
  await page.keyboard.press('Enter');
  await expect(app.treeItem('post_copy')).toBeVisible();
  expect(await db.value('SELECT COUNT(*) FROM post_copy')).toBe('2');

  await app.objectAction('post_copy', 'Rename');
  await dialog.getByLabel('New name').fill('post_old');
  await expect(dialog).toContainText(`TO \`${db.name}\`.\`post_old\``);
  await page.keyboard.press('Enter');
  await app.objectAction('post_old', 'Truncate');
  await dialog.getByRole('button', { name: 'Truncate' }).click();
  await expect(dialog).toBeHidden();
  expect(await db.value('SELECT COUNT(*) FROM post_old')).toBe('0');

  await app.command('Drop…');
  await dialog.getByRole('button', { name: 'Drop' }).click();
  await expect(app.treeItem('post_old')).toBeHidden();
  expect((await db.tables()).sort()).toEqual([odd, 'post', 'titles']);

  await page.getByRole('button', { name: 'Put tables back' }).click();
  await dialog.getByRole('button', { name: 'Restore' }).click();
  await expect(app.treeItem('post_old')).toBeVisible();
});

test('a new user starts the sandbox and finds the sample, and a tab left open on it starts it again', async ({
  app,
  page,
}) => {
  await app.open();
  await app.screenshot('welcome');
  await app.expectAccessible();
  await page.keyboard.press('Control+K');
  await expect(page.getByRole('option', { name: 'Start sandbox' })).toBeVisible();
  await app.screenshot('palette');
  await app.expectAccessible();
  await page.keyboard.type('migration');
  await expect(page.getByRole('option').first()).toContainText('migration');
  await page.getByPlaceholder('Type a command').fill('start sand');
  await page.keyboard.press('Enter');
  await expect(app.treeItem('order_items')).toBeVisible({ timeout: 120_000 });
  await expect(page.getByRole('contentinfo')).toContainText('Sandbox');

  await app.objectAction('tags', 'Design table');
  await app.command('Add timestamps');
  await app.command('Stop sandbox');
  await expect(page.getByText('The sandbox is stopped')).toBeVisible();
  await expect(page.locator('html')).not.toHaveAttribute('data-saving');
  await page.reload();
  await expect(app.tab).toContainText('Your work in this tab is kept');
  await app.screenshot('sandbox-stopped');
  await app.tab.getByRole('button', { name: 'Start sandbox' }).click();
  await expect(app.tab).toContainText('ADD COLUMN `created_at`', { timeout: 120_000 });
});

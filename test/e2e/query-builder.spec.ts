import { queryTab } from '../support/query';
import { expect, test } from '../support/window';

test('a query is built, edited as SQL, saved as a view, and turned into a guarded write', async ({ app, db, page }) => {
  await db.run(`
    CREATE TABLE author (id INT PRIMARY KEY, name VARCHAR(40), country CHAR(2));
    CREATE TABLE post (id INT PRIMARY KEY, author_id INT, title VARCHAR(80), FOREIGN KEY (author_id) REFERENCES author (id));
    CREATE TABLE comment (id INT PRIMARY KEY, post_id INT, body TEXT);
    INSERT INTO author VALUES (1, 'Ann', 'NZ'), (2, 'O''Neil', 'IE'), (3, 'Cy', 'NZ');
    INSERT INTO post VALUES (1, 1, 'One'), (2, 1, 'Two'), (3, 3, 'Three')`);
  await app.openOn(db, { production: true });
  await app.objectAction('author', 'Build a query');
  const { tab } = app;
  const { cell, editor, write } = queryTab(app);
  const canvas = tab.getByRole('application');
  const dialog = page.getByRole('dialog');
  const show = (name: string) => tab.getByRole('tab', { name }).click();
  const press = (name: string) => tab.getByRole('button', { name, exact: true }).last().click();

  await test.step('tables, columns and a join', async () => {
    await app.treeItem('post').dragTo(canvas, { targetPosition: { x: 500, y: 60 } });
    await canvas.getByRole('button', { name: 'JOIN post' }).click();
    await page.getByRole('menuitem', { name: 'All rows of author' }).click();
    await canvas.getByRole('button', { name: 'Actions for author' }).focus();
    for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'Space']) await page.keyboard.press(key);
    await canvas.getByLabel('post.id').check();
    await tab.getByLabel('Aggregate').last().selectOption('COUNT');
    await tab.getByLabel('Alias').last().fill('posts');
    await expect(editor()).toContainText(/GROUP\sBY\sauthor.name/);
    await app.screenshot('builder-columns');
    await app.expectAccessible();
  });

  await test.step('a condition, which has to be finished', async () => {
    await show('Where');
    await press('Add condition');
    await expect(tab.getByRole('status').filter({ hasText: 'Fill in' })).toBeVisible();
    await tab.getByRole('combobox', { name: 'Subject' }).fill('author.name');
    await tab.getByLabel('Value', { exact: true }).fill("O'Neil");
    // Undo brings the table back, and leaves the typing alone.
    await canvas.getByRole('button', { name: 'Actions for post' }).focus();
    for (const key of ['Delete', 'ControlOrMeta+Z', 'ControlOrMeta+Enter']) await page.keyboard.press(key);
    await expect(cell(0, 0)).toHaveText("O'Neil");
    await expect(cell(0, 1)).toHaveText('0');
    await app.screenshot('builder-result');
  });

  await test.step('typed SQL reaches the canvas, and outlives a crash', async () => {
    await write('(select 1) union (select 2)');
    await expect(tab.getByText('The canvas cannot show this SQL.')).toBeVisible();
    await write(
      "select a.name from author a where a.id in (select author_id from post) and (a.name = 'Cy' or a.id between 8 and 9)",
    );
    await expect(canvas.getByLabel('a.name')).toBeChecked();
    await show('Where');
    await app.screenshot('builder-conditions');
    await tab.getByRole('button', { name: 'Open the subquery' }).click();
    await page.keyboard.press('Alt+T');
    await page.keyboard.type('comm');
    await page.keyboard.press('Enter');
    await expect(canvas.getByRole('button', { name: 'JOIN comment' })).toBeVisible();
    await expect(tab.getByRole('combobox', { name: 'Add a table' })).toHaveValue('');
    await show('Joins');
    await app.screenshot('builder-subquery');
    await press('Undo');
    await app.crashAndReopen();
    await dialog
      .getByLabel(/password/i)
      .first()
      .fill(db.password);
    await page.keyboard.press('Enter');
    await expect(canvas.getByLabel('post.author_id')).toBeChecked();
    await press('Statement');
  });

  await test.step('PHP and a view', async () => {
    await press('CodeIgniter code…');
    await expect(dialog).toContainText("->whereIn('a.id', $subquery1)");
    await page.keyboard.press('Escape');
    await press('Save as a view…');
    await dialog.getByLabel('Name of the view').fill('writers');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('dialog', { name: 'Save as migration' })).toContainText(/CREATE VIEW .*writers/);
    await page.keyboard.press('Escape');
  });

  await test.step('a statement from a query tab becomes a DELETE, about which production asks', async () => {
    await queryTab(app).open();
    await write('select * from post');
    await app.command('Open the statement in the query builder');
    await tab.getByLabel('Kind of statement').selectOption('DELETE');
    await press('Run');
    await expect(dialog).toContainText('DELETE FROM post');
    await page.keyboard.press('Escape');
    await expect(tab.getByText('Nothing was run.')).toBeVisible();
    expect(await db.value('SELECT COUNT(*) FROM post')).toBe('3');
  });
});

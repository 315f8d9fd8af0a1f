import { applyChange, saveMigration } from '../support/change-dialogs';
import { tempDir } from '../support/temp';
import { type AppWindow, expect, test } from '../support/window';

async function typeBody(app: AppWindow, sql: string) {
  await app.tab.locator('.monaco-editor').click();
  await app.page.keyboard.press('ControlOrMeta+a');
  await app.page.keyboard.insertText(sql);
}

test('views, routines and events are created, and a failed replacement leaves the old trigger', async ({
  app,
  page,
  db,
}) => {
  using migrations = tempDir();
  await db.run(`CREATE TABLE post (id int PRIMARY KEY, title varchar(40));
    CREATE TRIGGER trim_title BEFORE INSERT ON post FOR EACH ROW SET NEW.title = TRIM(NEW.title)`);
  await app.openOn(db);

  await app.command('New view');
  await app.tab.getByLabel('Name', { exact: true }).fill('titles');
  await typeBody(app, 'SELECT title FROM post;');
  expect(await saveMigration(app, migrations.path, 'CodeIgniter 4')).toMatch(/CREATE VIEW.*titles.*DROP VIEW/s);
  await applyChange(app);

  await app.command('New function');
  await app.tab.getByLabel('Parameters').fill('n INT');
  await typeBody(app, 'BEGIN SET n = n * 2; RETURN n; END');
  await app.screenshot('object-function');
  await app.expectAccessible();
  await applyChange(app);
  expect(await db.value('SELECT new_function(21)')).toBe(42);

  await app.command('New event');
  await app.tab.getByLabel('Schedule').fill('daily');
  await expect(app.tab).toContainText('Write a schedule such as');
  await app.tab.getByLabel('Schedule').fill('EVERY 2 HOUR');
  await applyChange(app);
  expect(await db.rows('SHOW EVENTS')).toHaveLength(1);

  await app.objectAction('trim_title', 'Edit trigger');
  await typeBody(app, 'SET NEW.missing = 1');
  await app.tab.getByRole('button', { name: 'Apply…' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText("Unknown column 'missing'");
  await app.screenshot('object-refused');
  await page.keyboard.press('Escape');
  await db.run("INSERT INTO post VALUES (1, ' a ')");
  await expect(app.tab).toContainText('NEW.missing');
  await typeBody(app, 'SET NEW.title = UPPER(NEW.title)');
  await applyChange(app);
  await db.run("INSERT INTO post VALUES (2, 'b')");
  expect(await db.rows('SELECT title FROM titles ORDER BY title')).toEqual([['a'], ['B']]);
});

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { applyChange, saveMigration } from '../support/change-dialogs';
import { column, NO_SERVER, typeInto } from '../support/designer';
import { startSshd } from '../support/sshd';
import { tempDir } from '../support/temp';
import { type AppWindow, expect, test } from '../support/window';

const press = (app: AppWindow, name: string) => app.tab.getByRole('button', { name, exact: true }).click();

async function addColumn(app: AppWindow, name: string) {
  await press(app, 'Add column');
  await app.page.keyboard.type(name);
  return column(app, name);
}

test('a new user connects over SSH, designs a table, applies it, saves a migration and queries it', async ({
  app,
  page,
  db,
}) => {
  await using sshd = await startSshd();
  using migrations = tempDir();
  await db.run('CREATE TABLE authors (id int unsigned PRIMARY KEY); INSERT INTO authors VALUES (7)');
  await app.open();
  // Asked only where no server like the one under test is installed.
  await page.addLocatorHandler(page.getByRole('button', { name: 'Create scratch database' }), (yes) => yes.click());

  await app.command('Add connection');
  const dialog = page.getByRole('dialog', { name: 'Add connection' });
  await dialog.getByLabel('Connection URL', { exact: true }).fill(db.url);
  await dialog.getByLabel('Name', { exact: true }).fill('Shop');
  await dialog.getByRole('tab', { name: 'SSH' }).click();
  await dialog.getByRole('switch', { name: 'Connect through an SSH tunnel' }).check();
  await dialog.getByRole('combobox', { name: 'SSH host' }).fill(sshd.host);
  await dialog.getByLabel('SSH port', { exact: true }).fill(String(sshd.port));
  await dialog.getByLabel('Private key', { exact: true }).fill(sshd.keyFile);
  await dialog.getByRole('button', { name: 'Connect', exact: true }).click();
  await page.getByRole('dialog').filter({ hasText: 'SHA256:' }).getByRole('button', { name: /trust/i }).click();

  await app.objectAction(db.name, 'New table');
  await app.tab.getByLabel('Table name').fill('blog');
  await app.screenshot('designer-new');
  await press(app, 'Add id');
  await addColumn(app, 'title');
  const text = await addColumn(app, 'text');
  await typeInto(text.getByLabel('Type'), 'text\t');
  await text.getByLabel('Allow NULL').check();
  await expect(app.tab).toContainText('CREATE TABLE `blog`');
  await applyChange(app);
  await expect(app.treeItem('blog')).toBeVisible();
  expect(await db.showCreate('blog')).toMatch(
    /`id` .* unsigned NOT NULL AUTO_INCREMENT,\s+`title` varchar\(255\)[ \w]* NOT NULL,\s+`text` text/,
  );

  await column(app, 'text').getByLabel('Name').fill('body');
  await app.tab.getByRole('tab', { name: 'Foreign keys' }).click();
  await press(app, 'Add foreign key');
  await app.tab.getByRole('combobox', { name: 'References table' }).fill('auth');
  await page.getByRole('option', { name: 'authors' }).click();
  await press(app, 'Create column author_id');
  await app.tab.getByLabel('On delete').selectOption('CASCADE');
  await app.screenshot('designer-foreign-key');
  await app.expectAccessible();
  const php = await saveMigration(app, migrations.path, 'CodeIgniter 4');
  expect(php).toMatch(/modifyColumn\('blog'.*'name'\s+=> 'body'/s);
  expect(php).toContain('blog_author_id_foreign');
  execFileSync('php', ['-l', join(migrations.path, readdirSync(migrations.path)[0]!)]);
  await applyChange(app);

  await app.command('New query');
  await app.tab.locator('.monaco-editor').click();
  await page.keyboard.insertText(
    "INSERT INTO blog (title, body, author_id) VALUES ('Hello', 'First post', 7);\nSELECT body FROM blog;",
  );
  await app.command('Run the whole script');
  await expect(app.tab.getByRole('gridcell', { name: 'First post' })).toBeVisible();
  expect(await db.showCreate('blog')).toContain('REFERENCES `authors` (`id`) ON DELETE CASCADE');
});

test('the sample is designed and exported with no server, and its draft survives a crash', async ({ app, page }) => {
  using migrations = tempDir();
  await app.open(NO_SERVER);
  await page.getByRole('button', { name: 'Design with the sample' }).click();
  await column(app, 'summary').getByLabel('Name').fill('slug');
  await expect(column(app, 'summary')).toContainText('The name slug is in use.');
  await expect(app.tab.getByRole('button', { name: 'Save as migration' })).toBeDisabled();
  await app.screenshot('designer-problem');
  await column(app, 'summary').getByLabel('Name').fill('teaser');
  await press(app, 'Add soft delete');
  await page.keyboard.press('ControlOrMeta+z');
  await expect(column(app, 'deleted_at')).toBeHidden();
  await page.keyboard.press('ControlOrMeta+Shift+z');
  await column(app, 'deleted_at').getByLabel('Name').press('Alt+ArrowUp');
  await expect(column(app, 'deleted_at').getByLabel('Name')).toBeFocused();
  await column(app, 'deleted_at').getByRole('button', { name: 'Move with' }).dragTo(column(app, 'published_at'));
  await expect(app.tab).toContainText('AFTER `status`');
  await column(app, 'status').getByRole('button', { name: 'More' }).click();
  await press(app, 'Add value');
  await page.keyboard.type('archived');
  await app.screenshot('designer-columns');
  await app.expectAccessible();

  await app.tab.getByRole('combobox', { name: 'Table', exact: true }).click();
  await page.getByRole('option', { name: 'tags', exact: true }).click();
  await app.command('Add index');
  await page.keyboard.type('name(8)\n', { delay: 20 });
  await app.screenshot('designer-indexes');

  await expect(page.locator('html')).not.toHaveAttribute('data-saving');
  await app.stop('SIGKILL');
  await app.open(NO_SERVER);
  await press(app, 'Save as migration…');
  await expect(page.getByRole('dialog')).toContainText(/not rehearsed/i);
  await page.keyboard.press('Escape');
  const php = await saveMigration(app, migrations.path, 'CodeIgniter 3');
  for (const part of ['teaser', 'deleted_at', 'archived', 'tags_name_index', 'function down'])
    expect(php).toContain(part);
  await press(app, 'Review the draft side by side');
  await expect(app.tab).toContainText(/rename.*teaser/i);
});

test('a refused ALTER keeps the draft, which follows a change made elsewhere', async ({ app, page, db }) => {
  await db.run("CREATE TABLE post (id int PRIMARY KEY, slug varchar(40)); INSERT INTO post VALUES (1, 'a'), (2, 'a')");
  await app.openOn(db);
  await app.objectAction('post', 'Design table');
  await column(app, 'slug').getByRole('button', { name: 'Move' }).click();
  await page.getByRole('menuitem', { name: 'Make unique' }).click();
  await press(app, 'Apply…');
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('button', { name: 'Apply', exact: true }).click();
  await expect(dialog).toContainText('Duplicate entry');
  await db.run('DELETE FROM post WHERE id = 2; ALTER TABLE post ADD theirs int');
  await page.keyboard.press('Escape');
  await expect(app.tab).toContainText('Your edits were carried over');
  await applyChange(app);
  expect(await db.showCreate('post')).toMatch(/`theirs`.*UNIQUE KEY `post_slug_unique`/s);
});

test('a file that does not parse gives its line and column; once mended it takes the changes', async ({
  app,
  page,
}) => {
  using dir = tempDir();
  const path = dir.join('shop.sql');
  writeFileSync(path, '-- mine\r\nCREATE TABLE t (\r\n  id int,,\r\n);');
  await app.open();
  await app.command('Design in a .sql file');
  await app.pickPath(path);
  await expect(app.tab.getByRole('alert')).toContainText(/line 3, column 10/i);
  writeFileSync(path, '-- mine\r\nCREATE TABLE t (\r\n  id int\r\n);');
  await press(app, 'Try again');
  await press(app, 'Add timestamps');
  await press(app, 'Apply to file…');
  await expect(page.getByRole('dialog')).toContainText('created_at');
  await app.screenshot('designer-apply-to-file');
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(app.tab.getByRole('button', { name: 'Apply to file…' })).toBeDisabled();
  expect(readFileSync(path, 'utf8')).toMatch(/^-- mine\r\nCREATE TABLE `t`.*`created_at` datetime DEFAULT NULL,\r\n/s);
});

import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { WorkspaceStore } from '@main/app/workspace-store';
import type { Locator, Page } from '@playwright/test';
import { type ScratchDatabase, scratchDatabase } from '../support/mariadb';
import { tempDir } from '../support/temp';
import { type AppWindow, expect, test } from '../support/window';

async function choose(page: Page, scope: Locator, label: string, option: string) {
  await scope.getByRole('combobox', { name: label, exact: true }).click();
  await page.getByRole('option', { name: option, exact: true }).click();
}

/** Rehearsing on the test server spares starting a sandbox. */
async function openRehearsingOn(app: AppWindow, db: ScratchDatabase) {
  await new WorkspaceStore(app.home).savePreferences({ scratchServer: 'local' });
  await app.openOn(db, { id: 'local' });
}

test('compares two databases, rehearses, warns of rows that would be cut, and saves', async ({ app, db, page }) => {
  await using goal = await scratchDatabase();
  using dir = tempDir();
  await db.run(`
    CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(80) NOT NULL, body TEXT);
    INSERT INTO post VALUES (1, 'Short', ''), (2, 'A title that is far too long', '');
    CREATE TABLE legacy (note TEXT)`);
  await goal.run(`
    CREATE TABLE author (id INT PRIMARY KEY, name VARCHAR(40));
    CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(10) NOT NULL, content TEXT, author_id INT,
      CONSTRAINT post_author FOREIGN KEY (author_id) REFERENCES author (id));
    CREATE VIEW titles AS SELECT title FROM post`);
  await openRehearsingOn(app, db);
  await app.objectAction(db.name, 'Compare with');
  await app.screenshot('compare-empty');
  await choose(page, app.tab, 'Source connection', 'Local');
  await choose(page, app.tab, 'Source database', goal.name);

  const row = (name: RegExp) => app.tab.getByRole('treeitem', { name });
  await row(/^post/).click();
  await expect(app.tab.getByRole('region', { name: 'Side by side' })).toContainText(/varchar\(10\).*varchar\(80\)/);
  await app.screenshot('compare');
  await app.tab.getByLabel('post.body was renamed to content').check();
  await row(/^author/).click();
  await page.keyboard.press('Space');
  await expect(row(/foreign key post_author/)).toHaveAttribute('aria-checked', 'false');
  await row(/foreign key post_author/)
    .locator('[data-tick]')
    .click();
  await expect(row(/^author/)).toHaveAttribute('aria-checked', 'true');
  await row(/^legacy/)
    .locator('[data-tick]')
    .click();
  await app.expectAccessible();

  await page.keyboard.press('Control+S');
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name', { exact: true }).fill('add authors');
  await dialog.getByLabel('Folder', { exact: true }).fill(dir.path);
  const verdict = dialog.getByRole('status').filter({ hasText: 'Rehearsal passed' });
  await expect(verdict).toContainText(
    /but values can change.*Schema:.*Made-up rows: \d+ values.*Real rows: not checked/,
  );
  await verdict.getByText(/post\.title: \d values? reads? differently after up/).click();
  await expect(verdict.getByRole('columnheader', { name: 'After up' })).toBeVisible();
  await app.screenshot('save-migration-made-up-rows');
  await verdict.locator('summary').first().click();
  await dialog.getByRole('button', { name: 'Check the rows' }).click();
  await expect(verdict).toContainText('but real rows are in the way');
  await expect(dialog.getByRole('alert')).toContainText(/post: 1 .*would be cut.*A title that is far too long/);
  await expect(dialog).toContainText('would cut or change these values silently');
  await app.screenshot('save-migration');
  await app.expectAccessible();
  await dialog.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(dialog).toBeHidden();

  const [file] = readdirSync(dir.path);
  expect(file).toMatch(/_AddAuthors\.php$/);
  const text = readFileSync(dir.join(file!), 'utf8');
  expect(text).toMatch(/'body' => \['name' => 'content'.*addForeignKey\('author_id', 'author'/s);
  expect(text).not.toContain('legacy');
  expect(await db.tables()).toEqual(['legacy', 'post']);
});

test('Apply says what ran, and a change applied is saved into a project as already run', async ({ app, db, page }) => {
  using dir = tempDir();
  cpSync('build/sample/project', dir.join('project'), { recursive: true });
  await db.run("CREATE TABLE note (code CHAR(2)); INSERT INTO note VALUES ('a'), ('a')");
  writeFileSync(dir.join('goal.sql'), 'CREATE TABLE note (code CHAR(2) UNIQUE);\nCREATE TABEL extra (id INT)');
  await openRehearsingOn(app, db);
  await app.command('Compare schemas');
  await choose(page, app.tab, 'Source kind', 'SQL file');
  await app.tab.getByLabel('Source file').fill(dir.join('goal.sql'));
  await expect(app.tab.getByRole('alert')).toContainText(/line 2/i);
  await app.screenshot('compare-error');
  writeFileSync(dir.join('goal.sql'), 'CREATE TABLE note (code CHAR(2) UNIQUE);\nCREATE TABLE extra (id INT)');
  await app.tab.getByRole('button', { name: 'Try again' }).click();

  const dialog = page.getByRole('dialog');
  await app.tab.getByRole('button', { name: 'Apply to' }).click();
  await expect(dialog.getByRole('list', { name: 'Changes and their risks' })).toContainText('Online');
  await app.screenshot('apply');
  await app.expectAccessible();
  await dialog.getByRole('button', { name: 'Apply', exact: true }).click();
  await expect(dialog.getByRole('alert')).toContainText('Duplicate entry');
  await expect(dialog.getByRole('region', { name: 'Failed' })).toContainText('ADD UNIQUE');
  await app.screenshot('apply-failed');
  await dialog.getByRole('button', { name: 'Done' }).click();

  await db.run('DELETE FROM note LIMIT 1');
  await app.tab.getByRole('button', { name: 'Apply to' }).click();
  await dialog.getByRole('button', { name: 'Apply', exact: true }).click();
  await dialog.getByRole('button', { name: 'Save as migration' }).click();
  await dialog.getByLabel('Name', { exact: true }).fill('unique_codes');
  await dialog.getByLabel('Folder', { exact: true }).fill(dir.join('project'));
  await expect(dialog.getByLabel('Record as already run')).toBeChecked();
  await dialog.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(dialog).toBeHidden();
  await expect(app.tab).toContainText('No differences');
  expect(await db.rows('SELECT class FROM migrations')).toEqual([['App\\Database\\Migrations\\UniqueCodes']]);
});

test('makes a migration from a name, with no server', async ({ app, page }) => {
  using dir = tempDir();
  await app.open();
  await app.command('New migration from a name');
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText('Type a name');
  await app.screenshot('make-empty');
  await dialog.getByLabel('Name', { exact: true }).fill('add_email_in_users_table');
  await dialog.getByLabel('Folder', { exact: true }).fill(dir.path);
  await choose(page, dialog, 'Format', 'CodeIgniter 3');
  await choose(page, dialog, 'Numbering', 'Sequential (001)');
  await expect(dialog).toContainText('Not rehearsed');
  await app.screenshot('make');
  await app.expectAccessible();
  await dialog.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(dialog).toBeHidden();
  expect(readFileSync(dir.join('001_add_email_in_users_table.php'), 'utf8')).toContain("add_column('users'");
});

test('drafts in two designer tabs become one migration for each table', async ({ app, db, page }) => {
  using dir = tempDir();
  await db.run('CREATE TABLE post (id INT PRIMARY KEY, body TEXT); CREATE TABLE tag (id INT PRIMARY KEY, name TEXT)');
  await openRehearsingOn(app, db);
  for (const [table, from, to] of [
    ['post', 'body', 'content'],
    ['tag', 'name', 'label'],
  ]) {
    await app.objectAction(table!, 'Design');
    await app.tab
      .getByRole('group', { name: `Column ${from}` })
      .getByLabel('Name')
      .fill(to!);
  }
  await app.command('Compare schemas');
  await choose(page, app.tab, 'Source kind', 'Designer drafts');
  await expect(app.tab.getByRole('status')).toHaveText('2 of 2 differences ticked');
  await app.screenshot('compare-drafts');

  await app.tab.getByRole('button', { name: 'Save as migration' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Folder', { exact: true }).fill(dir.path);
  await dialog.getByLabel('One file per table').check();
  await dialog.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(dialog).toBeHidden();
  expect(readdirSync(dir.path).map((name) => name.slice(18))).toEqual([
    'RenameBodyInPostTable.php',
    'RenameNameInTagTable.php',
  ]);
});

test('a file of two databases takes a choice, and a server settles what only looks different', async ({
  app,
  db,
  page,
}) => {
  using dir = tempDir();
  const shop = `CREATE TABLE sale (at DATETIME, day DATE AS (DATE(at)), price DECIMAL(5,2) DEFAULT 1.005);
    CREATE VIEW recent AS SELECT s.* FROM sale s WHERE at > DATE_SUB(NOW(), INTERVAL 7 DAY);`;
  await db.run(`${shop} CREATE TABLE log (n INT)`);
  writeFileSync(
    dir.join('all.sql'),
    `USE blog; CREATE TABLE post (id INT); USE shop; ${shop} CREATE TABLE log (n BIGINT) DATA DIRECTORY = '/logs'`,
  );
  await openRehearsingOn(app, db);
  await app.objectAction(db.name, 'Compare with');
  await choose(page, app.tab, 'Source kind', 'SQL file');
  await app.tab.getByLabel('Source file', { exact: true }).fill(dir.join('all.sql'));
  await expect(app.tab).toContainText('all.sql holds 2 databases');
  await app.screenshot('compare-several-databases');
  await choose(page, app.tab, 'Source database in the file', 'shop');

  await expect(app.tab.getByRole('treeitem', { level: 1 })).toHaveText([/log.*Not confirmed/]);
  await expect(app.tab.getByText(/Could not confirm.*table log/)).toBeVisible();
  await app.screenshot('compare-unconfirmed');
});

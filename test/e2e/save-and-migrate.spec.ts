import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { applyChange } from '../support/change-dialogs';
import { column, typeInto } from '../support/designer';
import type { ScratchDatabase } from '../support/mariadb';
import { CI4_MIGRATIONS, ci4DatabaseConfig, ci4Migration, createsTable, writeFiles } from '../support/projects';
import { tempDir } from '../support/temp';
import { type AppWindow, expect, test } from '../support/window';

const press = (app: AppWindow, name: string) => app.tab.getByRole('button', { name, exact: true }).click();

/** Migrating a project once is all that it takes to link it. */
async function migratedProject(app: AppWindow, db: ScratchDatabase) {
  const dir = tempDir();
  writeFiles(dir.path, {
    'app/Config/Database.php': ci4DatabaseConfig(),
    [`${CI4_MIGRATIONS}/2025-01-01-000000_Notes.php`]: ci4Migration('Notes', ...createsTable('notes')),
  });
  await app.openOn(db, { id: 'local', scratchServer: 'local' });
  await app.command('Open a project folder');
  await app.pickPath(dir.path);
  await app.tab.getByRole('combobox', { name: 'Connection' }).click();
  await app.page.getByRole('option', { name: 'Local' }).click();
  await press(app, 'Migrate 1…');
  await app.page.getByRole('dialog').getByRole('button', { name: 'Run', exact: true }).click();
  await expect(app.tab).toContainText('is linked to this project');
  const files = () => readdirSync(dir.join(CI4_MIGRATIONS)).sort();
  return Object.assign(dir, { files, newest: () => readFileSync(dir.join(CI4_MIGRATIONS, files().at(-1)!), 'utf8') });
}

test('a column goes from the keyboard to a recorded migration, in two keys from the finished edit', async ({
  app,
  db,
  page,
}) => {
  using project = await migratedProject(app, db);
  const { keyboard } = page;
  await page.getByRole('tree').focus();
  await expect(async () => {
    await keyboard.press('ArrowDown');
    await expect(app.treeItem('notes')).toHaveAttribute('aria-selected', 'true', { timeout: 500 });
  }).toPass({ intervals: [0], timeout: 20_000 });
  await keyboard.press('ControlOrMeta+k');
  await expect(page.getByPlaceholder('Type a command')).toBeFocused();
  await keyboard.type('design\n', { delay: 30 });
  await expect(column(app, 'title')).toBeVisible();
  await keyboard.press('Alt+n');
  await keyboard.type('views', { delay: 30 });
  await keyboard.press('Tab');
  await keyboard.type('int unsigned', { delay: 30 });

  await keyboard.press('ControlOrMeta+s');
  const dialog = page.getByRole('dialog', { name: 'Save and migrate' });
  await expect(dialog).toContainText('add column views int unsigned NOT NULL');
  await app.screenshot('save-and-migrate');
  await keyboard.press('Enter');
  await expect(dialog).toBeHidden({ timeout: 60_000 });

  await expect(app.tab.getByRole('button', { name: 'Save and migrate…' })).toBeDisabled();
  await expect(app.tab).not.toContainText('Your edits were carried over');
  expect(await db.showCreate('notes')).toMatch(/`views` int(\(10\))? unsigned NOT NULL/);
  expect(await db.rows('SELECT version FROM migrations')).toEqual(project.files().map((name) => [name.slice(0, 17)]));
  expect(project.files()).toHaveLength(2);
  await app.expectAccessible();
});

test('two saves, an apply and a change by hand all end up recorded, once each', async ({ app, db, page }) => {
  test.slow();
  using project = await migratedProject(app, db);
  const dialog = page.getByRole('dialog');
  const submit = (name: string) => dialog.getByRole('button', { name, exact: true }).click();
  async function add(name: string) {
    await press(app, 'Add column');
    await page.keyboard.type(name);
  }
  await app.objectAction('notes', 'Design table');
  for (const name of ['first', 'second']) {
    await add(name);
    await press(app, 'Save as migration…');
    await submit('Save');
    await expect(app.tab.getByRole('button', { name: 'Save as migration…' })).toBeDisabled({ timeout: 60_000 });
  }
  expect(project.newest()).not.toContain('first');
  await expect(app.tab).toContainText('has 2 pending migrations');

  await db.run('ALTER TABLE notes ADD first varchar(255) NOT NULL');
  await add('third');
  await app.screenshot('designer-pending');
  await press(app, 'Save and migrate…');
  await expect(dialog).toContainText('What is pending runs first');
  await app.screenshot('save-and-migrate-pending');
  await app.expectAccessible();
  await submit('Save and migrate');
  await expect(dialog).toContainText('already has every change', { timeout: 60_000 });
  await app.screenshot('mark-as-applied');
  await submit('Mark as applied');
  await expect(app.tab).toContainText('has 2 pending migrations');

  await add('fourth');
  await applyChange(app);
  await press(app, 'Save and record…');
  await submit('Save');
  await expect(dialog).toBeHidden({ timeout: 60_000 });
  expect([project.files().length, await db.value('SELECT COUNT(*) FROM migrations')]).toEqual([5, '5']);

  await db.run('ALTER TABLE notes RENAME COLUMN title TO headline');
  await app.command('Open the linked project');
  await app.command('Find drift');
  await press(app, 'Save as migration…');
  await expect(dialog.getByLabel('notes.title was renamed to headline')).toBeChecked();
  await expect(dialog).toContainText('title: renamed to headline');
  await submit('Save');
  await expect(app.tab).toContainText('No drift', { timeout: 60_000 });
  expect(project.newest()).not.toContain('dropColumn');

  await app.command('Reset: roll back everything');
  await expect(dialog).toContainText('The values of notes.fourth are deleted.');
  await app.screenshot('migrate-review');
  await submit('Show locks, sizes and rows');
  await expect(dialog).toContainText(/about \d+ rows?/, { timeout: 60_000 });
  await submit('Cancel');

  await app.objectAction('notes', 'Generate model');
  await press(app, 'Save…');
  await expect(dialog.getByLabel('Folder', { exact: true })).toHaveValue(project.join('app'));
  await submit('Cancel');
  await press(app, `Project: ${basename(project.path)}`);
  await page.getByRole('menuitem', { name: 'Remove the link' }).click();
  await expect(app.tab.getByRole('button', { name: 'No project' })).toBeVisible();
  await press(app, 'Save…');
  await expect(dialog.getByLabel('Folder', { exact: true })).toHaveValue('');
});

test('a narrowing runs in two keys while the rows fit, and otherwise only by choice', async ({ app, db, page }) => {
  test.slow();
  using project = await migratedProject(app, db);
  await db.run("INSERT INTO notes (title) VALUES ('ten chars!')");
  const dialog = page.getByRole('dialog');
  const title = () => db.value('SELECT title FROM notes');
  async function narrow(type: string) {
    await typeInto(column(app, 'title').getByLabel('Type', { exact: true }), type);
    await page.keyboard.press('ControlOrMeta+s');
    await expect(dialog).toContainText(type);
    await page.keyboard.press('Enter');
  }
  await app.objectAction('notes', 'Design table');
  await narrow('varchar(10)');
  await expect(dialog).toBeHidden({ timeout: 60_000 });
  await expect(app.tab.getByRole('button', { name: 'Save and migrate…' })).toBeDisabled();

  await narrow('varchar(3)');
  await expect(dialog).toContainText('1 row whose title would be cut to varchar(3)');
  await expect(dialog).toContainText('Rehearsal passed', { timeout: 60_000 });
  await expect(dialog.getByRole('button', { name: 'Save and migrate' })).not.toHaveAttribute('data-loading');
  await expect(dialog.getByRole('button', { name: 'Save and migrate' })).toBeDisabled();
  expect([await title(), project.files().length]).toEqual(['ten chars!', 2]);
  await dialog.getByRole('button', { name: 'Cancel' }).click();

  // Saving it alone does not get it past the check.
  await press(app, 'Save as migration…');
  await dialog.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(app.tab).toContainText('has 1 pending migration', { timeout: 60_000 });
  await press(app, 'Migrate…');
  await expect(dialog.getByLabel('Run what is pending although these values can be lost')).toBeVisible();
  await expect(dialog.getByRole('button', { name: 'Apply', exact: true })).toBeDisabled();
  await dialog.getByRole('button', { name: 'Cancel' }).click();
  await app.command('Open the linked project');
  await press(app, 'Migrate 1…');
  const choice = dialog.getByLabel('Run although these values can be lost');
  await expect(choice).toBeVisible();
  await expect(dialog.getByRole('button', { name: 'Run', exact: true })).toBeDisabled();
  await choice.check();
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect.poll(title).toBe('ten');
});

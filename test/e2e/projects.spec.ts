import { cpSync, readdirSync } from 'node:fs';
import { samplePath } from '@main/core/paths';
import { scratchDatabase } from '../support/mariadb';
import { CI4_MIGRATIONS, ci4Migration, createsTable, writeFiles } from '../support/projects';
import { tempDir } from '../support/temp';
import { type AppWindow, expect, test } from '../support/window';

async function openProject(app: AppWindow, dir: string, database: string) {
  await app.command('Open a project folder');
  await app.pickPath(dir);
  await app.tab.getByRole('combobox', { name: 'Connection' }).click();
  await app.page.getByRole('option', { name: 'Local' }).click();
  await expect(app.tab.getByRole('combobox', { name: 'Database', exact: true })).toHaveValue(database);
}

const row = (app: AppWindow, name: string) => app.tab.getByRole('option').filter({ hasText: name }).last();

test('opens a project, migrates, turns drift into a migration, and rolls back', async ({ app, db, page }) => {
  using dir = tempDir();
  cpSync(samplePath('project'), dir.path, { recursive: true });
  await app.openOn(db);
  await openProject(app, dir.path, db.name);
  await expect(row(app, 'CreateUsers')).toContainText('Pending');
  await expect(app.tab.getByText('addUniqueKey').first()).toBeVisible();
  await app.screenshot('project-pending');

  const dialog = page.getByRole('dialog');
  await app.tab.getByRole('button', { name: 'Migrate 8…' }).click();
  await expect(dialog).toContainText('CREATE TABLE `users`');
  await expect(dialog).toContainText('depends on earlier steps');
  expect(await db.tables()).toEqual([]);
  await app.screenshot('project-preview');
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(row(app, 'AddDeletedAtToUsers')).toContainText('batch 1');
  await app.tab.getByText('SQL down').click();
  await expect(app.tab).toContainText('DROP COLUMN `deleted_at`');
  await app.expectAccessible();
  await app.screenshot('project-applied');

  await db.run('ALTER TABLE tags ADD colour CHAR(6) NULL');
  await app.tab.getByText('Drift', { exact: true }).click();
  await app.tab.getByLabel('Scratch server').selectOption('Local');
  await app.tab.getByRole('button', { name: 'Find drift' }).click();
  await expect(row(app, 'tags')).toContainText('colour');
  await app.screenshot('project-drift');
  await app.tab.getByRole('button', { name: 'Save as migration…' }).click();
  await expect(dialog).toContainText('up reaches the goal');
  await app.screenshot('project-drift-save');
  await dialog.getByRole('button', { name: /^Save/ }).click();
  await expect(app.tab).toContainText('No drift');
  expect(readdirSync(dir.join(CI4_MIGRATIONS))).toHaveLength(9);
  expect(await db.value('SELECT COUNT(*) FROM migrations')).toBe('9');

  await app.tab.getByRole('button', { name: 'Roll back…' }).click();
  await expect(dialog).toContainText('DROP COLUMN `colour`');
  await expect(dialog).toContainText('Dumps tags (');
  await app.screenshot('project-roll-back');
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(app.tab.getByRole('button', { name: 'Migrate 1…' })).toBeEnabled();
  expect(await db.showCreate('tags')).not.toContain('colour');
  await expect(page.getByRole('button', { name: 'Put tables back' })).toHaveAttribute('title', /^Restore tags in/);
});

test('follows the folder, explains a failure, hands a file to the own runner, and checks the history', async ({
  app,
  db,
  page,
}) => {
  using dir = tempDir();
  const add = (name: string, up: string, down = '') =>
    writeFiles(dir.path, { [`${CI4_MIGRATIONS}/${name}.php`]: ci4Migration(name.split('_')[1]!, up, down) });
  add('2025-01-01-000000_Notes', createsTable('notes')[0]);
  await app.openOn(db);
  await openProject(app, dir.path, db.name);
  await expect(row(app, 'Notes')).toContainText('Pending');
  add('2025-01-02-000000_Broken', `${createsTable('half')[0]}\n$this->db->query('ALTER TABLE absent ADD n INT');`);
  add('2025-01-03-000000_Seeded', "model('UserModel')->seed();");
  await expect(row(app, 'Seeded')).toContainText('Needs PHP');

  const dialog = page.getByRole('dialog');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(dialog).toContainText('the model UserModel');
  await app.screenshot('project-blocked');
  await dialog.getByRole('button', { name: 'Run the first 2' }).click();
  const failure = app.tab.getByRole('alert').filter({ hasText: 'failed going up' });
  await expect(failure).toContainText('Line 7');
  await expect(failure).toContainText(/Took effect:\s*CREATE TABLE `half`/);
  await expect(row(app, 'Notes')).toContainText('Applied');
  await expect(row(app, 'Broken')).toContainText('Pending');
  await app.expectAccessible();
  await app.screenshot('project-failed');
  await failure.getByRole('button', { name: 'Mark as applied…' }).click();
  await dialog.getByRole('button', { name: 'Mark as applied' }).click();
  await expect(row(app, 'Broken')).toContainText('Applied');

  await row(app, 'Seeded').click();
  await app.tab.getByRole('button', { name: "Use the project's own runner…" }).click();
  await dialog.getByLabel('Command').fill('echo seeded by hand');
  await page.keyboard.press('Enter');
  await expect(dialog.last()).toContainText('cannot tell which one it works on');
  await dialog.getByRole('button', { name: 'Run command' }).click();
  await expect(dialog).toContainText('ended with the code 0');
  await expect(dialog.getByLabel("The runner's output")).toContainText('seeded by hand');
  await app.screenshot('project-own-runner');
  await dialog.getByRole('button', { name: 'Back to the timeline' }).click();

  await app.tab.getByText('History check').click();
  await app.tab.getByLabel('Scratch server').selectOption('Local');
  await app.tab.getByRole('button', { name: 'Check history' }).click();
  await expect(row(app, 'Notes')).toContainText('the table notes is left behind');
  await expect(row(app, 'Broken')).toContainText('Up fails');
  await app.screenshot('project-check');
});

test('a further group runs on its own database and stays on offer, and a stale lock is cleared', async ({
  app,
  db,
  page,
}) => {
  using dir = tempDir();
  await using logs = await scratchDatabase();
  const audit = ci4Migration('Audit', ...createsTable('audit')).replace(
    'public function up',
    "protected $DBGroup = 'logs'; public function up",
  );
  writeFiles(dir.path, { [`${CI4_MIGRATIONS}/2025-01-01-000000_Audit.php`]: audit });
  await db.run(
    "CREATE TABLE migrations_lock (lock_name varchar(40)); INSERT INTO migrations_lock VALUES ('migration_process')",
  );
  // However slowly the project is read again, the review must go by the settings that were just saved.
  await page.routeWebSocket(/socket/, (window) => {
    const host = window.connectToServer();
    window.onMessage((text) =>
      text.includes('"projects.describe"') ? setTimeout(() => host.send(text), 700) : host.send(text),
    );
  });
  await app.openOn(db);
  await openProject(app, dir.path, db.name);

  const dialog = page.getByRole('dialog');
  await app.command('Clear lock');
  await dialog.getByRole('button', { name: 'Clear lock' }).click();
  await expect(dialog).toBeHidden();
  await app.tab.getByRole('button', { name: 'Project settings' }).click();
  await dialog.getByRole('combobox', { name: 'Group logs: connection' }).click();
  await page.getByRole('option', { name: 'Local' }).click();
  await dialog.getByRole('combobox', { name: 'Group logs: database' }).fill(logs.name);
  await page.getByRole('option', { name: logs.name }).click();
  await dialog.getByRole('button', { name: 'Save' }).click();
  await app.tab.getByRole('button', { name: 'Migrate 1…' }).click();
  await expect(dialog).toContainText(`the group logs works on ${logs.name}`);
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(row(app, 'Audit')).toContainText('Applied');
  expect(await logs.tables()).toEqual(['audit']);
  await expect(app.tab.getByLabel('Database group')).toContainText('Group logs');
});

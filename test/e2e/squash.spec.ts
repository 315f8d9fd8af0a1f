import { readdirSync } from 'node:fs';
import { runCli } from '../support/cli';
import { scratchDatabase } from '../support/mariadb';
import { CI4_MIGRATIONS, ci4DatabaseConfig, ci4Migration, createsTable, writeFiles } from '../support/projects';
import { tempDir } from '../support/temp';
import { expect, test } from '../support/window';

test('squashes a project, catches a database up, and seeds it after a refresh', async ({ app, db, page }) => {
  using dir = tempDir();
  await using empty = await scratchDatabase();
  writeFiles(dir.path, {
    'app/Config/Database.php': ci4DatabaseConfig(),
    [`${CI4_MIGRATIONS}/2025-01-01-000000_Posts.php`]: ci4Migration('Posts', ...createsTable('posts')),
    [`${CI4_MIGRATIONS}/2025-01-02-000000_Tags.php`]: ci4Migration('Tags', ...createsTable('tags')),
    'app/Database/Seeds/Demo.php': `<?php namespace App\\Database\\Seeds;
class Demo extends \\CodeIgniter\\Database\\Seeder {
  public function run() { $this->db->table('tags')->insert(['title' => 'news']); }
}`,
  });
  await runCli(['migrate', 'up', '--to', '2025-01-01-000000', '--project', dir.path, '--db', db.url]);
  await app.openOn(db);
  await app.command('Open a project folder');
  await app.pickPath(dir.path);
  await app.tab.getByRole('combobox', { name: 'Connection' }).click();
  await page.getByRole('option', { name: 'Local' }).click();
  const dialog = page.getByRole('dialog');
  async function chooseDatabase(name: string) {
    await app.tab.getByRole('combobox', { name: 'Database', exact: true }).fill(name);
    await page.getByRole('option', { name }).click();
  }
  await chooseDatabase(empty.name);

  await app.command('Squash migrations');
  await dialog.getByLabel('Scratch server').selectOption('Local');
  await dialog.getByRole('button', { name: 'Rehearse' }).click();
  await expect(dialog).toContainText('builds the same schema and rows');
  await app.screenshot('project-squash');
  await dialog.getByRole('button', { name: 'Squash 2 migrations' }).click();
  await expect(app.tab.getByRole('option', { name: /SquashedHistory/ })).toBeVisible();
  expect(readdirSync(dir.join(CI4_MIGRATIONS))).toEqual(['2025-01-02-000000_SquashedHistory.php']);

  await chooseDatabase(db.name);
  await expect(app.tab).toContainText('is part-way');
  await app.screenshot('project-part-way');
  await app.tab.getByRole('button', { name: 'Catch up…' }).click();
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(app.tab.getByRole('option', { name: /SquashedHistory/ })).toContainText('Applied');

  await app.command('Run a seeder');
  await dialog.getByLabel('Refresh first').check();
  await app.screenshot('project-seeder');
  await dialog.getByRole('button', { name: 'Preview…' }).click();
  await expect(dialog).toContainText('and then runs the seeder Demo');
  await app.screenshot('project-seed-preview');
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(page.getByText('ran the seeder Demo')).toBeVisible();
  expect(await db.rows('SELECT title FROM tags')).toEqual([['news']]);
});

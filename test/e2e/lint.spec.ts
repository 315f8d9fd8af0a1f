import { readFileSync } from 'node:fs';
import { ci4Migration, createsTable, writeFiles } from '../support/projects';
import { tempDir } from '../support/temp';
import { expect, test } from '../support/window';

test('lints the newest migration against real rows, and accepts a finding by a comment', async ({ app, db, page }) => {
  using dir = tempDir();
  const file = '2024-02-01-000000_ShortenTitles.php';
  const shorten = `    $this->forge->modifyColumn('post', [
      'title' => ['type' => 'VARCHAR', 'constraint' => 5, 'null' => false],
    ]);`;
  writeFiles(dir.path, {
    '2024-01-01-000000_CreatePost.php': ci4Migration('CreatePost', ...createsTable('post')),
    [file]: ci4Migration('ShortenTitles', shorten),
  });
  await db.run(
    "CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(40) NOT NULL); INSERT INTO post VALUES (1, 'A long title')",
  );
  await app.openOn(db);
  await app.command('Open a project folder');
  await app.pickPath(dir.path);
  await app.tab.getByRole('combobox', { name: 'Connection' }).click();
  await page.getByRole('option', { name: 'Local' }).click();
  await expect(app.tab.getByRole('button', { name: 'Migrate 2…' })).toBeEnabled();

  await app.tab.getByText('Lint', { exact: true }).click();
  await app.tab.getByLabel('Scratch server').selectOption('Local');
  await app.tab.getByLabel('Files to lint').selectOption('The newest');
  await app.screenshot('lint-empty');
  await app.tab.getByRole('button', { name: 'Lint migrations' }).click();
  await expect(app.tab).toContainText('1 migration linted: 2 errors, 1 warning.');
  await expect(app.tab.getByRole('table', { name: 'Examples' })).toContainText('A long title');
  await expect(app.tab.locator('[aria-current]').filter({ hasText: 'modifyColumn' })).toBeVisible();
  await app.expectAccessible();
  await app.screenshot('lint-rows');
  await app.tab.getByRole('option').filter({ hasText: 'Down does not undo up' }).click();
  await expect(app.tab).toContainText('Before its up');
  await app.screenshot('lint-down');

  const accepting = readFileSync(dir.join(file), 'utf8').replace(
    shorten,
    '// tablesmith:accept values-cut, bad-down Agreed\n$&',
  );
  writeFiles(dir.path, { [file]: accepting });
  await app.tab.getByRole('button', { name: 'Lint again' }).click();
  await expect(app.tab).toContainText('1 warning, 2 accepted.');
  expect(await db.value('SELECT title FROM post')).toBe('A long title');
});

import { readFileSync, writeFileSync } from 'node:fs';
import type { Locator, Page } from '@playwright/test';
import { saveMigration } from '../support/change-dialogs';
import { sampleSql } from '../support/designer';
import { tempDir } from '../support/temp';
import { type AppWindow, expect, test } from '../support/window';

const label = (app: AppWindow, table: string, text = table) =>
  app.tab.locator(`[data-table="${table}"] text`).getByText(text, { exact: true });

async function centre(locator: Locator) {
  const { x, y, width, height } = (await locator.boundingBox())!;
  return [x + width / 2, y + height / 2] as const;
}

async function drag(page: Page, from: readonly [number, number], to: readonly [number, number]) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
}

test('from the diagram to a saved migration', async ({ app, page }) => {
  using out = tempDir();
  using migrations = tempDir();
  await app.open();
  await app.command('Diagram of the sample');
  await expect(app.tab).toContainText('3 inferred relationships');
  await app.screenshot('diagram');
  await app.expectAccessible();

  const tags = app.tab.locator('[data-table="tags"]');
  const laidOut = await tags.getAttribute('transform');
  const [x, y] = await centre(label(app, 'tags'));
  await drag(page, [x, y], [x - 30, y + 20]);
  await expect(tags).not.toHaveAttribute('transform', laidOut!);
  const placed = await tags.getAttribute('transform');
  await app.tab.getByRole('group', { name: 'posts_tags.tag_id' }).getByRole('button', { name: 'Dismiss' }).click();

  for (const [format, file, start] of [
    ['Diagram as PNG', 'd.png', /^.PNG/],
    ['Data dictionary as HTML', 'd.html', /^<!doctype html>.*<svg.*Staff and customers/s],
  ] as const) {
    await app.command(format);
    await app.pickPath(out.join(file));
    await expect(page.getByText(`Saved ${out.join(file)}`)).toBeVisible();
    expect(readFileSync(out.join(file), 'latin1')).toMatch(start);
  }
  await app.crashAndReopen();
  await expect(tags).toHaveAttribute('transform', placed!);
  await expect(app.tab).toContainText('2 inferred relationships');

  await app.tab.getByRole('combobox', { name: 'Find a table or column' }).fill('approved');
  await page.getByRole('option', { name: 'comments.approved' }).click();
  await app.tab.getByRole('button', { name: 'Focus on neighbours' }).click();
  await expect(app.tab.locator('[data-table]')).toHaveCount(3);
  await app.screenshot('diagram-focus');
  await page.mouse.dblclick(...(await centre(label(app, 'users'))));
  await expect(app.tab.getByLabel('Table name')).toHaveValue('users');
  await app.command('Diagram of the sample');
  await expect(app.tab.locator('[data-table]')).toHaveCount(9);

  await drag(page, await centre(label(app, 'comments', 'user_id')), await centre(label(app, 'users', 'id')));
  await expect(app.tab.getByRole('group', { name: 'foreign key comments_user_id_foreign' })).toBeVisible();
  expect(await saveMigration(app, migrations.path, 'CodeIgniter 4')).toMatch(/addForeignKey\(.*'user_id'.*'users'/);
});

test('models are previewed and saved, and tables are filled with test data', async ({ app, page, db }) => {
  using dir = tempDir();
  await db.run(sampleSql());
  await app.openOn(db);
  await app.objectAction(db.name, 'Generate models');
  await app.tab.getByLabel('Framework').selectOption('eloquent');
  await app.tab.getByLabel('File', { exact: true }).selectOption('Post.php');
  await expect(app.tab).toContainText('belongsToMany(Tag::class');
  await app.screenshot('models');
  await app.expectAccessible();

  writeFileSync(dir.join('Tag.php'), '<?php\n// my own work\n');
  await app.tab.getByRole('button', { name: 'Save…' }).click();
  await page.getByLabel('Folder', { exact: true }).fill(dir.path);
  await expect(page.getByRole('dialog')).toContainText('my own work');
  await app.screenshot('models-save');
  await page.getByRole('button', { name: 'Write 7 files' }).click();
  await expect(page.getByRole('dialog')).toBeHidden();
  expect(readFileSync(dir.join('Post.php'), 'utf8')).toContain('class Post extends Model');
  expect(readFileSync(dir.join('Tag.php'), 'utf8')).toContain('my own work');

  await app.objectAction(db.name, 'Fill with test data');
  await app.tab.getByLabel('Rows for users').fill('5');
  await app.tab.getByRole('button', { name: 'Set the columns of users' }).click();
  await app.tab.getByLabel('Values of email').selectOption('Pattern');
  await app.tab.getByLabel('Pattern for email').fill('qa\\d{4}@example\\.org');
  await app.tab.getByLabel('Values of id').selectOption('Range');
  await app.tab.getByLabel('Lowest id').fill('100');
  await app.tab.getByLabel('Highest id').fill('199');
  await app.screenshot('test-data-columns');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Save settings' }).click();
  await app.pickPath(dir.join('fill.json'));
  await expect(page.getByText(/^Saved .*fill.json/)).toBeVisible();
  await app.tab.getByLabel('Values of email').selectOption('Automatic');
  await app.tab.getByRole('button', { name: 'Open settings' }).click();
  await app.pickPath(dir.join('fill.json'));
  await expect(app.tab.getByLabel('Pattern for email')).toBeVisible();
  await app.tab.getByRole('button', { name: 'Preview' }).click();
  await expect(app.tab).toContainText('INSERT INTO `users`');
  await app.screenshot('test-data');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Insert 405 rows' }).click();
  await expect(app.tab).toContainText('Inserted 405 rows');
  expect(await db.value("SELECT COUNT(*) FROM users WHERE id >= 100 AND email LIKE 'qa%'")).toBe('5');
});

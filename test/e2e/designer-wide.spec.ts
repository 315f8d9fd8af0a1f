import type { Locator } from '@playwright/test';
import { applyChange } from '../support/change-dialogs';
import { column, typeInto, WIDE_SQL } from '../support/designer';
import { type AppWindow, expect, test } from '../support/window';

const field = (row: Locator, label: string) => row.getByLabel(label, { exact: true });
const openPage = (app: AppWindow, name: string) => app.tab.getByRole('tab', { name }).click();

test('a wide table is read at a glance and retyped key by key, losing nothing on the way', async ({
  app,
  page,
  db,
}) => {
  await db.run(WIDE_SQL);
  await app.openOn(db);
  await app.treeItem('orders').click();
  await page.keyboard.press('ControlOrMeta+Shift+p');
  await page.getByPlaceholder('Type a command').pressSequentially('design');
  await page.keyboard.press('Enter');
  await expect(app.tab.getByLabel('Table name')).toHaveValue('orders');
  const preview = app.tab.getByRole('radiogroup', { name: 'Preview' });
  await expect(preview).toBeHidden();
  await expect(column(app, 'customer_id').getByTitle('Foreign key to customers (id)')).toBeVisible();
  const longest = field(column(app, 'estimated_delivery_window_start'), 'Name');
  expect(await longest.evaluate((input) => input.scrollWidth - input.clientWidth)).toBe(0);
  await app.screenshot('designer-wide');

  const idType = field(column(app, 'id'), 'Type');
  await typeInto(idType, 'inet4');
  await expect(page.getByText('loses UNSIGNED, AUTO_INCREMENT')).toBeVisible();
  await page.keyboard.press('Escape');
  await typeInto(idType, 'int');
  await expect(preview).toBeHidden();
  await app.screenshot('designer-type-box');
  // The only edit is still in its box when the key is pressed.
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByRole('dialog')).toContainText('int unsigned NOT NULL AUTO_INCREMENT');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog')).toBeHidden();

  await typeInto(field(column(app, 'updated_at'), 'Type'), 'datet');
  await page.keyboard.press('Enter');
  await expect(column(app, 'updated_at')).toContainText('There is no type datet.');
  await expect(app.tab.getByRole('button', { name: 'Apply…' })).toBeDisabled();
  for (const key of ['End', 'i', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await typeInto(field(column(app, 'status'), 'Type'), "enum('new','paid','it''s')");
  for (const key of ['Tab', 'Tab']) await page.keyboard.press(key);
  await page.keyboard.type('paid', { delay: 20 });
  await field(column(app, 'total'), 'Name').press('Alt+ArrowUp');
  await page.keyboard.press('Alt+ArrowUp');
  await expect(column(app, 'total')).toContainText('moved');
  await column(app, 'customer_id').getByRole('button', { name: 'Drop column' }).press('Enter');
  await app.screenshot('designer-marks');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Bring back' }).press('Enter');
  await expect(field(column(app, 'customer_id'), 'Name')).toBeFocused();

  await openPage(app, 'Indexes');
  const indexes = app.tab.getByRole('group', { name: /^index / });
  await expect(indexes).toHaveCount(12);
  await expect(indexes.last()).toBeInViewport({ ratio: 0.9 });
  await field(app.tab.getByRole('group', { name: 'index by_note' }), 'Kind').focus();
  for (const key of ['ArrowDown', 'ArrowUp', 'ArrowUp', 'ArrowUp', 'ArrowDown', 'Tab']) await page.keyboard.press(key);
  await app.screenshot('designer-twelve-indexes');
  await applyChange(app);
  const created = await db.showCreate('orders');
  expect(created).toMatch(/`id` int(\(10\))? unsigned NOT NULL AUTO_INCREMENT/);
  expect(created).toMatch(/`updated_at` datetime\(3\) .*ON UPDATE current_timestamp\(3\)/i);
  expect(created).toMatch(/`total`.*`status` enum\('new','paid','it''s'\)[ \w]* NOT NULL DEFAULT 'paid'/s);
  expect(created).toContain('UNIQUE KEY `by_note` (`note`(20))');
  expect(created).toContain('FOREIGN KEY (`customer_id`)');
});

test('partitions and a long check are edited, and a view opens laid out but unchanged', async ({ app, page, db }) => {
  await db.run(`CREATE TABLE log (id int, yr int NOT NULL, CONSTRAINT sane CHECK (yr > 1900 AND yr < 3000))
      PARTITION BY RANGE (yr) (PARTITION p0 VALUES LESS THAN (2020), PARTITION rest VALUES LESS THAN MAXVALUE);
    INSERT INTO log VALUES (1, 2010), (2, 2024), (3, 2040);
    CREATE VIEW recent AS SELECT id, yr FROM log WHERE yr > 2020`);
  await app.openOn(db);
  await app.objectAction('log', 'Design table');
  await expect(column(app, 'yr')).toBeVisible();
  await app.command('Add partition');
  await page.keyboard.type('2030\n', { delay: 20 });
  await app.tab.getByRole('button', { name: 'Remove partition p0' }).press('Enter');
  await app.screenshot('designer-partitions');
  await openPage(app, 'Checks');
  await app.tab.getByRole('button', { name: 'Open in the editor' }).press('Enter');
  await page.getByRole('dialog').locator('.monaco-editor').click();
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.insertText(' AND id > 0');
  await app.screenshot('designer-check');
  await page.getByRole('button', { name: 'Done' }).click();
  await applyChange(app);
  expect(await db.showCreate('log')).toContain('`id` > 0');
  expect(await db.rows('SELECT id FROM log PARTITION (p1) ORDER BY id')).toEqual([[1], [2]]);

  await app.objectAction('recent', 'Edit view');
  await expect(app.tab.locator('.view-line').getByText('where', { exact: true })).toBeVisible();
  expect(await app.tab.locator('.view-line').count()).toBeGreaterThan(5);
  await expect(app.tab.getByRole('button', { name: 'Apply…' })).toBeDisabled();
  await app.screenshot('object-view');
});

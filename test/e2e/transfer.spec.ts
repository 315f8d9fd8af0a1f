import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDatabase } from '../support/mariadb';
import { saveConnection } from '../support/profiles';
import { expect, test } from '../support/window';

const CUSTOMERS = `Customer list
id;Name;Postcode;Balance;Joined;Note
1;Zoë Müller;00123;1.234,50;01/02/2024;<b>first</b>
2;Seán O'Neil;04500;-0,75;03/04/2024;
3;José Ruiz;28013;12,00;05/06/2024;=1+1
;;;1.245,75;;
`;

test('a file is reviewed, imported into a new table, and exported again', async ({ app, db, page }) => {
  const path = join(app.home, 'customers.csv');
  writeFileSync(path, CUSTOMERS);
  await app.openOn(db);
  await app.objectAction(db.name, 'Import rows');
  await app.screenshot('import-empty');
  await app.tab.getByRole('button', { name: 'Choose file' }).click();
  await app.pickPath(path);

  await expect(app.tab.getByRole('alert')).toContainText('line 6, "1.245,75", looks like a total');
  await app.screenshot('import-total');
  await app.tab.getByRole('button', { name: 'Leave totals out' }).click();
  await expect(app.tab.getByRole('alert')).toContainText('"01/02/2024" in "Joined" on line 3');
  await expect(app.tab.getByRole('button', { name: 'Import', exact: true })).toBeDisabled();
  await app.screenshot('import-question');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Day first' }).click();
  await expect(app.tab.getByLabel('Type for Balance').first()).toHaveValue('decimal(10,2)');
  await app.tab.getByLabel('Name for Postcode').fill('zip');
  await app.tab.getByText('Rows', { exact: true }).click();
  await expect(app.tab.getByRole('row', { name: /Zoë/ })).toContainText('1234.502024-02-01<b>first</b>');
  await app.tab.getByRole('button', { name: 'How the file is read' }).click();
  await app.screenshot('import-rows');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByRole('dialog')).toContainText('CREATE TABLE `customers`');
  await page.getByRole('dialog').getByRole('button', { name: 'Import' }).click();
  await expect(app.tab.getByRole('status')).toContainText('Imported 3 rows into customers.');
  expect(await db.rows('SELECT zip, Balance, Joined FROM customers WHERE id = 1')).toEqual([
    ['00123', '1234.50', '2024-02-01'],
  ]);

  await app.tab.getByText('Existing table').click();
  await app.tab.getByLabel('Table', { exact: true }).first().click();
  await page.getByRole('option', { name: 'customers' }).click();
  await app.tab.getByText('Columns', { exact: true }).click();
  await app.tab.getByLabel('Column for Postcode').first().click();
  await page.getByRole('option', { name: 'zip' }).click();
  await app.tab.getByRole('button', { name: 'Import', exact: true }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Import' }).click();
  await expect(app.tab.getByRole('alert')).toContainText(/Line 3: Duplicate entry.*Nothing was imported/);
  await app.screenshot('import-error');

  await app.objectAction('customers', 'Export rows');
  await expect(app.tab.getByRole('cell', { name: 'José Ruiz' })).toBeVisible();
  await app.tab.getByRole('textbox', { name: 'File' }).fill(join(app.home, 'out.csv'));
  await app.tab.getByRole('button', { name: 'Export', exact: true }).click();
  await expect(app.tab.getByRole('status')).toContainText('Exported 3 rows');
  expect(readFileSync(join(app.home, 'out.csv'), 'utf8')).toContain("3,José Ruiz,28013,12.00,2024-06-05,'=1+1\n");
  await app.screenshot('export');
  await app.expectAccessible();
});

test('a database is dumped and restored, its rows compared, and the copy replaced', async ({ app, db, page }) => {
  await using other = await scratchDatabase();
  await db.run(`CREATE TABLE post (id INT PRIMARY KEY, title TEXT, views INT);
    INSERT INTO post VALUES (1, 'Hello', 10), (2, '<i>Second</i>', NULL), (3, 'Third', 7); CREATE VIEW titles AS SELECT title FROM post`);
  const path = join(app.home, 'all.sql.gz');
  const start = (verb: string) => app.tab.getByRole('button', { name: verb, exact: true }).first().click();
  async function choose(label: string, name: string) {
    await app.tab.getByLabel(label, { exact: true }).first().fill(name);
    await page.getByRole('option', { name }).click();
  }
  const chooseOther = (label: string) => choose(label, other.name);
  await saveConnection(app.home, db.url, { name: 'Replica', readOnly: true });
  await saveConnection(app.home, db.url, { name: 'Shop', production: true });
  await app.openOn(db);

  await app.objectAction(db.name, 'Dump to a file');
  await start('Dump');
  await app.pickPath(path);
  await expect(app.tab).toContainText('Dumped 1 table with 3 rows, and 1 other object');
  await app.screenshot('dump');

  await app.command('Restore a dump');
  await app.tab.getByRole('textbox', { name: 'File' }).fill(path);
  await chooseOther('Database');
  await expect(app.tab).toContainText('CREATE TABLE `post`');
  await start('Restore');
  await page.getByRole('dialog').getByRole('button', { name: 'Restore' }).click();
  await expect(app.tab).toContainText('Restored');
  await app.screenshot('restore');
  await choose('Database', db.name);
  await expect(app.tab).not.toContainText('Restored');

  await other.run(
    "DELETE FROM post WHERE id = 3; UPDATE post SET title = 'Changed', views = 4 WHERE id = 2; INSERT INTO post VALUES (4, 'New', 0)",
  );
  await app.objectAction(db.name, 'Compare rows');
  await chooseOther('Source database');
  await start('Compare');
  await expect(app.tab.getByRole('row', { name: /Update/ })).toContainText('title <i>Second</i> → Changed');
  await app.screenshot('compare-rows');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Save script' }).click();
  await app.pickPath(join(app.home, 'step.sql'));
  await expect(page.getByText(/^Saved .*step.sql/)).toBeVisible();
  expect(readFileSync(join(app.home, 'step.sql'), 'utf8')).toContain('DELETE FROM `post` WHERE `id` = 3;');
  await app.tab.getByLabel('Delete post 3').uncheck();
  await app.tab.getByRole('button', { name: 'Apply 2 differences' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Apply' }).click();
  await expect(app.tab).toContainText('0 rows to insert, 0 to update and 1 to delete');
  expect(await db.value('SELECT GROUP_CONCAT(id ORDER BY id) FROM post')).toBe('1,2,3,4');

  await app.objectAction(db.name, 'Copy to another database');
  await chooseOther('Target database');
  await expect(app.tab.getByRole('alert')).toContainText('already has');
  await app.tab.getByLabel('Replace what has the same name').check();
  await expect(app.tab).toContainText('DROP TABLE IF EXISTS `post`');
  await start('Copy');
  await page.getByRole('dialog').getByRole('button', { name: 'Replace' }).click();
  await expect(app.tab).toContainText('Copied 1 table with 4 rows');
  await app.screenshot('copy');
  expect(await other.rows('SELECT * FROM titles')).toEqual(await db.rows('SELECT * FROM titles'));

  for (const [name, note] of [
    ['Replica', 'Replica is a read-only connection'],
    ['Shop', 'The target, Shop, is a production server.'],
  ]) {
    await app.tab.getByLabel('Target connection').first().click();
    await page.getByRole('option', { name }).click();
    await expect(app.tab.getByRole('note')).toContainText(note);
    await page.getByRole('dialog').getByRole('button', { name: 'Cancel' }).click();
  }
});

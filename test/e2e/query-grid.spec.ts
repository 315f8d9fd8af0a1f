import { queryTab } from '../support/query';
import { expect, test } from '../support/window';

const PIXEL =
  '89504E470D0A1A0A0000000D4948445200000001000000010802000000907753DE0000000C49444154789C63F8CFC0000003010100C9FE92EF0000000049454E44AE426082';

test.use({ permissions: ['clipboard-read', 'clipboard-write'] });

test('browsing, staging and saving rows', async ({ app, db, page }) => {
  await db.run(`
    CREATE TABLE maker (id INT PRIMARY KEY, name VARCHAR(40));
    INSERT INTO maker VALUES (1, 'Acme'), (2, 'Zephyr');
    CREATE TABLE item (
      id INT PRIMARY KEY AUTO_INCREMENT, name VARCHAR(40), maker_id INT, price DECIMAL(10, 2), size ENUM('s', 'm', 'l'),
      tags SET('new', 'sale'), meta JSON, photo BLOB, FOREIGN KEY (maker_id) REFERENCES maker (id));
    INSERT INTO item VALUES
      (1, NULL, 1, 9.5, 's', 'new', '{"n": 9007199254740993, "p": 1.0}', X'${PIXEL}'), (2, '', 2, 12, NULL, '', 'null', NULL),
      (3, 'NULL', NULL, NULL, 'l', NULL, NULL, NULL), (4, '<b>=1+1</b>', 1, 3, 'm', 'new,sale', NULL, NULL);
    INSERT INTO item (name) WITH RECURSIVE n AS (SELECT 5 AS i UNION ALL SELECT i + 1 FROM n WHERE i < 700)
      SELECT CONCAT('Kite ', i) FROM n`);
  await app.openOn(db);
  await app.treeItem('item').dblclick();
  const grid = queryTab(app);
  const { cell, menu } = grid;
  const dialog = page.getByRole('dialog');

  await test.step('NULL, the empty string and the text NULL look different', async () => {
    await expect(cell(3, 1)).toHaveText('<b>=1+1</b>');
    const look = (row: number, column: number) =>
      cell(row, column).evaluate((node) => `${node.textContent} ${getComputedStyle(node).fontStyle}`);
    expect([await look(0, 1), await look(1, 1), await look(2, 1)]).toEqual([
      'NULL italic',
      'empty italic',
      'NULL normal',
    ]);
    expect([await look(1, 6), await look(2, 6)]).toEqual(['null normal', 'NULL italic']);
    await app.expectAccessible();
  });

  await test.step('viewers', async () => {
    await cell(0, 6).dblclick();
    await expect(dialog).toContainText('"n": 9007199254740993,\n  "p": 1.0');
    await app.screenshot('grid-json');
    await page.keyboard.press('Escape');
    await menu(0, 7, 'Open value…');
    await expect(dialog.getByRole('img', { name: 'The stored value' })).toHaveJSProperty('naturalWidth', 1);
    await page.keyboard.press('Escape');
  });

  await test.step('a range is copied, and a spreadsheet pasted', async () => {
    const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
    await cell(0, 2).click();
    await page.keyboard.press('Shift+ArrowRight');
    await page.keyboard.press('ControlOrMeta+C');
    await expect.poll(clipboard).toBe('1\t9.50');
    await cell(1, 3).click({ modifiers: ['Shift'] });
    await page.keyboard.press('ControlOrMeta+C');
    await expect.poll(clipboard).toBe('1\t9.50\n2\t12.00');
    await menu(0, 3, 'Copy as', 'Copy as INSERT');
    await expect.poll(clipboard).toBe('INSERT INTO `item` (`maker_id`, `price`) VALUES\n  (1, 9.50),\n  (2, 12.00);\n');
    await page.evaluate(() => navigator.clipboard.writeText('Box\t2\t1.25\r\n"Two\nlines"\t\t7\r\n'));
    await app.tab.getByRole('button', { name: 'Add row' }).click();
    await grid.expectActive(0, 1);
    await page.keyboard.press('ControlOrMeta+V');
    await expect(cell(1, 1)).toHaveText('Two↵lines');
  });

  await test.step('changes are staged, shown as SQL, and saved together', async () => {
    await grid.edit(2, 1, "o'neil");
    await cell(2, 4).dblclick();
    await page.getByRole('option', { name: 'l', exact: true }).click();
    await menu(4, 1, 'Delete rows');
    await cell(3, 1).click();
    await app.tab.getByRole('button', { name: 'Record form' }).click();
    const form = app.tab.getByRole('group', { name: 'Record' });
    await form.getByRole('combobox', { name: /^size/ }).click();
    await page.getByRole('option', { name: 'm', exact: true }).click();
    await form.getByRole('combobox', { name: /^maker_id/ }).fill('acm');
    await page.getByRole('option', { name: '1 · Acme' }).click();
    await expect(app.tab.getByText('5 changes staged')).toBeVisible();
    await app.screenshot('grid-staged');
    await app.expectAccessible();
    expect(await db.value('SELECT COUNT(*) FROM item')).toBe('700');

    await page.keyboard.press('ControlOrMeta+S');
    await expect(dialog).toContainText("SET `name` = 'o''neil', `size` = 'l' WHERE `id` = 1");
    await app.screenshot('grid-review');
    await dialog.getByRole('button', { name: 'Save', exact: true }).click();
    await expect(app.tab.getByText('staged')).toBeHidden();
    expect(await db.rows('SELECT name, maker_id, price, size FROM item WHERE id < 4 OR id > 700 ORDER BY id')).toEqual([
      ["o'neil", 1, '9.50', 'l'],
      ['', 1, '12.00', 'm'],
      ['Box', 2, '1.25', null],
      ['Two\nlines', null, '7.00', null],
    ]);
    await app.tab.getByRole('button', { name: 'Record form' }).click();
  });

  await test.step('a file is loaded into a blob, and its review still shows the row', async () => {
    const buffer = Buffer.concat([Buffer.from(PIXEL, 'hex'), Buffer.alloc(50_000)]);
    await menu(1, 7, 'Open value…');
    await dialog.locator('input[type=file]').setInputFiles({ name: 'pixel.png', mimeType: 'image/png', buffer });
    await expect(dialog.getByRole('img', { name: 'The stored value' })).toBeVisible();
    await dialog.getByRole('button', { name: 'Stage change' }).click();
    await app.tab.getByRole('button', { name: 'Review and save' }).click();
    await expect(dialog).toContainText(`X'${PIXEL.slice(0, 32)}…' /* 48.9 KiB */ WHERE \`id\` = 2`);
    await dialog.getByRole('button', { name: 'Save', exact: true }).click();
    await expect(app.tab.getByText('staged')).toBeHidden();
    expect(await db.value('SELECT photo FROM item WHERE id = 2')).toEqual(buffer);
  });

  await test.step('a foreign key is followed, and back', async () => {
    await cell(0, 2).click({ modifiers: ['ControlOrMeta'] });
    await expect(cell(0, 1)).toHaveText('Acme');
    await app.screenshot('grid-followed');
    await app.tab.getByRole('button', { name: 'Back to item' }).click();
    await expect(cell(0, 1)).toHaveText("o'neil");
  });

  await test.step('paging, sorting and filtering happen on the server', async () => {
    await app.tab.getByRole('button', { name: 'Next page' }).click();
    await expect(cell(0, 1)).toHaveText('Kite 502');
    await app.tab.getByRole('columnheader', { name: 'price' }).click();
    await expect(cell(0, 1)).toHaveText('Kite 5');
    await app.tab.getByRole('columnheader', { name: 'price' }).click();
    await expect(cell(0, 3)).toHaveText('12.00');
    await app.tab.getByRole('button', { name: 'Filter', exact: true }).click();
    await page.getByRole('combobox', { name: 'Value' }).fill('650');
    await app.screenshot('grid-filter');
    await page.keyboard.press('Enter');
    await expect(cell(0, 1)).toHaveText('Kite 650');
    await app.tab.getByLabel('WHERE condition').fill('nope > 1');
    await page.keyboard.press('Enter');
    await expect(app.tab.getByRole('alert')).toContainText("Unknown column 'nope'");
    await app.screenshot('grid-error');
  });
});

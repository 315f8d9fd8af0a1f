import { queryTab } from '../support/query';
import { expect, test } from '../support/window';

test('a result is sorted, filtered, added up, laid out and compared', async ({ app, db, page }) => {
  await db.run(`CREATE TABLE n (i INT PRIMARY KEY);
    INSERT INTO n VALUES ${Array.from({ length: 1000 }, (_, index) => `(${index + 1})`).join()}`);
  await app.openOn(db);
  const query = queryTab(app);
  const { cell } = query;
  const heading = (name: string) => app.tab.getByRole('columnheader', { name });
  const headingMenu = async (name: string, entry: string) => {
    await heading(name).click({ button: 'right' });
    await page.getByRole('menuitem', { name: entry }).click();
  };
  const isCut = (row: number, column: number) =>
    cell(row, column).evaluate((node) => node.scrollWidth > node.clientWidth);
  await query.open();
  await query.run(`SELECT a.i AS id, CONCAT('name ', a.i) AS label, a.i / 10 + 9007199254740992 AS amount, REPEAT('word ', 14) AS story
    FROM n a, (SELECT 1 AS j UNION SELECT 2) b ORDER BY j, a.i`);

  await test.step('sorting and filtering say that they cover the loaded rows', async () => {
    await heading('id').click();
    await heading('id').click();
    await expect(cell(0, 1)).toHaveText('name 1000');
    expect([await isCut(0, 1), await isCut(0, 3)]).toEqual([false, false]);
    await app.tab.getByRole('button', { name: 'Filter the result' }).click();
    await query.type('NAME 99\n');
    await expect(app.tab.getByText('11 shown')).toBeVisible();
    await expect(app.tab.getByText('Only the loaded rows are sorted and filtered')).toBeVisible();
    await cell(0, 2).click();
    await cell(2, 2).click({ modifiers: ['ControlOrMeta'] });
    await expect(app.tab.getByLabel('Selection')).toHaveText(
      'Sum 18014398509482183.6000 · Mean 9007199254741091.8000 · Count 2',
    );
    await app.screenshot('grid-arranged');
    await app.expectAccessible();
    await app.tab.getByRole('button', { name: 'Fetch all' }).click();
    await expect(app.tab.getByText('22 shown')).toBeVisible();
    await expect(app.tab.getByText('Only the loaded rows')).toBeHidden();
  });

  await test.step('columns are hidden, frozen and brought back', async () => {
    await headingMenu('label', 'Hide this column');
    await expect(cell(0, 1)).toHaveText('9007199254741091.9000');
    await headingMenu('id', 'Freeze up to this column');
    await expect(cell(0, 0)).toHaveCSS('position', 'sticky');
    await app.tab.getByRole('button', { name: '1 hidden' }).click();
    await app.screenshot('grid-columns');
    await page.getByRole('checkbox', { name: 'label' }).check();
    await expect(cell(0, 1)).toHaveText('name 999');
    await page.keyboard.press('Escape');
  });

  await test.step('two results are compared', async () => {
    await query.run('SELECT i, i * 2 AS twice FROM n WHERE i < 5');
    await expect(cell(3, 1)).toHaveText('8');
    await app.command('Keep these rows to compare');
    await query.run('SELECT i, NULLIF(i * 2, 6) AS twice FROM n WHERE i BETWEEN 2 AND 6');
    await expect(cell(4, 1)).toHaveText('12');
    await app.command('Compare with the kept rows');
    await expect(page.getByRole('dialog')).toContainText('1 changed, 2 added, 1 missing, 2 the same');
    await app.screenshot('grid-compared');
    await page.keyboard.press('Escape');
  });

  await test.step('one long value is shown whole, and the grid follows the font size', async () => {
    await query.run('SHOW CREATE TABLE n');
    await expect(app.tab.getByLabel('Rows, shown vertically')).toContainText('PRIMARY KEY');
    await app.tab.getByRole('button', { name: 'Show as a grid' }).click();
    await page.keyboard.press('ControlOrMeta+,');
    await app.tab.getByLabel('Font size').fill('19');
    await page.getByRole('tab', { name: 'Query 1' }).click();
    await expect(cell(0, 0)).toHaveCSS('font-size', '18px');
    await app.screenshot('grid-large');
    await query.run("SELECT REPEAT('m', 70) AS wide, 1 AS next");
    await expect(cell(0, 1)).toHaveText('1');
    const spill = await cell(0, 0).evaluate((node) => {
      const text = new Range();
      text.selectNodeContents(node);
      return text.getBoundingClientRect().right - node.getBoundingClientRect().right;
    });
    expect(spill).toBeLessThan(-8);
  });
});

import type { Page } from '@playwright/test';
import { queryTab } from '../support/query';
import { type AppWindow, expect, test } from '../support/window';

const FILMS = `CREATE TABLE film (film_id INT PRIMARY KEY); CREATE TABLE inventory (film_id INT);
  INSERT INTO film VALUES (1), (2); INSERT INTO inventory VALUES (1)`;

const suggestions = (page: Page) => page.locator('.suggest-widget.visible .monaco-list-row');

function expectText(app: AppWindow, text: string) {
  const read = () =>
    queryTab(app)
      .editor()
      .locator('.view-line')
      .evaluateAll((lines: any[]) =>
        lines
          .sort((a, b) => a.offsetTop - b.offsetTop)
          .map((line) => line.textContent.replaceAll('\u00a0', ' '))
          .join('\n'),
      );
  return expect.poll(read).toBe(text);
}

test('what is typed stays as typed until a suggestion is chosen', async ({ app, db, page }) => {
  await db.run(FILMS);
  await app.openOn(db);
  const query = queryTab(app);
  await query.open();
  const { keyboard } = page;

  await test.step('Enter under an open list starts a line', async () => {
    await query.type('select count(*) from film f');
    await expect(suggestions(page).first()).toContainText('FROM');
    await app.screenshot('typing-list');
    await query.type('\nleft join inventory using (film_id)');
    await expectText(app, 'select count(*) from film f\nleft join inventory using (film_id)');
    await keyboard.press('ControlOrMeta+Enter');
    await expect(query.cell(0, 0)).toHaveText('2');
  });

  await test.step('brackets, quotes and indents are not added to', async () => {
    const text = "  select (\n    'it''s\n x' a\n)\nfrom `film` o\njoin inventory i on \n1";
    await query.write('');
    await query.type(text);
    await expectText(app, text);
  });

  await test.step('a list that was asked for, and then typed past, takes nothing', async () => {
    await query.write('select * from fi');
    await keyboard.press('Control+Space');
    await expect(suggestions(page).first()).toContainText('film');
    await query.type('x\n');
    await expectText(app, 'select * from fix\n');
  });

  for (const keys of [['Tab'], ['ArrowDown', 'Enter'], ['Control+Space', 'Enter']]) {
    await test.step(`${keys.join(', ')} chooses`, async () => {
      await query.write('select * from ');
      await query.type('inv');
      await expect(suggestions(page).first()).toContainText('inventory');
      for (const key of keys) await keyboard.press(key);
      await expectText(app, 'select * from inventory');
    });
  }
});

test('settings change the font, the page, the keys and the snippets, and are kept', async ({ app, db, page }) => {
  await db.run(`CREATE TABLE n (i INT PRIMARY KEY);
    INSERT INTO n VALUES ${Array.from({ length: 30 }, (_, index) => `(${index})`).join()}`);
  await app.openOn(db);
  const query = queryTab(app);
  const dialog = page.getByRole('dialog');
  await query.open();
  await page.keyboard.press('ControlOrMeta+,');
  await app.tab.getByLabel('Font size').fill('17');
  await app.tab.getByLabel('Page size').fill('0');
  await expect(app.tab).toContainText('from 10 to 5,000');
  await app.tab.getByLabel('Page size').fill('12');
  await app.tab.getByLabel('Close brackets').check();
  await app.screenshot('settings');

  await app.tab.getByText('Snippets', { exact: true }).click();
  await app.tab.getByRole('button', { name: 'Add a snippet' }).click();
  await dialog.getByLabel('Name').fill('jpath');
  await dialog.getByLabel('SQL').fill("select json_extract('{\"a\": 7}', '$.a') + ${1:0}");
  await dialog.getByRole('button', { name: 'Save' }).click();

  await app.tab.getByText('Keys', { exact: true }).click();
  const row = app.tab.getByRole('row', { name: /^Run the statement/ });
  await row.getByRole('button', { name: 'Change the key' }).click();
  await expect(dialog.getByLabel('Press the new key')).toBeFocused();
  await page.keyboard.press('x');
  await expect(dialog).toContainText('needed for typing');
  await page.keyboard.press('ControlOrMeta+B');
  await expect(dialog).toContainText('Show or hide the explorer');
  await page.keyboard.press('Enter');
  await expect(row).toContainText('Conflicts with: Show or hide the explorer');
  await app.screenshot('settings-keys');
  await app.expectAccessible();
  await row.getByRole('button', { name: 'Change the key' }).click();
  await dialog.getByLabel('Press the new key').press('F9');
  await page.keyboard.press('Enter');
  await expect(app.tab).not.toContainText('Conflicts with');

  await app.crashAndReopen();
  await app.connect('Local', db.password);
  await page.getByRole('tab', { name: 'Query 1' }).click();
  await query.editor().click();
  await expect(query.editor().locator('.view-lines')).toHaveCSS('font-size', '17px');
  await query.type('jp');
  await expect(suggestions(page).first()).toContainText('jpath');
  await page.keyboard.press('Tab');
  await query.type('abs(1');
  await page.keyboard.press('F9');
  await expect(query.cell(0, 0)).toHaveText('8');
  await app.treeItem('n').dblclick();
  await expect(app.tab.getByText(/^12 rows (of about|on this page)/)).toBeVisible();
});

test('tabs name their database and get a list, and toasts go with their tab and their time', async ({
  app,
  db,
  page,
}) => {
  await page.clock.install();
  await app.openOn(db);
  await queryTab(app).open();
  await expect(page.getByRole('tab', { name: 'Query 1' })).toContainText(db.name);
  const list = page.getByRole('button', { name: /^List all/ });
  await expect(list).toBeHidden();

  const toast = page.getByText('There is no statement at the cursor.');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(toast).toBeVisible();
  await page.clock.fastForward(16_000);
  await expect(toast).toBeHidden();
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(toast).toBeVisible();
  await page.clock.fastForward(1000);
  await page.keyboard.press('Alt+Q');
  await expect(toast).toBeHidden({ timeout: 5000 });

  for (let more = 0; more < 5; more++) await page.keyboard.press('Alt+Q');
  await list.click();
  await app.screenshot('tab-list');
  await page.getByRole('menuitem', { name: 'Query 1' }).click();
  await expect(page.getByRole('tab', { name: 'Query 1' })).toBeInViewport();
  await expect(app.tab).toHaveAttribute('aria-label', 'Query 1');
});

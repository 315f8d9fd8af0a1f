import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { queryTab } from '../support/query';
import { expect, test } from '../support/window';

test('a result becomes a chart, a pivot table, and a report that is saved, exported and printed', async ({
  app,
  db,
  page,
}) => {
  const regions = ['North', 'South', '<b>East</b>'];
  const rows = Array.from(
    { length: 1200 },
    (_, i) => `(${i}, '${regions[i % 3]}', '2024-01-01' + INTERVAL ${i % 365} DAY, ${i}.10)`,
  );
  await db.run(
    `CREATE TABLE sale (id INT PRIMARY KEY, region VARCHAR(20), sold DATE, amount DECIMAL(30,2)); INSERT INTO sale VALUES ${rows.join()}`,
  );
  await app.openOn(db);
  const query = queryTab(app);
  const button = (name: string) => app.tab.getByRole('button', { name, exact: true });
  const showAs = (kind: string) => app.tab.getByRole('radiogroup', { name: 'Show as' }).getByText(kind).click();
  const chart = app.tab.getByRole('img', { name: /chart of Sum of amount/ });
  async function menu(name: string, entry: string) {
    await button(name).click();
    await page.getByRole('menuitem', { name: entry }).click();
  }

  await test.step('a chart says that it is partial until all rows are fetched', async () => {
    await query.open();
    await query.run('SELECT region, sold, amount FROM sale ORDER BY id');
    await button('Chart or pivot table').click();
    await expect(app.tab.getByRole('note')).toContainText('Partial result');
    await expect(chart).toContainText('<b>East</b>');
    await app.screenshot('chart');
    await button('Fetch all').click();
    await expect(chart).toContainText('239440.00');
    await expect(app.tab.getByRole('note')).toHaveCount(0);
  });

  await test.step('a pivot table adds up both ways', async () => {
    await showAs('Pivot');
    await app.tab.getByLabel('Columns', { exact: true }).and(page.locator('select')).selectOption('sold');
    await app.tab.getByLabel('Dates by').selectOption('Quarter');
    await expect(app.tab.locator('thead')).toContainText('2024-Q4');
    await expect(app.tab.locator('tfoot td').last()).toHaveText('719520.00');
    await app.screenshot('pivot');
    await showAs('Bar');
    await menu('Add to a report', 'A new report');
  });

  await test.step('a report takes a second query with a parameter', async () => {
    await expect(chart).toContainText('2024-Q3');
    await app.tab.getByLabel('Title').fill('Sales');
    await button('Add a section').click();
    await app.tab.getByLabel('Heading').fill('One region');
    await query.write('SELECT * FROM sale WHERE region = :region AND id < 9');
    await app.tab.getByLabel(':region').fill('<b>East</b>');
    await page.keyboard.press('Enter');
    await expect(app.tab.getByRole('region', { name: 'One region' }).getByRole('row')).toHaveCount(4);
    await page.keyboard.press('ControlOrMeta+S');
    await expect(button('Save')).toBeDisabled();
    await app.screenshot('report');
    await app.expectAccessible();
  });

  await test.step('it is exported, and printed', async () => {
    const path = join(app.home, 'sales.html');
    await menu('Export', 'Report as HTML');
    await app.pickPath(path);
    await expect(page.getByText(`Saved ${path}`)).toBeVisible();
    expect(readFileSync(path, 'utf8')).toMatch(/<h1>Sales<.*<svg.*2024-Q3.*<td>&#60;b&#62;East/s);
    await page.evaluate(() => {
      const listen = ({ target }: Event) => {
        if (target instanceof HTMLIFrameElement)
          target.contentWindow?.addEventListener('beforeprint', () => target.setAttribute('data-printed', ''));
      };
      document.addEventListener('load', listen, true);
    });
    await menu('Export', 'Report as PDF');
    await expect(page.frameLocator('iframe[data-printed]').locator('h2')).toHaveText('One region');
  });

  await test.step('a saved report runs when it is opened', async () => {
    await app.command('Close tab');
    await app.objectAction(db.name, 'Reports');
    await button('Sales').click();
    await expect(chart).toContainText('2024-Q3');
    await expect(app.tab.getByLabel(':region')).toHaveValue('<b>East</b>');
  });
});

import { queryTab } from '../support/query';
import { SHOP, SLOW_JOIN } from '../support/slow-join';
import { expect, test } from '../support/window';

test('a slow join is profiled, its index is tried and designed, and two runs are compared', async ({
  app,
  db,
  page,
}) => {
  await db.run(SHOP);
  await app.openOn(db);
  const query = queryTab(app);
  await query.open();
  await query.write(SLOW_JOIN);
  await app.tab.getByRole('button', { name: 'Profile the statement' }).click();
  await expect(app.tab.getByLabel('Figures')).toContainText(/6,001 in scans.*Rows returned4/);
  await expect(app.tab.getByRole('table', { name: 'Time by stage' })).toContainText(/Sending data|Executing/);
  await expect(app.tab.getByRole('list', { name: 'Findings' })).toContainText('scan of orders (o)');
  await app.screenshot('profiler');
  await app.tab.getByRole('button', { name: 'Keep…' }).click();
  await page.getByRole('dialog').getByLabel('Name').fill('No index');
  await page.keyboard.press('Enter');

  await app.tab.getByRole('tab', { name: 'Indexes (1)' }).click();
  await app.tab.getByLabel('Rows of each table').selectOption('1000');
  await app.tab.getByLabel('Scratch server').selectOption({ label: 'Local' });
  await app.tab.getByRole('button', { name: 'Try on a scratch copy' }).click();
  await expect(app.tab.getByRole('row', { name: /^orders \(customer_id\)/ })).toContainText(
    /Best1,0\d\d → \d(?!\d{3})/,
  );
  await expect(app.tab.getByRole('region', { name: 'Plan: With the index' })).toContainText('orders_customer_id_index');
  await app.screenshot('profiler-indexes');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Add in the designer' }).click();
  await expect(app.tab).toContainText(/ADD (KEY|INDEX) `orders_customer_id_index` \(`customer_id`\)/);
  await app.screenshot('profiler-designer');

  await db.run('ALTER TABLE orders ADD INDEX (customer_id)');
  await page.getByRole('tab', { name: /Profile of Query 1/ }).click();
  await app.tab.getByRole('button', { name: 'Profile', exact: true }).click();
  await expect(app.tab.getByRole('tab', { name: 'Indexes (0)' })).toBeVisible();
  await app.crashAndReopen();
  await app.tab.getByRole('tab', { name: 'Compare' }).click();
  await expect(app.tab.getByRole('table', { name: 'Comparison' })).toContainText(
    /No index.*Rows read6,00\d.*times fewer/,
  );
  await expect(app.tab.getByRole('list', { name: 'Runs' }).getByRole('listitem')).toHaveCount(2);
  await app.screenshot('profiler-compare');
});

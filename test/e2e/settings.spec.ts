import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/window';

test("a damaged file's warning stays, and the editor's keys are listed before it was ever opened", async ({
  app,
  page,
}) => {
  writeFileSync(join(app.home, 'connections.json'), '{"version": 1,');
  await page.clock.install();
  await app.open();
  const warning = page.getByText('is damaged and could not be read');
  await expect(warning).toBeVisible();
  await page.clock.fastForward(120_000);

  await page.keyboard.press('ControlOrMeta+,');
  await app.tab.getByText('Keys', { exact: true }).click();
  await expect(app.tab.getByRole('row', { name: /^Run the whole script/ })).toContainText('In query tabs');
  await expect(app.tab.getByRole('row', { name: /^Add row/ })).toContainText('In query, table, query-builder tabs');

  await expect(warning).toBeVisible();
  await page.getByRole('button', { name: 'Dismiss' }).click();
  await expect(warning).toBeHidden();
});

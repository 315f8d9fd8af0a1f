import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sampleSql } from '../support/designer';
import { saveConnection } from '../support/profiles';
import { expect, test } from '../support/window';

test('the tabs that the first release stored open with what was typed in them', async ({ app, db, page }) => {
  await db.run(sampleSql());
  const id = await saveConnection(app.home, db.url, { name: 'Local' });
  // Written by commit 094ece2, from a copy of the app that is gone.
  cpSync('test/fixtures/released-folder', app.home, { recursive: true });
  for (const name of readdirSync(join(app.home, 'tabs'))) {
    const path = join(app.home, 'tabs', name);
    const stored = readFileSync(path, 'utf8').replaceAll('"connectionId":"sandbox"', `"connectionId":"${id}"`);
    writeFileSync(path, stored.replaceAll('"database":"sample"', `"database":"${db.name}"`));
  }
  await app.open();
  // The tab in front asks for the password by itself.
  await page.getByLabel('Password for').fill(db.password);
  await page.keyboard.press('Enter');

  const shown = () =>
    app.tab.evaluate((tab) =>
      [tab.textContent, ...[...tab.querySelectorAll('input')].map(({ value }) => value)].join('|'),
    );
  for (const [title, typed] of [
    [/^Query 1/, /CREATE\sTABLE\smine/],
    [/^schema\.sql$/, /\|teaser\|/],
    [/^Search playground/, /\|delta\|.*\|?8\|/],
    [/^New view/, /\|titles\|/],
    [/^order_items_take_stock/, /--\smine/],
    [/→/, /\|\/opt\/tablesmith\/build\/sample\/schema\.sql/],
    [/^Test data/, /Insert 405 rows/],
    [/^Import/, /\|\/data\/in\.csv/],
    [/^Export/, /\|\/data\/o\.csv/],
    [/^Dump/, /\|\/data\/d\.sql/],
    [/^Restore/, /\|\/data\/r\.sql/],
    [/^Compare rows/, new RegExp(`${db.name}\\|.*${db.name}\\|`)],
  ] as const) {
    await page.getByRole('tablist').first().getByRole('tab').filter({ hasText: title }).click();
    await expect.poll(shown).toMatch(typed);
  }
});

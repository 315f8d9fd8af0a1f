import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import { loadExpressionEngine, loadPlainTables } from '../support/search-tables';
import { type AppWindow, expect, test } from '../support/window';

const { dataset } = JSON.parse(readFileSync(join(packageRoot, 'test/fixtures/search.json'), 'utf8'));

const queryBar = (app: AppWindow) => app.tab.getByRole('combobox', { name: 'Query' });
const results = (app: AppWindow) => app.tab.getByRole('list', { name: 'Results' }).getByRole('listitem');

async function paste(app: AppWindow, text: string) {
  await queryBar(app).evaluate((input, data) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', data);
    input.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

test('a slider ranks without waiting for the worker, which has the last word when it rests', async ({ app, page }) => {
  const link = { shortlisted: false, holding: false, held: [] as (() => void)[], marking: false };
  await page.routeWebSocket(/socket/, (window) => {
    const host = window.connectToServer();
    window.onMessage((text) => {
      if (link.holding && text.includes('"search.run"')) link.held.push(() => host.send(text));
      else host.send(text);
    });
    host.onMessage((text) => {
      // The worker's answer is told from the preview by its count of matches.
      window.send(link.marking ? String(text).replace(/"total":\d+,"pageSize"/, '"total":777,"pageSize"') : text);
      link.shortlisted ||= text.includes('"evidence"');
    });
  });
  await app.open();
  await app.command('Open the search playground');
  const slider = app.tab.getByRole('slider', { name: 'Weight of title' });
  await expect(results(app).first()).toContainText('Club diary for March');
  await slider.press('ArrowRight');
  await expect.poll(() => link.shortlisted).toBe(true);

  link.holding = true;
  await expect(async () => {
    await slider.fill('7');
    await slider.fill('8');
    await expect(results(app).first()).toContainText('36.8', { timeout: 1000 });
  }).toPass();
  await expect(
    results(app)
      .first()
      .getByRole('img', { name: /^Rose \d/ }),
  ).toBeVisible();
  const previewed = await results(app).first().innerText();
  Object.assign(link, { holding: false, marking: true });
  for (const send of link.held) send();
  await expect(app.tab.getByText('777 matches')).toBeVisible();
  expect(await results(app).first().innerText()).toBe(previewed);

  await app.tab.getByRole('spinbutton', { name: 'Weight of title' }).fill('500');
  await slider.fill('10');
  await expect(slider).toHaveAttribute('max', '500');
  await app.tab.getByRole('button', { name: 'Revert' }).click();
  await expect(slider).toHaveAttribute('max', '20');
});

test('on the sample: move a slider, read a breakdown, rate results and accept suggested weights', async ({
  app,
  page,
}) => {
  await app.open();
  await app.command('Open the search playground');
  await expect(results(app).first()).toContainText('Club diary for March');

  await app.tab.getByRole('slider', { name: 'Weight of title' }).fill('8');
  const first = results(app).first();
  await expect(first).toContainText('Flying in light wind');
  await expect(first.getByRole('img', { name: /^Rose \d/ })).toBeVisible();
  await expect(results(app).filter({ hasText: 'Club diary' }).getByRole('img', { name: 'Fell 1' })).toBeVisible();
  await expect(app.tab.getByText(/re-ranked in/)).toBeVisible();
  await app.screenshot('search-results');

  await first.getByRole('button', { name: 'Flying in light wind' }).click();
  const sums = first.getByRole('region', { name: 'How the score is made' });
  await expect(sums.getByRole('row', { name: 'title 2 matches × weight 8 16' })).toBeVisible();
  await sums.getByRole('button', { name: 'title' }).click();
  await expect(sums.getByRole('row', { name: '“light” 1 × weight 8 8' })).toBeVisible();
  await expect(sums).toContainText('16 base × 2.3 proximity × 1 multiplier = 36.8 score');
  await app.screenshot('search-breakdown');
  await app.expectAccessible();

  await app.tab.getByLabel('Why not this row?').fill('Paper diamond');
  await expect(app.tab.getByRole('region', { name: 'Why not' })).toContainText(
    'status=open (the default) The row has: closed',
  );
  await app.screenshot('search-why-not');
  await app.tab.getByRole('button', { name: 'Revert' }).click();

  await queryBar(app).fill('delta');
  const rating = results(app).filter({ hasText: 'Rainbow delta' }).getByRole('button', { name: '3: Perfect' });
  await rating.click();
  await expect(rating).toHaveAttribute('aria-pressed', 'true');
  await expect(app.tab.getByText('nDCG@10 0.50')).toBeVisible();
  for (const key of ['ControlOrMeta+j', 'ArrowDown', '0']) await page.keyboard.press(key);
  await expect(results(app).nth(1).getByRole('button', { name: '0: Irrelevant', pressed: true })).toBeVisible();
  await expect(results(app).first().getByRole('button', { name: '0: Irrelevant', pressed: false })).toBeVisible();

  await app.tab.getByText('Tuning', { exact: true }).click();
  const delta = app.tab.getByRole('row', { name: /^delta/ });
  await expect(delta).toContainText('0.50');
  await app.tab.getByRole('button', { name: 'Suggest' }).click();
  await expect(app.tab.getByRole('region', { name: 'Suggested settings' })).toContainText(
    /on unseen queries: 0\.\d\d → .* \+0\./,
  );
  await app.screenshot('search-suggestion');
  await app.tab.getByRole('button', { name: 'Use Super Search' }).click();
  await expect(app.tab.getByRole('region', { name: 'Overall nDCG@10' })).toContainText(/\+0\.\d\d/);
  await expect(delta).toContainText('1.00 +0.50');
  await app.tab.getByRole('button', { name: 'light wind', exact: true }).click();
  await expect(app.tab.getByRole('list', { name: 'Under the baseline' }).getByRole('listitem').first()).toContainText(
    'Club diary',
  );
  await app.screenshot('search-tuning');
  await app.expectAccessible();

  const weight = await app.tab.getByRole('slider', { name: 'Weight of title' }).inputValue();
  await app.tab.getByRole('button', { name: 'Export' }).click();
  await expect(page.getByRole('dialog')).toContainText(`relevance="title=${weight}+`);
  await page.getByRole('dialog').getByText('SQL query').click();
  await expect(page.getByRole('dialog')).toContainText('ORDER BY score DESC');
  await app.screenshot('search-export');
});

test('the query bar, the form and saved searches stay in step, and bad input is explained', async ({ app, page }) => {
  await app.open();
  await app.command('Open the search playground');
  await app.tab.getByRole('tab', { name: 'Filters' }).click();
  await queryBar(app).fill('kite');
  await queryBar(app).pressSequentially('&cha');
  await page.keyboard.press('Tab');
  await expect(app.tab.getByRole('option', { name: 'shop' })).toBeVisible();
  await app.screenshot('search-completion');
  await app.tab.getByRole('option', { name: 'shop' }).click();
  await expect(app.tab.getByRole('checkbox', { name: 'shop', exact: true })).toBeChecked();
  await app.tab.getByRole('group', { name: 'Channel' }).getByText('news').click();
  await expect(queryBar(app)).toHaveValue('keywords=kite&channel=shop+news');
  await queryBar(app).press('Enter');

  await app.command('Search: save…');
  await page.getByRole('dialog').getByLabel('Name').fill('Shop and news');
  await page.keyboard.press('Enter');
  await paste(
    app,
    '{exp:super_search:results keywords="tail" channel="guides" colour="red" relevance="title=7" limit="{n}"}',
  );
  await expect(queryBar(app)).toHaveValue('keywords=tail');
  await expect(page.getByText('only a template can fill them in: limit.')).toBeVisible();
  await expect(results(app).first()).toContainText('Why a tail helps');
  await expect(app.tab.getByText('There is no key or field named “colour”')).toBeVisible();
  await app.screenshot('search-warning');
  await app.expectAccessible();
  await paste(app, 'https://example.com/results/search&keywords=%22box%20kite%22&price-to=cheap/');
  await expect(app.tab.getByRole('textbox', { name: 'Keywords' })).toHaveValue('"box kite"');
  await expect(app.tab.getByText('price-to: “cheap” was left out')).toBeVisible();

  await queryBar(app).fill('x'.repeat(4001));
  await expect(app.tab.getByText('the limit is 4,000')).toBeVisible();
  await app.tab.getByRole('button', { name: 'History' }).click();
  await page.getByRole('menuitem', { name: /channel=shop\+news/ }).click();
  await expect(app.tab.getByRole('checkbox', { name: 'news' })).toBeChecked();
  await app.tab.getByRole('button', { name: 'Clear the query' }).click();
  await app.command('Search: load “Shop and news”');
  await expect(queryBar(app)).toHaveValue('keywords=kite&channel=shop+news');

  const path = join(app.home, 'markup.csv');
  writeFileSync(path, 'id,title,body,date\n1,<img src=x onerror=alert(1)>,100% <b>bold</b>,01/02/2024\n');
  await app.command('Search a CSV or JSON file…');
  await app.pickPath(path);
  await expect(app.tab.getByText('could have the day or the month first')).toBeVisible();
  await app.tab.getByRole('button', { name: 'File options…' }).click();
  await app.tab.getByRole('combobox', { name: 'Date order' }).click();
  await page.getByRole('option', { name: 'Day first' }).click();
  await app.tab.getByRole('button', { name: 'Start searching' }).click();
  await app.command('Search: rank with Super Search');
  await queryBar(app).fill('100% <b>');
  await expect(results(app).locator('mark')).toHaveText(['100%', '<b>']);
  await expect(results(app)).toContainText('<img src=x onerror=alert(1)>#1 · 2024-02-01');
});

test('a table is mapped by guess, and an ExpressionEngine site is recognised', async ({ app, db }) => {
  await loadPlainTables(db, dataset);
  await loadExpressionEngine(db, dataset, 'split');
  await app.openOn(db);
  await app.objectAction('entries', 'Search playground');
  await expect(app.tab.getByRole('combobox', { name: 'Tags' })).toHaveValue('tags.name via entry_tags');
  await app.screenshot('search-mapping');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Start searching' }).click();
  await queryBar(app).fill('keywords=lantern&tags=solar');
  await expect(results(app)).toHaveText([/Deck Light/]);
  await expect(app.tab.getByText('16 rows, read just now')).toBeVisible();
  await db.run("UPDATE entries SET title = 'Mast Light' WHERE entry_id = 3");
  await app.tab.getByRole('button', { name: 'Refresh the snapshot' }).click();
  await expect(results(app)).toHaveText([/Mast Light/]);

  await app.command('Search a table or an ExpressionEngine site…');
  await expect(app.tab.getByText('This is an ExpressionEngine database')).toBeVisible();
  await app.tab.getByRole('button', { name: 'Start searching' }).click();
  await queryBar(app).fill('parts:name=cloth&parts:cost-to=20');
  await expect(results(app)).toHaveText([/Build a Kite at Home/]);
});

test('a table opens on BM25, the rankers are compared, and FULLTEXT’s indexes become a migration', async ({
  app,
  db,
  page,
}) => {
  await loadPlainTables(db, dataset);
  await app.openOn(db);
  await app.objectAction('entries', 'Search playground');
  await app.tab.getByRole('button', { name: 'Start searching' }).click();
  await expect(app.tab.getByText('16 rows, read just now')).toBeVisible();
  await queryBar(app).fill('which are the red roep?');
  await expect(app.tab.getByText('Not searched: which, are, the')).toBeVisible();
  await app.tab.getByRole('button', { name: 'rope', exact: true }).click();
  await expect(queryBar(app)).toHaveValue('which are the red rope?');
  await expect(app.tab.getByText('Did you mean')).toBeHidden();

  const first = results(app).first();
  await first.getByRole('button').first().click();
  await first.getByRole('button', { name: 'body' }).click();
  await expect(first.getByRole('row', { name: /^“rope” .* rarity [\d.]+ \(in \d+ of 16 rows\)/ })).toBeVisible();
  await first.getByRole('button', { name: 'Length' }).click();
  await app.tab.getByRole('slider', { name: 'Nearness' }).fill('3');
  await expect(app.tab.getByText(/re-ranked in/)).toBeVisible();
  await app.screenshot('search-bm25');
  await app.expectAccessible();

  await app.tab.getByText('Side by side').click();
  await expect(app.tab.getByRole('region', { name: 'Super Search' })).toContainText('0 matches');
  await queryBar(app).fill('red rope');
  await app.tab
    .getByRole('region', { name: 'Super Search' })
    .getByRole('button', { name: '3: Perfect' })
    .first()
    .click();
  await expect(app.tab.getByRole('region', { name: 'FULLTEXT' })).toContainText(/predicted.*nDCG@10/);
  await app.tab.getByRole('button', { name: 'Tune FULLTEXT' }).click();
  await app.screenshot('search-side-by-side');
  await app.expectAccessible();

  await app.tab.getByRole('button', { name: 'Export' }).click();
  await expect(page.getByRole('dialog')).toContainText("MATCH (e.`title`) AGAINST ('red rope')");
  await app.screenshot('search-fulltext-sql');
  await page.keyboard.press('Escape');
  await app.tab.getByRole('button', { name: 'Add the indexes by migration…' }).click();
  await expect(page.getByRole('dialog', { name: 'Save as migration' })).toContainText('ft_title');
  await app.screenshot('search-fulltext-migration');
});

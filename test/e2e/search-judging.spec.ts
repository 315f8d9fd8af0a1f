import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/window';

test('import qrels, find the worst query, read and rate the row that it missed, and export', async ({ app, page }) => {
  const file = (name: string, text: string) => {
    writeFileSync(join(app.home, name), text);
    return join(app.home, name);
  };
  await app.open();
  await app.command('Open the search playground');
  await app.tab.getByText('Tuning', { exact: true }).click();
  await app.command('Search: import ratings…');
  await app.pickPath(file('qrels', '1 0 3 4\n1 0 24 3\n2 0 4 4\n2 0 27 1\n3 0 1 4\n'));
  const dialog = page.getByRole('dialog');
  const long = Array.from({ length: 33 }, (_, at) => `w${at}`).join(' ');
  await dialog.getByLabel('Topics').fill(file('topics', `1\tlight wind\n2\tsail zeppelin\n3\t${long}\n`));
  await expect(dialog).toContainText('3 queries with 5 ratings');
  await expect(dialog.getByLabel('Grade 4 is')).toHaveValue('3');
  await dialog.getByLabel('Grade 1 is').selectOption('1');
  await dialog.getByLabel(/^First remove/).check();
  await app.screenshot('search-import');
  await dialog.getByRole('button', { name: 'Replace' }).click();

  const rows = app.tab.getByRole('table', { name: 'Rated queries' }).getByRole('row');
  await expect(rows).toHaveText([/Query/, /sail zeppelin.*No match/, /w32.*Refused/, /light wind/]);
  await app.tab.getByRole('button', { name: 'sail zeppelin', exact: true }).click();
  const missed = app.tab.getByRole('list', { name: 'Missed rows' });
  await missed.getByRole('button').first().click();
  await expect(missed).toContainText('It lacks “zeppelin”');
  await expect(missed.getByRole('region', { name: 'The whole of row 4' })).toContainText('body');
  await app.screenshot('search-missed');
  await app.expectAccessible();

  await app.tab.getByRole('button', { name: 'Search for sail zeppelin' }).click();
  await app.tab.getByLabel('Why not this row?').fill('33');
  const whyNot = app.tab.getByRole('region', { name: 'Why not' });
  await whyNot.getByRole('button', { name: '2: Good' }).click();
  await app.tab.getByRole('button', { name: 'Match any word' }).click();
  await expect(whyNot.getByRole('region', { name: 'How the score is made' })).toBeVisible();
  await app.tab.getByRole('combobox', { name: 'Query' }).fill('Sail Zeppelin&inclusive_keywords=no&status=open');
  await expect(whyNot.getByRole('button', { name: '2: Good' })).toHaveAttribute('aria-pressed', 'true');
  await whyNot.getByRole('button', { name: 'Read', exact: true }).click();
  await app.screenshot('search-why-not-rated');

  await app.tab.getByText('Tuning', { exact: true }).click();
  await expect(rows.filter({ hasText: 'sail zeppelin' })).toContainText(/\+0\.\d\d/);
  await app.command('Search: export ratings for Quepid…');
  await app.pickPath(join(app.home, 'quepid.csv'));
  await expect(page.getByText(/^Saved .*quepid\.csv/)).toBeVisible();
  expect(readFileSync(join(app.home, 'quepid.csv'), 'utf8')).toContain('sail zeppelin,27,1\nsail zeppelin,33,2\n');

  await app.tab.getByRole('button', { name: 'Export', exact: true }).click();
  await dialog.getByRole('button', { name: 'Save…' }).click();
  await app.pickPath(join(app.home, 'results.html'));
  await expect(page.getByText(/^Saved .*results\.html/)).toBeVisible();
  expect(readFileSync(join(app.home, 'results.html'), 'utf8')).toContain('{exp:super_search:form');
  await dialog.getByText('SQL query').click();
  await app.screenshot('search-export-actions');
  await dialog.getByRole('button', { name: 'Open in a query tab' }).click();
  await expect(page.getByRole('tab', { name: /Search in Kite shop/ })).toBeVisible();
});

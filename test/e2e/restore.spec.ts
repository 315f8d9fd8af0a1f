import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDatabase, serverIs } from '../support/mariadb';
import { expect, test } from '../support/window';

test('a dump of another database goes into the chosen one, with its collation mapped', async ({ app, db, page }) => {
  await using shop = await scratchDatabase();
  await shop.run('CREATE TABLE item (id INT); INSERT INTO item VALUES (7)');
  const path = join(app.home, 'shop.sql');
  writeFileSync(
    path,
    `-- MySQL dump 10.13\nUSE ${shop.name};\nDROP TABLE IF EXISTS ${shop.name}.item;
CREATE TABLE ${shop.name}.item (id INT) COLLATE=utf8mb4_xx_0900_ai_ci;\nINSERT INTO item VALUES (1);\n`,
  );
  const answer = (name: string) => page.getByRole('dialog').getByRole('button', { name, exact: true }).click();
  async function start() {
    await app.tab.getByRole('button', { name: 'Restore', exact: true }).click();
    await answer('Restore');
  }
  await app.openOn(db);
  await app.command('Restore a dump');
  await app.tab.getByRole('textbox', { name: 'File' }).fill(path);
  await start();
  await expect(app.tab.getByRole('alert')).toContainText('cut short or edited');

  await app.tab.getByLabel('Load it without its closing line').check();
  await start();
  await expect(page.getByRole('dialog')).toContainText(`The file is for the database ${shop.name}`);
  await app.screenshot('restore-other-database');
  await app.expectAccessible();
  await answer('Restore into the chosen database');
  await expect(page.getByRole('dialog')).toContainText('no collation utf8mb4_xx_0900_ai_ci');
  await app.screenshot('restore-remedies');
  await answer('Restore with these changes');

  await expect(app.tab).toContainText('Restored 3 statements');
  await app.screenshot('restore-notes');
  expect([await db.rows('SELECT * FROM item'), await shop.rows('SELECT * FROM item')]).toEqual([[[1]], [[7]]]);
});

test("two databases are dumped in part, and the other vendor's dump is translated", async ({ app, db, page }) => {
  await using other = await scratchDatabase();
  await db.run('CREATE TABLE post (id INT); INSERT INTO post VALUES (1), (2), (3)');
  await other.run('CREATE TABLE tag (id INT); INSERT INTO tag VALUES (1)');
  const path = join(app.home, 'both.sql');
  async function choose(label: string, name: string) {
    await app.tab.getByLabel(label, { exact: true }).first().fill(name);
    await page.getByRole('option', { name }).click();
  }
  await app.openOn(db);
  await app.objectAction(db.name, 'Dump to a file');
  await choose('More databases', other.name);
  await app.tab.getByText('Contents').click();
  await app.tab.getByRole('button', { name: 'Add a condition on rows' }).click();
  await choose('Only some rows of', 'post');
  await app.tab.getByLabel('Where').fill('id > 1');
  await app.tab.getByRole('textbox', { name: 'File' }).fill(path);
  await app.tab.getByRole('button', { name: 'Dump', exact: true }).click();
  await expect(app.tab).toContainText('Dumped 2 tables with 3 rows in 2 databases');
  await app.screenshot('dump-several');
  await app.expectAccessible();
  expect(readFileSync(path, 'utf8')).toContain('VALUES\n(2),\n(3);');

  const foreign = (await serverIs('mysql')) ? 'mariadb' : 'mysql';
  await app.command('Restore a dump');
  await app.tab
    .getByRole('textbox', { name: 'File' })
    .fill(join(import.meta.dirname, `../fixtures/dumps/${foreign}.sql`));
  await expect(app.tab.getByLabel(/^Translate from/)).toBeChecked();
  await app.tab.getByRole('button', { name: 'Restore', exact: true }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Restore', exact: true }).click();
  await expect(page.getByRole('dialog')).toContainText('JSON_VALID');
  await app.screenshot('restore-mappings');
  await page.getByRole('dialog').getByRole('button', { name: 'Restore with these changes' }).click();
  await expect(app.tab).toContainText('Restored');
  expect(await db.rows('SELECT * FROM named')).toEqual([[1, 'é']]);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDatabase } from '../support/mariadb';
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

import { scratchDatabase } from '../support/mariadb';
import { expect, test } from '../support/window';

const slowly = { delay: 25 };

test("a table's parts, a routine in a database that is not open, and a value anywhere", async ({ app, db, page }) => {
  await using other = await scratchDatabase();
  const routine = `add_${other.name.slice(5)}`;
  await other.run(`CREATE PROCEDURE ${routine}(IN word VARCHAR(20), INOUT total INT, OUT loud TEXT)
    BEGIN SET total = total + 1, loud = UPPER(word); SELECT word, NULL AS nothing; END`);
  await db.run(`CREATE TABLE page (page_id INT PRIMARY KEY, page_title VARBINARY(255) NOT NULL, parent INT, KEY by_title (page_title), KEY up (parent),
      CONSTRAINT to_parent FOREIGN KEY (parent) REFERENCES page (page_id));
    INSERT INTO page VALUES (7001, 'Main_Page', NULL), (7002, 'Sandbox', 7001)`);
  await app.openOn(db);
  await app.treeItem('page').click();
  await page.keyboard.press('ArrowRight');
  await expect(app.treeItem('page_title')).toContainText('varbinary(255)');
  await expect(app.treeItem('to_parent')).toContainText('→ page (page_id)');
  await app.treeItem('by_title').click({ button: 'right' });
  await expect(page.getByRole('menuitem', { name: 'Copy name' })).toBeVisible();
  await expect(page.getByRole('menuitem', { name: 'Drop' })).toBeHidden();
  await page.keyboard.press('Escape');

  await app.command('Find a value in the database');
  await app.tab.getByLabel('Value to find').pressSequentially('main_p\n', slowly);
  await expect(app.tab.getByRole('status')).toContainText('is in 1 column');
  await app.screenshot('finder');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Open the matches in page.page_title' }).click();
  await expect(app.tab).toContainText('7001');
  await expect(app.tab).not.toContainText('7002');

  await page.getByRole('textbox', { name: 'Filter the explorer' }).pressSequentially(routine, slowly);
  await expect(app.treeItem(routine)).toBeVisible();
  await page.keyboard.press('Enter');
  await page.keyboard.press('Enter');
  await app.tab.getByRole('textbox', { name: 'word' }).pressSequentially("it's", slowly);
  await app.tab.getByRole('textbox', { name: 'total' }).pressSequentially('41x', slowly);
  await expect(app.tab.getByRole('button', { name: 'Run', exact: true })).toBeDisabled();
  await page.keyboard.press('Backspace');
  await page.keyboard.press('Enter');
  await expect(app.tab.getByRole('table', { name: 'Returned' })).toContainText("total42loudIT'S");
  await expect(app.tab).toContainText('nothing');
  await app.screenshot('routine');
  await app.expectAccessible();
  await page.getByRole('button', { name: 'Clear the filter' }).click();
  await expect(app.treeItem(other.name)).toHaveAttribute('aria-expanded', 'true');
});

import { readdirSync } from 'node:fs';
import { column } from '../support/designer';
import { SHOP_SQL } from '../support/shop';
import { tempDir } from '../support/temp';
import { expect, test } from '../support/window';

test('refactorings from the palette and the menus join one draft, with the views that they reach', async ({
  app,
  page,
  db,
}) => {
  using folder = tempDir();
  await db.run(SHOP_SQL);
  await app.openOn(db);
  const dialog = page.getByRole('dialog');
  const keep = () => dialog.getByRole('button', { name: 'Add to the draft' }).click();
  const refactor = async (title: string, name?: string) => {
    await (name
      ? column(app, name).getByRole('button', { name: /open the menu/ })
      : app.tab.getByRole('button', { name: 'Refactor' })
    ).click();
    await page.getByRole('menuitem', { name: title }).click();
  };

  await app.command('Refactor: Convert the character set…');
  await expect(dialog.getByLabel('Read client.name as UTF-8')).toBeChecked();
  await dialog.getByLabel('Read client.city as UTF-8').check();
  await app.screenshot('refactor-convert');
  await keep();

  const total = column(app, 'total');
  await total.getByLabel('Name').fill('amount');
  await expect(app.tab.getByLabel('What else this reaches')).toContainText('report, line 1: a string holds total');
  await refactor('Rename, merge or remove a member…', 'state');
  await dialog.getByLabel('Member', { exact: true }).selectOption('paid');
  await dialog.getByLabel('New name').fill('settled');
  await app.screenshot('refactor-member');
  await app.expectAccessible();
  await keep();
  await refactor('Make NOT NULL, with a value…', 'note');
  await dialog.getByLabel('Value in place of NULL').fill("CONCAT('no. ', id)");
  await keep();
  await refactor('Add a data step…');
  await dialog.getByLabel('SQL of the way up').fill("INSERT INTO log VALUES ('hi')");
  await dialog.getByLabel('SQL that undoes it').fill('DELETE FROM log');
  await keep();
  await app.tab.getByRole('tab', { name: 'Dependents' }).click();
  await app.tab.getByRole('group', { name: 'event sweep' }).getByRole('button', { name: 'Drop' }).click();
  await app.tab.getByRole('button', { name: 'Add view' }).click();
  await expect(dialog.locator('.monaco-editor')).toContainText('example');
  await app.screenshot('refactor-object');
  await keep();
  await app.screenshot('refactor-dependents');
  await app.tab.getByRole('tab', { name: 'Columns' }).click();

  await refactor('Retype with foreign keys…', 'card_id');
  await expect(dialog).toContainText('Also retypes card.client_id, client.id.');
  await dialog.getByLabel('New type').fill('int unsigned');
  await dialog.getByRole('button', { name: 'Rehearse and save…' }).click();
  await dialog.getByLabel('Folder', { exact: true }).fill(folder.path);
  await expect(dialog).toContainText('up reaches the goal', { timeout: 30_000 });
  await dialog.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(dialog).toBeHidden();
  expect(readdirSync(folder.path)).not.toEqual([]);

  // The draft is a pending file by now. The row check cannot know that its steps fill the NULLs first.
  await app.tab.getByRole('button', { name: 'Apply…' }).click();
  await expect(dialog).toContainText('may move these values out of the way');
  await dialog.getByLabel('Run what is pending although these values can be lost').check();
  await dialog.getByRole('button', { name: 'Apply', exact: true }).click();
  await dialog.getByRole('button', { name: 'Done' }).click();
  await expect(app.tab.getByRole('button', { name: 'Apply…' })).toBeDisabled();
  expect(await db.value('SELECT COUNT(*) FROM migrations')).toBe('1');
  expect(await db.rows('SELECT * FROM takings')).toEqual([[1, '10']]);
  expect(await db.rows('SELECT name, city, amount, state, note FROM sale JOIN client USING (id) WHERE id = 1')).toEqual(
    [['José', 'Köln', 10, 'settled', 'no. 1']],
  );
  expect(await db.rows('SELECT * FROM log; SELECT * FROM new_view; SHOW EVENTS')).toEqual([[['hi']], [[1]], []]);

  const state = column(app, 'state');
  await state.getByRole('button', { name: /^More/ }).click();
  await state.getByLabel('Generated', { exact: true }).check();
  await state.getByLabel('Generated', { exact: true }).uncheck();
  const apply = app.tab.getByRole('button', { name: 'Apply…' });
  await expect(apply).toBeDisabled();
  await column(app, 'amount').getByLabel('Type').fill('bigint');
  await apply.click();
  await expect(dialog).toContainText('bigint');
});

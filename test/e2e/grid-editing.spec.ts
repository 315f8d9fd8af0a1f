import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { queryTab } from '../support/query';
import { expect, test } from '../support/window';

const BLOG = `CREATE TABLE author (id INT PRIMARY KEY, name VARCHAR(9)); INSERT INTO author VALUES (1, 'ann'), (2, 'bo');
  CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(9), body TEXT, author_id INT, FOREIGN KEY (author_id) REFERENCES author (id));
  INSERT INTO post VALUES (1, 'one', 'a\\r\\nb\\nc\\rd', 1), (2, 'two', NULL, 1), (3, 'three', NULL, 2)`;

test("with auto-commit off, a join's edits wait for Commit", async ({ app, db, page }) => {
  await db.run(BLOG);
  await app.openOn(db);
  const query = queryTab(app);
  const dialog = page.getByRole('dialog');
  const committed = async () =>
    (await db.rows('SELECT title, name FROM post JOIN author a ON a.id = author_id WHERE post.id = 1')).join();
  await query.open();
  await app.command('Turn auto-commit off');
  await query.editor().click();
  await query.type('select p.id, title, a.id, name from post p\njoin author a on a.id = author_id order by p.id');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(app.tab.getByRole('button', { name: 'Add row to post' })).toBeVisible();

  await query.typeInto(0, 1, 'uno');
  await query.typeInto(0, 3, 'anna');
  await expect(query.cell(1, 3)).toHaveText('anna');
  await app.screenshot('grid-join');
  await query.save();
  await expect(page.getByText('Made 2 changes to post and author')).toBeVisible();
  await expect(query.cell(0, 1)).toHaveText('uno');
  expect(await committed()).toBe('one,ann');
  await app.tab.getByRole('button', { name: 'Roll back' }).click();
  await expect(query.cell(0, 1)).toHaveText('one');

  await query.typeInto(0, 1, 'eins');
  await query.save();
  await expect(app.tab.getByText('staged')).toBeHidden();
  await query.typeInto(0, 1, 'lost');
  await query.typeInto(1, 0, '3');
  await query.save();
  await expect(dialog.getByRole('alert')).toContainText('earlier changes stay');
  await dialog.getByRole('button', { name: 'Cancel' }).click();
  await app.tab.getByRole('button', { name: 'Commit', exact: true }).click();
  await expect.poll(committed).toBe('eins,ann');
});

test('a tab that the first release stored opens with its filters and staged changes', async ({ app, db }) => {
  await db.run(`CREATE TABLE page (id INT PRIMARY KEY AUTO_INCREMENT, title VARBINARY(20), note VARCHAR(9) DEFAULT 'none');
    INSERT INTO page VALUES (1, 'Home', 'a'), (2, 'Help', 'b'), (3, 'Talk', 'c'), (4, 'Hub', 'd')`);
  await app.openOn(db);
  await app.stop();
  const stored = readFileSync('test/fixtures/released-tabs/table.json', 'utf8');
  const { id, connectionId, database } = JSON.parse(stored).data;
  const [connection] = JSON.parse(readFileSync(join(app.home, 'connections.json'), 'utf8')).data;
  mkdirSync(join(app.home, 'tabs'), { recursive: true });
  writeFileSync(
    join(app.home, 'tabs', `${id}.json`),
    stored.replaceAll(connectionId, connection.id).replaceAll(database, db.name),
  );
  await app.open();
  await app.page
    .getByRole('dialog')
    .getByLabel(/password/i)
    .first()
    .fill(db.password);
  await app.page.keyboard.press('Enter');
  await expect(app.tab.locator('[role=gridcell][aria-colindex="3"]')).toHaveCount(4);
  await expect(queryTab(app).cell(1, 1)).toHaveText('Main');
  await expect(app.tab.getByLabel('WHERE condition')).toHaveValue('id < 9');
  await queryTab(app).save();
  await expect
    .poll(async () => (await db.rows('SELECT * FROM page ORDER BY id')).join(' '))
    .toBe('1,Main,none 3,Talk,c 4,Hub,d 5,Hub,d');
});

test('the viewer keeps mixed line ends, and keys lead both ways', async ({ app, db, page }) => {
  await db.run(BLOG);
  await app.openOn(db);
  await app.treeItem('post').dblclick();
  const grid = queryTab(app);
  await grid.cell(0, 2).dblclick();
  await page.getByRole('textbox', { name: 'body' }).press('ControlOrMeta+Home');
  await grid.type('x\ny');
  await page.keyboard.press('ControlOrMeta+End');
  await grid.type('ef');
  await page.getByRole('button', { name: 'Stage change' }).click();
  await grid.save();
  await expect.poll(() => db.value('SELECT body FROM post WHERE id = 1')).toBe('x\r\nya\r\nb\nc\rdef');

  await expect(app.tab.getByRole('columnheader', { name: 'id PK', exact: true })).toBeVisible();
  await grid.cell(2, 3).click();
  await page.keyboard.press('Alt+Enter');
  await expect(grid.cell(0, 1)).toHaveText('bo');
  await grid.cell(0, 1).click();
  await page.keyboard.press('Alt+Shift+Enter');
  const posts = page.getByRole('button', { name: 'post (author_id) 1 row' });
  await expect(posts).toBeVisible();
  await app.screenshot('grid-referring');
  await posts.click();
  await expect(grid.cell(0, 1)).toHaveText('three');
});

test('a table without a key: text in bytes, expressions, separate rows and undo', async ({ app, db, page }) => {
  await db.run(`CREATE TABLE page (title VARBINARY(255), size INT, touched DATETIME, note VARCHAR(20));
    INSERT INTO page (title, size) VALUES ('Zürich', 1), ('Twin', 2), (X'FF', 3), ('Twin', 2), ('Main_Page', 5)`);
  await app.openOn(db);
  await app.treeItem('page').dblclick();
  const grid = queryTab(app);
  const { cell } = grid;
  await expect(cell(0, 0)).toHaveText('Zürich');
  await expect(cell(2, 0)).toHaveText('0xFF');
  await grid.typeInto(0, 0, 'Genève');
  await grid.typeInto(0, 3, 'NOW()');
  await cell(0, 1).dblclick();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.press('Backspace');
  await page.keyboard.press('Enter');
  await expect(cell(0, 1)).toHaveText('NULL');
  await grid.menu(0, 2, 'Set to now');
  await cell(4, 1).click();
  await page.keyboard.press('Alt+E');
  await page.getByLabel('Expression', { exact: true }).pressSequentially('size * 2\n', { delay: 10 });
  await expect(cell(4, 1)).toHaveText('= size * 2');

  await cell(1, 'row').click();
  await cell(4, 'row').click({ modifiers: ['ControlOrMeta'] });
  await cell(2, 'row').click({ modifiers: ['ControlOrMeta'] });
  await cell(4, 'row').click({ modifiers: ['ControlOrMeta'] });
  await app.tab.getByRole('button', { name: 'Delete rows' }).click();
  await expect(app.tab.getByText('4 changes staged')).toBeVisible();
  await page.keyboard.press('ControlOrMeta+Z');
  await expect(app.tab.getByText('2 changes staged')).toBeVisible();
  await page.keyboard.press('ControlOrMeta+Shift+Z');
  await app.screenshot('grid-keyless');
  await grid.save();
  await expect(app.tab.getByText('staged')).toBeHidden();
  expect(
    await db.rows('SELECT CONVERT(title USING utf8mb4), size, LEFT(touched, 2), note FROM page ORDER BY title'),
  ).toEqual([
    ['Genève', null, '20', 'NOW()'],
    ['Main_Page', 10, null, null],
    ['Twin', 2, null, null],
  ]);
  await grid.menu(2, 0, 'Filter by this value');
  await expect(app.tab.getByText('title = Main_Page')).toBeVisible();
  await expect(cell(0, 0)).toHaveText('Main_Page');
});

test("the menu's Copy keeps NULL, bytes and line breaks", async ({ app, db, page }) => {
  await db.run(`CREATE TABLE note (id INT PRIMARY KEY, body BLOB, copy BLOB);
    INSERT INTO note VALUES (1, 'a\\r\\nb', 'x'), (2, X'1F8BFF', 'x'), (3, NULL, 'x'), (4, 'c', 'x'), (5, 'd', 'x')`);
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await app.openOn(db);
  await app.treeItem('note').dblclick();
  const grid = queryTab(app);
  for (const [row, shown] of ['a↵b', '0x1F8BFF', 'NULL'].entries()) {
    await grid.menu(row, 1, 'Copy');
    if (row === 1) await grid.menu(row, 2, 'Paste');
    else
      await grid
        .cell(row, 2)
        .click()
        .then(() => page.keyboard.press('ControlOrMeta+V'));
    await expect(grid.cell(row, 2)).toHaveText(shown);
  }
  await grid.save();
  await expect
    .poll(async () => (await db.rows('SELECT HEX(copy) FROM note ORDER BY id')).flat())
    .toEqual(['610D0A62', '1F8BFF', null, '78', '78']);
});

test('text that is still being typed goes to its own row when the rows move', async ({ app, db, page }) => {
  await db.run(BLOG);
  await app.openOn(db);
  await app.treeItem('post').dblclick();
  const grid = queryTab(app);
  const posts = async () => (await db.rows('SELECT id, title FROM post ORDER BY id')).join(' ');
  async function beginIn(row: number, text: string) {
    await grid.cell(row, 1).click();
    await grid.type(text);
  }

  await test.step('a row is added above', async () => {
    await beginIn(1, 'dos');
    await page.keyboard.press('ControlOrMeta+I');
    await expect(grid.cell(2, 1)).toHaveText('dos');
    await grid.cell(0, 0).click();
    await grid.type('4');
    await page.keyboard.press('Tab');
    await grid.type('four\n');
    await grid.save();
    await expect.poll(posts).toBe('1,one 2,dos 3,three 4,four');
    await expect(grid.cell(3, 1)).toHaveText('four');
  });

  await test.step('a refresh finds an earlier row gone', async () => {
    await beginIn(2, 'tr');
    await db.run('DELETE FROM post WHERE id = 1');
    await page.keyboard.press('F5');
    await expect(grid.cell(0, 1)).toHaveText('dos');
    await grid.type('es\n');
    await grid.save();
    await expect.poll(posts).toBe('2,dos 3,tres 4,four');
  });

  await test.step('the query is run again', async () => {
    await expect(page.getByRole('dialog')).toBeHidden();
    await grid.open();
    await grid.run('SELECT id, title FROM post ORDER BY id');
    await expect(app.tab.getByRole('button', { name: 'Add row' })).toBeEnabled();
    await beginIn(0, 'zwei');
    await db.run("INSERT INTO post (id, title) VALUES (1, 'new')");
    await page.keyboard.press('ControlOrMeta+Enter');
    await expect(grid.cell(1, 1)).toHaveText('zwei');
    await grid.save();
    await expect.poll(posts).toBe('1,new 2,zwei 3,tres 4,four');
  });
});

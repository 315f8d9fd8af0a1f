import { createConnection } from 'mysql2/promise';
import { driverLogin } from '../support/mariadb';
import { expect, test } from '../support/window';

test('creates a user, grants one table, and the user logs in to find exactly that', async ({ app, page, db }) => {
  await db.run('CREATE TABLE post (id INT); CREATE TABLE salary (id INT); INSERT INTO post VALUES (7)');
  const user = `<i>${db.name.slice(5)}`;
  const dialog = page.getByRole('dialog');
  const choose = async (label: string, option: string) => {
    await app.tab.getByRole('combobox', { name: label }).fill(option);
    await page.getByRole('option', { name: option, exact: true }).click();
  };
  await app.openOn(db);
  await app.command('Users and privileges');
  await app.tab.getByRole('button', { name: 'New user' }).click();
  await dialog.getByLabel('User name').fill(user);
  await dialog.getByLabel('Password', { exact: true }).fill("it's secret");
  await dialog.getByLabel('Password again').fill("it's secret");
  await expect(dialog).toContainText(`CREATE USER '${user}'@'%' IDENTIFIED BY '********'`);
  await app.screenshot('admin-new-user');
  await dialog.getByRole('button', { name: 'Create' }).click();

  await choose('Database to add', db.name);
  await choose('Table to add', 'post');
  await app.tab.getByRole('button', { name: 'Add row' }).click();
  await app.tab.getByRole('checkbox', { name: `SELECT on ${db.name}.post` }).check();
  await app.screenshot('admin-users');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Apply' }).click();
  await expect(dialog).toContainText(`GRANT SELECT ON \`${db.name}\`.\`post\` TO '${user}'@'%';`);
  await dialog.getByRole('button', { name: 'Apply' }).click();
  await expect(page.getByText('was changed')).toBeVisible();

  const theirs = await createConnection({
    ...driverLogin(db.url),
    user,
    password: "it's secret",
    database: db.name,
    rowsAsArray: true,
  });
  expect((await theirs.query('SHOW TABLES'))[0]).toEqual([['post']]);
  expect((await theirs.query('SELECT * FROM post'))[0]).toEqual([[7]]);
  await expect(theirs.query('SELECT * FROM salary')).rejects.toThrow('denied');
  await expect(theirs.query('DELETE FROM post')).rejects.toThrow('denied');
  await theirs.end();

  await app.command('Drop account');
  await dialog.getByRole('button', { name: 'Drop user' }).click();
  await expect(app.tab.getByText('Choose an account')).toBeVisible();
});

test('watches the server, kills a blocker, and drops a duplicate index', async ({ app, page, db }) => {
  await db.run(`CREATE TABLE post (id INT PRIMARY KEY, author INT, day DATE, KEY author (author), KEY author_day (author, day));
    CREATE TABLE log (line TEXT); INSERT INTO post (id) VALUES (1)`);
  const dialog = page.getByRole('dialog');
  const section = (name: string) => app.tab.getByRole('tab', { name }).click();
  await app.openOn(db);
  await app.command('Server dashboard');
  await expect(app.tab.getByRole('region', { name: 'Queries a second' })).toContainText(/All [1-9]/);
  await app.screenshot('admin-dashboard');
  await app.expectAccessible();

  const holder = await createConnection({ ...driverLogin(db.url), database: db.name });
  holder.on('error', () => undefined);
  await holder.query('BEGIN');
  await holder.query('DELETE FROM post');
  const waiting = db.run('UPDATE post SET author = 2');
  await section('Processes');
  await app.tab.getByLabel('Filter processes').fill(db.name);
  await app.tab.getByRole('row', { name: `blocks ${db.connection.threadId}` }).click();
  await app.screenshot('admin-processes');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Kill connection' }).click();
  await expect(dialog).toContainText(`KILL CONNECTION ${holder.threadId};`);
  await dialog.getByRole('button', { name: 'Kill connection' }).click();
  await waiting;
  expect(await db.value('SELECT author FROM post')).toBe(2);

  await section('Variables');
  await app.tab.getByLabel('Filter variables').fill('max_conn');
  await app.tab.getByRole('grid').press('ArrowDown');
  await app.screenshot('admin-variables');
  await app.tab.getByRole('grid').press('Enter');
  await dialog.getByLabel('Value').fill('many');
  await dialog.getByRole('button', { name: 'Set' }).click();
  await expect(dialog.getByRole('alert')).toContainText('Incorrect argument type');
  await app.screenshot('admin-variable-refused');
  await page.keyboard.press('Escape');

  await section('Storage');
  await expect(app.tab.getByText('No primary key (1)')).toBeVisible();
  await app.screenshot('admin-storage');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Check…' }).click();
  await dialog.getByRole('button', { name: 'Check' }).click();
  await expect(dialog).toContainText('Finished with no problems');
  await dialog.getByRole('button', { name: 'Done' }).click();
  await app.tab.getByText('Duplicates (1)').click();
  await app.tab.getByRole('row', { name: 'author_day' }).click();
  await app.command('Drop duplicate');
  await dialog.getByRole('button', { name: 'Drop index' }).click();
  await expect(app.tab.getByText('No duplicate indexes')).toBeVisible();
  expect(await db.showCreate('post')).not.toContain('KEY `author` ');
});

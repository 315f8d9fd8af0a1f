import type { Page } from '@playwright/test';
import { createConnection } from 'mysql2/promise';
import { driverLogin, type ScratchDatabase } from '../support/mariadb';
import { type AppWindow, test as base, expect } from '../support/window';

const slowly = { delay: 25 };

const test = base.extend<{ user: string }>({
  user: async ({ db }, use) => {
    const user = `u${db.name.slice(5)}`;
    await db.run("CREATE TABLE post (id INT); CREATE USER ? IDENTIFIED BY 'first'", [user]);
    await use(user);
    await db.run('DROP USER IF EXISTS ?, ?, ?', [user, `${user}2`, `${user}23`]);
  },
});

async function runAs(db: ScratchDatabase, user: string, sql: string, password = 'first') {
  const theirs = await createConnection({ ...driverLogin(db.url), user, password, database: db.name });
  await theirs.query(sql).finally(() => theirs.end());
}

async function openAccount(app: AppWindow, db: ScratchDatabase, user: string) {
  await app.openOn(db);
  await app.command('Users and privileges');
  await app.tab.getByLabel('Filter accounts').pressSequentially(user, slowly);
  await app.tab.getByRole('row', { name: user }).click();
}

async function addRow(app: AppWindow, page: Page, database: string) {
  await app.tab.getByRole('combobox', { name: 'Database to add' }).click();
  await page.keyboard.type(database.slice(0, 7), slowly);
  await page.waitForTimeout(400);
  await page.keyboard.type(database.slice(7), slowly);
  await page.getByRole('option', { name: database, exact: true }).click();
  await app.tab.getByRole('button', { name: 'Add row' }).click();
}

test('adding a privilege edits the grant that exists, and the account keeps its rights', async ({
  app,
  page,
  db,
  user,
}) => {
  await db.run(`GRANT ALL ON ${db.name}.* TO ?`, [user]);
  await openAccount(app, db, user);
  await addRow(app, page, db.name);
  await expect(app.tab.getByRole('status')).toContainText('has a row already');
  await app.tab.getByRole('checkbox', { name: `GRANT OPTION on ${db.name}.*` }).check();
  await expect(app.tab.getByRole('table', { name: 'Effective rights' })).toContainText('Gains GRANT OPTION');
  await app.screenshot('admin-rights');
  await app.expectAccessible();
  await app.tab.getByRole('button', { name: 'Apply' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText(`ON \`${db.name}\`.* TO '${user}'@'%' WITH GRANT OPTION`);
  await expect(dialog).not.toContainText('Loses');
  await dialog.getByRole('button', { name: 'Apply' }).click();
  await expect(page.getByText('was changed')).toBeVisible();
  await runAs(db, user, 'DROP TABLE post');
  expect(await db.rows('SELECT Db, Grant_priv FROM mysql.db WHERE User = ?', [user])).toEqual([[db.name, 'Y']]);
});

test('a row that would hide a grant made in the meantime is held back', async ({ app, page, db, user }) => {
  await openAccount(app, db, user);
  await addRow(app, page, db.name);
  await app.tab.getByRole('checkbox', { name: `SELECT on ${db.name}.*` }).check();
  await db.run(`GRANT ALL ON ${db.name}.* TO ?`, [user]);
  await app.tab.getByRole('button', { name: 'Apply' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText('Loses All but SELECT');
  await expect(dialog.getByRole('button', { name: 'Apply' })).toBeDisabled();
  await app.screenshot('admin-rights-hidden');
  await dialog.getByLabel('Take them away').check();
  await dialog.getByRole('button', { name: 'Apply' }).click();
  await expect(page.getByText('was changed')).toBeVisible();
  await expect(runAs(db, user, 'DELETE FROM post')).rejects.toThrow('denied');
});

test('a row under a wider pattern starts with its privileges; the account is limited, cloned, renamed and expired', async ({
  app,
  page,
  db,
  user,
}) => {
  await db.run(`GRANT SELECT, INSERT ON \`${db.name}%\`.* TO ?`, [user]);
  const dialog = page.getByRole('dialog');
  async function submit(label: string) {
    await dialog.getByRole('button', { name: label, exact: true }).click();
    await expect(dialog).toBeHidden();
  }
  async function choose(item: string) {
    await app.tab.getByRole('button', { name: 'Account', exact: true }).first().click();
    await page.getByRole('menuitem', { name: item }).click();
  }
  await openAccount(app, db, user);
  await addRow(app, page, db.name);
  await app.tab.getByRole('checkbox', { name: `DELETE on ${db.name}.*` }).check();
  await app.tab.getByRole('button', { name: 'Apply' }).click();
  await expect(dialog).toContainText('Gains DELETE');
  await app.screenshot('admin-rights-apply');
  await submit('Apply');
  for (const sql of ['INSERT INTO post SELECT * FROM post', 'DELETE FROM post']) await runAs(db, user, sql);

  await choose('Limits and TLS');
  await dialog.getByLabel('Connections at once').pressSequentially('12', slowly);
  await expect(dialog).toContainText('WITH MAX_USER_CONNECTIONS 12;');
  await app.screenshot('admin-limits');
  await submit('Apply');
  await choose('Clone account');
  await dialog.getByLabel('User name').fill(`${user}2`);
  for (const label of ['Password', 'Password again'])
    await dialog.getByLabel(label, { exact: true }).pressSequentially('second', slowly);
  await expect(dialog).toContainText("'********'");
  await submit('Clone');
  await expect(app.tab.getByRole('heading', { name: `${user}2@%` })).toBeVisible();
  await expect(app.tab).toContainText('Connections at once: 12');
  await choose('Rename account');
  await dialog.getByLabel('User name').fill(`${user}23`);
  await submit('Rename');
  await runAs(db, `${user}23`, 'DELETE FROM post', 'second');
  await expect(app.tab.getByRole('heading', { name: `${user}23@%` })).toBeVisible();
  await choose('Expire password');
  await submit('Expire');
  await expect(runAs(db, `${user}23`, 'SELECT 1', 'second')).rejects.toThrow(/password/i);

  await app.command('Costliest statements');
  if (Number(await db.value('SELECT @@performance_schema')))
    await app.tab.getByRole('grid', { name: 'Statements' }).press('ArrowDown');
  else await expect(app.tab).toContainText('performance_schema = ON');
  await app.screenshot('admin-statements');
  await app.command('Replication status');
  await expect(app.tab.getByRole('region', { name: 'As a replica' })).toContainText('not a replica');
  await app.screenshot('admin-replication');
  await app.expectAccessible();
});

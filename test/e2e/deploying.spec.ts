import { findProgram } from '@main/core/programs';
import { writeFiles } from '../support/projects';
import { tempDir } from '../support/temp';
import { expect, test } from '../support/window';

test('migrates tenants in one run, goes on after a failure, and alters a large table online', async ({
  app,
  db,
  page,
}) => {
  test.skip(!findProgram('pt-online-schema-change'), 'percona-toolkit is not installed');
  using dir = tempDir();
  writeFiles(dir.path, {
    '001_notes.up.sql': 'CREATE TABLE notes (id INT PRIMARY KEY)',
    '002_widen.up.sql': 'ALTER TABLE sale MODIFY n BIGINT',
  });
  const names = [1, 2, 3].map((number) => `${db.name}_t${number}`);
  await using _tenants = {
    [Symbol.asyncDispose]: async () => void (await db.run(names.map((name) => `DROP DATABASE ${name}`).join(';'))),
  };
  await db.run(`${names.map((name) => `CREATE DATABASE ${name}; CREATE TABLE ${name}.sale (id INT PRIMARY KEY, n INT)`).join(';')};
    CREATE TABLE ${names[1]}.notes (id INT);
    INSERT INTO ${names[2]}.sale WITH RECURSIVE s (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM s WHERE n < 319)
    SELECT a.n * 320 + b.n, a.n FROM s a, s b; ANALYZE TABLE ${names[2]}.sale`);
  await app.openOn(db);
  await app.command('Open a project folder');
  await app.pickPath(dir.path);
  await app.tab.getByRole('button', { name: 'More for this project' }).click();
  await page.getByRole('menuitem', { name: 'Show several databases side by side' }).click();

  const dialog = page.getByRole('dialog');
  await app.tab.getByRole('button', { name: 'Add databases…' }).click();
  await dialog.getByRole('combobox', { name: 'Connection' }).click();
  await page.getByRole('option', { name: 'Local' }).click();
  await dialog.getByLabel('Or all whose names match').fill(`${db.name}_t*`);
  await dialog.getByRole('button', { name: 'Add', exact: true }).click();
  await app.tab.getByRole('button', { name: 'Migrate 3 databases…' }).click();
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(app.tab).toContainText(`The run stopped on Local/${names[1]}`);
  await expect(app.tab.getByRole('row', { name: /widen/ })).toHaveText(/Applied.*Pending.*Pending/);
  await app.expectAccessible();
  await app.screenshot('fleet-stopped');

  await db.run(`DROP TABLE ${names[1]}.notes`);
  await app.tab.getByRole('button', { name: 'Go on with 2 databases…' }).click();
  await dialog.getByLabel('Keep large tables writable').check();
  await app.screenshot('fleet-preview');
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(app.tab).toContainText('Copying sale with pt-online-schema-change');
  await app.screenshot('fleet-copying');
  await expect(app.tab.getByRole('row', { name: /widen/ })).toHaveText(/Applied.*Applied.*Applied/, {
    timeout: 30_000,
  });
  expect((await db.rows(`SHOW CREATE TABLE ${names[2]}.sale`))[0]?.[1]).toContain('bigint');
  expect(await db.value(`SELECT COUNT(*) FROM ${names[2]}.sale`)).toBe('102400');
});

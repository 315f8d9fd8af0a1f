import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { samplePath } from '@main/core/paths';
import { scratchDatabase, serverIs } from '../support/mariadb';
import { saveConnection } from '../support/profiles';
import { CI4_MIGRATIONS } from '../support/projects';
import { tempDir } from '../support/temp';
import { expect, test } from '../support/window';

const mysqld = process.env.TABLESMITH_MYSQLD;
const withoutMySql = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== dirname(mysqld ?? ''));

// MariaDB is installed in both cases, and must not be taken for the rehearsal.
for (const { place, folders } of [
  { place: 'its own server', folders: withoutMySql },
  { place: 'a sandbox', folders: mysqld && [...withoutMySql, dirname(mysqld)] },
]) {
  test(`a column and a functional index go from the designer to a MySQL database and back, rehearsed on ${place}`, async ({
    app,
    page,
  }) => {
    test.skip(!(await serverIs('mysql')), 'MariaDB has no functional indexes');
    test.skip(!folders, 'TABLESMITH_MYSQLD names no program to make a sandbox with');
    test.slow();
    await using db = await scratchDatabase();
    await db.run(`ALTER DATABASE ${db.name} CHARACTER SET utf8mb4;
      CREATE TABLE customers (id INT PRIMARY KEY, email VARCHAR(30) NOT NULL);
      INSERT INTO customers VALUES (1, 'Ann@example.com'), (2, 'bo@example.com')`);
    const [start, rows] = [await db.showCreate('customers'), await db.rows('SELECT * FROM customers')];
    expect(start).toContain('utf8mb4_0900_ai_ci');
    using project = tempDir();
    cpSync(samplePath('project'), project.path, { recursive: true });
    for (const name of readdirSync(project.join(CI4_MIGRATIONS))) rmSync(project.join(CI4_MIGRATIONS, name));
    const press = (name: string) => app.tab.getByRole('button', { name, exact: true }).click();

    await saveConnection(app.home, db.url, { name: 'Local' });
    await app.open({ PATH: folders.join(delimiter) });
    await app.connect('Local', db.password);
    await app.objectAction('customers', 'Design');
    await press('Add column');
    await page.keyboard.type('nickname');
    await app.command('Add index');
    await page.keyboard.type('(lower(email))\n', { delay: 20 });

    await press('Save as migration…');
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Folder', { exact: true }).fill(project.path);
    await expect(dialog.getByText(/^Goes into/)).toContainText('Migrations');
    await expect(dialog.getByLabel('Rehearse on').locator('option:checked')).toHaveText('Automatic');
    await expect(dialog).toContainText(new RegExp(`Rehearsed on MySQL [\\d.]+ \\(${place}\\)`), { timeout: 240_000 });
    await expect(dialog.getByText('Rehearsal passed', { exact: true })).toBeVisible();
    await expect(dialog.getByRole('list', { name: 'Changes and their risks' })).toContainText(/Online|Blocks writes/);
    await app.screenshot(`main-job-${place.replaceAll(' ', '-')}`);
    await dialog.getByRole('button', { name: 'Save', exact: true }).click();
    await expect(dialog).toBeHidden();
    const [file] = readdirSync(project.join(CI4_MIGRATIONS));
    expect(readFileSync(project.join(CI4_MIGRATIONS, file), 'utf8')).toContain('$this->forge->addColumn');
    expect(await db.showCreate('customers')).toBe(start);

    await app.command('Open a project folder');
    await app.pickPath(project.path);
    await app.tab.getByRole('combobox', { name: 'Connection' }).click();
    await page.getByRole('option', { name: 'Local' }).click();
    await press('Migrate 1…');
    await dialog.getByRole('button', { name: 'Run', exact: true }).click();
    await expect(app.tab).toContainText('batch 1');
    expect(await db.showCreate('customers')).toMatch(/`nickname` varchar[\s\S]*KEY `\w+` \(\(lower\(`email`\)\)\)/);
    expect(await db.rows('SELECT id, email FROM customers')).toEqual(rows);

    await press('Roll back…');
    await dialog.getByRole('button', { name: 'Run', exact: true }).click();
    await expect(app.tab.getByRole('button', { name: 'Migrate 1…' })).toBeEnabled();
    expect([await db.showCreate('customers'), await db.rows('SELECT * FROM customers')]).toEqual([start, rows]);
  });
}

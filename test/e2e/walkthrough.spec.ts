import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import type { Locator } from '@playwright/test';
import { runCli } from '../support/cli';
import { column, NO_SERVER, typeInto } from '../support/designer';
import { CI4_MIGRATIONS, ci4Migration, createsTable, writeFiles } from '../support/projects';
import { queryTab } from '../support/query';
import { tempDir } from '../support/temp';
import { type AppWindow, expect, test } from '../support/window';

const PAGE = readFileSync(join(packageRoot, 'docs/walkthrough.md'), 'utf8');
const [WITH_SERVER, WITHOUT_SERVER] = PAGE.split('## Without a server');
const STEP_4 = /^4\. .*/m.exec(PAGE)![0];

/** The page names each control in bold. A test learns their names from it alone, in order, and must use them all. */
function follow(text: string) {
  const left = [...text.matchAll(/\*\*(.+?)\*\*/g)].map(([, name]) => name);
  const next = () => left.shift() ?? 'a control that the page no longer names';
  const find = (scope: Locator, role: Parameters<Locator['getByRole']>[0]) =>
    scope.getByRole(role, { name: next(), exact: true });
  return { left, next, find, press: (scope: Locator) => find(scope, 'button').click() };
}

async function addSubtitle(app: AppWindow, { press, next }: ReturnType<typeof follow>) {
  const [name, type] = [...STEP_4.matchAll(/`(.+?)`/g)].map(([, typed]) => typed);
  await press(app.tab);
  await typeInto(app.tab.getByLabel(next(), { exact: true }).last(), name);
  await typeInto(column(app, name).getByLabel(next(), { exact: true }), type);
  await app.page.keyboard.press('Tab');
  await column(app, name).getByRole('checkbox', { name: next() }).check();
}

test('the walk-through leads from the first start to a migration that has run, and back', async ({ app, page }) => {
  const steps = follow(WITH_SERVER);
  const { press, find, next } = steps;
  const [window, dialog] = [page.locator('body'), page.getByRole('dialog')];
  const folder = join(app.home, 'sample-project', CI4_MIGRATIONS);
  const query = queryTab(app);
  async function expectOnServer(columnsAndMigrations: string) {
    await query.run(`SELECT CONCAT(COUNT(*), ' ', (SELECT COUNT(*) FROM migrations)) FROM information_schema.columns
      WHERE table_schema = 'sample_project' AND table_name = 'posts' AND column_name = 'subtitle'`);
    await expect(query.cell(0, 0)).toHaveText(columnsAndMigrations);
  }
  await app.open();
  await page.getByRole('button', { name: 'Take the walk-through' }).click();
  await expect(app.tab.locator('img')).toHaveJSProperty('naturalWidth', 1280);
  await app.screenshot('manual');
  await app.expectAccessible();
  await app.tab.getByRole('link', { name: 'installed on this machine' }).click();
  await expect(app.tab.getByRole('heading', { name: 'Your server and PHP' })).toBeInViewport();
  await app.tab.getByRole('button', { name: 'Back' }).click();
  await expect(app.tab.getByRole('heading', { level: 1 })).toContainText('ten minutes');

  await press(page.getByRole('navigation', { name: 'Tools' }));
  await press(app.tab);
  await find(app.tab, 'button').click({ timeout: 120_000 });
  await press(dialog);
  await expect(app.tab).toContainText('is linked to this project');
  await app.screenshot('walkthrough-migrated');

  await find(window, 'treeitem').click({ button: 'right' });
  await find(window, 'menuitem').click();
  await addSubtitle(app, steps);
  await press(app.tab);
  await expect(dialog.getByText(next(), { exact: true })).toBeVisible({ timeout: 60_000 });
  await press(dialog);
  await expect(dialog).toBeHidden({ timeout: 60_000 });
  const saved = readFileSync(join(folder, readdirSync(folder).sort().at(-1)!), 'utf8');
  expect.soft(saved).toContain(/```php\n(.*?)```/s.exec(PAGE)![1]);
  await query.open();
  await expectOnServer('1 9');

  await page.getByRole('tab', { name: next() }).click();
  await press(app.tab);
  await expect(dialog).toContainText('The values of posts.subtitle are deleted.');
  await press(dialog);
  await expect(app.tab.getByRole('button', { name: 'Migrate 1…' })).toBeEnabled();
  await page.getByRole('tab', { name: 'Query' }).click();
  await expectOnServer('0 8');
  expect(steps.left).toEqual([]);

  await test.step('the project migrates by itself when asked to', async () => {
    const row = (name: string) => app.tab.getByRole('option').filter({ hasText: name }).last();
    await page.getByRole('tab', { name: 'sample-project' }).click();
    await app.tab.getByRole('button', { name: 'Project settings' }).click();
    await page.getByRole('switch', { name: 'Migrate sample_project automatically' }).click();
    await dialog.getByRole('button', { name: 'Save' }).click();
    await expect(row('AddSubtitle')).toContainText('Applied');
    writeFiles(folder, { '2999-01-01-000000_Notes.php': ci4Migration('Notes', ...createsTable('notes')) });
    await expect(row('Notes')).toContainText('batch 3');
  });
});

test('without a server an error leads to its page, and the walk-through still ends in a file', async ({
  app,
  page,
}) => {
  using folder = tempDir();
  const steps = follow(WITHOUT_SERVER.replace('step 4', STEP_4));
  const dialog = page.getByRole('dialog');
  await app.open(NO_SERVER);
  await app.command('Start sandbox');
  await page.getByRole('button', { name: 'Read about this in the manual' }).click();
  await expect(app.tab.getByRole('heading', { name: 'Your server and PHP' })).toBeInViewport();
  await app.screenshot('manual-from-error');
  await app.command('Close tab');

  await steps.press(page.getByRole('main'));
  await addSubtitle(app, steps);
  await steps.press(app.tab);
  await dialog.getByLabel(steps.next(), { exact: true }).fill(folder.path);
  await steps.press(dialog);
  await expect(dialog).toBeHidden();
  expect(readFileSync(folder.join(readdirSync(folder.path)[0]), 'utf8')).toContain("'subtitle'");
  expect(steps.left).toEqual([]);
});

test('an error in a dialog opens its page above the form, and a command names the page', async ({ app, db, page }) => {
  const url = `mysql://${db.user}:wrong@${db.host}:${db.port}/${db.name}`;
  const form = page.getByRole('dialog', { name: 'Add connection' });
  const manual = page.getByRole('dialog', { name: 'Manual' });
  await app.open();
  await app.command('Add connection');
  await form.getByLabel('Connection URL').fill(url);
  await form.getByRole('button', { name: 'Test', exact: true }).click();
  await form.getByRole('button', { name: 'Read about this in the manual' }).click();
  await expect(manual.getByRole('heading', { level: 1 })).toContainText(/connect/i);
  await app.screenshot('manual-in-dialog');
  await page.keyboard.press('Escape');
  await expect(manual).toBeHidden();
  await expect(form.getByLabel('Port', { exact: true })).toHaveValue(String(db.port));

  const { stderr } = await runCli(['dump', url, '--out', '-']);
  expect(stderr).toContain(`\nManual: ${join(packageRoot, 'docs/connections.md')}\n`);
});

// For each page of the manual, how to bring the window to what its picture shows.
import { join } from 'node:path';
import { runCli } from '../support/cli';
import { column, typeInto } from '../support/designer';
import { saveConnection } from '../support/profiles';
import { CI4_MIGRATIONS, ci4Migration, writeFiles } from '../support/projects';
import { queryTab } from '../support/query';
import { type AppWindow, expect } from '../support/window';

const SLOW = { timeout: 20_000 };

const SALES = `SELECT p.name, SUM(i.quantity) AS sold, SUM(i.quantity * i.unit_price) AS takings
FROM order_items i
JOIN products p ON p.id = i.product_id
GROUP BY p.name
ORDER BY takings DESC;`;

const RESTOCK = `DELIMITER //
CREATE PROCEDURE restock(IN wanted INT, OUT boxes INT)
BEGIN
  DECLARE lowest INT;
  SET boxes = 0;
  SELECT MIN(stock) INTO lowest FROM products;
  WHILE lowest < wanted DO
    UPDATE products SET stock = stock + 10 WHERE stock = lowest;
    SET boxes = boxes + 1;
    SELECT MIN(stock) INTO lowest FROM products;
  END WHILE;
END//`;

const STOCKISTS = `Shop,Town,Since,Discount,Email
Harbour Kites,Whitby,2023-04-18,12.5,harbour@example.com
The Windy Corner,Tenby,2024-02-26,10,corner@example.com
Dune Sports,Bude,2024-07-15,7.5,dune@example.com
High Flyers,Oban,2025-01-20,15,flyers@example.com
`;

const dialog = (app: AppWindow) => app.page.getByRole('dialog');
const press = (app: AppWindow, name: string) => app.tab.getByRole('button', { name, exact: true }).first().click();
const answer = (app: AppWindow, name: string) => dialog(app).getByRole('button', { name, exact: true }).click();

async function choose(app: AppWindow, label: string, option: string) {
  await app.page.getByRole('combobox', { name: label, exact: true }).last().click();
  await app.page.getByRole('option', { name: option, exact: true }).click();
}

async function runSql(app: AppWindow, sql: string) {
  await queryTab(app).open();
  await queryTab(app).run(sql);
}

async function retype(app: AppWindow, name: string, type: string) {
  await typeInto(column(app, name).getByLabel('Type', { exact: true }), type);
  await app.page.keyboard.press('Tab');
}

async function addSubtitle(app: AppWindow) {
  await app.objectAction('posts', 'Design table');
  await press(app, 'Add column');
  await app.page.keyboard.type('subtitle');
  await retype(app, 'subtitle', 'varchar(120)');
  await column(app, 'subtitle').getByLabel('Allow NULL').check();
}

async function openMigratedProject(app: AppWindow) {
  // Both databases have the same tables.
  if ((await app.treeItem('sample').getAttribute('aria-expanded')) === 'true')
    await app.treeItem('sample').locator('svg').first().click();
  await app.command('Open the sample project');
  await expect(app.tab).toContainText(/Pending|Applied/, SLOW);
  if (await app.tab.getByText('batch 1').count()) return;
  await press(app, 'Migrate 8…');
  await answer(app, 'Run');
  await expect(app.tab).toContainText('is linked to this project', SLOW);
}

function addRiskyMigration(app: AppWindow) {
  const up = `        $this->forge->modifyColumn('posts', [
            'title' => ['type' => 'VARCHAR', 'constraint' => 20, 'null' => false],
        ]);
        $this->forge->dropColumn('orders', 'note');`;
  writeFiles(join(app.home, 'sample-project', CI4_MIGRATIONS), {
    '2025-06-02-090000_ShortenTitles.php': ci4Migration('ShortenTitles', up),
  });
}

/** They run in this order, in one window. Those that change the explorer come last. */
export const SCENES: Record<string, (app: AppWindow) => Promise<void>> = {
  async window(app) {
    await app.objectAction('products', 'Browse rows');
    await queryTab(app).cell(0, 0).waitFor();
    await app.objectAction('posts', 'Browse rows');
    await queryTab(app).cell(0, 0).waitFor();
  },
  async connections(app) {
    await app.command('Add connection');
    await dialog(app).getByLabel('Name', { exact: true }).fill('Kite shop');
    await dialog(app).getByRole('tab', { name: 'SSH' }).click();
    await dialog(app).getByRole('switch', { name: 'Connect through an SSH tunnel' }).check();
    await dialog(app).getByRole('combobox', { name: 'SSH host' }).fill('bastion.example.com');
  },
  async designer(app) {
    await addSubtitle(app);
    await column(app, 'subtitle').getByRole('button', { name: 'Move with' }).dragTo(column(app, 'slug'));
    await expect(app.tab).toContainText('AFTER `title`');
  },
  async refactoring(app) {
    await app.objectAction('products', 'Design table');
    await column(app, 'stock').getByLabel('Name').fill('in_stock');
    await app.tab.getByRole('tab', { name: 'Dependents' }).click();
    await expect(app.tab).toContainText('low_stock');
  },
  async 'schema-changes'(app) {
    await app.objectAction('posts', 'Design table');
    await retype(app, 'title', 'varchar(20)');
    await press(app, 'Apply…');
    await expect(dialog(app)).toContainText('Rehearsed on', SLOW);
    await answer(app, 'Check the rows');
    await expect(dialog(app)).toContainText(/rows? whose title/);
  },
  async diagram(app) {
    await app.objectAction('sample', 'Diagram');
    await expect(app.tab).toContainText('order_items');
  },
  async models(app) {
    await app.objectAction('sample', 'Generate models');
    await app.tab.getByLabel('File', { exact: true }).selectOption('Models/PostModel.php');
  },
  async 'query-editor'(app) {
    await runSql(app, SALES);
    await queryTab(app).cell(0, 0).waitFor();
  },
  async 'query-builder'(app) {
    await app.objectAction('orders', 'Build a query');
    const canvas = app.tab.getByRole('application');
    await app.treeItem('users').dragTo(canvas, { targetPosition: { x: 480, y: 40 } });
    for (const name of ['users.username', 'orders.status', 'orders.placed_at']) await canvas.getByLabel(name).check();
    await expect(queryTab(app).editor()).toContainText('placed_at');
  },
  async 'data-grid'(app) {
    await app.objectAction('products', 'Browse rows');
    await queryTab(app).edit(1, 3, 'Box 90 Classic');
    await queryTab(app).edit(3, 2, 'KT-STUNT-20');
    await expect(app.tab).toContainText('2 changes staged');
  },
  async profiler(app) {
    await queryTab(app).open();
    await queryTab(app).write(
      "SELECT u.email, o.placed_at\nFROM orders o JOIN users u ON u.id = o.user_id\nWHERE o.status = 'paid' ORDER BY o.placed_at",
    );
    await press(app, 'Profile the statement');
    await app.tab.getByRole('table', { name: 'Time by stage' }).waitFor();
  },
  async reports(app) {
    await runSql(app, SALES.replace(' SUM(i.quantity) AS sold,', ''));
    await press(app, 'Chart or pivot table');
    await press(app, 'Add to a report');
    await app.page.getByRole('menuitem', { name: 'A new report' }).click();
    await app.tab.getByLabel('Title').fill('Takings by product');
    await app.tab.getByRole('img', { name: /chart of/ }).waitFor();
  },
  async 'import-export'(app) {
    writeFiles(app.home, { 'stockists.csv': STOCKISTS });
    await app.objectAction('sample', 'Import rows');
    await press(app, 'Choose file…');
    await app.pickPath(join(app.home, 'stockists.csv'));
    await app.tab.getByLabel('Name for Town').waitFor();
  },
  async 'dump-copy'(app) {
    await app.objectAction('sample', 'Dump to a file');
    await press(app, 'Dump');
    await app.pickPath(join(app.home, 'sample.sql'));
    await expect(app.tab).toContainText('Dumped 9 tables');
  },
  async 'test-data'(app) {
    await app.objectAction('sample', 'Fill with test data');
    await app.tab.getByRole('button', { name: 'Preview' }).click();
    await expect(app.tab).toContainText('INSERT INTO', SLOW);
  },
  async search(app) {
    await app.command('Open the search playground');
    await app.tab.getByRole('slider', { name: 'Weight of title' }).fill('8');
    await app.tab
      .getByRole('img', { name: /^Rose \d/ })
      .first()
      .waitFor();
  },
  async administration(app) {
    await app.command('Server dashboard');
    await expect(app.tab.getByRole('region', { name: 'Queries a second' })).toContainText(/All \d/);
    // The charts need a few readings.
    await app.page.waitForTimeout(6000);
  },
  async debugger(app) {
    await runSql(app, RESTOCK);
    const filter = app.page.getByRole('textbox', { name: 'Filter the explorer' });
    await filter.fill('restock');
    await app.objectAction('restock', 'Debug…');
    await filter.clear();
    await press(app, 'Breakpoint on line 8');
    await app.tab.getByRole('textbox', { name: 'wanted' }).fill('30');
    await press(app, 'Start');
    await app.tab.locator('[aria-current="step"]').waitFor(SLOW);
    await press(app, 'Continue');
  },
  async 'migration-generator'(app) {
    await runSql(
      app,
      `CREATE DATABASE staging; USE staging; SET foreign_key_checks = 0;
      CREATE TABLE users LIKE sample.users; CREATE TABLE tags LIKE sample.tags;
      ALTER TABLE users DROP deleted_at, MODIFY email varchar(100) NOT NULL; SELECT 1`,
    );
    await queryTab(app).cell(0, 0).waitFor();
    await app.objectAction('staging', 'Compare with');
    await choose(app, 'Source connection', 'Sandbox');
    await choose(app, 'Source database', 'sample');
    await app.tab.getByRole('treeitem', { name: /^users/ }).click();
  },
  async walkthrough(app) {
    await openMigratedProject(app);
    await addSubtitle(app);
    await press(app, 'Save and migrate…');
    await expect(dialog(app)).toContainText('Rehearsal passed', SLOW);
  },
  async projects(app) {
    await openMigratedProject(app);
    addRiskyMigration(app);
    await app.tab.getByRole('option').filter({ hasText: 'ShortenTitles' }).last().click();
  },
  async lint(app) {
    await openMigratedProject(app);
    addRiskyMigration(app);
    await app.tab.getByText('Lint', { exact: true }).click();
    await app.tab.getByLabel('Files to lint').selectOption('The newest');
    await press(app, 'Lint migrations');
    await expect(app.tab).toContainText('1 migration linted', SLOW);
  },
  async deploying(app) {
    await openMigratedProject(app);
    await runSql(app, 'CREATE DATABASE sample_north; CREATE DATABASE sample_south; SELECT 1');
    await queryTab(app).cell(0, 0).waitFor();
    await app.page.getByRole('tab', { name: 'sample-project' }).click();
    await press(app, 'More for this project');
    await app.page.getByRole('menuitem', { name: 'Show several databases side by side' }).click();
    await app.tab.getByRole('button', { name: 'Add databases…' }).first().click();
    await choose(app, 'Connection', 'Sandbox');
    await dialog(app).getByLabel('Or all whose names match').fill('sample_*');
    await answer(app, 'Add');
    await expect(app.tab).toContainText('sample_south');
    await expect(app.tab).toContainText('Pending');
  },
  async backups(app) {
    // A job needs a saved connection, so the sandbox is saved as one.
    const url = new URL((await runCli(['sandbox', 'url'], { home: app.home })).stdout.trim());
    url.pathname = '/sample';
    const password = decodeURIComponent(url.password);
    await saveConnection(app.home, url.href, { name: 'Kite shop' });
    await app.page.reload();
    await app.connect('Kite shop', password);
    await app.objectAction('sample', 'Back up regularly');
    await dialog(app).getByLabel('Name').fill('Nightly');
    await dialog(app).getByRole('textbox', { name: 'Folder' }).fill(join(app.home, 'backups'));
    await dialog(app).getByLabel('Keep the passwords in a file').check();
    await answer(app, 'Save');
    await dialog(app)
      .getByLabel(/^Password for/)
      .fill(password);
    await app.page.keyboard.press('Enter');
    await press(app, 'Back up now');
    await app.tab.getByRole('heading', { name: 'Runs' }).waitFor(SLOW);
  },
};

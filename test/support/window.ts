import AxeBuilder from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { startBrowserHost } from './browser';
import { type ScratchDatabase, scratchDatabase } from './mariadb';
import { saveConnection } from './profiles';
import { tempDir } from './temp';

export { expect };

/** The app as a user meets it, in a data folder of its own. */
export class AppWindow {
  readonly page: Page;
  readonly home: string;
  #host?: Awaited<ReturnType<typeof startBrowserHost>>;

  constructor(page: Page, home: string) {
    this.page = page;
    this.home = home;
  }

  async open(env: NodeJS.ProcessEnv = {}) {
    this.#host = await startBrowserHost(this.home, env);
    await this.page.goto(this.#host.url);
    await expect(this.page.getByRole('button', { name: 'Command palette' })).toBeVisible();
  }

  /** Opens with a saved connection named Local, connected, and with `db` selected in the explorer. */
  async openOn(db: Pick<ScratchDatabase, 'name' | 'url' | 'password'>, profile: Record<string, unknown> = {}) {
    await saveConnection(this.home, db.url, { name: 'Local', ...profile });
    await this.open();
    await this.connect(String(profile.name ?? 'Local'), db.password);
    await expect(this.treeItem(db.name)).toHaveAttribute('aria-selected', 'true');
  }

  async connect(name: string, password: string) {
    await this.treeItem(name).click();
    await this.page
      .getByRole('dialog')
      .getByLabel(/password/i)
      .first()
      .fill(password);
    await this.page.keyboard.press('Enter');
    await expect(this.page.getByRole('dialog')).toHaveCount(0);
  }

  async stop(signal?: NodeJS.Signals) {
    await this.#host?.stop(signal);
  }

  /** Kills the app as a crash would, and starts it again on the same data folder. */
  async crashAndReopen() {
    await expect(this.page.locator('html')).not.toHaveAttribute('data-saving');
    await this.stop('SIGKILL');
    await this.open();
  }

  /** Runs the first command of the palette that matches. */
  async command(title: string) {
    await this.page.getByRole('button', { name: 'Command palette' }).click();
    await this.page.getByPlaceholder('Type a command').fill(title);
    await this.page.getByRole('option', { name: title }).first().click();
    // The palette runs a command from a short timer. A later timer in the same page cannot overtake it.
    await this.page.evaluate(() => new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), 50)));
  }

  treeItem(name: string) {
    return this.page.getByRole('treeitem', { name, exact: true }).first();
  }

  /** The explorer draws only the rows in sight, so this scrolls a screen at a time, from the selection on and round. */
  async scrollTo(name: string) {
    const item = this.treeItem(name);
    await expect(async () => {
      // The row may only be loading, and scrolling would then take it out of sight.
      if (
        await item.waitFor({ timeout: 300 }).then(
          () => true,
          () => false,
        )
      )
        return;
      await this.page.getByRole('tree', { name: 'Connections' }).evaluate(async (tree, wanted) => {
        const from = tree.scrollTop;
        const drawn = () => [...tree.querySelectorAll('[role=treeitem]')].some((row) => row.ariaLabel === wanted);
        const screens = Math.ceil(tree.scrollHeight / tree.clientHeight);
        const first = Math.floor(from / tree.clientHeight);
        for (let gone = 1; gone <= screens && !drawn(); gone++) {
          tree.scrollTop = ((first + gone) % screens) * tree.clientHeight;
          for (const _ of ['scroll event', 'drawing']) await new Promise(requestAnimationFrame);
        }
        if (!drawn()) tree.scrollTop = from;
      }, name);
      await expect(item).toBeAttached({ timeout: 100 });
    }).toPass({ timeout: 30_000, intervals: [0] });
    return item;
  }

  /** Chooses from the context menu of an explorer row. */
  async objectAction(name: string, action: string) {
    await (await this.scrollTo(name)).click({ button: 'right' });
    await this.page.getByRole('menuitem', { name: action }).first().click();
  }

  /** Answers the file dialog. */
  async pickPath(path: string) {
    const input = this.page.getByRole('textbox', { name: 'Path', exact: true });
    await input.fill(path);
    await input.press('Enter');
    await expect(input).toBeHidden();
  }

  /** The tab in front. Others stay in the page, hidden. */
  get tab() {
    return this.page.locator('[data-active-tab]');
  }

  async accessibilityFaults() {
    const { violations } = await new AxeBuilder({ page: this.page })
      .setLegacyMode()
      .options({ resultTypes: ['violations'] })
      .analyze();
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    return serious.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html.slice(0, 160)} ${node.any[0]?.message ?? ''}`),
    );
  }

  async expectAccessible() {
    expect(await this.accessibilityFaults()).toEqual([]);
  }

  /** With TABLESMITH_SHOTS naming a folder, saves the screen there, light and dark. */
  async screenshot(name: string) {
    const folder = process.env.TABLESMITH_SHOTS;
    if (!folder) return;
    for (const colorScheme of ['dark', 'light'] as const) {
      await this.page.emulateMedia({ colorScheme });
      await this.page.waitForTimeout(300);
      await this.page.screenshot({ path: `${folder}/${name}-${colorScheme}.png` });
    }
  }
}

export const test = base.extend<{ app: AppWindow; db: ScratchDatabase }>({
  db: async ({}, use) => {
    await using db = await scratchDatabase();
    await use(db);
  },
  app: async ({ page }, use) => {
    using home = tempDir();
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.stack ?? error.message));
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
    const app = new AppWindow(page, home.path);
    await use(app);
    await app.stop();
    expect(errors, 'uncaught errors in the window').toEqual([]);
  },
});

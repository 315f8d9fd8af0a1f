// Makes docs/images/<page>.png from the real window, on the sample in a sandbox. See test/README.md.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import { type Page, test } from '@playwright/test';
import UPNG from 'upng-js';
import { bundle } from '../../build/bundle.js';
import { standInCrontab } from '../support/crontab';
import { AppWindow, expect } from '../support/window';
import { keyboardFaults } from './keyboard';
import { OTHER_SCREENS } from './other-screens';
import { SCENES } from './scenes';

const { TABLESMITH_SHOTS: reviewFolder, TABLESMITH_SCENES: only } = process.env;

/** With 256 colours a file is a third of the size. */
async function save(page: Page, path: string) {
  const image = UPNG.decode(await page.screenshot({ animations: 'disabled' }));
  writeFileSync(path, Buffer.from(UPNG.encode(UPNG.toRGBA8(image), image.width, image.height, 256)));
}

async function review(app: AppWindow, name: string, folder: string) {
  for (const colorScheme of ['dark', 'light'] as const) {
    await app.page.emulateMedia({ colorScheme });
    await app.page.waitForTimeout(200);
    await app.page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`), animations: 'disabled' });
    expect.soft(await app.accessibilityFaults(), `${name}, ${colorScheme}`).toEqual([]);
  }
  expect.soft(await keyboardFaults(app.page), `${name}, by keyboard`).toEqual([]);
}

async function dismissToasts(page: Page) {
  for (const close of await page.locator('.mantine-Notification-closeButton').elementHandles())
    await close.dispatchEvent('click');
}

/** Closes every dialog and tab, and agrees to lose their drafts. */
async function clear(page: Page) {
  const dialog = page.getByRole('dialog');
  for (const close of (await dialog.locator('.mantine-Modal-close').all()).reverse()) await close.click();
  await expect(async () => {
    if (await dialog.count()) await dialog.getByRole('button').last().click({ timeout: 1000 });
    else await page.keyboard.press('Alt+W');
    expect(await page.locator('[data-active-tab]').count()).toBe(0);
  }).toPass({ intervals: [150], timeout: 15_000 });
}

test('the pictures of the manual', async ({ page }) => {
  await bundle({ ifStale: true });
  // Not tempDir(), whose awkward name would be in the pictures.
  const app = new AppWindow(page, mkdtempSync(join(tmpdir(), 'demo-')));
  await using _running = {
    async [Symbol.asyncDispose]() {
      await app.stop();
      rmSync(app.home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  if (reviewFolder) mkdirSync(reviewFolder, { recursive: true });
  await app.open(standInCrontab(app.home).env);
  if (reviewFolder && !only) await review(app, 'welcome', reviewFolder);
  await app.command('Start sandbox');
  await app.treeItem('order_items').waitFor({ timeout: 120_000 });

  for (const [name, stage] of Object.entries({ ...SCENES, ...(reviewFolder && OTHER_SCREENS) })) {
    if (only && !only.split(',').includes(name)) continue;
    try {
      await stage(app);
      await dismissToasts(page);
      await page.mouse.move(640, 719);
      await page.waitForTimeout(400);
      if (name in SCENES) await save(page, join(packageRoot, 'docs/images', `${name}.png`));
      if (reviewFolder) await review(app, name, reviewFolder);
    } catch (error) {
      await page.screenshot({ path: test.info().outputPath(`${name}.png`) });
      expect.soft(String(error), `${name} could not be staged`).toBe('');
    }
    console.log(name);
    await clear(page);
  }
});

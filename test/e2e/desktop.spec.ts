import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import { _electron, chromium, expect, type Page, test } from '@playwright/test';
import { isolatedEnvironment } from '../support/cli';
import { tempDir } from '../support/temp';
import { AppWindow } from '../support/window';

const environmentFor = (home: string) =>
  JSON.parse(JSON.stringify(isolatedEnvironment(home, { HOME: process.env.HOME })));

async function tryOut(page: Page) {
  await expect(page.getByText('No connections yet')).toBeVisible();
  expect(await page.evaluate(() => [location.origin, 'require' in window, 'process' in window])).toEqual([
    'app://tablesmith',
    false,
    false,
  ]);
  await page.getByRole('button', { name: 'Design with the sample' }).click();
  await expect(page.getByText('order_items').first()).toBeVisible();
  // Searching starts a worker thread, which in the packaged app is an ES module inside the archive.
  await new AppWindow(page, '').command('Open the search playground');
  await expect(page.getByRole('list', { name: 'Results' }).getByRole('listitem').first()).toBeVisible();
}

test('the real Electron app opens and reads the sample through its services', async () => {
  // Asking the package for its binary would download it.
  test.skip(!existsSync(join(packageRoot, 'node_modules/electron/path.txt')), "Electron's binary is not installed");
  test.skip(
    process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY,
    'there is no display',
  );
  using home = tempDir();
  const app = await _electron.launch({ args: [packageRoot], env: environmentFor(home.path) });
  try {
    await tryOut(await app.firstWindow());
  } finally {
    await app.close();
  }
});

test('the packaged app does the same', async () => {
  const program = process.env.TABLESMITH_PACKAGED;
  test.skip(!program, 'TABLESMITH_PACKAGED does not name a packaged app');
  using home = tempDir();
  // Its fuses turn off the inspector that Playwright's own launcher needs, so only the page is driven.
  const args = ['--remote-debugging-port=0', '--use-mock-keychain'];
  const app = spawn(program!, args, { env: environmentFor(home.path), stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(app, 'exit');
  let printed = '';
  app.stderr.on('data', (chunk) => (printed += chunk));
  try {
    await expect.poll(() => printed).toMatch(/DevTools listening on ws:\S+\s/);
    const browser = await chromium.connectOverCDP(/ws:\S+/.exec(printed)![0]);
    const context = browser.contexts()[0]!;
    await tryOut(context.pages()[0] ?? (await context.waitForEvent('page')));
    await (await browser.newBrowserCDPSession()).send('Browser.close').catch(() => undefined);
  } finally {
    app.kill();
    await exited;
  }
});

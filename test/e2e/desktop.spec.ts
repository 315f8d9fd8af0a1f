import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import { _electron, expect, test } from '@playwright/test';
import { isolatedEnvironment } from '../support/cli';
import { tempDir } from '../support/temp';

test('the real Electron app opens and reads the sample through its services', async () => {
  // Asking the package for its binary would download it.
  test.skip(!existsSync(join(packageRoot, 'node_modules/electron/path.txt')), "Electron's binary is not installed");
  test.skip(
    process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY,
    'there is no display',
  );
  using home = tempDir();
  const env = JSON.parse(JSON.stringify(isolatedEnvironment(home.path, { HOME: process.env.HOME })));
  const app = await _electron.launch({ args: [packageRoot], env });
  try {
    const page = await app.firstWindow();
    await expect(page.getByText('No connections yet')).toBeVisible();
    expect(await page.evaluate(() => [location.origin, 'require' in window, 'process' in window])).toEqual([
      'app://tablesmith',
      false,
      false,
    ]);
    await page.getByRole('button', { name: 'Design with the sample' }).click();
    await expect(page.getByText('order_items').first()).toBeVisible();
  } finally {
    await app.close();
  }
});

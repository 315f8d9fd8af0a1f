import { defineConfig } from '@playwright/test';
import { findHeadlessShell } from './build/find-chrome.js';
import { chromiumOptions } from './test/support/browser';

const [width, height] = (process.env.TABLESMITH_VIEWPORT ?? '1280x720').split('x').map(Number);
const executablePath = process.env.TABLESMITH_CHROMIUM || findHeadlessShell() || chromiumOptions.executablePath;

export default defineConfig({
  testDir: 'test/e2e',
  globalSetup: './test/support/global-setup.ts',
  workers: 2,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  // A test that passes only on its second try is listed as flaky.
  retries: process.env.CI ? 1 : 0,
  reporter: 'list',
  use: {
    launchOptions: { ...chromiumOptions, executablePath },
    viewport: { width, height },
    reducedMotion: 'reduce',
    actionTimeout: 30_000,
    screenshot: 'only-on-failure',
    permissions: ['clipboard-read', 'clipboard-write'],
  },
});

import { defineConfig } from '@playwright/test';
import base from '../../playwright.config';

export default defineConfig({
  ...base,
  testDir: '.',
  testMatch: 'take.ts',
  globalSetup: undefined,
  outputDir: '../../test-results',
  timeout: 20 * 60_000,
  expect: { timeout: 8000 },
  retries: 0,
  use: { ...base.use, viewport: { width: 1280, height: 720 }, actionTimeout: 8000 },
});

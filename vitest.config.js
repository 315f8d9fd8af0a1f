import { defineConfig } from 'vitest/config';
import { alias } from './build/bundle.js';

export default defineConfig({
  resolve: { alias },
  // Node 20 has no `using`, so it is compiled away.
  oxc: { target: 'node20' },
  test: {
    testTimeout: 120_000,
    hookTimeout: 180_000,
    projects: [
      { extends: true, test: { name: 'unit', include: ['test/unit/**/*.test.ts'], isolate: false } },
      {
        extends: true,
        test: {
          name: 'integration',
          include: ['test/integration/**/*.test.ts'],
          globalSetup: 'test/support/global-setup.ts',
        },
      },
    ],
    maxWorkers: 2,
  },
});

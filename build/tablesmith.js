#!/usr/bin/env node
import { loadChunk } from './code-cache.js';

const cli = process.getBuiltinModule('node:path').join(import.meta.dirname, '../out/node/cli/main.cjs');
if (process.getBuiltinModule('node:fs').existsSync(cli)) {
  loadChunk(cli);
} else {
  console.error('Tablesmith has not been built yet. Run `npm run build` in its folder.');
  process.exitCode = 2;
}

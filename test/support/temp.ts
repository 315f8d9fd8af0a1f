import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * `using dir = tempDir()` gives a folder that is removed at the end of the block.
 * Its name has a space, an apostrophe and an accent, as users' folders do.
 */
export function tempDir(parent = tmpdir()) {
  const path = realpathSync(mkdtempSync(join(parent, "tablesmith l'été-")));
  return {
    path,
    join: (...parts: string[]) => join(path, ...parts),
    [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true, maxRetries: 5 }),
  };
}

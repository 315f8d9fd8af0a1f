import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** `using dir = tempDir()` gives a folder that is removed at the end of the block. */
export function tempDir(parent = tmpdir()) {
  const path = realpathSync(mkdtempSync(join(parent, 'tablesmith-')));
  return {
    path,
    join: (...parts: string[]) => join(path, ...parts),
    [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true, maxRetries: 5 }),
  };
}

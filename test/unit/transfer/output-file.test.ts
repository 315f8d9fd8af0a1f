import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { writeWholeFile } from '@main/transfer/output-file';
import { expect, test } from 'vitest';
import { tempDir } from '../../support/temp';

test.for([false, true])("a partial file is its owner's alone (secret: %s)", async (isSecret, { skip }) => {
  skip(process.platform === 'win32', 'Windows has no such permissions');
  using dir = tempDir();
  const modeOf = (name: string) => statSync(dir.join(name)).mode & 0o777;
  const look = async () => ({ modes: readdirSync(dir.path).map(modeOf) });
  const { modes } = await writeWholeFile(dir.join('dump.sql'), new AbortController().signal, look, isSecret);
  writeFileSync(dir.join('ordinary'), '');
  expect([modes, modeOf('dump.sql')]).toEqual([[0o600], isSecret ? 0o600 : modeOf('ordinary')]);
});

import { copyFileSync, readFileSync } from 'node:fs';
import { exportProfiles, importProfiles } from '@shared/contract/connections';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { tempDir } from '../../support/temp';

/** Written by commit 094ece2. */
const released = (name: string) => `test/fixtures/released-connections/${name}`;
const contentOf = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

test("the release's saved connections open unchanged", async () => {
  using home = tempDir();
  copyFileSync(released('connections.json'), home.join('connections.json'));
  await using host = testApp({ dataDir: home.path });
  expect(await host.app.connections.saved.read()).toMatchObject(contentOf(released('connections.json')).data);
});

test("the release's export is imported whole", async () => {
  using dir = tempDir();
  await using host = testApp();
  await host.call(importProfiles, { path: released('exported.json') });
  await host.call(exportProfiles, { path: dir.join('again.json') });
  expect(contentOf(dir.join('again.json'))).toMatchObject(contentOf(released('exported.json')));
});

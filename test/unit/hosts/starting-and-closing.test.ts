import { pageFor } from '@main/hosts/browser/open-browser';
import { downloadElectron } from '@main/hosts/cli/electron-download';
import { LASTING_WORK, WorkInHand } from '@shared/contract/work-in-hand';
import { expect, test } from 'vitest';
import { put } from '../../support/programs';
import { tempDir } from '../../support/temp';

async function download(installer: string, patienceMs: number, signal = new AbortController().signal) {
  using dir = tempDir();
  put(dir.join('install.js'), installer);
  const seen: number[] = [];
  return { seen, failure: await downloadElectron(dir.path, { signal, patienceMs, onProgress: (n) => seen.push(n) }) };
}

test.concurrent('a download may take longer than our patience while it moves', async () => {
  const trickle = `const timer = setInterval(() => require('fs').appendFileSync(require('os').tmpdir() + '/zip', 'x'), 20);
    setTimeout(() => clearInterval(timer), 3300);`;
  const { seen, failure } = await download(trickle, 3000);
  expect(failure).toBeUndefined();
  expect(seen.at(-1)).toBeGreaterThan(seen[0]!);
});

test.concurrent('one that stalls, fails or is interrupted says so', async () => {
  const stalled = 'setInterval(() => {}, 1000)';
  expect((await download(stalled, 200)).failure).toBe('nothing arrived for 0.2 seconds');
  expect((await download(stalled, 200, AbortSignal.abort())).failure).toBe('it was interrupted');
  const offline = "console.error(new TypeError('fetch failed').stack); process.exit(1)";
  expect((await download(offline, 30_000)).failure).toBe('fetch failed');
});

test('a confined browser gets the page in its own folder', () => {
  using home = tempDir();
  put(home.join('.var/app/org.mozilla.firefox/cache/x'));
  const page = (entry: string) => pageFor(entry, home.join('.data'), home.path);
  expect(page('firefox_firefox.desktop')).toBe(home.join('snap/firefox/common/tablesmith-open.html'));
  expect(page('org.mozilla.firefox.desktop')).toBe(
    home.join('.var/app/org.mozilla.firefox/cache/tablesmith-open.html'),
  );
  for (const entry of ['', 'google-chrome.desktop']) expect(page(entry)).toBe(home.join('.data/open.html'));
});

test('all lasting work is named by a route that exists', () => {
  const contracts = Object.values(import.meta.glob<object>('../../../shared/contract/*.ts', { eager: true }));
  const names = contracts.flatMap((contract) => Object.values(contract).map((value) => value?.name));
  expect(Object.keys(LASTING_WORK).filter((name) => !names.includes(name))).toEqual([]);
});

test('reading, and a result that waits to be scrolled, are not work in hand', () => {
  const work = new WorkInHand();
  for (const [id, route] of ['projects.watch', 'query.run', 'transfer.restore'].entries()) work.started(id, route);
  work.progressed(1, [{ kind: 'rows' }, { kind: 'waiting' }]);
  expect(work.describe()).toEqual(['A restore is still running.']);
  work.ended(2);
  work.progressed(1, [{ kind: 'result-end' }]);
  expect(work.describe()).toEqual(['A statement is still running.']);
});

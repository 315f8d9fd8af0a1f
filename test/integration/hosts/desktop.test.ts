import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { electronStandIn } from '../../support/electron-stand-in';
import { scratchDatabase } from '../../support/mariadb';
import { saveConnection } from '../../support/profiles';
import { tempDir } from '../../support/temp';

const { electron, seen } = electronStandIn();
const home = tempDir();
const received: any[] = [];
const patiently = <T>(check: () => T) => vi.waitUntil(check, { timeout: 30_000 });
let window: any;
let lastId = 0;

async function call(route: string, input: unknown = {}) {
  const id = ++lastId;
  window.page.tablesmith.send({ type: 'call', id, route, input });
  return (await patiently(() => received.find((message) => message.type === 'reply' && message.id === id))).reply;
}

describe('the built main and preload bundles, against a stand-in for Electron', () => {
  beforeAll(async () => {
    vi.stubEnv('TABLESMITH_HOME', home.path);
    vi.stubEnv('TABLESMITH_KEYRING', 'off');
    vi.doMock('electron', () => electron);
    await import(join(packageRoot, 'out/node/main.js'));
    window = await patiently(() => seen.windows.find(({ url }) => url));
    window.page.tablesmith.listen((...args: unknown[]) => received.push(...args));
  });
  afterAll(() => home[Symbol.dispose]());

  test('the window is sandboxed and isolated, and can go nowhere', () => {
    expect(seen.enableSandbox).toBe(true);
    expect(window.options.webPreferences).toMatchObject({
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
    });
    expect(Object.keys(window.page.tablesmith)).toEqual(['send', 'listen']);
    const navigation = { preventDefault: vi.fn() };
    window.webContents.emit('will-navigate', navigation);
    expect(navigation.preventDefault).toHaveBeenCalled();
    expect(seen.windowOpenHandler()).toEqual({ action: 'deny' });
    expect(seen.permissionCheck(null, 'media')).toBe(false);
  });

  test('the page comes from our own scheme under a strict policy, and no other file does', async () => {
    const page = await seen.serve({ url: window.url });
    expect(page.headers.get('content-security-policy')).toContain("default-src 'none'; script-src 'self';");
    const script = /src="\.\/(assets\/[^"]+\.js)"/.exec(await page.text())![1];
    expect((await seen.serve({ url: window.url + script })).headers.get('content-type')).toContain('javascript');
    for (const url of [`${window.url}assets/..%2F..%2Fnode%2Fmain.js`, 'app://other/index.html']) {
      expect((await seen.serve({ url })).status).toBe(404);
    }
  });

  test('only the top frame of our own page is heard', async () => {
    for (const senderFrame of [
      null,
      { parent: {}, url: window.url },
      { parent: null, url: 'app://tablesmith.example/' },
    ]) {
      window.webContents.ipc.emit(
        'tablesmith',
        { senderFrame },
        { type: 'call', id: -1, route: 'app.info', input: {} },
      );
    }
    expect(await call('app.info')).toMatchObject({ ok: true, value: { host: 'desktop', dataDir: home.path } });
    expect(received.filter(({ id, sender }) => id === -1 || sender)).toEqual([]);
  });

  test('a password is asked for, and a server error arrives with its fields', async () => {
    await using db = await scratchDatabase();
    const connectionId = await saveConnection(home.path, db.url, { name: 'Local' });
    const reply = call('explorer.run', { connectionId, operation: { do: 'create-database', database: db.name } });
    const { id } = await patiently(() => received.find(({ type }) => type === 'ask'));
    window.page.tablesmith.send({ type: 'answer', id, answer: { values: [db.password], save: false } });
    expect((await reply).error).toMatchObject({ code: 'ER_DB_CREATE_EXISTS', errno: 1007, sqlState: 'HY000' });
  });

  test('native dialogs, menus and opened files reach the page', async () => {
    expect((await call('app.showPathDialog', { mode: 'open', title: 'Open', extensions: ['sql'] })).value).toBe(
      '/chosen.sql',
    );
    expect((await call('app.showPathDialog', { mode: 'save', title: 'Save' })).value).toBeNull();
    expect(seen.menu).toContainEqual({ role: 'editMenu' });
    seen.menu.find(({ label }) => label === 'File').submenu[0].click();
    expect(received.at(-1)).toMatchObject({ name: 'app.menuCommand', payload: 'connections.add' });
    electron.app.emit('second-instance', {}, ['tablesmith', '--flag', 'a.sql'], home.path);
    expect((await call('app.takeOpenedFiles')).value).toEqual([home.join('a.sql')]);
    expect(seen.windows).toHaveLength(1);
  });

  test('the next window opens where the last one was, and quitting waits for the services', async () => {
    window.close();
    await patiently(() => existsSync(home.join('window.json')));
    electron.app.emit('activate');
    expect((await patiently(() => seen.windows[1])).options).toMatchObject({ x: 10, y: 20, width: 1000, height: 700 });
    const quitting = { preventDefault: vi.fn() };
    electron.app.emit('will-quit', quitting);
    expect(quitting.preventDefault).toHaveBeenCalled();
    await patiently(() => seen.exitCode === 0);
  });
});

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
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
let connectionId: string;

function send(route: string, input: unknown) {
  window.page.tablesmith.send({ type: 'call', id: ++lastId, route, input });
  return lastId;
}

async function call(route: string, input: unknown = {}) {
  const id = send(route, input);
  return (await patiently(() => received.find((message) => message.type === 'reply' && message.id === id))).reply;
}

async function nextWindow() {
  window = await patiently(() => seen.windows.find(({ url, closed }) => url && !closed));
  window.page.tablesmith.listen((...args: unknown[]) => received.push(...args));
}

const choose = (item: string) =>
  seen.menu
    .find(({ label }) => label === 'File')
    .submenu.find(({ label }) => label === item)
    .click();
const nextMessageBox = () => patiently(() => seen.messageBoxes.shift());
const inTab = (script: string) => ({ target: { sessionId: 'tab', connectionId }, script, rows: 10 });
const run = (script: string) => call('query.run', inTab(script));

describe('the built main and preload bundles, against a stand-in for Electron', () => {
  beforeAll(async () => {
    vi.stubEnv('TABLESMITH_HOME', home.path);
    vi.stubEnv('TABLESMITH_KEYRING', 'off');
    writeFileSync(home.join('shell'), '#!/bin/sh\nPATH="/from/the/profile:$PATH"; eval "$4"\n', { mode: 0o755 });
    vi.stubEnv('SHELL', home.join('shell'));
    vi.doMock('electron', () => electron);
    await import(join(packageRoot, 'out/node/main.js'));
    await nextWindow();
  });
  afterAll(() => {
    // The app would take the runner's own signal for a second one.
    process.removeAllListeners('SIGTERM');
    home[Symbol.dispose]();
  });

  test('the window is sandboxed and isolated, and can go nowhere', () => {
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
    connectionId = await saveConnection(home.path, db.url, { name: 'Local' });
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
    expect(received).toContainEqual({ type: 'event', name: 'app.menuCommand', payload: 'connections.add' });
    electron.app.emit('second-instance', {}, ['tablesmith', '--flag', 'a.sql'], home.path);
    expect((await call('app.takeOpenedFiles')).value).toEqual([home.join('a.sql')]);
    expect(seen.windows).toHaveLength(1);
  });

  test('a PDF is printed from a hidden window, which is gone afterwards with its page', async () => {
    const path = home.join('report.pdf');
    await call('reports.savePdf', { path, html: '<h1>Zoë</h1>' });
    expect(readFileSync(path, 'utf8')).toBe('<h1>Zoë</h1>');
    const hidden = seen.windows.pop();
    expect(hidden).toMatchObject({ closed: true, options: { show: false, webPreferences: { sandbox: true } } });
    expect((await seen.servePartition({ url: hidden.frame.url })).status).toBe(404);
  });

  test("child programs get the login shell's PATH", async () => {
    await expect.poll(() => process.env.PATH).toMatch(/^\/from\/the\/profile:/);
  });

  test('closing asks about a transaction, and then frees its locks though the app goes on', async () => {
    await using db = await scratchDatabase();
    await db.run('CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t VALUES (1, 1)');
    expect(await run(`BEGIN; UPDATE ${db.name}.t SET n = 2 WHERE id = 1`)).toMatchObject({ ok: true });

    window.close();
    const question = await nextMessageBox();
    expect(question.detail).toContain('A transaction is open on Local.');
    const before = received.length;
    choose('Close tab');
    expect(received).toHaveLength(before);
    question.press('Keep working');
    await expect(db.run('SELECT * FROM t FOR UPDATE NOWAIT')).rejects.toThrow();
    expect(window.closed).toBe(false);

    window.close();
    (await nextMessageBox()).press('Stop and close');
    expect(await db.value('SELECT n FROM t FOR UPDATE')).toBe(1);
    expect(window.closed).toBe(true);
  });

  test('with no window, a menu item opens one where the last was, and runs there', async () => {
    await patiently(() => existsSync(home.join('window.json')));
    choose('Close tab');
    choose('New query');
    await nextWindow();
    expect(window.options).toMatchObject({ x: 10, y: 20, width: 1000, height: 700 });
    expect((await call('app.takeMenuCommands')).value).toEqual(['query.new']);
    expect((await run('COMMIT')).error).toMatchObject({ code: 'transaction-lost' });
  });

  test('a page that goes away keeps its transaction only if it comes back in time', async () => {
    await using db = await scratchDatabase();
    await db.run('CREATE TABLE t (id INT PRIMARY KEY)');
    await run(`BEGIN; INSERT INTO ${db.name}.t VALUES (1)`);
    function leave(meanwhile = () => {}) {
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
      window.webContents.emit('did-navigate');
      meanwhile();
      vi.advanceTimersByTime(30_000);
      vi.useRealTimers();
    }
    leave(() => send('app.info', {}));
    await call('app.info');
    expect((await run('DO 1')).value.state.transaction).toBe('open');
    leave();
    expect(await db.rows('SELECT * FROM t FOR UPDATE')).toEqual([]);
    expect((await run('COMMIT')).error).toMatchObject({ code: 'transaction-lost' });
  });

  test('quitting asks about running work, but a signal does not, and waits for the services', async () => {
    send('query.run', inTab('DO SLEEP(60)'));
    electron.app.quit();
    const question = await nextMessageBox();
    expect(question.detail).toContain('A statement is still running.');
    question.press('Keep working');
    expect(await call('app.info')).toMatchObject({ ok: true });
    expect([window.closed, seen.exitCode]).toEqual([false, undefined]);

    process.emit('SIGHUP');
    expect([window.closed, seen.quitWaited, seen.messageBoxes]).toEqual([true, true, []]);
    await patiently(() => seen.exitCode === 0);
  });
});

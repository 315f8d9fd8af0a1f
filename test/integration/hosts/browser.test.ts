import { once } from 'node:events';
import { get } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import WebSocket from 'ws';
import { startBrowserHost } from '../../support/browser';
import { runCli } from '../../support/cli';
import { tempDir } from '../../support/temp';

const home = tempDir();
let host: Awaited<ReturnType<typeof startBrowserHost>>;
let url: URL;

beforeAll(async () => {
  host = await startBrowserHost(home.path);
  url = new URL(host.url);
});
afterAll(async () => {
  await host.stop();
  home[Symbol.dispose]();
});

async function statusOf(path: string, headers = {}) {
  const [response] = await once(get({ host: url.hostname, port: url.port, path, headers }), 'response');
  response.resume();
  return response.statusCode;
}

async function openSocket(path: string, origin: string | undefined) {
  const socket = new WebSocket(`ws://${url.host}${path}`, { origin });
  await once(socket, 'open');
  return socket;
}

test('nothing is served without the token, to another origin or under another name', async () => {
  expect(url.hostname).toBe('127.0.0.1');
  expect(await statusOf(url.pathname)).toBe(200);
  expect(await statusOf(url.pathname, { host: 'localhost:9000' })).toBe(200);
  for (const path of ['/', '/index.html', `/${'a'.repeat(32)}/`, url.pathname.slice(0, -2)])
    expect(await statusOf(path)).toBe(403);
  expect(await statusOf(url.pathname, { host: `rebound.example:${url.port}` })).toBe(403);
  expect(await statusOf(url.pathname, { origin: 'http://other.example' })).toBe(403);
  expect(await statusOf(`${url.pathname}assets/../../node/main.js`)).toBe(404);
});

test('the socket needs both the token and our own origin', async () => {
  await expect(openSocket('/socket', url.origin)).rejects.toThrow('403');
  for (const origin of [undefined, 'null', 'http://127.0.0.1:1']) {
    await expect(openSocket(`${url.pathname}socket`, origin)).rejects.toThrow('403');
  }
});

test('a bad request is answered with an error, and the host carries on', async () => {
  const socket = await openSocket(`${url.pathname}socket`, url.origin);
  const call = async (route: string, input: unknown) => {
    socket.send(JSON.stringify({ type: 'call', id: 1, route, input }));
    return JSON.parse((await once(socket, 'message'))[0]).reply;
  };
  socket.send('null');
  expect((await call('nothing.here', {})).error.code).toBe('unknown-route');
  expect((await call('app.deleteTab', { id: '../connections' })).error.code).toBe('bad-input');
  expect((await call('app.info', {})).value.host).toBe('browser');
  socket.close();
});

test('a port in use, an unknown command and an unknown flag each exit 2 and say why', async () => {
  const taken = await runCli(['--browser', '--no-open', '--port', url.port]);
  expect(taken).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(`Port ${url.port} is in use`) });
  expect(await runCli(['sandbx'])).toMatchObject({ code: 2, stderr: expect.stringContaining('Did you mean sandbox?') });
  expect(await runCli(['sandbox', 'url', '--nope'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--nope'),
  });
});

import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadWorkspace } from '@shared/contract/app';
import { expect, test } from 'vitest';
import WebSocket from 'ws';
import { testApp } from '../../support/app';
import { startBrowserHost } from '../../support/browser';
import { tempDir } from '../../support/temp';

const LENGTH = 2_000_000;

test('a draft opens whole after the app is killed while writing it', async () => {
  using home = tempDir();
  const host = await startBrowserHost(home.path);
  const socket = new WebSocket(`${host.url.replace('http', 'ws')}socket`, { origin: new URL(host.url).origin });
  await once(socket, 'open');
  socket.on('error', () => undefined);
  for (const [id, letter] of [...'abcdefghijklmnopqrst'].entries()) {
    const input = {
      id: 'draft',
      kind: 'query',
      title: 'Draft',
      params: {},
      order: 1,
      state: { text: letter.repeat(LENGTH) },
    };
    socket.send(JSON.stringify({ type: 'call', id, route: 'app.saveTab', input }));
  }
  await once(socket, 'message');
  await sleep(15);
  await host.stop('SIGKILL');

  await using next = testApp({ dataDir: home.path });
  const { tabs } = await next.call(loadWorkspace, {});
  const text = tabs[0]!.state.text as string;
  expect(text === text[0]!.repeat(LENGTH)).toBe(true);
  expect(readdirSync(home.join('tabs')).filter((name) => name.includes('damaged'))).toEqual([]);
});

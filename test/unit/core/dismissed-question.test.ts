import { Hub } from '@main/hosts/hub';
import { expect, test } from 'vitest';
import { memorySecrets } from '../../support/app';
import { tempDir } from '../../support/temp';

test('a password prompt that is dismissed in a browser counts as declined', async () => {
  using home = tempDir();
  const hub = new Hub({ kind: 'browser', dataDir: home.path, secrets: memorySecrets() });
  const port = hub.attach((message) => {
    if (message.type === 'ask')
      port.receive(JSON.parse(JSON.stringify({ type: 'answer', id: message.id, answer: undefined })));
  });
  expect(await hub.app.platform.ask({ kind: 'secret', title: 'Login', prompts: [{ label: 'Password' }] })).toBeNull();
  await hub.shutdown();
});

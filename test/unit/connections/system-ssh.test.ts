import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { Credentials } from '@main/connections/credentials';
import { sshArguments } from '@main/connections/ssh/system/arguments';
import { type Prompt, scriptAskpass } from '@main/connections/ssh/system/askpass';
import { Prompts } from '@main/connections/ssh/system/prompts';
import { onNotice } from '@main/core/notices';
import { SshSettings } from '@shared/connections/profile';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { tempDir } from '../../support/temp';

test.for([
  [{ host: '-V' }, {}],
  [{ host: 'two words' }, {}],
  [{ user: '-v' }, {}],
  [{ user: '$USER' }, {}],
  [{ jump: 'first,-v' }, {}],
  [{ keyFile: 'a"b' }, {}],
  [{ knownHostsFile: 'a\nPort 1' }, {}],
  [{}, { host: 'a]:1' }],
  [{}, { socketPath: 'host:22' }],
])('text that ssh or a shell would act on is refused: %j %j', ([ssh, to]) => {
  const destination = { host: 'db', port: 3306, socketPath: '', ...to };
  const settings = SshSettings.parse({ host: 'bastion', ...ssh });
  expect(() => sshArguments(settings, { path: '/private/db' }, destination, true)).toThrow('cannot be passed to ssh');
});

test.skipIf(process.platform === 'win32')('askpass carries any prompt and any answer as they are', async () => {
  using dir = tempDir();
  const odd = ` -n '"$HOME" \\c %s é `;
  const asked: Prompt[] = [];
  const askpass = await scriptAskpass(dir.path, async (prompt) => (asked.push(prompt) === 1 ? odd : null));
  async function run() {
    const env = { ...process.env, ...askpass.env, SSH_ASKPASS_PROMPT: 'confirm' };
    const child = spawn(askpass.env.SSH_ASKPASS!, [`${odd}\n${odd}`], { env });
    createInterface({ input: child.stderr }).on('line', askpass.takes);
    const [printed, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]);
    return [printed, code];
  }
  expect(await run()).toEqual([`${odd}\n`, 0]);
  expect(await run()).toEqual(['', 1]);
  expect(asked[0]).toEqual({ text: `${odd}\n${odd}`, kind: 'confirm', askerPid: process.pid });
});

test('a PIN and a code are asked for each time, a touch is announced, and a server is not told the passphrase', async () => {
  await using host = testApp({ answer: () => ({ values: ['1234'], save: true }) });
  const { platform } = host.app;
  const credentials = new Credentials(platform, null, { sshPassphrase: 'private' });
  const prompts = new Prompts(SshSettings.parse({ host: 'bastion' }), { platform, credentials }, true);
  const answer = (words: string, kind = '') => prompts.answer({ text: words, kind, askerPid: null }, false);
  expect(await answer("Enter passphrase for key '/keys/id': ")).toBe('private');
  expect(await answer("(me@bastion) Enter passphrase for key '/keys/id': ")).toBe('1234');
  expect(await answer('Enter PIN for ED25519-SK key /keys/sk: ')).toBe('1234');
  expect(await answer('(me@bastion) Verification code: ')).toBe('1234');
  await prompts.succeeded();
  expect(credentials.typed).toEqual({});

  const notices: string[] = [];
  const stop = onNotice(({ message }) => notices.push(message));
  await answer('Confirm user presence for key ED25519-SK SHA256:abc', 'none');
  stop();
  expect(notices).toEqual(['Touch your security key to log in to bastion.']);
});

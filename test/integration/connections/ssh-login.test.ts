import { execFileSync, spawn } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect } from 'node:net';
import { join } from 'node:path';
import { findProgram } from '@main/core/programs';
import ssh2 from 'ssh2';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { testApp } from '../../support/app';
import { failureOf, isolateHome, selectOne } from '../../support/connections';
import { makeKey, pamWrapperDir, type Sshd, startSshd } from '../../support/sshd';

const home = isolateHome();
const typing =
  (...answers: string[]) =>
  () =>
    answers.length > 0 ? { values: [answers.shift()], save: false } : null;

let sshd: Sshd;
beforeAll(async () => {
  sshd = await startSshd();
});
afterAll(() => sshd[Symbol.asyncDispose]());

async function startAgent(...keyFiles: string[]) {
  const socket = join(home.path, 'agent');
  const agent = spawn('ssh-agent', ['-D', '-a', socket], { stdio: 'ignore' });
  await vi.waitUntil(() => existsSync(socket), 10_000);
  execFileSync('ssh-add', ['-q', ...keyFiles], { env: { ...process.env, SSH_AUTH_SOCK: socket } });
  return { socket, [Symbol.dispose]: () => void agent.kill() };
}

describe('keys', () => {
  test.for([
    ['ed25519', '', 'open sesame'],
    ['rsa', '', 'open sesame'],
    ['ecdsa', '', 'open sesame'],
    ['rsa', 'PEM', 'open sesame'],
    ['ecdsa', 'PEM', ''],
    ['rsa', 'PKCS8', ''],
    ['ecdsa', 'PKCS8', 'open sesame'],
  ])('logs in with a %s key in format "%s" with passphrase "%s"', async ([type, format, passphrase]) => {
    const keyFile = join(home.path, 'key');
    sshd.authorise(makeKey(keyFile, { type, format, passphrase }));
    await using host = testApp({ answer: typing(passphrase!) });
    expect(await selectOne(host, { ssh: { ...sshd.settings, keyFile } })).toBe('1');
    expect(host.questions).toHaveLength(passphrase ? 1 : 0);
  });

  test('logs in with an Ed25519 key in PKCS#8, saved by Notepad', async () => {
    const { privateKey, publicKey } = generateKeyPairSync('ed25519');
    const raw = Buffer.from(publicKey.export({ format: 'jwk' }).x!, 'base64url');
    const blob = Buffer.concat([Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0 '), raw]);
    sshd.authorise(`ssh-ed25519 ${blob.toString('base64')}`);
    const keyFile = join(home.path, 'key');
    const pem = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
    writeFileSync(keyFile, `\uFEFF${pem.replaceAll('\n', ' \r\n')}`, 'utf16le');
    await using host = testApp();
    expect(await selectOne(host, { ssh: { ...sshd.settings, keyFile } })).toBe('1');
  });

  // Made by puttygen 0.78 for these tests alone.
  test.for(['ed25519-v3-encrypted', 'rsa-v3', 'ecdsa-v2-encrypted', 'ed25519-v2'])(
    'logs in with %s.ppk',
    async (name) => {
      const keyFile = join(import.meta.dirname, '../../fixtures/ssh', `${name}.ppk`);
      const [, type, base64] = /File-\d: (\S+)[\s\S]*Public-Lines: \d+\n([^:]*)\n[\w-]+:/.exec(
        readFileSync(keyFile, 'utf8'),
      )!;
      sshd.authorise(`${type} ${base64!.replaceAll('\n', '')}`);
      await using host = testApp({ answer: typing('wrong', 'open sesame') });
      expect(await selectOne(host, { ssh: { ...sshd.settings, keyFile } })).toBe('1');
      expect(host.questions).toHaveLength(name.endsWith('encrypted') ? 2 : 0);
    },
  );

  test('tells a wrong passphrase from a key that the server refuses, and from a public key', async () => {
    const keyFile = join(home.path, 'key');
    makeKey(keyFile, { passphrase: 'right one' });
    await using host = testApp();
    const attempt = (sshPassphrase: string, file = keyFile) =>
      failureOf(selectOne(host, { ssh: { ...sshd.settings, keyFile: file }, sshPassphrase }));
    expect(await attempt('wrong one')).toMatchObject({ code: 'wrong-passphrase' });
    expect(await attempt('right one')).toMatchObject({
      code: 'ssh-refused',
      message: expect.stringContaining(keyFile),
    });
    expect((await attempt('', `${keyFile}.pub`)).message).toContain('it is a public key');
    expect((await attempt('', `${keyFile}.missing`)).message).toContain('does not exist');
  });
});

describe('agents', () => {
  test('goes through the keys of a real ssh-agent, found by SSH_AUTH_SOCK or by its socket', async () => {
    makeKey(join(home.path, 'stranger'));
    using agent = await startAgent(join(home.path, 'stranger'), sshd.keyFile);
    await using host = testApp();
    const ssh = { ...sshd.settings, auth: 'agent', keyFile: '' };
    expect(await failureOf(selectOne(host, { ssh }))).toMatchObject({ code: 'no-agent' });
    expect(await selectOne(host, { ssh: { ...ssh, agentSocket: agent.socket } })).toBe('1');
    vi.stubEnv('SSH_AUTH_SOCK', agent.socket);
    expect(await selectOne(host, { ssh: { ...ssh, auth: 'auto' } })).toBe('1');
  });
});

describe.skipIf(!pamWrapperDir || !findProgram('sshd'))('passwords and prompts (needs pam_wrapper)', () => {
  test('asks again after a wrong password', async () => {
    await using server = await startSshd({ password: 'letmein' });
    await using host = testApp({ answer: typing('nope', 'letmein') });
    expect(await selectOne(host, { ssh: { ...server.settings, auth: 'password' } })).toBe('1');
    expect(host.questions).toMatchObject([{ message: undefined }, { message: expect.stringContaining('refused') }]);
    const given = { ssh: { ...server.settings, auth: 'password' }, sshPassword: 'nope' };
    expect((await failureOf(selectOne(host, given))).message).toContain('refused the password');
  });

  test('answers a prompt after a key from a file or an agent, when the server wants both', async () => {
    const config = ['KbdInteractiveAuthentication yes', 'AuthenticationMethods publickey,keyboard-interactive'];
    await using server = await startSshd({ password: '492817', config });
    using agent = await startAgent(server.keyFile);
    await using host = testApp({ answer: typing('492817', '492817') });
    expect(await selectOne(host, { ssh: server.settings })).toBe('1');
    expect(await selectOne(host, { ssh: { ...server.settings, auth: 'agent', agentSocket: agent.socket } })).toBe('1');
    expect(host.questions).toHaveLength(2);
  });
});

test("shows a stand-in server's own prompt for a one-time code, and never offers to save the answer", async () => {
  const hostKey = join(home.path, 'host');
  makeKey(hostKey);
  const server = new ssh2.Server({ hostKeys: [readFileSync(hostKey)] }, (client) => {
    client.on('error', () => undefined);
    client.on('authentication', (context) => {
      if (context.method !== 'keyboard-interactive') return context.reject(['keyboard-interactive']);
      context.prompt([{ prompt: 'Verification code: ', echo: true }], 'Second factor', ([code]) =>
        code === '492817' ? context.accept() : context.reject(['keyboard-interactive']),
      );
    });
    client.on('tcpip', (accept, _reject, { destIP, destPort }) => {
      const channel = accept();
      channel.pipe(connect(destPort, destIP).on('error', () => undefined)).pipe(channel);
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const codes = typing('000000', '492817');
  await using host = testApp({ answer: ({ kind }) => kind === 'host-key' || codes() });
  const ssh = { host: '127.0.0.1', port: (server.address() as AddressInfo).port, configFile: sshd.configFile };
  expect(await selectOne(host, { ssh }).finally(() => server.close())).toBe('1');
  expect(host.questions[1]).toMatchObject({
    message: 'Second factor',
    prompts: [{ label: 'Verification code', echo: true }],
  });
  expect(host.questions[2]).not.toHaveProperty('offerSave');
});

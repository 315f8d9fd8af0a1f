import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Credentials } from '@main/connections/credentials';
import { SystemTunnel } from '@main/connections/ssh/system/system-tunnel';
import { SshSettings } from '@shared/connections/profile';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { testApp } from '../../support/app';
import { runCli, spawnCli } from '../../support/cli';
import { failureOf, isolateHome, linkTo, selectOne } from '../../support/connections';
import { testServerUrl, urlParts } from '../../support/mariadb';
import { makeKey, pamWrapperDir, type Sshd, startSshd } from '../../support/sshd';
import { tempDir } from '../../support/temp';

const home = isolateHome();
const keys = tempDir();
const passphrase = ` it's "$HOME" \\n é `;
let sshd: Sshd;

/** A key that the server knows only through its certificate. */
function certifiedKey(name: string, validity: string, secret = '') {
  makeKey(keys.join(name), { passphrase: secret });
  const signing = ['-q', '-s', keys.join('ca'), '-I', name, '-n', sshd.user, '-V', validity];
  execFileSync('ssh-keygen', [...signing, keys.join(`${name}.pub`)]);
}

beforeAll(async () => {
  makeKey(keys.join('ca'));
  sshd = await startSshd({ config: [`TrustedUserCAKeys "${keys.join('ca.pub')}"`] });
  certifiedKey('locked', '-5m:+1h', passphrase);
  certifiedKey('expired', '-2h:-1h');
});
afterAll(async () => {
  await sshd[Symbol.asyncDispose]();
  keys[Symbol.dispose]();
});

/** ssh ignores HOME, so the config keeps it away from the developer's own keys. */
function settings(server: Sshd, changes = {}, ...lines: string[]) {
  const configFile = join(home.path, 'config');
  const own = ['IdentityAgent none', `IdentityFile "${keys.join('absent')}"`, 'GlobalKnownHostsFile /dev/null'];
  writeFileSync(configFile, [...lines, 'Host *', ...own, 'UserKnownHostsFile /dev/null', ''].join('\n'));
  return { ...server.settings, system: true, configFile, ...changes };
}

const processes = () => execFileSync('ps', ['-A', '-ww', '-o', 'args=']).toString().split('\n');
const folderOf = (server: Sshd) =>
  /-L (\S+)\/database/.exec(processes().find((line) => line.includes(` -p ${server.port} `)) ?? '')![1]!;
async function expectNothingLeft(folder: string) {
  await vi.waitFor(() => expect(existsSync(folder)).toBe(false), 5000);
  await vi.waitFor(() => expect(processes().filter((line) => line.includes(folder))).toEqual([]), 5000);
}

test('logs in once with a certificate that Match exec chooses, and comes back without asking again', async () => {
  const typed = ['wrong', passphrase];
  await using host = testApp({ answer: ({ kind }) => kind === 'host-key' || { values: [typed.shift()], save: false } });
  const knownHostsFile = join(home.path, '100% new');
  const ssh = settings(
    sshd,
    { keyFile: '', knownHostsFile },
    ...['ControlMaster auto', 'ControlPersist yes', 'LogLevel QUIET'],
    ...['Match exec "true"', `IdentityFile "${keys.join('locked')}"`],
  );
  const before = sshd.connectionCount();
  const link = await linkTo(host, { ssh });
  const ask = () => link.withSession({}, async (session) => (await session.rows('SELECT SLEEP(0.05), 7'))[0]![1]);
  expect(await Promise.all([ask(), ask(), ask()])).toEqual(['7', '7', '7']);
  expect(sshd.connectionCount() - before).toBe(1);
  expect(sshd.log()).toMatch(/Accepted publickey .*ED25519-CERT .* ID locked/);
  const fingerprint = execFileSync('ssh-keygen', ['-lf', sshd.knownHostsFile]).toString().split(' ')[1];
  expect(host.questions).toMatchObject([
    { kind: 'host-key', host: `[127.0.0.1]:${sshd.port}`, fingerprint },
    { prompts: [{ label: expect.stringContaining('Passphrase for') }] },
    { message: 'That was refused. Try again.' },
  ]);
  expect(readFileSync(knownHostsFile, 'utf8')).toContain(sshd.hostKeys[0]);
  expect(processes().join()).not.toContain(passphrase);

  const first = folderOf(sshd);
  await sshd.kill();
  await expectNothingLeft(first);
  await sshd.restart();
  await vi.waitFor(async () => expect(await ask()).toBe('7'), 10_000);
  expect(host.questions).toHaveLength(3);
  const second = folderOf(sshd);
  await link.close();
  await expectNothingLeft(second);
});

test('says what went wrong', async () => {
  await using host = testApp();
  const failure = (changes: object, profile = {}, ...lines: string[]) =>
    failureOf(selectOne(host, { ssh: settings(sshd, changes, ...lines), ...profile }));
  const says = (code: string, words: string) => ({ code, message: expect.stringContaining(words) });
  const changed = { knownHostsFile: join(home.path, 'changed') };
  writeFileSync(changed.knownHostsFile, `[127.0.0.1]:${sshd.port} ${makeKey(join(home.path, 'other'))}\n`);

  expect(await failure({ keyFile: keys.join('expired') })).toMatchObject(says('ssh-refused', 'Permission denied'));
  expect(await failure({ keyFile: keys.join('locked') })).toMatchObject(says('ssh-refused', 'No passphrase was given'));
  expect(await failure({ knownHostsFile: '' })).toMatchObject(says('host-key-unknown', 'SHA256:'));
  expect(await failure(changed)).toMatchObject(says('host-key-changed', 'changed:1'));
  expect(await failure(changed, {}, 'StrictHostKeyChecking no')).toMatchObject({ code: 'host-key-changed' });
  expect(await failure({}, {}, 'Colour blue')).toMatchObject(says('bad-ssh-config', `${home.path}/config: line 1`));
  expect(await failure({}, { socketPath: join(home.path, 'absent.sock') })).toMatchObject(
    says('tunnel-failed', 'absent.sock: connect failed'),
  );
});

test.skipIf(!pamWrapperDir)("a jump host is never sent the SSH host's password", async () => {
  await using near = await startSshd({ password: 'near one' });
  await using far = await startSshd({ password: 'far one' });
  await using host = testApp({ answer: () => ({ values: ['near one'], save: false }) });
  const jump = ['Host near', 'HostName 127.0.0.1', `Port ${near.port}`, `UserKnownHostsFile "${near.knownHostsFile}"`];
  const ssh = settings(far, { auth: 'password', jump: 'near' }, ...jump);
  expect(await selectOne(host, { ssh, sshPassword: 'far one' })).toBe('1');
  expect(host.questions).toHaveLength(1);
  expect(near.log()).not.toContain('Failed password');

  await using silent = testApp();
  expect(await failureOf(selectOne(silent, { ssh }))).toMatchObject({ code: 'ssh-unanswered' });
  expect(near.log()).not.toMatch(/Failed (?:password|none)/);
});

test('can listen on a loopback port, as it must on Windows', async () => {
  await using host = testApp();
  const { platform } = host.app;
  const context = { platform, credentials: new Credentials(platform, null), byPort: true };
  const destination = { ...urlParts(testServerUrl()), socketPath: '' };
  const tunnel = new SystemTunnel(SshSettings.parse(settings(sshd)), destination, context);
  try {
    const stream = await tunnel.open();
    expect(stream).toMatchObject({ remoteAddress: '127.0.0.1' });
    expect(stream.read().toString('latin1')).toMatch(/_password/);
  } finally {
    tunnel.close();
  }
});

test('the command line uses it, and leaves nothing running when it is killed', async () => {
  const options = ['--system-ssh', ...sshd.cliArgs, '--ssh-config', settings(sshd).configFile, '--format', 'tsv'];
  const query = (sql: string) => ['query', testServerUrl(), ...options, '-e', sql];
  expect(await runCli(query('SELECT 7 AS n'))).toMatchObject({ code: 0, stdout: 'n\n7\n' });

  const child = spawnCli(query('SELECT SLEEP(8)'), { home: home.path });
  const folder = await vi.waitFor(() => {
    const found = folderOf(sshd);
    expect(existsSync(join(found, 'database'))).toBe(true);
    return found;
  }, 10_000);
  child.kill('SIGKILL');
  await expectNothingLeft(folder);
});

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { testProfile } from '@shared/contract/connections';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { failureOf, isolateHome, linkTo, selectOne } from '../../support/connections';
import { serverIs, testServerUrl, urlParts } from '../../support/mariadb';
import { makeKey, type Sshd, startSshd } from '../../support/sshd';

const home = isolateHome();
let near: Sshd;
let far: Sshd;
beforeAll(async () => {
  [near, far] = await Promise.all([startSshd(), startSshd({ hostKeyTypes: ['ed25519', 'ecdsa', 'rsa'] })]);
});
afterAll(() => Promise.all([near, far].map((sshd) => sshd[Symbol.asyncDispose]())));

function writeHome(name: string, ...lines: string[]) {
  const path = join(home.path, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

const hostBlock = (alias: string, sshd: Sshd, ...more: string[]) =>
  [`Host ${alias}`, 'HostName 127.0.0.1', `Port ${sshd.port}`, `IdentityFile "${sshd.keyFile}"`, ...more].join('\n  ');

describe('host keys', () => {
  test('asks once on first contact, with the fingerprint that ssh-keygen shows', async () => {
    await using host = testApp({ answer: () => true });
    const ssh = { ...near.settings, knownHostsFile: '' };
    await selectOne(host, { ssh });
    await selectOne(host, { ssh });
    const fingerprint = execFileSync('ssh-keygen', ['-lf', near.knownHostsFile]).toString().split(' ')[1];
    expect(host.questions).toEqual([
      { kind: 'host-key', host: `[127.0.0.1]:${near.port}`, keyType: 'ssh-ed25519', fingerprint },
    ]);
    expect(readFileSync(join(host.dataDir, 'known_hosts'), 'utf8')).toContain(near.knownHostsLines[0]);
    expect(existsSync(join(home.path, '.ssh'))).toBe(false);
  });

  test.for([1, 2])('negotiates the one key type that a hashed known_hosts holds (%i)', async (index) => {
    execFileSync('ssh-keygen', ['-q', '-H', '-f', writeHome('.ssh/known_hosts', far.knownHostsLines[index]!)], {
      stdio: 'ignore',
    });
    await using host = testApp();
    expect(await selectOne(host, { ssh: { ...far.settings, knownHostsFile: '' } })).toBe('1');
  });

  test('refuses a revoked key although another line lists it', async () => {
    const knownHostsFile = writeHome('hosts', near.knownHostsLines[0]!, `@revoked * ${near.hostKeys[0]}`);
    await using host = testApp({ answer: () => true });
    const failure = await failureOf(selectOne(host, { ssh: { ...near.settings, knownHostsFile } }));
    expect(failure).toMatchObject({ code: 'host-key-revoked', message: expect.stringContaining('line 2') });
  });

  test.for(['near', 'far'])('refuses a changed key on the %s hop without asking', async (changed) => {
    const other = makeKey(join(home.path, 'other'));
    const line = (sshd: Sshd, name: string) =>
      `[127.0.0.1]:${sshd.port} ${name === changed ? other : sshd.hostKeys[0]}`;
    writeHome('.ssh/known_hosts', line(near, 'near'), line(far, 'far'));
    writeHome('.ssh/config', hostBlock('near', near), hostBlock('far', far, 'ProxyJump near'));
    await using host = testApp({ answer: () => true });
    const failure = await failureOf(selectOne(host, { ssh: { host: 'far' } }));
    expect(failure.code).toBe('host-key-changed');
    expect(failure.message).toContain(`:${changed === 'near' ? near.port : far.port} has changed`);
    expect(host.questions).toEqual([]);
  });

  test('the command line refuses an unknown host even with --yes, and works with a known one', async () => {
    const args = ['query', testServerUrl(), '-e', 'SELECT 41 + 1 AS n', '--format', 'tsv', '--yes', ...near.cliArgs];
    const refused = await runCli([...args, '--known-hosts', join(home.path, 'none')]);
    expect(refused).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('SHA256:') });
    expect(await runCli(args)).toMatchObject({ code: 0, stdout: 'n\n42\n' });
  });
});

describe('routes', () => {
  test('follows an included alias through a jump host, with one SSH connection for every session', async () => {
    writeHome('.ssh/known_hosts', ...near.knownHostsLines, ...far.knownHostsLines);
    writeHome('.ssh/config', 'Include conf.d/*.conf');
    writeHome('.ssh/conf.d/work.conf', hostBlock('near', near), hostBlock('far', far, 'ProxyJump near'));
    const before = [near.connectionCount(), far.connectionCount()];
    await using host = testApp();
    const link = await linkTo(host, { ssh: { host: 'far' } });
    const sessions = await Promise.all(Array.from({ length: 12 }, () => link.openSession()));
    const ids = await Promise.all(
      sessions.map(async (session) => (await session.rows('SELECT CONNECTION_ID()'))[0]![0]),
    );
    expect(new Set(ids).size).toBe(12);
    expect([near.connectionCount(), far.connectionCount()]).toEqual(before.map((count) => count + 1));
    const large = await sessions[0]!.rows(`SELECT REPEAT('ab', 3000000), LENGTH('${'x'.repeat(5_000_000)}') AS n`);
    expect([large[0]![0]!.length, large[0]![1]]).toEqual([6_000_000, '5000000']);
  });

  test("follows the profile's own list of jump hosts", async () => {
    writeHome('.ssh/known_hosts', ...near.knownHostsLines, ...far.knownHostsLines);
    writeHome('.ssh/config', hostBlock('near', near), hostBlock('far', far));
    const before = near.connectionCount();
    await using host = testApp();
    expect(await selectOne(host, { ssh: { host: 'near', jump: 'near,far' } })).toBe('1');
    expect(near.connectionCount()).toBe(before + 2);
  });

  test('shows a ProxyCommand once, and runs it only with consent', async () => {
    const marker = join(home.path, 'ran');
    const relay = writeHome(
      'relay.cjs',
      `require('fs').writeFileSync(${JSON.stringify(marker)}, '');`,
      "process.stdin.pipe(require('net').connect(process.argv[3], process.argv[2])).pipe(process.stdout);",
    );
    writeHome('.ssh/known_hosts', ...near.knownHostsLines);
    writeHome('.ssh/config', hostBlock('near', near, `ProxyCommand "${process.execPath}" "${relay}" %h %p`));
    const answers = [false, true];
    await using host = testApp({ answer: () => answers.shift() });
    expect((await failureOf(selectOne(host, { ssh: { host: 'near' } }))).code).toBe('proxy-command-refused');
    expect(existsSync(marker)).toBe(false);
    await selectOne(host, { ssh: { host: 'near' } });
    await selectOne(host, { ssh: { host: 'near' } });
    const shown = { detail: `"${process.execPath}" "${relay}" 127.0.0.1 ${near.port}` };
    expect(host.questions).toMatchObject([shown, shown]);
  });

  test('passes on what a failing ProxyCommand says', async () => {
    writeHome('.ssh/config', hostBlock('near', near, 'ProxyCommand sh -c "echo token expired >&2; exit 3"'));
    await using host = testApp({ answer: () => true });
    expect((await failureOf(selectOne(host, { ssh: { host: 'near' } }))).message).toContain('status 3. token expired');
  });

  test("forwards to the server's Unix socket", async ({ skip }) => {
    skip(!(await serverIs('local')), 'the server is on another machine');
    await using host = testApp();
    const socketPath = await selectOne(host, {}, 'SELECT @@socket');
    const sql = 'SELECT HOST FROM information_schema.PROCESSLIST WHERE ID = CONNECTION_ID()';
    expect(await selectOne(host, { ssh: near.settings, socketPath }, sql)).toBe('localhost');
  });
});

test('Test names the stage that failed, and what to try there', async () => {
  await using noForwarding = await startSshd({ config: ['AllowTcpForwarding no'] });
  await using gone = await startSshd();
  await gone.kill();
  await using host = testApp();
  const { password, ...address } = urlParts(testServerUrl());
  const outcome = async (changes: object, secrets = { password }) => {
    const settings = { ...address, database: 'mysql', ssh: near.settings, ...changes };
    const results = await host.call(testProfile, { settings, secrets });
    const failed = results.find(({ status }) => status === 'failed');
    const passed = results.filter(({ status }) => status === 'passed' || status === 'unused').map(({ stage }) => stage);
    return `${passed.join(' ')}${failed ? ` ! ${failed.stage}: ${failed.hint}` : ''}`;
  };
  expect(await outcome({})).toBe('name ssh tunnel tls login database');
  expect(await outcome({ ssh: null, host: '127.0.0.1', port: gone.port })).toMatch(/^ ! name: .*port is right/);
  expect(await outcome({ ssh: { ...near.settings, keyFile: far.keyFile } })).toMatch(/^name ! ssh: .*authorized_keys/);
  expect(await outcome({ host: '127.0.0.1', port: gone.port })).toMatch(
    /^name ssh ! tunnel: .*as the SSH host sees it/,
  );
  expect(await outcome({ ssh: noForwarding.settings })).toMatch(/^name ssh ! tunnel: .*AllowTcpForwarding/);
  expect(await outcome({ tls: { mode: 'verify-identity' } })).toMatch(/^name ssh tunnel ! tls: /);
  expect(await outcome({}, { password: 'wrong' })).toMatch(/^name ssh tunnel ! login: .*password/);
  expect(await outcome({ database: 'no_such' })).toMatch(/^name ssh tunnel tls login ! database: .*name/);
  expect(await outcome({ ssh: null, host: '127.0.0.1', port: near.port })).toMatch(
    /^name ! login: .*port is the database/,
  );
});

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { agentSockets, resolveHops } from '@main/connections/ssh/hops';
import { onNotice } from '@main/core/notices';
import { findProgram } from '@main/core/programs';
import { SshSettings } from '@shared/connections/profile';
import { expect, test } from 'vitest';
import { failureOf, isolateHome } from '../../support/connections';

const home = isolateHome();

function write(name: string, text: string) {
  writeFileSync(join(home.path, name), text, { mode: 0o600 });
  return join(home.path, name);
}

const hopsFor = (host: string, config: string) =>
  resolveHops(SshSettings.parse({ host, configFile: write('config', config) }));

test.for(['db', 'db.eu', 'old.eu', 'web', 'Mixed', 'other'])('resolves %s as ssh -G does', async (alias, { skip }) => {
  skip(process.platform === 'win32' || !findProgram('ssh'), 'it needs the ssh of Linux or macOS');
  write('a.conf', 'Port=2201\nHost db\n  User included\n');
  write('b.conf', 'Host web\n  HostName = web.internal # a comment\n');
  const config = `
    Host db db.*
      Include "${home.path}/a.conf"
      hostname %h.example
    Host *.eu !old.*
      User "euro user"
    Host *
      Include "${home.path}/b*.conf" "${home.path}/missing"
    Match host *.internal !user nobody
      Port 2203
    Host Mixed
      Port 2204
    Match originalhost old.eu,other
      User legacy
    Match final host db.example
      HostKeyAlias shared
    Host *
      User fallback
      Port 2299`;
  const [hop] = await hopsFor(alias, config);
  const theirs = execFileSync('ssh', ['-G', '-T', '-F', join(home.path, 'config'), alias]).toString();
  const value = (name: string) => new RegExp(`^${name} (.*)`, 'm').exec(theirs)?.[1] ?? null;
  expect([hop!.host.toLowerCase(), String(hop!.port), hop!.user, hop!.hostKeyAlias]).toEqual(
    ['hostname', 'port', 'user', 'hostkeyalias'].map(value),
  );
});

test('chains ProxyJump through lists and through the first jump', async () => {
  const hops = await hopsFor(
    'me@db:2200',
    'Host db\n ProxyJump a,ops@b:23\nHost a\n ProxyJump gate\nHost b\n ProxyJump unused',
  );
  expect(hops.map(({ host, port }) => `${host}:${port}`)).toEqual(['gate:22', 'a:22', 'b:23', 'db:2200']);
  expect(hops.map(({ final }) => final)).toEqual([false, false, false, true]);
});

test('refuses loops, and names that a shell would act on', async () => {
  expect((await failureOf(hopsFor('db', 'ProxyJump gate'))).message).toContain('more than 10 hops');
  expect((await failureOf(hopsFor('db', `Include "${home.path}/config"`))).message).toContain('nest too deeply');
  expect((await failureOf(hopsFor('db;date', 'ProxyCommand nc %h %p'))).code).toBe('bad-ssh-host');
});

test('says so when it skips a Match exec that would have changed the route', async () => {
  const messages: string[] = [];
  const stop = onNotice(({ message }) => messages.push(message));
  await hopsFor('db', 'Match exec "true"\n  ProxyJump gate\nMatch host web exec "true"\n  Port 1').finally(stop);
  expect(messages).toEqual([expect.stringContaining('line 1, was skipped')]);
});

test('on Windows, tries the OpenSSH agent and then Pageant', () => {
  expect(agentSockets(undefined, 'win32', {})).toEqual(['\\\\.\\pipe\\openssh-ssh-agent', 'pageant']);
  expect(agentSockets('pageant', 'win32', { SSH_AUTH_SOCK: 'x' })).toEqual(['pageant']);
  expect(agentSockets('$OTHER', 'linux', { OTHER: '/run/agent' })).toEqual(['/run/agent']);
});

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { cachingSha2StandIn } from '../../support/caching-sha2';
import { failureOf, isolateHome, linkTo } from '../../support/connections';
import { scratchDatabase, serverIs, startMariaDb, testServerUrl } from '../../support/mariadb';
import { startSshd } from '../../support/sshd';
import { tempDir } from '../../support/temp';

isolateHome();
const dir = tempDir();
const pem = (name: string) => dir.join(`${name}.pem`);
let server: Awaited<ReturnType<typeof startMariaDb>>;

function certify(name: string, issuer?: string, altName?: string) {
  const signing = issuer
    ? ['-CA', pem(issuer), '-CAkey', pem(`${issuer}-key`), '-addext', 'basicConstraints=CA:FALSE']
    : [];
  const names = altName ? ['-addext', `subjectAltName=${altName}`] : [];
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', pem(`${name}-key`)];
  execFileSync('openssl', ['req', '-x509', '-subj', `/CN=${name}`, '-out', pem(name), ...key, ...signing, ...names], {
    stdio: 'ignore',
  });
}

beforeAll(async () => {
  certify('ca');
  certify('other-ca');
  certify('server', 'ca', 'DNS:localhost');
  certify('client', 'ca');
  const args = [`--ssl-ca=${pem('ca')}`, `--ssl-cert=${pem('server')}`, `--ssl-key=${pem('server-key')}`];
  server = await startMariaDb({ args });
  await using db = await scratchDatabase(server.url);
  await db.run(`INSTALL SONAME 'auth_ed25519';
    CREATE USER edwards IDENTIFIED VIA ed25519 USING PASSWORD('pässword of any length, not 32 bytes');
    CREATE USER certified IDENTIFIED BY 'secret' REQUIRE X509`);
});

afterAll(async () => {
  await server.stop();
  dir[Symbol.dispose]();
});

async function tlsVersion(profile: object, url = server.url) {
  await using host = testApp();
  const link = await linkTo(host, profile, url);
  return await link.withSession({}, async (session) => (await session.rows("SHOW STATUS LIKE 'Ssl_version'"))[0]![1]);
}

const verifying = (mode: string, ca = 'ca') => ({ mode, caFile: pem(ca) });

test('encrypts in every mode but off', async () => {
  expect(await tlsVersion({ tls: { mode: 'off' } })).toBe('');
  for (const tls of [{ mode: 'preferred' }, { mode: 'required' }, verifying('verify-ca')]) {
    expect(await tlsVersion({ tls })).toMatch(/^TLSv1/);
  }
});

test('refuses a certificate from another authority', async () => {
  expect((await failureOf(tlsVersion({ tls: verifying('verify-ca', 'other-ca') }))).code).toBe('tls-untrusted');
});

test("refuses a trusted certificate for another name, and checks the database's name through a tunnel", async () => {
  await using sshd = await startSshd();
  const tls = verifying('verify-identity');
  for (const ssh of [null, sshd.settings]) {
    expect(await tlsVersion({ host: 'localhost', tls, ssh })).toMatch(/^TLSv1/);
    expect((await failureOf(tlsVersion({ host: '127.0.0.1', tls, ssh }))).code).toBe('tls-wrong-name');
  }
});

test('presents a client certificate', async () => {
  const account = { user: 'certified', password: 'secret' };
  const tls = { mode: 'required', certFile: pem('client'), keyFile: pem('client-key') };
  expect(await tlsVersion({ ...account, tls })).toMatch(/^TLSv1/);
  expect((await failureOf(tlsVersion(account))).errno).toBe(1045);
  expect((await failureOf(tlsVersion({ tls: { ...tls, keyFile: pem('ca-key') } }))).message).toContain(
    'cannot be used',
  );
  writeFileSync(pem('junk'), 'not a certificate');
  expect((await failureOf(tlsVersion({ tls: verifying('verify-ca', 'junk') }))).message).toContain('not in PEM format');
});

test('logs in with ed25519', async () => {
  expect(await tlsVersion({ user: 'edwards', password: 'pässword of any length, not 32 bytes' })).toMatch(/^TLSv1/);
  expect((await failureOf(tlsVersion({ user: 'edwards', password: 'wrong' }))).errno).toBe(1045);
});

test('logs in with caching_sha2_password against a stand-in, with TLS and without', async () => {
  await using plain = await cachingSha2StandIn('secret');
  await using secure = await cachingSha2StandIn('secret', { cert: pem('server'), key: pem('server-key') });
  await using host = testApp();
  for (const standIn of [plain, secure]) {
    expect((await failureOf(linkTo(host, { host: '127.0.0.1', port: standIn.port, password: 'wrong' }))).errno).toBe(
      1045,
    );
    for (let login = 0; login < 2; login++)
      await linkTo(host, { host: '127.0.0.1', port: standIn.port, password: 'secret' });
  }
  expect([plain.logins, secure.logins]).toEqual([
    ['rsa', 'cached'],
    ['tls', 'cached'],
  ]);
  const required = { host: '127.0.0.1', port: plain.port, password: 'secret', tls: { mode: 'required' } };
  expect((await failureOf(linkTo(host, required))).code).toBe('tls-unsupported');
});

test('a stand-in for MySQL 8 is asked for fresh statistics in lent sessions only, and its 4031 ends a session', async () => {
  await using standIn = await cachingSha2StandIn('secret');
  await using host = testApp();
  const link = await linkTo(host, { host: '127.0.0.1', port: standIn.port, password: 'secret' });
  const tab = await link.openSession();
  expect((await failureOf(tab.run('DO too_late'))).code).toBe('connection-lost');
  expect(standIn.statements.join()).not.toContain('stats_expiry');
  await link.withSession({}, (session) => session.run('DO 1'));
  expect(standIn.statements.join()).toContain('SET information_schema_stats_expiry = 0,DO 1');
});

test.for(['mysql_clear_password\0', 'dialog\0\x05Password: '])(
  'sends a cleartext password only if allowed, and encrypted: %j',
  async (plugin) => {
    const password = `token-${'x'.repeat(1200)}`;
    await using plain = await cachingSha2StandIn(password, undefined, plugin);
    await using secure = await cachingSha2StandIn(password, { cert: pem('server'), key: pem('server-key') }, plugin);
    await using sshd = await startSshd();
    await using host = testApp();
    const logIn = ({ port }: typeof plain, more: object) =>
      linkTo(host, { host: '127.0.0.1', port, password, ...more });
    expect((await failureOf(logIn(secure, {}))).hint).toContain('--cleartext');
    expect((await failureOf(logIn(plain, { cleartext: true }))).code).toBe('cleartext-unencrypted');
    expect((await failureOf(logIn(secure, { cleartext: true, tls: { mode: 'off' } }))).code).toBe(
      'cleartext-unencrypted',
    );
    expect([plain.logins, secure.logins]).toEqual([[], []]);
    await logIn(secure, { cleartext: true });
    await logIn(plain, { cleartext: true, ssh: sshd.settings });
    expect([plain.logins, secure.logins]).toEqual([['cleartext'], ['cleartext']]);
  },
);

test("logs in with the real server's caching_sha2_password, uncached and cached, with TLS and without", async ({
  skip,
}) => {
  skip(await serverIs('mariadb'), 'MariaDB 10 has no caching_sha2_password');
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`CREATE USER ${db.name}`);
  try {
    for (const mode of ['off', 'required']) {
      const password = `pässword that is longer than the scramble, ${mode}`;
      // A new password also empties the account's place in the cache.
      await db.run(`ALTER USER ${db.name} IDENTIFIED WITH caching_sha2_password BY ?`, [password]);
      const account = { user: db.name, password, tls: { mode } };
      expect((await failureOf(linkTo(host, { ...account, password: 'wrong' }))).errno).toBe(1045);
      for (let login = 0; login < 2; login++)
        expect(await tlsVersion(account, testServerUrl())).toMatch(mode === 'off' ? /^$/ : /^TLSv1/);
    }
  } finally {
    await db.run(`DROP USER ${db.name}`);
  }
});

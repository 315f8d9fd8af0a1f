import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect, exportProfiles, importProfiles, listConnections } from '@shared/contract/connections';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { failureOf, linkTo } from '../../support/connections';
import { scratchDatabase } from '../../support/mariadb';
import { tempDir } from '../../support/temp';

/** An account whose password is in a file, and a command that prints it and leaves a mark. */
async function tokenAccount() {
  const db = await scratchDatabase();
  const dir = tempDir();
  await db.run(`CREATE USER ${db.name}`);
  async function issue(token: string) {
    await db.run(`ALTER USER ${db.name} IDENTIFIED BY ?`, [token]);
    writeFileSync(dir.join('token'), `${token}\r\nmore lines\n`);
  }
  await issue('first s3cret é');
  const passwordCommand = `echo >> "${dir.join('runs')}"; cat "${dir.join('token')}"`;
  return {
    dir,
    issue,
    settings: { host: db.host, port: db.port, user: db.name, passwordCommand },
    url: `mysql://${db.name}@${db.host}:${db.port}`,
    hasRun: () => existsSync(dir.join('runs')),
    async [Symbol.asyncDispose]() {
      await db.run(`DROP USER ${db.name}`);
      await db[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

test('asks once, runs the command for each new session, and keeps nothing that it printed', async () => {
  await using account = await tokenAccount();
  await using host = testApp({ answer: () => true });
  const link = await linkTo(host, account.settings);
  await link.openSession();
  await account.issue('second s3cret');
  for (const source of [link, link, await linkTo(host, account.settings)])
    expect(await (await source.openSession()).rows('SELECT 1')).toEqual([['1']]);
  expect(host.questions).toMatchObject([{ kind: 'confirm', detail: account.settings.passwordCommand }]);
  const stored = readdirSync(host.dataDir).map((name) => readFileSync(join(host.dataDir, name), 'utf8'));
  expect(JSON.stringify([stored, host.events])).not.toContain('s3cret');
});

test('an imported connection asks first, even for a command that is allowed for another destination', async () => {
  await using account = await tokenAccount();
  let allow = false;
  await using host = testApp({ answer: () => allow });
  const path = account.dir.join('shared.json');
  const connections = [{ ...account.settings, name: 'shared', user: 'someone_else' }];
  writeFileSync(path, JSON.stringify({ format: 'tablesmith-connections', version: 1, connections }));
  await host.call(importProfiles, { path });
  const connectionId = (await host.call(listConnections, {}))[0]!.id;
  const refusal = async () => (await failureOf(host.call(connect, { connectionId }))).code;
  expect([await refusal(), account.hasRun()]).toEqual(['password-command-refused', false]);
  allow = true;
  await linkTo(host, account.settings);
  allow = false;
  expect(await refusal()).toBe('password-command-refused');
  await host.call(exportProfiles, { path });
  expect(JSON.parse(readFileSync(path, 'utf8')).connections).toMatchObject(connections);
});

test.for([
  ['echo s3cret; echo s3cret >&2; exit 3', 'ended with status 3'],
  ['true', 'printed no password'],
  ['no-such-program-here', 'was not found'],
  ['yes s3cret', 'printed far more than a password'],
])('%s fails without repeating its output', async ([passwordCommand, says]) => {
  await using host = testApp({ answer: () => true });
  const error = await failureOf(linkTo(host, { passwordCommand }));
  expect(error.message).toBe(`The password command ${says}.`);
  expect(JSON.stringify(error)).not.toContain('s3cret');
});

test('the command line needs --yes the first time', async () => {
  await using account = await tokenAccount();
  using home = tempDir();
  const args = ['query', account.url, '--password-command', account.settings.passwordCommand, '-e', 'SELECT 1 AS n'];
  expect([(await runCli(args, { home: home.path })).code, account.hasRun()]).toEqual([2, false]);
  for (const more of [['--yes'], []])
    expect(await runCli([...args, ...more], { home: home.path })).toMatchObject({ code: 0, stdout: 'n\n1\n' });
});

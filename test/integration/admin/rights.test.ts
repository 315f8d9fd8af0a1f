import { withPrivileges } from '@shared/admin/access-edits';
import { escapeWildcards } from '@shared/admin/names';
import { rightsIn } from '@shared/admin/rights';
import { compareRights, rowForDatabase } from '@shared/admin/rights-change';
import {
  listAccounts,
  listDefinedObjects,
  previewAction,
  readAccess,
  readAccountSettings,
  readRights,
  runAction,
} from '@shared/contract/admin';
import fc from 'fast-check';
import { createConnection } from 'mysql2/promise';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { failureOf, linkTo } from '../../support/connections';
import { driverLogin, scratchDatabase, serverIs, startServer, testServerUrl } from '../../support/mariadb';

const CASES = Number(process.env.TABLESMITH_GRANT_CASES ?? 30);
const PROBES = {
  SELECT: 'SELECT * FROM ??.t',
  INSERT: 'INSERT INTO ??.t VALUES (1)',
  UPDATE: 'UPDATE ??.t SET id = 2',
  DELETE: 'DELETE FROM ??.t',
};
const TRIED = Object.keys(PROBES);

async function setUp(server = testServerUrl()) {
  const db = await scratchDatabase(server);
  await db.run('CREATE TABLE t (id INT)');
  const host = testApp();
  const connectionId = host.connect(db.url);
  const account = { user: `u${db.name.slice(5)}`, host: '%' };
  await db.run("CREATE USER ? IDENTIFIED BY 'first'", [account.user]);
  const logIn = (user = account.user, password = 'first') =>
    createConnection({ ...driverLogin(server), user, password });
  return {
    ...{ db, host, connectionId, account, logIn },
    run: (action: any, id = connectionId) => host.call(runAction, { connectionId: id, action }),
    grant: (what: string, database: string, to = account.user) =>
      db.run(`GRANT ${what} ON \`${database}\`.* TO ?`, [to]),
    async read(of = account) {
      const known = await host.call(readAccess, { connectionId, account: of });
      return {
        ...known,
        context: await host.call(readRights, { connectionId, account: of, roles: known.access.roles }),
      };
    },
    /** What a new login can really do to the table. */
    async allowed(user = account.user, password = 'first') {
      const theirs = await logIn(user, password);
      const works: string[] = [];
      for (const [name, sql] of Object.entries(PROBES)) {
        await theirs.query(sql, [db.name]).then(
          () => works.push(name),
          (error) => expect(error.errno).toBe(1142),
        );
      }
      await theirs.end();
      return works;
    },
    async [Symbol.asyncDispose]() {
      for (const [user, from] of await db.rows('SELECT User, Host FROM mysql.user WHERE User LIKE ?', [
        `${account.user}%`,
      ]))
        await db.run(from ? 'DROP USER ?@?' : 'DROP ROLE ?', [user, from]);
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}

async function predicted(it: Awaited<ReturnType<typeof setUp>>, access?: any, of = it.account) {
  const now = await it.read(of);
  const rights = rightsIn({ database: it.db.name, table: 't' }, access ?? now.access, now.context);
  return { ...rights, privileges: TRIED.filter((name) => rights.privileges.includes(name)) };
}

test('the effective rights are those of a real login, whatever the patterns and roles', async () => {
  await using it = await setUp();
  const { name } = it.db;
  const [exact, user, role] = [escapeWildcards(name), it.account.user, `${it.account.user}r`];
  // Each is narrow enough to reach no other test's database.
  const patterns = [
    name,
    exact,
    `${exact}%`,
    `${exact.slice(0, -1)}_`,
    `${exact.slice(0, -2)}__`,
    `${exact.slice(0, -2)}%`,
  ];
  patterns.push(
    `%${name.slice(5)}`,
    `t%${name.slice(5)}`,
    `t%${name.slice(5)}%`,
    `${name.slice(0, -1)}_`,
    `_${exact.slice(1)}`,
    `${exact}x`,
  );
  const rows = fc.uniqueArray(fc.tuple(fc.constantFrom(...patterns), fc.subarray(TRIED, { minLength: 1 })), {
    maxLength: 4,
    selector: ([pattern]) => pattern,
  });
  const roles = [{ user: role, host: (await serverIs('mysql')) ? '%' : '' }];
  let certain = 0;
  for (const [own, ofRole, onTable] of fc.sample(fc.tuple(rows, fc.option(rows, { freq: 2 }), fc.boolean()), {
    seed: 17,
    numRuns: CASES,
  })) {
    await it.db.run("DROP USER ?; DROP ROLE IF EXISTS ?; CREATE USER ? IDENTIFIED BY 'first'", [user, role, user]);
    for (const [pattern, privileges] of own) await it.grant(privileges.join(), pattern);
    if (onTable) await it.db.run('GRANT DELETE ON t TO ?', [user]);
    if (ofRole) {
      await it.db.run('CREATE ROLE ?', [role]);
      for (const [pattern, privileges] of ofRole) await it.grant(privileges.join(), pattern, role);
      const { access } = await it.read();
      await it.run({
        do: 'change-access',
        account: it.account,
        before: access,
        after: { ...access, roles, defaultRoles: roles },
      });
    }
    const [{ privileges, tied }, real] = [await predicted(it), await it.allowed()];
    expect(real, JSON.stringify({ own, ofRole })).toEqual(tied ? expect.arrayContaining(privileges) : privileges);
    if (!tied) certain++;
  }
  expect(certain).toBeGreaterThan(CASES * 0.7);
});

test('a row that hides another is a loss, which production mode asks about', async () => {
  await using it = await setUp();
  await it.grant('ALL', it.db.name);
  const { access: before, context, levels } = await it.read();
  expect(rowForDatabase(it.db.name, before, context)).toMatchObject({ exists: true, row: { database: it.db.name } });
  const after = {
    ...before,
    grants: withPrivileges(before.grants, { database: escapeWildcards(it.db.name), table: null }, ['SELECT']),
  };
  const change = compareRights(before, after, context, levels).find(({ place }) => place.database === it.db.name)!;
  expect(change.shadowed).toEqual(expect.arrayContaining(['INSERT', 'UPDATE', 'DELETE']));
  const action = { do: 'change-access', account: it.account, before, after };
  expect((await failureOf(it.run(action, (await linkTo(it.host, { production: true })).profile.id))).code).toBe(
    'cancelled',
  );
  await it.run(action);
  expect([change.after.privileges, await it.allowed()]).toEqual([['SELECT'], ['SELECT']]);
});

test("a new row keeps what came through the same user's account on a wider host", async () => {
  await using it = await setUp();
  await it.grant('SELECT, INSERT', escapeWildcards(it.db.name));
  const narrow = { user: it.account.user, host: String(await it.db.value("SELECT SUBSTRING_INDEX(USER(), '@', -1)")) };
  await it.run({ do: 'create-user', account: narrow, password: 'second' });
  expect((await predicted(it, undefined, narrow)).privileges).toEqual(await it.allowed(narrow.user, 'second'));
  const { access: before, context } = await it.read(narrow);
  const { row } = rowForDatabase(it.db.name, before, context);
  const after = { ...before, grants: withPrivileges(before.grants, row, [...row.privileges, 'DELETE']) };
  await it.run({ do: 'change-access', account: narrow, before, after });
  expect(await it.allowed(narrow.user, 'second')).toEqual(['SELECT', 'INSERT', 'DELETE']);
});

test('partial revokes are followed, cloned, and lifted without loss', { timeout: 240_000 }, async ({ skip }) => {
  skip(!process.env.TABLESMITH_MYSQLD, 'Only MySQL has partial revokes, and they need a server of their own');
  await using server = await startServer({ args: ['--partial-revokes=ON'] });
  await using it = await setUp(server.url);
  const { user } = it.account;
  await it.db.run(`GRANT SELECT, INSERT, UPDATE ON *.* TO ?; REVOKE INSERT, UPDATE ON ${it.db.name}.* FROM ?`, [
    user,
    user,
  ]);
  await it.grant('DELETE', 'test%');
  expect([await predicted(it), await it.allowed()]).toMatchObject([
    { privileges: ['SELECT'], restricted: ['INSERT', 'UPDATE'] },
    ['SELECT'],
  ]);
  await it.run({ do: 'clone-account', account: it.account, to: { user: `${user}2`, host: '%' }, password: 'second' });
  expect(await it.allowed(`${user}2`, 'second')).toEqual(['SELECT']);

  const { access: before } = await it.read();
  const grants = [
    { database: null, table: null, privileges: ['SELECT', 'UPDATE'] },
    { database: it.db.name, table: null, privileges: ['INSERT', 'UPDATE'] },
  ];
  const { privileges } = await predicted(it, { ...before, grants });
  await it.run({ do: 'change-access', account: it.account, before, after: { ...before, grants } });
  expect([privileges, await it.allowed()]).toEqual(Array(2).fill(['SELECT', 'INSERT', 'UPDATE']));
});

test('a clone has every grant, role and setting, and a password of its own that is never shown', async () => {
  await using it = await setUp();
  const { account, connectionId, db } = it;
  const role = `${account.user}r`;
  await db.run(`CREATE PROCEDURE p() SELECT 1; CREATE ROLE ${role}; GRANT DELETE ON t TO ${role};
    GRANT ${role} TO ${account.user} WITH ADMIN OPTION; SET DEFAULT ROLE ${role} ${(await serverIs('mysql')) ? 'TO' : 'FOR'} ${account.user};
    GRANT PROCESS ON *.* TO ${account.user}; GRANT SELECT (id), INSERT ON t TO ${account.user} WITH GRANT OPTION;
    GRANT EXECUTE ON PROCEDURE p TO ${account.user}; ALTER USER ${account.user} WITH MAX_USER_CONNECTIONS 5 PASSWORD EXPIRE INTERVAL 9 DAY`);
  const to = { user: `${account.user} o'N`, host: '%' };
  const action = { do: 'clone-account', account, to, password: "it's second" } as const;
  expect((await it.host.call(previewAction, { connectionId, action })).join()).not.toMatch(
    /second|\*[0-9A-F]{40}|\$A\$/,
  );
  await it.run(action);
  const shown = async ({ user }: typeof to) =>
    (await db.rows('SHOW GRANTS FOR ?', [user]))
      .map(([line]) => line.replace(`\`${user}\`@`, '').replace(/'\*\w+'/, ''))
      .sort();
  expect(await shown(to)).toEqual(await shown(account));
  expect(await it.allowed(to.user, action.password)).toEqual(['SELECT', 'INSERT', 'DELETE']);
  expect(await it.host.call(readAccountSettings, { connectionId, account: to })).toMatchObject({
    passwordDays: 9,
    limits: { MAX_USER_CONNECTIONS: 5 },
  });
  expect((await failureOf(it.run(action))).errno).toBe(1396);
  await (await it.logIn(to.user, action.password)).end();
});

test('a clone that cannot get all its grants is dropped again', async () => {
  await using it = await setUp();
  await it.db.run('CREATE TABLE gone (id INT); GRANT SELECT ON gone TO ?; DROP TABLE gone', [it.account.user]);
  const to = { user: `${it.account.user}2`, host: '%' };
  expect((await failureOf(it.run({ do: 'clone-account', account: it.account, to, password: 'x' }))).message).toContain(
    'gone',
  );
  expect(await it.db.rows('SELECT User FROM mysql.user WHERE User = ?', [to.user])).toEqual([]);
});

test('limits, TLS, a new name and an expired password hold at login', async () => {
  await using it = await setUp();
  const { account, connectionId } = it;
  const settings = () => it.host.call(readAccountSettings, { connectionId, account });
  async function change(changes: object) {
    const before = await settings();
    await it.run({ do: 'change-settings', account, before, after: { ...before, ...changes } });
    expect(await settings()).toEqual({ ...before, ...changes });
  }
  await change({
    limits: { ...(await settings()).limits, MAX_USER_CONNECTIONS: 1, MAX_UPDATES_PER_HOUR: 70 },
    passwordDays: 0,
  });
  const first = await it.logIn();
  await expect(it.logIn()).rejects.toThrow('max_user_connections');
  await first.end();
  for (const tls of ['SSL', 'X509', { issuer: "/O=O'Neil é", subject: '/CN=a', cipher: '' }]) {
    await change({ tls });
    await expect(it.logIn()).rejects.toThrow('Access denied');
  }
  await change({ tls: 'NONE', passwordDays: null, limits: { ...(await settings()).limits, MAX_USER_CONNECTIONS: 0 } });

  await it.db.run('CREATE DEFINER = ?@? VIEW v AS SELECT 1; GRANT SELECT ON t TO ?', [account.user, '%', account.user]);
  expect(await it.host.call(listDefinedObjects, { connectionId, account })).toEqual([`view ${it.db.name}.v`]);
  const to = { user: `${account.user}2`, host: '%' };
  await it.run({ do: 'rename-account', account, to });
  expect(await it.allowed(to.user)).toEqual(['SELECT']);
  const theirs = (await linkTo(it.host, { user: to.user, password: 'first' })).profile.id;
  expect((await failureOf(it.host.call(readAccountSettings, { connectionId: theirs, account: to }))).message).toContain(
    'SELECT on the mysql',
  );
  expect((await it.host.call(readRights, { connectionId: theirs, account: to, roles: [] })).databases).toContain(
    it.db.name,
  );

  await it.run({ do: 'expire-password', account: to });
  expect(
    (await it.host.call(listAccounts, { connectionId })).accounts.find(({ user }) => user === to.user)?.expired,
  ).toBe(true);
  await expect(it.logIn(to.user).then((one) => one.query('SELECT 1').finally(() => one.destroy()))).rejects.toThrow(
    /password/i,
  );
});

import { privilegesIn, rebased, sameAccess } from '@shared/admin/access-edits';
import { escapeWildcards } from '@shared/admin/names';
import { privilegesAt } from '@shared/admin/privileges';
import {
  listAccounts,
  listIndexes,
  listProcesses,
  previewAction,
  readAccess,
  runAction,
  sampleServer,
} from '@shared/contract/admin';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { failureOf, linkTo } from '../../support/connections';
import { scratchDatabase, serverIs } from '../../support/mariadb';

const NONE = { grants: [], roles: [], defaultRoles: [] };

async function setUp(profile = {}) {
  const db = await scratchDatabase();
  await db.run('CREATE TABLE `a``b` (id INT, secret INT); CREATE TABLE other (id INT)');
  const host = testApp();
  const connectionId = host.connect(db.url);
  const account = { user: `${db.name.slice(5)} o'N\`e"\\<b>`, host: '%' };
  const password = "it's \\ a 😀";
  const run = (action: any, id = connectionId) => host.call(runAction, { connectionId: id, action });
  await run({ do: 'create-user', account, password });
  return {
    ...{ db, host, connectionId, account, password, run },
    guarded: (await linkTo(host, profile)).profile.id,
    access: (of = account) => host.call(readAccess, { connectionId, account: of }),
    logIn: (secret = password) => linkTo(host, { user: account.user, password: secret }),
    async [Symbol.asyncDispose]() {
      await db.run('DROP USER IF EXISTS ?@?', [account.user, account.host]);
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}

test('an account with an awkward name is created, given a new password, locked and dropped', async () => {
  await using it = await setUp();
  const { account, connectionId } = it;
  const listed = async () =>
    (await it.host.call(listAccounts, { connectionId })).accounts.find(({ user }) => user === account.user);
  await it.logIn();
  const change = { do: 'set-password', account, password: 'hunter2' } as const;
  expect((await it.host.call(previewAction, { connectionId, action: change })).join()).not.toContain('hunter2');
  await it.run(change);
  expect((await failureOf(it.logIn())).errno).toBe(1045);
  expect((await it.access()).statements.join()).not.toMatch(/IDENTIFIED|\*[0-9A-F]{40}/);
  await it.run({ do: 'lock', account, locked: true });
  expect([(await listed())!.locked, (await failureOf(it.logIn('hunter2'))).hint]).toEqual([
    true,
    expect.stringContaining('unlock'),
  ]);
  await it.run({ do: 'lock', account, locked: false });
  await it.logIn('hunter2');
  await it.run({ do: 'drop-account', account, isRole: false });
  expect(await listed()).toBeUndefined();
});

test('any set of privileges, at any level, reads back as it was applied', async () => {
  await using it = await setUp();
  const { levels } = await it.access();
  const scopes = [
    { database: null, table: null },
    { database: escapeWildcards(it.db.name), table: null },
    { database: it.db.name, table: 'a`b' },
  ];
  const choice = (all: string[]) => fc.oneof(fc.subarray(all), fc.constant(all), fc.constant([]));
  const wishes = fc.tuple(...scopes.map((scope) => choice(privilegesAt(scope, levels))));
  for (const wish of fc.sample(wishes, { seed: 8, numRuns: 40 })) {
    const after = { ...NONE, grants: scopes.map((scope, index) => ({ ...scope, privileges: wish[index]! })) };
    await it.run({ do: 'change-access', account: it.account, before: (await it.access()).access, after });
    const { grants } = (await it.access()).access;
    expect(scopes.map((scope) => privilegesIn(grants, scope).toSorted())).toEqual(
      wish.map((names) => names.toSorted()),
    );
  }
});

test('a grant on a database does not reach another whose name differs at an underscore', async () => {
  await using it = await setUp();
  const lookalike = it.db.name.replace('_', 'x');
  await it.db.run(`CREATE DATABASE ${lookalike}`);
  const after = { ...NONE, grants: [{ database: escapeWildcards(it.db.name), table: null, privileges: ['SELECT'] }] };
  await it.run({ do: 'change-access', account: it.account, before: NONE, after });
  const visible = await (await it.logIn()).withSession({}, (session) => session.rows("SHOW DATABASES LIKE 'test%'"));
  await it.db.run(`DROP DATABASE ${lookalike}`);
  expect(visible).toEqual([[it.db.name]]);
});

test("edits leave column grants and another administrator's changes alone, and a failure says what ran", async () => {
  await using it = await setUp();
  const grant = (what: string) => it.db.run(`GRANT ${what} TO ?@?`, [it.account.user, '%']);
  await grant('SELECT (id, secret), INSERT ON `a``b`');
  const { access: before, hasOthers } = await it.access();
  const scope = { database: it.db.name, table: 'a`b' };
  expect([privilegesIn(before.grants, scope), hasOthers]).toEqual([['INSERT'], true]);
  await grant('DELETE ON `a``b`');
  const now = (await it.access()).access;
  const after = rebased(before, { ...NONE, grants: [{ ...scope, privileges: ['UPDATE'] }] }, now);
  await it.run({ do: 'change-access', account: it.account, before: now, after });
  expect((await it.access()).statements[1]).toMatch(/^GRANT SELECT \(.*secret.*\), UPDATE, DELETE ON/);

  const grants = ['other', 'missing'].map((table) => ({ database: it.db.name, table, privileges: ['SELECT'] }));
  const failure = await failureOf(
    it.run({ do: 'change-access', account: it.account, before: NONE, after: { ...NONE, grants } }),
  );
  expect(failure.hint).toContain('The statement before it took effect');
});

test('a default role gives its privileges at login', async () => {
  await using it = await setUp();
  await it.run({ do: 'create-role', name: it.db.name });
  const { user, host, isRole } = (await it.host.call(listAccounts, { connectionId: it.connectionId })).accounts.find(
    (one) => one.user === it.db.name,
  )!;
  const role = { user, host };
  const grants = [{ database: it.db.name, table: 'other', privileges: ['SELECT'] }];
  await it.run({ do: 'change-access', account: role, before: NONE, after: { ...NONE, grants } });
  const after = { grants: [], roles: [role], defaultRoles: [role] };
  await it.run({ do: 'change-access', account: it.account, before: NONE, after });
  expect([
    isRole,
    sameAccess((await it.access()).access, after),
    sameAccess((await it.access(role)).access, { ...NONE, grants }),
  ]).toEqual([true, true, true]);
  expect(
    await (await it.logIn()).withSession({ database: it.db.name }, (session) => session.rows('SHOW TABLES')),
  ).toEqual([['other']]);
  await it.run({ do: 'change-access', account: it.account, before: after, after: NONE });
  expect(sameAccess((await it.access()).access, NONE)).toBe(true);
  await it.run({ do: 'drop-account', account: role, isRole });
});

test('an account with no privileges gets each view, with a sentence on what is missing', async () => {
  await using it = await setUp();
  const connectionId = (await it.logIn()).profile.id;
  const { call } = it.host;
  const own = await call(listAccounts, { connectionId });
  expect(own).toMatchObject({
    accounts: [{ ...it.account, current: true }],
    limits: [expect.stringContaining('only itself')],
  });
  expect((await call(readAccess, { connectionId, account: it.account })).statements).toHaveLength(1);
  expect((await call(listProcesses, { connectionId })).limits).toEqual([expect.stringContaining('PROCESS')]);
  expect(await call(sampleServer, { connectionId })).toMatchObject({
    channels: null,
    limits: [expect.stringContaining('replication')],
  });
  expect((await call(listIndexes, { connectionId, database: it.db.name })).limits).toHaveLength(1);
  expect((await failureOf(it.run({ do: 'create-role', name: 'x' }, connectionId))).hint).toContain('lacks a privilege');
});

test.for([
  [{ readOnly: true }, 'read-only', 0],
  [{ production: true }, 'cancelled', 1],
] as const)('%j stops a drop', async ([profile, code, questions]) => {
  await using it = await setUp(profile);
  expect((await failureOf(it.run({ do: 'drop-account', account: it.account, isRole: false }, it.guarded))).code).toBe(
    code,
  );
  expect(it.host.questions).toMatchObject(Array(questions).fill({ typeToConfirm: `${it.account.user}@%` }));
  await it.logIn();
});

test.for(['by another account', 'by itself', 'after a REVOKE by hand'])(
  'the grant option goes on and off every dynamic privilege, %s',
  async (editor, { skip }) => {
    skip(await serverIs('mariadb'), 'MariaDB has no dynamic privileges');
    await using it = await setUp();
    const kept = ['SELECT', 'RELOAD', 'BACKUP_ADMIN', 'XA_RECOVER_ADMIN'];
    async function change(privileges: string[], connectionId = it.connectionId) {
      const after = { ...NONE, grants: [{ database: null, table: null, privileges }] };
      await it.run(
        { do: 'change-access', account: it.account, before: (await it.access()).access, after },
        connectionId,
      );
      const lines = (await it.db.rows('SHOW GRANTS FOR ?@?', [it.account.user, it.account.host])).flat();
      return lines.map((line) => line.replace(/ ON .*`/, ''));
    }
    await change([...kept, 'CLONE_ADMIN']);
    expect(await change([...kept, 'CLONE_ADMIN', 'GRANT OPTION'])).toEqual([
      'GRANT SELECT, RELOAD WITH GRANT OPTION',
      'GRANT BACKUP_ADMIN,CLONE_ADMIN,XA_RECOVER_ADMIN WITH GRANT OPTION',
    ]);
    if (editor.endsWith('by hand'))
      await it.db.run('REVOKE GRANT OPTION ON *.* FROM ?@?', [it.account.user, it.account.host]);
    const through = editor === 'by itself' ? (await it.logIn()).profile.id : it.connectionId;
    expect(await change(kept, through)).toEqual(['GRANT SELECT, RELOAD', 'GRANT BACKUP_ADMIN,XA_RECOVER_ADMIN']);
    expect(
      await it.db.rows('SELECT PRIV, WITH_GRANT_OPTION FROM mysql.global_grants WHERE USER = ?', [it.account.user]),
    ).toEqual([
      ['BACKUP_ADMIN', 'N'],
      ['XA_RECOVER_ADMIN', 'N'],
    ]);
  },
);

import { accessStatements } from '@shared/admin/access-sql';
import { parseGrants } from '@shared/admin/parse-grants';
import { privilegeLevels } from '@shared/admin/privileges';
import { MYSQL_8 } from '@shared/sql/flavor';
import { DEFAULT_SQL_MODE as mode } from '@shared/sql/quote';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const account = { user: 'app', host: '%' };
const levels = privilegeLevels([
  'Select',
  'Insert',
  'Event',
  'Reload',
  'Usage',
  'Proxy',
  'Grant option',
  'BACKUP_ADMIN',
]);

test('reads the forms that only MySQL 8 prints, and writes its spelling of a default role', () => {
  const lines = [
    'GRANT SELECT, RELOAD ON *.* TO `app`@`%`',
    'GRANT BACKUP_ADMIN,XA_RECOVER_ADMIN ON *.* TO `app`@`%` WITH GRANT OPTION',
    'REVOKE SELECT ON `mysql`.* FROM `app`@`%`',
    'GRANT ALL PRIVILEGES ON `shop`.* TO `app`@`%`',
    'GRANT EXECUTE ON PROCEDURE `shop`.`p` TO `app`@`%`',
    'GRANT PROXY ON ``@`` TO `app`@`%`',
    'GRANT `reader`@`%`,`writer`@`localhost` TO `app`@`%`',
  ];
  const { access, hasOthers } = parseGrants(lines, account, levels, mode);
  expect(access.grants).toEqual([
    {
      database: null,
      table: null,
      privileges: ['SELECT', 'RELOAD', 'BACKUP_ADMIN', 'XA_RECOVER_ADMIN', 'GRANT OPTION'],
    },
    { database: 'shop', table: null, privileges: ['SELECT', 'INSERT', 'EVENT'] },
  ]);
  expect(hasOthers).toBe(true);
  expect(
    accessStatements(account, access, { ...access, defaultRoles: access.roles }, { flavor: MYSQL_8, mode }),
  ).toEqual(["SET DEFAULT ROLE 'reader'@'%', 'writer'@'localhost' TO 'app'@'%'"]);
});

test('text that is not a grant never crashes the reader', () => {
  const word = fc.constantFrom(..."GRANT SET ON TO * . , ( ) @ `app` `%` IDENTIFIED WITH OPTION SELECT ' `".split(' '));
  const property = fc.property(
    fc.array(word, { maxLength: 14 }),
    (words) => parseGrants([words.join(' ')], account, levels, mode).statements.length === 1,
  );
  fc.assert(property, { seed: 8, numRuns: 2000 });
});

test('the grant option is taken off each dynamic privilege', () => {
  // As MySQL 8.0.45 printed them.
  const lines = [
    'GRANT SELECT ON *.* TO `app`@`%` WITH GRANT OPTION',
    'GRANT BACKUP_ADMIN,XA_RECOVER_ADMIN ON *.* TO `app`@`%` WITH GRANT OPTION',
  ];
  const { access } = parseGrants(lines, account, levels, mode);
  const after = { ...access, grants: [{ database: null, table: null, privileges: ['SELECT', 'BACKUP_ADMIN'] }] };
  const statements = (cannotRegrant: boolean) =>
    accessStatements(account, access, after, { flavor: MYSQL_8, mode, cannotRegrant }).map(
      (sql) => sql.split(' ON ')[0],
    );
  const rest = ['REVOKE XA_RECOVER_ADMIN', 'REVOKE GRANT OPTION'];
  expect(statements(false)).toEqual(['REVOKE BACKUP_ADMIN', 'GRANT BACKUP_ADMIN', ...rest]);
  expect(statements(true)).toEqual(['FLUSH PRIVILEGES', ...rest, 'FLUSH PRIVILEGES']);
});

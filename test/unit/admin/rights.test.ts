import { accessStatements } from '@shared/admin/access-sql';
import { cloneStatements } from '@shared/admin/clone-sql';
import { parseGrants } from '@shared/admin/parse-grants';
import { matchesPattern } from '@shared/admin/patterns';
import { privilegeLevels } from '@shared/admin/privileges';
import { rightsIn } from '@shared/admin/rights';
import { NO_SETTINGS } from '@shared/admin/settings-sql';
import { MYSQL_8 as flavor } from '@shared/sql/flavor';
import { DEFAULT_SQL_MODE as mode } from '@shared/sql/quote';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const account = { user: 'app', host: '%' };
const levels = privilegeLevels(['Select', 'Insert', 'Update']);
const alone = {
  flavor,
  account,
  wildcards: true,
  restrictions: [],
  roles: [],
  everyones: [],
  allRolesActive: false,
  namesakes: [],
  databases: [],
  limits: [],
};
const shop = { database: 'my_shop', table: null };

test('a pattern matches what the same regular expression does', () => {
  const pieces = { a: 'a', '😀': '😀', _: '.', '%': '.*', '\\_': '_', '\\%': '%' } as Record<string, string>;
  const [patterns, names] = [Object.keys(pieces), ['a', '😀', '_', '%']].map((all) =>
    fc.array(fc.constantFrom(...all), { maxLength: 5 }),
  );
  fc.assert(
    fc.property(patterns!, names!, (pattern, name) => {
      const expression = new RegExp(`^${pattern.map((piece) => pieces[piece]).join('')}$`, 'u');
      expect(matchesPattern(pattern.join(''), name.join(''))).toBe(expression.test(name.join('')));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("MySQL's order: the latest first wildcard, equal ranks in doubt, and the alphabet once a role is active", () => {
  const rights = (rows: Record<string, string[]>, roles: (typeof account)[] = []) =>
    rightsIn(
      shop,
      {
        grants: Object.entries(rows).map(([database, privileges]) => ({ database, table: null, privileges })),
        roles,
        defaultRoles: roles,
      },
      { ...alone, roles: roles.map((name) => ({ name, grants: [], roles: [], restrictions: [] })) },
    );
  expect(rights({ my_shop: ['SELECT'], 'my\\_%': ['INSERT'] }).privileges).toEqual(['INSERT']);
  expect(rights({ my_shop: ['SELECT', 'UPDATE'], 'my%': ['SELECT'] })).toMatchObject({
    privileges: ['SELECT'],
    tied: true,
  });
  const rows = { 'my\\_shop': ['SELECT'], 'my%': ['INSERT'] };
  expect([rights(rows).privileges, rights(rows, [{ user: 'r', host: '%' }]).privileges]).toEqual([
    ['SELECT'],
    ['INSERT'],
  ]);
});

test('a partial revoke is read, cloned, and not mistaken for a grant', () => {
  const lines = ['GRANT SELECT, INSERT ON *.* TO `app`@`%`', 'REVOKE INSERT ON `my_shop`.* FROM `app`@`%`'];
  const { access, restrictions, statements } = parseGrants(lines, account, levels, mode);
  expect(rightsIn(shop, access, { ...alone, wildcards: false, restrictions })).toMatchObject({
    privileges: ['SELECT'],
    restricted: ['INSERT'],
  });
  const original = { account, statements, defaultRoles: [], settings: NO_SETTINGS, plugin: '', locked: false };
  expect(cloneStatements(original, { user: 'b', host: '%' }, 'x', { flavor, mode }).at(-1)).toBe(
    "REVOKE INSERT ON `my_shop`.* FROM 'b'@'%'",
  );
  const grants = [
    { database: null, table: null, privileges: ['SELECT'] },
    { ...shop, privileges: ['INSERT'] },
  ];
  expect(accessStatements(account, access, { ...access, grants }, { flavor, mode, restrictions }).at(-1)).toBe(
    "GRANT INSERT ON `my_shop`.* TO 'app'@'%'",
  );
});

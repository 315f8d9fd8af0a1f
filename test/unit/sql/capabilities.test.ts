import { has } from '@shared/sql/capabilities';
import { parseFlavor } from '@shared/sql/flavor';
import { expect, test } from 'vitest';

test.for([
  ['8.0.16', false],
  ['8.0.17', true],
  ['8.4.0', true],
  ['5.7.44-log', false],
  ['5.5.5-10.4.30-MariaDB', false],
  ['10.5.0-MariaDB', true],
  ['11.0.1-MariaDB', true],
])('a capability starts with its first version: %s', ([version, expected]) => {
  expect(has(parseFlavor(version), 'unicodePatterns')).toBe(expected);
});

test('a vendor alone stands for its current release, and no vendor for what is assumed', () => {
  expect([has('mariadb', 'planCosts'), has('mysql', 'systemVersioning')]).toEqual([true, false]);
  expect([has(undefined, 'systemVersioning'), has(undefined, 'unenforcedChecks')]).toEqual([true, false]);
});

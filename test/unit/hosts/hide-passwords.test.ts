import { hidePasswords } from '@main/hosts/cli/hide-passwords';
import { expect, test } from 'vitest';

test.for([
  [
    'mysql://me:Hunter2@db/shop',
    "unknown command 'mysql://me:Hunter2@db/shop'",
    "unknown command 'mysql://me:***@db/shop'",
  ],
  ['mysq://me:Hun@t$&/r@db/shop', 'no file /x/mysq:/me:Hun@t$&/r@db/shop', 'no file /x/mysq:/me:***@db/shop'],
  ['--database=mysql://me:a@db', '--database=mysql://me:a@db is bad', '--database=mysql://me:***@db is bad'],
  ['me:Hunter2@db', 'me:Hunter2@db', 'me:***@db'],
  ['--password=Hunter2', "option '--password=Hunter2'", "option '--password=***'"],
  ['-pHunter2', "option '-pHunter2'", "option '-p***'"],
  ['mysql://me@db:3306/shop', 'mysql://me@db:3306/shop', 'mysql://me@db:3306/shop'],
])('the password in %s is masked', ([arg, message, shown]) => {
  expect(hidePasswords(message!, ['query', arg!])).toBe(shown);
});

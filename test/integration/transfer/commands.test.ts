import { expect, test } from 'vitest';
import { createNumbers } from '../../support/awkward-data';
import { runCli } from '../../support/cli';
import { startSshd } from '../../support/sshd';
import { transferSetup } from '../../support/transfer';

test('rows go from a file to a table, through a dump and a copy, and out again', async () => {
  await using t = await transferSetup();
  const path = t.file('people.csv', 'ID;Full name;Born\n1;Zoë;01/02/1990\n2;=Al;n/a\n');
  const load = ['import', t.db.url, path, '--table', 'people', '--create', '--null', 'n/a', '--map', 'Full name=name'];

  expect(await runCli(load)).toMatchObject({ code: 2, stderr: expect.stringMatching(/"01\/02\/1990".*--date-order/s) });
  expect(await runCli([...load, '--date-order', 'dmy', '--type', 'ID=bigint'])).toMatchObject({
    code: 0,
    stdout: 'Imported 2 rows into people.\n',
    stderr: expect.stringContaining('`ID` bigint'),
  });
  expect(await runCli(['dump', t.db.url, '--out', t.dir.join('all.sql.gz')])).toMatchObject({ code: 0, stderr: '' });
  expect(await runCli(['restore', t.other.url, t.dir.join('all.sql.gz')])).toMatchObject({ code: 0, stderr: '' });

  await t.other.run('DELETE FROM people WHERE id = 2');
  const compare = ['compare-rows', t.other.url, t.db.url, '--table', 'people'];
  expect(await runCli(compare)).toMatchObject({ code: 1, stdout: expect.stringContaining("VALUES (2, '=Al', NULL);") });
  expect(await runCli(['copy', t.db.url, t.other.url, '--replace'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--yes'),
  });
  expect(await runCli(['copy', t.db.url, t.other.url, '--replace', '--yes'])).toMatchObject({ code: 0 });
  expect(await runCli(compare)).toMatchObject({ code: 0, stdout: '' });

  const exported = await runCli([
    'export',
    t.other.url,
    '--read-only',
    '--table',
    'people',
    '--out',
    '-',
    '--format',
    'csv',
  ]);
  expect(exported.stdout).toBe("ID,name,Born\n1,Zoë,1990-02-01\n2,'=Al,\n");
});

test('megabytes of rows go out and back in through an SSH tunnel', async () => {
  await using t = await transferSetup();
  await using sshd = await startSshd();
  await createNumbers(t.db, 15);
  const through = [...sshd.cliArgs, '--table', 'numbers'];
  expect(await runCli(['export', t.db.url, '--out', t.dir.join('rows.tsv'), ...through])).toMatchObject({ code: 0 });
  expect(await runCli(['import', t.other.url, t.dir.join('rows.tsv'), '--create', ...through])).toMatchObject({
    code: 0,
  });
  expect(await runCli(['compare-rows', t.db.url, t.other.url, ...through])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('the same 32,768 rows'),
  });
});
